#include "codegen/micro/tile.h"

/* The most multiplications in a tile without a loop, and in a round of an unrolled loop. */
enum { STRAIGHT_SUMS = 64, UNROLLED_SUMS = 32 };
enum { LINE_BYTES = 64 };

static bool is_last(const Tile *tile, int v) {
    return v == tile->vectors - 1;
}

static int width_of(const Tile *tile, int v) {
    return is_last(tile, v) ? tile->last_width : tile->width;
}

static Affine row_of(Context *ctx, const Tile *tile, int r) {
    if (r >= tile->sure_rows) return int_unknown(ctx, string_format(ctx, "i%d", r));
    return affine_offset(ctx, tile->row, r);
}

static Affine col_of(Context *ctx, const Tile *tile, int v) {
    return is_last(tile, v) ? tile->last_col
                            : affine_offset(ctx, tile->col, (int64_t)v * tile->width);
}

static Lanes existing_lanes(Context *ctx, const Tile *tile, const Block *block, int v) {
    Lanes lanes = all_lanes(width_of(tile, v));
    if (is_last(tile, v))
        lanes.end = affine_subtract(ctx, block_end(block, AXIS_COL), col_of(ctx, tile, v));
    return lanes;
}

static Lanes result_lanes(const Emitter *e, const Tile *tile, int r, int v) {
    Context *ctx = e->ctx;
    const Block *c = &tile->c;
    Lanes lanes = existing_lanes(ctx, tile, c, v);
    Affine diagonal =
        affine_offset(ctx, affine_subtract(ctx, row_of(ctx, tile, r), col_of(ctx, tile, v)), 1);
    if (block_has_end(c, AXIS_DIAGONAL))
        lanes.first = affine_subtract(ctx, diagonal, block_end(c, AXIS_DIAGONAL));
    if (block_has_first(c, AXIS_DIAGONAL)) {
        Affine end = affine_subtract(ctx, diagonal, block_first(c, AXIS_DIAGONAL));
        bool is_whole = int_at_most(e, affine_constant(lanes.width), lanes.end);
        lanes.end = is_whole ? end : int_min(e, lanes.end, end);
    }
    return lanes;
}

static bool is_wanted(const Emitter *e, const Tile *tile, int r, int v) {
    return !block_is_banded(&tile->c) || !lanes_are_empty(e, result_lanes(e, tile, r, v));
}

static void write_declarations(const Emitter *e, const Tile *tile) {
    Context *ctx = e->ctx;
    for (int r = 0; r < tile->rows; r++) {
        if (r >= tile->sure_rows)
            EMIT(e, "i64 i%d = min(%s, %s);\n", r, spell_int(ctx, affine_offset(ctx, tile->row, r)),
                 spell_int(ctx, affine_offset(ctx, block_end(&tile->c, AXIS_ROW), -1)));
        for (int v = 0; v < tile->vectors; v++) {
            int width = width_of(tile, v);
            if (is_wanted(e, tile, r, v))
                EMIT(e, "vec%d s%d_%d = splat%d(0);\n", width, r, v, width);
        }
    }
}

/* A packed b is prefetched once for each cache line. */
static void write_prefetch(const Emitter *e, const Tile *tile, Affine p, int v) {
    Affine ahead = affine_offset(e->ctx, p, tile->steps_ahead), col = col_of(e->ctx, tile, v);
    int64_t place = p.constant * block_step(e->ctx, &tile->b, 1, 0).constant + col.constant;
    if ((tile->packing.depth == 0 && tile->round == 0) ||
        place * real_bytes(e->options->type) % LINE_BYTES == 0)
        EMIT(e, "prefetch(%s);\n", block_address(e->ctx, &tile->b, ahead, col));
}

