#include "codegen/micro/stage.h"

#include "codegen/micro/transpose.h"

enum { INLINED_ENTRIES = 256 };

static int64_t padded_length(const Emitter *e, int64_t cols) {
    int width = lanes_for(e, cols);
    return (cols + width - 1) / width * width;
}

Block declare_stage(Function *function, const char *name, int64_t rows, int64_t cols) {
    const Emitter *e = &function->inside;
    int width = lanes_for(e, cols);
    Affine ld = affine_constant(padded_length(e, cols));
    if (rows * ld.constant > INLINED_ENTRIES) function->apart = true;
    EMIT(e, "vec%d %s_vectors[%lld];\nreal *%s = (real *)%s_vectors;\n", width, name,
         (long long)(rows * ld.constant / width), name, name);
    return block_at(e->ctx, name, ld, affine_constant(1), affine_constant(rows), ld);
}

static int width_between(const Emitter *e, Affine first, Affine end) {
    return lanes_for(e, int_ceiling(e, affine_subtract(e->ctx, end, first)));
}

static Affine open_rows(const Emitter *e, const Block *block, int step) {
    return open_loop(e, "i", block_first(block, AXIS_ROW), block_end(block, AXIS_ROW), step);
}

static void copy_rows(const Emitter *e, const Block *to, const Block *from, bool fill) {
    Context *ctx = e->ctx;
    Affine first = block_first(from, AXIS_COL), end = block_end(fill ? to : from, AXIS_COL);
    int width = width_between(e, first, end);
    Affine i = open_rows(e, from, 1), j = open_loop(e, "j", first, end, width);
    Lanes lanes = {width, affine_subtract(ctx, block_first_col(e, from, i), j),
                   affine_subtract(ctx, block_end_col(e, from, i), j)};
    const char *value = lanes_load(e, lanes, block_address(ctx, from, i, j));
    if (!coefficient_is(from->coefficient, 1))
        value = string_format(ctx, "%s * %s",
                              lanes_splat(ctx, width, spell_real(ctx, from->coefficient)), value);
    lanes_store(e, fill ? all_lanes(width) : lanes, block_address(ctx, to, i, j), value);
    close_loop(e);
    close_loop(e);
}

/* How many of the block's rows or columns are left from `at` on, or a whole tile's. */
static const char *rest_of(const Emitter *e, const Block *block, Axis axis, Affine at, int width) {
    Affine rest = affine_subtract(e->ctx, block_end(block, axis), at), all = affine_constant(width);
    return spell_int(e->ctx, int_at_most(e, all, rest) ? all : rest);
}

static void copy_tiles(const Emitter *e, const Block *to, const Block *from, bool fill) {
    Context *ctx = e->ctx;
    Affine first = block_first(from, AXIS_COL), end = block_end(fill ? to : from, AXIS_COL);
    int width = width_between(e, first, end);
    Affine i = open_rows(e, from, width), j = open_loop(e, "j", first, end, width);
    EMIT(e, "%s(%s, %s, %s, %s, %s, %s, %s, %s, -%d, %d);\n", define_transpose_tile(e, width),
         spell_real(ctx, from->coefficient), block_address(ctx, from, i, j),
         spell_int(ctx, block_step(ctx, from, 0, 1)), rest_of(e, from, AXIS_COL, j, width),
         rest_of(e, from, AXIS_ROW, i, width), block_address(ctx, to, i, j),
         spell_int(ctx, block_step(ctx, to, 1, 0)),
         fill ? string_format(ctx, "%d", width) : rest_of(e, from, AXIS_COL, j, width), width,
         width);
    close_loop(e);
    close_loop(e);
}

static void copy_entries(const Emitter *e, const Block *to, const Block *from) {
    Context *ctx = e->ctx;
    Affine i = open_rows(e, from, 1);
    Affine j = open_loop(e, "j", block_first_col(e, from, i), block_end_col(e, from, i), 1);
    EMIT(e, "%s = ", block_entry(ctx, to, i, j));
    if (!coefficient_is(from->coefficient, 1)) EMIT(e, "%s * ", spell_real(ctx, from->coefficient));
    EMIT(e, "%s;\n", block_entry(ctx, from, i, j));
    close_loop(e);
    close_loop(e);
}

