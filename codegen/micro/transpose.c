#include "codegen/micro/transpose.h"

/* Swaps, between two rows `gap` apart, the blocks of `gap` lanes that lie off the diagonal. */
static void write_swap(Text *text, int width, int stage, int row, int gap) {
    for (int half = 0; half < 2; half++) {
        text_add(text, "vec%d r%d_%d = shuffle(r%d_%d, r%d_%d", width, stage + 1, row + half * gap,
                 stage, row, stage, row + gap);
        for (int lane = 0; lane < width; lane++)
            text_add(text, ", %d", (lane & gap ? width + lane - gap : lane) + half * gap);
        text_add(text, ");\n");
    }
}

/* Turns the rows r0_0, r0_1, ... into the columns rS_0, rS_1, ...; returns S. */
static int write_transposition(Text *text, int width) {
    int stage = 0;
    for (int gap = 1; gap < width; gap *= 2, stage++)
        for (int row = 0; row < width; row++)
            if (!(row & gap)) write_swap(text, width, stage, row, gap);
    return stage;
}

const char *define_transpose_tile(const Emitter *emitter, int width) {
    Context *ctx = emitter->ctx;
    const char *name = width == widest_lanes(emitter)
                           ? "transpose_tile"
                           : string_format(ctx, "transpose_tile%d", width);
    if (ir_is_defined(emitter->module, name)) return name;
    Text text = {.ctx = ctx};
    text_add(
        &text,
        "/// to[j * to_ld + i] = scale from[i * from_ld + j], within a tile and two diagonals.\n"
        "inline void %s(real scale, const real *from, i64 from_ld, i64 rows, i64 cols,\n"
        "real *to, i64 to_ld, i64 lanes, i64 diagonal0, i64 diagonal1) {\n",
        name);
    for (int i = 0; i < width; i++)
        text_add(&text,
                 "vec%d r0_%d = splat%d(scale) * "
                 "load_first%d(from + min(%d, rows - 1) * from_ld, cols);\n",
                 width, i, width, width, i);
    int stage = write_transposition(&text, width);
    for (int j = 0; j < width; j++)
        text_add(&text,
                 "if (%d < cols) store_between%d(to + %d * to_ld, r%d_%d, %d + diagonal0, "
                 "min(lanes, %d + diagonal1));\n",
                 j, width, j, stage, j, j, j);
    text_add(&text, "}\n");
    ir_define(emitter->module, text_string(&text));
    return name;
}

/* Opens a block, loads the tile's rows and turns them, as write_transposition does. */
static int load_and_turn(const Emitter *e, const Block *from, Affine i, Affine j, int width) {
    Context *ctx = e->ctx;
    EMIT(e, "{\n");
    for (int r = 0; r < width; r++) {
        EMIT(e, "vec%d r0_%d = load%d(%s)", width, r, width,
             block_address(ctx, from, affine_offset(ctx, i, r), j));
        if (!coefficient_is(from->coefficient, 1))
            EMIT(e, " * %s", lanes_splat(ctx, width, spell_real(ctx, from->coefficient)));
        EMIT(e, ";\n");
    }
    return write_transposition(e->body, width);
}

void write_turned_tile(const Emitter *e, const Block *from, Affine i, Affine j, const Block *to,
                       int width) {
    int stage = load_and_turn(e, from, i, j, width);
    for (int r = 0; r < width; r++)
        EMIT(e, "store%d(%s, r%d_%d);\n", width,
             block_address(e->ctx, to, affine_offset(e->ctx, j, r), i), stage, r);
    EMIT(e, "}\n");
}

void write_symmetric_tile(const Emitter *e, const Block *block, Affine i, int width,
                          bool from_lower) {
    int stage = load_and_turn(e, block, i, i, width);
    for (int r = 0; r < width; r++) {
        EMIT(e, "store%d(%s, shuffle(r0_%d, r%d_%d", width,
             block_address(e->ctx, block, affine_offset(e->ctx, i, r), i), r, stage, r);
        for (int lane = 0; lane < width; lane++)
            EMIT(e, ", %d", (lane <= r) == from_lower ? lane : width + lane);
        EMIT(e, "));\n");
    }
    EMIT(e, "}\n");
}

void define_transpose_block(const Emitter *emitter) {
    int width = widest_lanes(emitter);
    Text text = {.ctx = emitter->ctx};
    text_add(&text, "inline void transpose_block(real *to, i64 to_ld, const real *from, "
                    "i64 from_ld, vec rows, vec cols) {\n");
    for (int i = 0; i < width; i++)
        text_add(&text, "vec r0_%d = rows * load(from + %d * from_ld);\n", i, i);
    int stage = write_transposition(&text, width);
    for (int j = 0; j < width; j++)
        text_add(&text, "store(to + %d * to_ld, fma(cols, r%d_%d, load(to + %d * to_ld)));\n", j,
                 stage, j, j);
    text_add(&text, "}\n");
    ir_define(emitter->module, text_string(&text));
}
