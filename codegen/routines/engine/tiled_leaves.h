// Leaf products by the generated tiles of tile.c.
//
// A leaf of A or B is cut along k into blocks. In each, A is panels of TILE_ROWS rows, made of
// row-major groups GROUP_DEPTH wide, so that packing a row-major matrix transposes nothing; B is
// row-major panels of TILE_COLS columns. A product is row-major tiles, row by row.
#pragma once

#include "codegen/routines/engine/leaves.h"

/// The next block of B is fetched during this many last rows, or the cache would drop it again.
enum { LEAD_ROWS = 16 * TILE_ROWS };
/// A batch of leaf products is cut into at least this many shares for each thread.
enum { SHARES_FOR_EACH_THREAD = 8 };

/// Generated: c = a b + beta c, for a tile of which at most rows x cols entries count. Meanwhile it
/// prefetches RUNS_IN_GROUP `runs` for each group of its depth.
void multiply_tile(i64 rows, i64 cols, i64 depth, const real *a, const real *b, real *c, real beta,
                   const real **runs);

i64 tile_offset(const EnginePlan *p, i64 which, i64 row, i64 col) {
    const SideLayout *s = &p->sides[which];
    if (which == SIDE_C) return row * s->window_cols + col * TILE_ROWS;
    i64 depth = which == SIDE_A ? col : row;
    i64 inside = depth % p->block_depth;
    if (which == SIDE_A)
        return (depth - inside) * s->window_rows + row * p->block_depth + inside * TILE_ROWS;
    return (depth - inside) * s->window_cols + col * p->block_depth + inside * TILE_COLS;
}

i64 tile_ld(const SideLayout *s) {
    return s->tile_cols;
}

void wish_for_tiles(Wishes *w, const real *first, const SideLayout *s, i64 leaves) {
    wish_for(w, first, s->leaf_stride, leaves, tile_size(s));
}

/// Each band has `shares` of them, and its rows are cut into `row_parts`.
static noinline void find_share(Share *s, const EngineJob *j, i64 band_number, i64 index) {
    const LeafWindow *w = &j->factors[SIDE_C];
    i64 row_parts = j->plan->bands * j->row_parts;
    i64 row_part = band_number * j->row_parts + index % j->row_parts;
    i64 col_part = index / j->row_parts % j->col_parts;
    i64 down = divide_up(w->rows, TILE_ROWS);
    i64 across = divide_up(w->cols, TILE_COLS);
    s->leaf = index / (j->row_parts * j->col_parts) % j->plan->inner_rank;
    s->row = down * row_part / row_parts * TILE_ROWS;
    s->col = across * col_part / j->col_parts * TILE_COLS;
    s->rows = min(down * (row_part + 1) / row_parts * TILE_ROWS, w->rows) - s->row;
    s->cols = min(across * (col_part + 1) / j->col_parts * TILE_COLS, w->cols) - s->col;
}

static noinline real *leaf_tile(const EngineJob *j, i64 which, i64 leaf, i64 row, i64 col) {
    return j->factors[which].leaves + leaf * j->plan->sides[which].leaf_stride +
           tile_offset(j->plan, which, row, col);
}

/// While a panel of A is used, the next one is fetched.
static void start_tile_row(Worker *me) {
    me->cols = me->share.cols;
    me->b = me->block_b;
    me->c = me->row_c;
    me->next_a =
        me->rows > TILE_ROWS ? me->a + TILE_ROWS * me->job->plan->block_depth : me->later_a;
}

/// The last block of a share looks ahead to the share that this thread will most likely draw next.
static noinline void start_block(Worker *me) {
    const EngineJob *j = me->job;
    const Share *s = &me->share;
    i64 block_depth = j->plan->block_depth;
    i64 left = round_up(j->factors[SIDE_A].cols, UNROLL) - me->at;
    me->depth = min(block_depth, left);
    me->rows = s->rows;
    me->a = leaf_tile(j, SIDE_A, s->leaf, s->row, me->at);
    me->block_b = leaf_tile(j, SIDE_B, s->leaf, me->at, s->col);
    me->row_c = leaf_tile(j, SIDE_C, s->leaf, s->row, s->col);
    Share later = *s;
    i64 later_at = left > block_depth ? me->at + block_depth : 0;
    if (later_at == 0)
        find_share(&later, j, me->band, me->drawn + j->plan->threads / j->plan->bands);
    me->later_a = leaf_tile(j, SIDE_A, later.leaf, later.row, later_at);
    me->next_b = leaf_tile(j, SIDE_B, later.leaf, later_at, later.col);
    me->b_panel = TILE_COLS * block_depth;
    me->a_step = part_length(TILE_ROWS * block_depth, divide_up(s->cols, TILE_COLS), LINE);
    me->b_step = part_length(me->b_panel, divide_up(min(s->rows, LEAD_ROWS), TILE_ROWS), RUN_REALS);
    start_tile_row(me);
}

