/* A group of rows at a time: its corner is factored, and the rest solved with that corner. The
 * columns to the right of a corner are whole groups, so no vector is masked. */
#include "codegen/micro/cholesky.h"

/* Up to this order the groups are written one by one. */
enum { UNROLLED_ORDER = 16 };

static ColumnStrip group_strip(Context *ctx, Affine col, int count, int width) {
    if (width > GROUP_ROWS) width = GROUP_ROWS;
    int vectors = (count + width - 1) / width;
    return (ColumnStrip){vectors, width, col,
                         affine_offset(ctx, col, (int64_t)(vectors - 1) * width)};
}

static void write_group(const Emitter *e, SolvedTile tile) {
    Context *ctx = e->ctx;
    Affine n = block_end(&tile.solved, AXIS_COL), rest = affine_subtract(ctx, n, tile.group.end);
    int width = tile.strip.width;
    SolvedTile narrow = tile;
    narrow.strip = group_strip(ctx, tile.group.first, tile.group.count, width);
    narrow.strip.end = n;
    narrow.strip.is_ragged = !int_at_most(e, affine_constant(GROUP_ROWS), n) && tile.input.a.buffer;
    write_factored_tile(e, narrow);
    if (int_at_most(e, rest, affine_constant(0))) return;

    Test is_wide = width < GROUP_ROWS ? test_known(true) : test_at_least(e, rest, width + 1);
    if (is_wide.text) EMIT(e, "if (%s) {\n", is_wide.text);
    if (!test_never(is_wide))
        write_strips_of_columns(e, tile, tile.group.end, n, write_solved_tile);
    if (is_wide.text) EMIT(e, "} else {\n");
    if (!test_always(is_wide)) {
        narrow.strip = group_strip(ctx, open_loop(e, "start", tile.group.end, n, GROUP_ROWS),
                                   GROUP_ROWS, width);
        write_solved_tile(e, narrow);
        close_loop(e);
    }
    if (is_wide.text) EMIT(e, "}\n");
}

static bool suits_vectors(Context *ctx, const Block *block) {
    return !block->buffer || block_has_rows(ctx, block);
}

void write_cholesky(const Emitter *e, TileInput input, Block u, Block copy) {
    Context *ctx = e->ctx;
    bool has_rows =
        suits_vectors(ctx, &u) && suits_vectors(ctx, &input.source) && suits_vectors(ctx, &copy);
    int width = has_rows ? widest_lanes(e) : 1;
    SolvedTile tile = {.strip = {.width = width, .may_overlap = width > GROUP_ROWS},
                       input,
                       {block_transposed(ctx, u), .has_roots = true},
                       u,
                       copy};
    write_groups_of_rows(e, tile, block_end(&u, AXIS_ROW), UNROLLED_ORDER, write_group);
}