static void clear_rows(const Emitter *e, const Block *stage, Affine rows, int64_t first_col) {
    Affine zero = affine_constant(0), end = block_end(stage, AXIS_COL);
    int width = width_between(e, zero, end);
    Affine i = open_loop(e, "i", zero, rows, 1);
    Affine j = open_loop(e, "j", affine_constant(first_col), end, width);
    lanes_store(e, all_lanes(width), block_address(e->ctx, stage, i, j),
                lanes_splat(e->ctx, width, "0"));
    close_loop(e);
    close_loop(e);
}

/* Whether tiles can turn it into contiguous rows, and it is worth their code. */
static bool turns_in_tiles(Context *ctx, const Block *from) {
    enum { FEW_ENTRIES = 12 };
    return block_has_cols(ctx, from) && !block_is_banded(from) &&
           !(block_is_bound(from) && block_area(from) <= FEW_ENTRIES);
}

/* The widest whole tile that the block may hold; 0 for none. */
static int whole_tile_width(const Emitter *e, const Block *block) {
    int64_t rows = int_ceiling(e, block_length(e->ctx, block, AXIS_ROW));
    int64_t cols = int_ceiling(e, block_length(e->ctx, block, AXIS_COL));
    int width = widest_lanes(e);
    while (width > rows || width > cols) width /= 2;
    return width < lanes_for(e, 1) ? 0 : width;
}

Affine open_whole_tiles(const Emitter *e, const char *name, Affine first, Affine end, int width) {
    Affine start = open_loop(e, string_format(e->ctx, "%s_start", name), first, end, width);
    return declare_int(e, name, int_min(e, start, affine_offset(e->ctx, end, -width)));
}

/* Tiles at the edges overlap their neighbours, so that none needs a mask. */
static void copy_whole_tiles(const Emitter *e, const Block *to, const Block *from, int width) {
    Context *ctx = e->ctx;
    Test fits = TEST_ALL(ctx, test_at_least(e, block_length(ctx, from, AXIS_ROW), width),
                         test_at_least(e, block_length(ctx, from, AXIS_COL), width));
    if (fits.text) EMIT(e, "if (%s) {\n", fits.text);
    Affine i =
        open_whole_tiles(e, "i", block_first(from, AXIS_ROW), block_end(from, AXIS_ROW), width);
    Affine j =
        open_whole_tiles(e, "j", block_first(from, AXIS_COL), block_end(from, AXIS_COL), width);
    Block turned = block_transposed(ctx, *from);
    write_turned_tile(e, &turned, j, i, to, width);
    close_loop(e);
    close_loop(e);
    if (!fits.text) return;
    EMIT(e, "} else {\n");
    copy_entries(e, to, from);
    EMIT(e, "}\n");
}

void write_copy(const Emitter *e, const Block *to, const Block *from) {
    Context *ctx = e->ctx;
    bool to_rows = block_has_rows(ctx, to);
    if (!to_rows && block_has_cols(ctx, to)) {
        Block to_turned = block_transposed(ctx, *to), turned = block_transposed(ctx, *from);
        write_copy(e, &to_turned, &turned);
    } else if (to_rows && block_has_rows(ctx, from)) {
        copy_rows(e, to, from, false);
    } else if (to_rows && turns_in_tiles(ctx, from) && whole_tile_width(e, from) > 0) {
        copy_whole_tiles(e, to, from, whole_tile_width(e, from));
    } else if (to_rows && turns_in_tiles(ctx, from)) {
        copy_tiles(e, to, from, false);
    } else {
        copy_entries(e, to, from);
    }
}

void write_fill(const Emitter *e, const Block *stage, const Block *from) {
    if (block_has_rows(e->ctx, from)) {
        copy_rows(e, stage, from, true);
    } else if (turns_in_tiles(e->ctx, from)) {
        copy_tiles(e, stage, from, true);
    } else {
        clear_rows(e, stage, block_end(from, AXIS_ROW), 0);
        copy_entries(e, stage, from);
    }
}

static bool is_lone(const Emitter *e, Blocks factor, Affine rows, Affine cols) {
    return factor.count == 1 && block_spans(e, factor.items, rows, cols);
}