static void write_step(const Emitter *e, const Tile *tile, Affine p) {
    Context *ctx = e->ctx;
    for (int v = 0; v < tile->vectors; v++) {
        bool wanted = false;
        for (int r = 0; r < tile->rows; r++) wanted = wanted || is_wanted(e, tile, r, v);
        if (!wanted) continue;
        Lanes lanes =
            tile->b_padded ? all_lanes(width_of(tile, v)) : existing_lanes(ctx, tile, &tile->b, v);
        if (tile->steps_ahead > 0) write_prefetch(e, tile, p, v);
        EMIT(e, "vec%d y%d = %s;\n", lanes.width, v,
             lanes_load(e, lanes, block_address(ctx, &tile->b, p, col_of(ctx, tile, v))));
    }
    for (int turn = 0; turn < tile->rows; turn++) {
        /* Rows in order would make LLVM chain their addresses, at an addition for each. */
        int r = (turn ^ 1) < tile->rows ? turn ^ 1 : turn;
        bool loaded = false;
        for (int v = 0; v < tile->vectors; v++) {
            if (!is_wanted(e, tile, r, v)) continue;
            if (!loaded)
                EMIT(e, "real x%d = %s;\n", r, block_entry(ctx, &tile->a, row_of(ctx, tile, r), p));
            loaded = true;
            EMIT(e, "s%d_%d = fma(splat%d(x%d), y%d, s%d_%d);\n", r, v, width_of(tile, v), r, v, r,
                 v);
        }
    }
}

static void write_steps(const Emitter *e, const Tile *tile) {
    Affine length = affine_subtract(e->ctx, tile->inner1, tile->inner0);
    int64_t depth = affine_is_constant(length) ? length.constant : 0;
    int64_t sums = (int64_t)tile->rows * tile->vectors, run = 1;
    if (tile->packing.depth > 0)
        run = tile->packing.round;
    else if (depth > 0 && depth * sums <= STRAIGHT_SUMS)
        run = depth;
    else if (depth > 0 && depth % 2 == 0 && 2 * sums <= UNROLLED_SUMS)
        run = 2;
    Affine p = open_loop(e, "p", tile->inner0, tile->inner1, run);
    for (int64_t step = 0; step < run; step++) {
        for (int r = 0; r < tile->packing.runs; r++)
            if (r * run / tile->packing.runs == step)
                EMIT(e, "prefetch_l2((const byte *)run%d + p * %d);\n", r, LINE_BYTES / (int)run);
        if (run > 1) EMIT(e, "{\n");
        write_step(e, tile, affine_offset(e->ctx, p, step));
        if (run > 1) EMIT(e, "}\n");
    }
    close_loop(e);
}

/* Whole rounds, and then single steps. */
static void write_rounds(const Emitter *e, const Tile *tile) {
    Context *ctx = e->ctx;
    Tile rest = *tile;
    rest.inner0 = int_round_down(ctx, tile->inner1, tile->round);
    Affine p = open_loop(e, "p", tile->inner0, rest.inner0, tile->round);
    EMIT(e, "prefetch_l2(later);\nlater += pace;\n");
    for (int step = 0; step < tile->round; step++) {
        EMIT(e, "{\n");
        write_step(e, tile, affine_offset(ctx, p, step));
        EMIT(e, "}\n");
    }
    close_loop(e);
    write_steps(e, &rest);
}

static void write_groups(const Emitter *e, const Tile *tile) {
    Context *ctx = e->ctx;
    const TilePacking *packing = &tile->packing;
    Affine zero = affine_constant(0), depth = affine_constant(packing->depth);
    const char *groups = string_format(ctx, "((%s + %d) / %d)", spell_int(ctx, tile->inner1),
                                       packing->depth - 1, packing->depth);
    Affine first =
        int_product(ctx, open_loop(e, "group", zero, int_unknown(ctx, groups), 1), depth);
    EMIT(e, "const real *a_group = %s + group * %d;\nconst real *b_group = %s;\n",
         block_address(ctx, &tile->a, zero, zero), packing->step,
         block_address(ctx, &tile->b, first, zero));
    for (int r = 0; r < packing->runs; r++)
        EMIT(e, "const real *run%d = runs[group + %d * %s];\n", r, r, groups);
    Tile group = *tile;
    group.a = block_rebased(ctx, tile->a, "a_group", zero, zero);
    group.b = block_rebased(ctx, tile->b, "b_group", zero, zero);
    group.inner1 = int_min(e, depth, affine_subtract(ctx, tile->inner1, first));
    write_steps(e, &group);
    close_loop(e);
}

typedef enum { FINISH_ALPHA, FINISH_BETA, FINISH_STORE } Finish;

