#include "codegen/leaves/tile.h"

#include "codegen/leaves/function.h"
#include "codegen/leaves/lanes.h"

/* The most multiplications in a tile without a loop, and in a round of an unrolled loop. */
enum { STRAIGHT_SUMS = 64, UNROLLED_SUMS = 32 };

static int width_of(const Tile *tile, int v) {
    return v == tile->vectors - 1 ? tile->last_width : tile->width;
}

static IrInt row_of(Context *ctx, const Tile *tile, int r) {
    if (r >= tile->sure_rows) return ir_int_of(ctx, string_format(ctx, "i%d", r));
    return ir_int_plus(ctx, tile->row, r);
}

static IrInt col_of(Context *ctx, const Tile *tile, int v) {
    if (v == tile->vectors - 1 && tile->last_col.text) return tile->last_col;
    return ir_int_plus(ctx, tile->col, (int64_t)v * tile->width);
}

static Lanes existing_lanes(Context *ctx, const Tile *tile, const Window *w, int v) {
    Lanes lanes = all_lanes(ctx, width_of(tile, v));
    if (v == tile->vectors - 1 && w->col1.text)
        lanes.end = ir_int_subtract(ctx, w->col1, col_of(ctx, tile, v));
    return lanes;
}

static Lanes result_lanes(Context *ctx, const Tile *tile, int r, int v) {
    Lanes lanes = existing_lanes(ctx, tile, &tile->c, v);
    IrInt diagonal = ir_int_subtract(ctx, row_of(ctx, tile, r), col_of(ctx, tile, v));
    diagonal = ir_int_plus(ctx, diagonal, 1);
    if (tile->c.diagonal1.text) lanes.first = ir_int_subtract(ctx, diagonal, tile->c.diagonal1);
    if (tile->c.diagonal0.text) {
        IrInt end = ir_int_subtract(ctx, diagonal, tile->c.diagonal0);
        lanes.end = lanes.end.known && lanes.end.value >= lanes.width
                        ? end
                        : ir_int_min(ctx, lanes.end, end);
    }
    return lanes;
}

static bool is_wanted(Context *ctx, const Tile *tile, int r, int v) {
    return !lanes_are_empty(result_lanes(ctx, tile, r, v));
}

static void write_declarations(Text *text, const Tile *tile) {
    Context *ctx = text->ctx;
    for (int r = 0; r < tile->rows; r++) {
        if (r >= tile->sure_rows)
            text_add(text, "i64 i%d = min(%s, %s);\n", r, ir_int_plus(ctx, tile->row, r).text,
                     ir_int_plus(ctx, tile->c.row1, -1).text);
        for (int v = 0; v < tile->vectors; v++) {
            int width = width_of(tile, v);
            if (is_wanted(ctx, tile, r, v))
                text_add(text, "vec%d s%d_%d = splat%d(0);\n", width, r, v, width);
        }
    }
}

static void write_step(Text *text, const Tile *tile, IrInt p) {
    Context *ctx = text->ctx;
    for (int v = 0; v < tile->vectors; v++) {
        bool wanted = false;
        for (int r = 0; r < tile->rows; r++) wanted = wanted || is_wanted(ctx, tile, r, v);
        if (!wanted) continue;
        Lanes lanes = tile->b_padded ? all_lanes(ctx, width_of(tile, v))
                                     : existing_lanes(ctx, tile, &tile->b, v);
        if (tile->steps_ahead > 0)
            text_add(text, "prefetch(%s);\n",
                     window_address(ctx, &tile->b, ir_int_plus(ctx, p, tile->steps_ahead),
                                    col_of(ctx, tile, v)));
        text_add(text, "vec%d y%d = %s;\n", lanes.width, v,
                 lanes_load(ctx, lanes, window_address(ctx, &tile->b, p, col_of(ctx, tile, v))));
    }
    for (int turn = 0; turn < tile->rows; turn++) {
        /* Rows in order would make LLVM chain their addresses, at an addition for each. */
        int r = (turn ^ 1) < tile->rows ? turn ^ 1 : turn;
        bool loaded = false;
        for (int v = 0; v < tile->vectors; v++) {
            if (!is_wanted(ctx, tile, r, v)) continue;
            if (!loaded)
                text_add(text, "real x%d = %s;\n", r,
                         window_entry(ctx, &tile->a, row_of(ctx, tile, r), p));
            loaded = true;
            text_add(text, "s%d_%d = fma(splat%d(x%d), y%d, s%d_%d);\n", r, v, width_of(tile, v), r,
                     v, r, v);
        }
    }
}