static noinline void draw_share(Worker *me) {
    EngineJob *j = me->job;
    me->rows = 0;
    for (; me->bands_left > 0; me->bands_left--) {
        me->drawn = atomic_add(&j->bands[me->band].shares_drawn, 1);
        if (me->drawn < j->shares) find_share(&me->share, j, me->band, me->drawn);
        // The last strip may have fewer rows of tiles than there are bands.
        if (me->drawn < j->shares && me->share.rows > 0) {
            me->at = 0;
            start_block(me);
            return;
        }
        me->band = (me->band + 1) % j->plan->bands;
    }
}

static noinline void end_tile_row(Worker *me) {
    const EnginePlan *p = me->job->plan;
    me->rows -= TILE_ROWS;
    me->a += TILE_ROWS * p->block_depth;
    me->row_c += TILE_ROWS * p->sides[SIDE_C].window_cols;
    if (me->rows > 0) {
        start_tile_row(me);
        return;
    }
    me->at += p->block_depth;
    if (me->at < me->job->factors[SIDE_A].cols)
        start_block(me);
    else
        draw_share(me);
}

/// Lists these reals for the next tile to prefetch, after `listed` runs and up to `room`.
static inline i64 list_runs(Worker *me, i64 listed, i64 room, const real *from, i64 length) {
    for (i64 i = 0; i < length && listed < room; i += RUN_REALS) {
        me->runs[listed] = from + i;
        listed++;
    }
    return listed;
}

/// Multiplies the next tile. Meanwhile it prefetches what later tiles need, and as many of `count`
/// wishes as it has room for, which it returns. The rest of its list is left from earlier tiles.
static noinline i64 multiply_next_tile(Worker *me, const real **wished, i64 count) {
    i64 room = RUNS_IN_GROUP * divide_up(me->depth, GROUP_DEPTH);
    i64 listed = list_runs(me, 0, room, me->c, TILE_ROWS * TILE_COLS);
    listed = list_runs(me, listed, room, me->next_a, me->a_step);
    me->next_a += me->a_step;
    if (me->rows <= LEAD_ROWS) {
        listed = list_runs(me, listed, room, me->next_b, me->b_step);
        me->next_b += me->b_step;
    }
    count = min(count, room - listed);
    for (i64 i = 0; i < count; i++) me->runs[listed + i] = wished[i];
    multiply_tile(me->rows, me->cols, me->depth, me->a, me->b, me->c, me->at > 0 ? 1 : 0, me->runs);
    me->cols -= TILE_COLS;
    me->b += me->b_panel;
    me->c += TILE_ROWS * TILE_COLS;
    if (me->cols <= 0) end_tile_row(me);
    return count;
}

void start_worker(Worker *me, EngineJob *j, i64 thread) {
    me->job = j;
    me->band = thread % j->plan->bands;
    me->bands_left = j->plan->bands;
    me->wishes.count = 0;
    for (i64 i = 0; i < RUNS_IN_TILE; i++) me->runs[i] = scratch_of(j, thread);
    draw_share(me);
}

/// Spreads the wishes over their fair part of the batch's tiles.
noinline void await_wishes(Worker *me) {
    Wishes *w = &me->wishes;
    i64 each =
        (i64)((f64)w->count / (f64)max(1, (i64)((f64)w->count * me->job->tiles_for_each_run))) + 1;
    i64 granted = 0;
    while (granted < w->count && me->rows > 0)
        granted += multiply_next_tile(me, &w->runs[granted], min(each, w->count - granted));
    prefetch_wishes(w, granted);
}

void finish_worker(Worker *me) {
    while (me->rows > 0) multiply_next_tile(me, NULL, 0);
}

/// Cuts the leaf products into shares for the batch, whose passes are already set.
void start_leaves(EngineJob *j) {
    const EnginePlan *p = j->plan;
    i64 down = divide_up(j->factors[SIDE_C].rows, TILE_ROWS);
    i64 across = divide_up(j->factors[SIDE_C].cols, TILE_COLS);
    i64 wanted = p->threads == 1 ? 1 : SHARES_FOR_EACH_THREAD * p->threads;
    j->col_parts = divide_up(across, max(1, BLOCK_REALS / p->block_depth / TILE_COLS));
    j->row_parts = min(divide_up(wanted, p->bands * p->inner_rank * j->col_parts),
                       divide_up(down, 4 * p->bands));
    j->shares = p->inner_rank * j->row_parts * j->col_parts;
    f64 reals = 1;
    for (i64 which = 0; which < 3; which++) {
        const WindowPass *w = &j->passes[which];
        if (w->chunks == 0) continue;
        reals += (f64)w->chunks * (f64)w->chunk_rows * (f64)w->chunk_cols *
                 (f64)(p->inner_rank + w->term_count * inner_blocks(&p->sides[which]));
    }
    f64 tile_count = (f64)p->inner_rank * (f64)down * (f64)across *
                     (f64)divide_up(j->factors[SIDE_A].cols, p->block_depth);
    j->tiles_for_each_run = tile_count * RUN_REALS / reals;
}