static bool is_ready(const Emitter *e, Blocks factor, Affine rows, Affine cols, FactorNeed need) {
    return is_lone(e, factor, rows, cols) && !block_is_banded(factor.items) &&
           (need == NEED_ANY_STEPS || block_has_rows(e->ctx, factor.items));
}

/* Whether the copy is better kept column by column. */
static bool stages_by_cols(Context *ctx, Blocks factor, FactorNeed need) {
    return need == NEED_ANY_STEPS && !block_has_rows(ctx, factor.items);
}

Staging staging_of(const Emitter *e, Blocks factor, Affine rows, Affine cols, FactorNeed need) {
    enum { CYCLES_PER_BLOCK = 20 };
    if (is_ready(e, factor, rows, cols, need)) return (Staging){0};
    bool by_cols = stages_by_cols(e->ctx, factor, need);
    int64_t size = int_ceiling(e, by_cols ? cols : rows) *
                   padded_length(e, int_ceiling(e, by_cols ? rows : cols));
    double cycles = (double)size / widest_lanes(e);
    for (const Block *block = factor.items; block < factor.items + factor.count; block++) {
        bool aligned = (by_cols ? block_has_cols : block_has_rows)(e->ctx, block);
        double each = aligned || turns_in_tiles(e->ctx, block) ? 2 : 1.5 * widest_lanes(e);
        double area = block_is_bound(block) ? block_area(block) : (double)size;
        cycles += CYCLES_PER_BLOCK + area * each / widest_lanes(e);
    }
    return (Staging){cycles, size * real_bytes(e->options->type)};
}

/* Whether copying its blocks may leave entries unwritten. */
static bool has_gaps(Blocks factor, Affine rows, Affine cols) {
    double area = 0;
    for (int b = 0; b < factor.count; b++)
        if (!real_may_vanish(factor.items[b].coefficient)) area += block_area(&factor.items[b]);
    return area < (double)rows.constant * (double)cols.constant;
}

static void write_block(const Emitter *e, const Block *stage, Block block, bool by_cols,
                        bool fill) {
    if (by_cols) block = block_transposed(e->ctx, block);
    bool may_vanish = real_may_vanish(block.coefficient);
    if (may_vanish) EMIT(e, "if (%s != 0) {\n", spell_real(e->ctx, block.coefficient));
    (fill ? write_fill : write_copy)(e, stage, &block);
    if (may_vanish) EMIT(e, "}\n");
}

/* Zeros and short rows are worth the masks of a fill. */
static bool wants_fill(const Emitter *e, const Block *lone) {
    return block_is_banded(lone) ||
           (block_is_bound(lone) && whole_tile_width(e, lone) < widest_lanes(e));
}

Block ready_factor(Function *function, const char *name, Blocks factor, Affine rows, Affine cols,
                   FactorNeed need, Coefficient alpha, bool *padded) {
    const Emitter *e = &function->inside;
    Context *ctx = e->ctx;
    *padded = false;
    if (is_ready(e, factor, rows, cols, need))
        return block_sized(e, function_block(function, name, factor.items[0], false), rows, cols);
    bool by_cols = stages_by_cols(ctx, factor, need), lone = is_lone(e, factor, rows, cols);
    bool fill = lone && wants_fill(e, factor.items);
    *padded = fill || !lone;
    int64_t lines = int_ceiling(e, by_cols ? cols : rows),
            length = int_ceiling(e, by_cols ? rows : cols);
    Block stage = declare_stage(function, name, lines, length), part = {0};
    if (real_may_vanish(alpha)) EMIT(e, "if (%s != 0) {\n", spell_real(ctx, alpha));
    int64_t filled = lone                           ? length
                     : has_gaps(factor, rows, cols) ? 0
                                                    : length - length % lanes_for(e, length);
    if (filled < length) clear_rows(e, &stage, affine_constant(lines), filled);
    for (int b = 0; b < factor.count; b++) {
        part = function_block(function, string_format(ctx, "%s_part%d", name, b), factor.items[b],
                              false);
        if (lone) part = block_sized(e, part, rows, cols);
        write_block(e, &stage, part, by_cols, fill);
    }
    if (real_may_vanish(alpha)) EMIT(e, "}\n");
    if (by_cols) stage = block_transposed(ctx, stage);
    stage.region = lone ? part.region : region_of_shape(ctx, rows, cols);
    return stage;
}