static void write_steps(Text *text, const Tile *tile) {
    Context *ctx = text->ctx;
    IrInt depth = ir_int_subtract(ctx, tile->inner1, tile->inner0);
    int64_t sums = (int64_t)tile->rows * tile->vectors, run = 1;
    if (depth.known && depth.value > 0 && depth.value * sums <= STRAIGHT_SUMS)
        run = depth.value;
    else if (depth.known && depth.value % 2 == 0 && 2 * sums <= UNROLLED_SUMS)
        run = 2;
    IrInt p = open_loop(text, "p", tile->inner0, tile->inner1, run);
    for (int64_t step = 0; step < run; step++) {
        if (run > 1) text_add(text, "{\n");
        write_step(text, tile, ir_int_plus(ctx, p, step));
        if (run > 1) text_add(text, "}\n");
    }
    close_loop(text);
}

typedef enum { PASS_ALPHA, PASS_BETA, PASS_STORE } Pass;

static void write_pass(Text *text, const Tile *tile, Pass pass) {
    Context *ctx = text->ctx;
    for (int r = 0; r < tile->rows; r++) {
        for (int v = 0; v < tile->vectors; v++) {
            if (!is_wanted(ctx, tile, r, v)) continue;
            Lanes lanes = result_lanes(ctx, tile, r, v);
            const char *sum = string_format(ctx, "s%d_%d", r, v);
            const char *address =
                window_address(ctx, &tile->c, row_of(ctx, tile, r), col_of(ctx, tile, v));
            if (pass == PASS_ALPHA)
                text_add(text, "%s *= %s;\n", sum, lanes_splat(ctx, lanes.width, tile->alpha));
            else if (pass == PASS_STORE)
                lanes_store(text, lanes, address, sum);
            else if (real_is_one(tile->beta))
                text_add(text, "%s += %s;\n", sum, lanes_load(ctx, lanes, address));
            else
                text_add(text, "%s = fma(%s, %s, %s);\n", sum,
                         lanes_splat(ctx, lanes.width, tile->beta), lanes_load(ctx, lanes, address),
                         sum);
        }
    }
}

/* A masked store of AVX2 takes some CPUs twenty cycles, so a whole tile branches past the masks. */
static void write_stores(Text *text, const Tile *tile) {
    Context *ctx = text->ctx;
    Lanes last = existing_lanes(ctx, tile, &tile->c, tile->vectors - 1);
    if (last.end.known) {
        write_pass(text, tile, PASS_STORE);
        return;
    }
    Tile whole = *tile;
    whole.c.col1 = (IrInt){0};
    text_add(text, "if (%s >= %d) {\n", last.end.text, last.width);
    write_pass(text, &whole, PASS_STORE);
    text_add(text, "} else {\n");
    write_pass(text, tile, PASS_STORE);
    text_add(text, "}\n");
}

/* The tile in terms of pointers to its corner, so that the offsets of its rows are the same for
 * every tile of a loop. */
static Tile at_corner(Text *text, Tile tile) {
    Context *ctx = text->ctx;
    IrInt zero = ir_int(ctx, 0);
    if (tile.row.known) return tile;
    text_add(text, "const real *a_strip = %s;\nreal *c_strip = %s;\n",
             window_address(ctx, &tile.a, tile.row, zero),
             window_address(ctx, &tile.c, tile.row, zero));
    tile.a.at = "a_strip";
    IrInt end = tile.c.col1;
    tile.c.col1 = zero;
    tile.c = window_moved(ctx, tile.c, tile.row, zero);
    tile.c.col1 = end;
    tile.c.at = "c_strip";
    tile.row = tile.c.row0 = zero;
    return tile;
}

/* All of c is loaded before any is stored: repeated rows depend on that, and a load that follows a
 * masked store nearby would wait for it. */
void write_tile(Text *text, const Tile *placed) {
    text_add(text, "{\n");
    const Tile moved = at_corner(text, *placed), *tile = &moved;
    write_declarations(text, tile);
    if (tile->alpha_may_vanish) text_add(text, "if (%s != 0) {\n", tile->alpha);
    write_steps(text, tile);
    if (!real_is_one(tile->alpha)) write_pass(text, tile, PASS_ALPHA);
    if (tile->alpha_may_vanish) text_add(text, "}\n");
    if (real_is_one(tile->beta)) {
        write_pass(text, tile, PASS_BETA);
    } else if (!real_is_zero(tile->beta)) {
        text_add(text, "if (%s != 0) {\n", tile->beta);
        write_pass(text, tile, PASS_BETA);
        text_add(text, "}\n");
    }
    write_stores(text, tile);
    text_add(text, "}\n");
}
