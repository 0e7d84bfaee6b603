#include "codegen/micro/substitution.h"

#include "codegen/micro/stage.h"

/* Up to this order the groups of rows are written one by one. */
enum { UNROLLED_ORDER = 8 };

/* The same entries from the last row up; a triangle's columns run backwards too. */
static Block reversed(Context *ctx, Block block, Affine n, bool cols_too) {
    if (!block.buffer) return block;
    Affine last = affine_offset(ctx, n, -1), zero = affine_constant(0);
    IndexMap flip = {-1, 0, 0, cols_too ? -1 : 1, last, cols_too ? last : zero};
    block.map = index_map_compose(ctx, block.map, flip);
    return block_rebased(ctx, block, block_address(ctx, &block, zero, zero), zero, zero);
}

static void write_sweep(const Emitter *e, SolvedTile tile, Affine n) {
    if (tile.triangle.upper) {
        tile.triangle.matrix = reversed(e->ctx, tile.triangle.matrix, n, true);
        Block *by_rows[] = {&tile.input.source, &tile.input.a, &tile.solved, &tile.copy};
        for (int b = 0; b < COUNT_OF(by_rows); b++)
            *by_rows[b] = reversed(e->ctx, *by_rows[b], n, false);
    }
    write_groups_of_rows(e, tile, n, UNROLLED_ORDER, write_solved_tile);
}

static void write_swaps(const Emitter *e, const SolvedTile *tile, Affine n, bool undo) {
    Context *ctx = e->ctx;
    int width = tile->strip.width;
    Affine i = open_loop(e, "i", affine_constant(0), n, 1), other = int_unknown(ctx, "other");
    if (undo) i = affine_subtract(ctx, affine_offset(ctx, n, -1), i);
    EMIT(e, "i64 other = pivots[%s];\n", spell_int(ctx, i));
    for (int v = 0; v < tile->strip.vectors; v++) {
        Affine col = affine_constant((int64_t)v * width);
        const char *y = block_address(ctx, &tile->solved, i, col);
        const char *z = block_address(ctx, &tile->solved, other, col);
        if (width == 1)
            EMIT(e, "real y%d = *%s;\n*%s = *%s;\n*%s = y%d;\n", v, y, y, z, z, v);
        else
            EMIT(e, "vec%d y%d = load%d(%s);\nstore%d(%s, load%d(%s));\nstore%d(%s, y%d);\n", width,
                 v, width, y, width, y, width, z, width, z, v);
    }
    close_loop(e);
}

/* Copies the strip of a matrix to the stage, or back. */
static void write_transfer(const Emitter *e, const SolvedTile *tile, Block matrix, Affine n,
                           bool back) {
    Context *ctx = e->ctx;
    const ColumnStrip *strip = &tile->strip;
    Affine zero = affine_constant(0), width = affine_constant(strip->width);
    Affine at = open_loop(e, "at", zero, affine_scale(ctx, width, strip->vectors), strip->width);
    Affine col = affine_add(ctx, strip->col, at);
    if (strip->may_overlap) col = declare_int(e, "col", int_min(e, col, strip->last_col));
    Block part = block_sized(e, block_moved(ctx, matrix, zero, col), n,
                             strip->is_ragged ? strip->end : width);
    Block stage = block_sized(e, block_moved(ctx, tile->solved, zero, at), n, width);
    if (back) {
        stage.region = part.region;
        write_copy(e, &part, &stage);
    } else {
        (strip->is_ragged ? write_fill : write_copy)(e, &stage, &part);
    }
    close_loop(e);
}

static bool is_in_reach(Context *ctx, const SolvedTile *tile, const Block *block) {
    return !block->buffer || tile->strip.width == 1 || block_has_rows(ctx, block);
}

/* The first sweep loads from the input and the last stores to x, unless they lie across. */
static void write_strip(const Emitter *e, SolvedTile tile) {
    const Sweeps *sweeps = tile.job;
    Block x = tile.copy;
    Affine n = block_end(&x, AXIS_ROW);
    tile.reads_solved = sweeps->swap_first || !is_in_reach(e->ctx, &tile, &tile.input.source);
    bool is_copied = sweeps->unswap_last || !is_in_reach(e->ctx, &tile, &x);
    if (tile.reads_solved) write_transfer(e, &tile, tile.input.source, n, false);
    if (sweeps->swap_first) write_swaps(e, &tile, n, false);
    for (int t = 0; t < sweeps->triangle_count; t++) {
        tile.triangle = sweeps->triangles[t];
        tile.copy = t + 1 == sweeps->triangle_count && !is_copied ? x : (Block){0};
        write_sweep(e, tile, n);
        tile.input = (TileInput){0};
        tile.reads_solved = true;
    }
    if (sweeps->unswap_last) write_swaps(e, &tile, n, true);
    if (is_copied) write_transfer(e, &tile, x, n, true);
}

/* Bound columns need no masks: fewer than a vector are two narrower ones, or single reals. */
static ColumnStrip narrow_strip(const Emitter *e, Affine cols) {
    int width = lanes_for(e, int_ceiling(e, cols));
    if (!affine_is_constant(cols)) return (ColumnStrip){1, width, .is_ragged = true, cols};
    int count = (int)cols.constant;
    if (count == width) return (ColumnStrip){1, width};
    if (width == lanes_for(e, 1))
        return (ColumnStrip){count, 1, .last_col = affine_constant(count - 1)};
    return (ColumnStrip){2, width / 2, .last_col = affine_constant(count - width / 2), true};
}

void write_substitution(Function *function, Sweeps sweeps, TileInput input, Block x) {
    const Emitter *e = &function->inside;
    Affine cols = block_end(&x, AXIS_COL);
    int width = widest_lanes(e);
    int64_t rows = int_ceiling(e, block_end(&x, AXIS_ROW)), most = int_ceiling(e, cols);
    if (most > (int64_t)STRIP_VECTORS * width) most = (int64_t)STRIP_VECTORS * width;
    bool is_bound = affine_is_constant(cols);
    SolvedTile tile = {
        .strip = {.width = width, .may_overlap = !is_bound || cols.constant % width > 0},
        input,
        .solved = declare_stage(function, "stage", rows < TILED_ORDER ? rows : TILED_ORDER, most),
        x,
        true,
        .job = &sweeps};
    Test is_wide = most <= width ? test_known(false) : test_at_least(e, cols, width);
    if (is_wide.text) EMIT(e, "if (%s) {\n", is_wide.text);
    if (!test_never(is_wide))
        write_strips_of_columns(e, tile, affine_constant(0), cols, write_strip);
    if (is_wide.text) EMIT(e, "} else {\n");
    tile.strip = narrow_strip(e, cols);
    if (!test_always(is_wide)) write_strip(e, tile);
    if (is_wide.text) EMIT(e, "}\n");
}