static void write_finish(const Emitter *e, const Tile *tile, Finish finish) {
    Context *ctx = e->ctx;
    const Block *block = finish == FINISH_BETA && tile->addend.buffer ? &tile->addend : &tile->c;
    for (int r = 0; r < tile->rows; r++) {
        for (int v = 0; v < tile->vectors; v++) {
            if (!is_wanted(e, tile, r, v)) continue;
            Lanes lanes =
                tile->spills ? existing_lanes(ctx, tile, &tile->c, v) : result_lanes(e, tile, r, v);
            const char *sum = string_format(ctx, "s%d_%d", r, v);
            const char *address =
                block_address(ctx, block, row_of(ctx, tile, r), col_of(ctx, tile, v));
            if (finish == FINISH_ALPHA)
                EMIT(e, "%s *= %s;\n", sum,
                     lanes_splat(ctx, lanes.width, spell_real(ctx, tile->alpha)));
            else if (finish == FINISH_STORE)
                lanes_store(e, lanes, address, sum);
            else if (coefficient_is(tile->beta, 1))
                EMIT(e, "%s += %s;\n", sum, lanes_load(e, lanes, address));
            else
                EMIT(e, "%s = fma(%s, %s, %s);\n", sum,
                     lanes_splat(ctx, lanes.width, spell_real(ctx, tile->beta)),
                     lanes_load(e, lanes, address), sum);
        }
    }
}

/* A masked store of AVX2 takes some CPUs twenty cycles, so a whole tile branches past the masks. */
static void write_stores(const Emitter *e, const Tile *tile) {
    Lanes last = existing_lanes(e->ctx, tile, &tile->c, tile->vectors - 1);
    Test is_whole = test_at_least(e, last.end, last.width);
    if (is_whole.text) {
        Tile whole = *tile;
        block_set_end(e->ctx, &whole.c, AXIS_COL,
                      affine_offset(e->ctx, tile->last_col, last.width));
        EMIT(e, "if (%s) {\n", is_whole.text);
        write_finish(e, &whole, FINISH_STORE);
        EMIT(e, "} else {\n");
    }
    write_finish(e, tile, FINISH_STORE);
    if (is_whole.text) EMIT(e, "}\n");
}

/* The tile in terms of pointers to its corner, so that the offsets of its rows are the same for
 * every tile of a loop. */
static Tile at_corner(const Emitter *e, Tile tile) {
    Context *ctx = e->ctx;
    Affine zero = affine_constant(0);
    if (affine_is_constant(tile.row)) return tile;
    EMIT(e, "const real *a_strip = %s;\nreal *c_strip = %s;\n",
         block_address(ctx, &tile.a, tile.row, zero), block_address(ctx, &tile.c, tile.row, zero));
    tile.a = block_rebased(ctx, tile.a, "a_strip", zero, zero);
    tile.c = block_rebased(ctx, block_moved(ctx, tile.c, tile.row, zero), "c_strip", zero, zero);
    if (tile.addend.buffer) {
        EMIT(e, "const real *addend_strip = %s;\n",
             block_address(ctx, &tile.addend, tile.row, zero));
        tile.addend = block_rebased(ctx, tile.addend, "addend_strip", zero, zero);
    }
    tile.row = zero;
    return tile;
}

/* All of c is loaded before any is stored: repeated rows depend on that, and a load that follows a
 * masked store nearby would wait for it. */
void write_tile(const Emitter *e, const Tile *placed) {
    EMIT(e, "{\n");
    const Tile moved = at_corner(e, *placed), *tile = &moved;
    write_declarations(e, tile);
    if (tile->alpha_may_vanish) EMIT(e, "if (%s != 0) {\n", spell_real(e->ctx, tile->alpha));
    if (tile->packing.depth > 0)
        write_groups(e, tile);
    else if (tile->round > 0)
        write_rounds(e, tile);
    else
        write_steps(e, tile);
    if (!coefficient_is(tile->alpha, 1)) write_finish(e, tile, FINISH_ALPHA);
    if (tile->alpha_may_vanish) EMIT(e, "}\n");
    if (real_may_vanish(tile->beta)) EMIT(e, "if (%s != 0) {\n", spell_real(e->ctx, tile->beta));
    if (!coefficient_is(tile->beta, 0)) write_finish(e, tile, FINISH_BETA);
    if (real_may_vanish(tile->beta)) EMIT(e, "}\n");
    write_stores(e, tile);
    EMIT(e, "}\n");
}
