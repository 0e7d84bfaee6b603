// Leaf products by BLAS, on row-major leaves.
#pragma once

#include "codegen/routines/blas.h"
#include "codegen/routines/engine/leaves.h"

i64 tile_ld(const SideLayout *s) {
    return s->window_cols + ROW_PADDING;
}

i64 tile_offset(const EnginePlan *p, i64 which, i64 row, i64 col) {
    return row * tile_ld(&p->sides[which]) + col;
}

void wish_for_tiles(Wishes *w, const real *first, const SideLayout *s, i64 leaves) {
    for (i64 row = 0; row < s->tile_rows; row++)
        wish_for(w, first + row * tile_ld(s), s->leaf_stride, leaves, s->tile_cols);
}

/// A BLAS call cannot be interleaved with the passes, so a worker has nothing to do while it waits.
void start_worker(Worker *me, EngineJob *j, i64 thread) {
    (void)j, (void)thread;
    me->wishes.count = 0;
}

void await_wishes(Worker *me) {
    prefetch_wishes(&me->wishes, 0);
}

void finish_worker(Worker *me) {
    (void)me;
}

/// Zeroes what the last tiles hold beyond the product, so that the sums never see stale bits.
static void clear_margins(real *leaf, const LeafWindow *w, i64 ld) {
    i64 cols = round_up(w->cols, TILE_COLS);
    for (i64 row = 0; row < round_up(w->rows, TILE_ROWS); row++) {
        i64 filled = row < w->rows ? w->cols : 0;
        memset(leaf + row * ld + filled, 0, (cols - filled) * REAL_BYTES);
    }
}

/// Leaves nothing to the batch. BLAS brings its own threads, so ours make way.
void start_leaves(EngineJob *j) {
    const SideLayout *s = j->plan->sides;
    const LeafWindow *w = j->factors;
    team_dismiss(&j->crew);
    for (i64 leaf = 0; leaf < j->plan->inner_rank; leaf++) {
        real *c = w[SIDE_C].leaves + leaf * s[SIDE_C].leaf_stride;
        clear_margins(c, &w[SIDE_C], tile_ld(&s[SIDE_C]));
        blas_gemm(BLAS_ROW_MAJOR, BLAS_NO_TRANS, BLAS_NO_TRANS, (i32)w[SIDE_C].rows,
                  (i32)w[SIDE_C].cols, (i32)w[SIDE_A].cols, 1,
                  w[SIDE_A].leaves + leaf * s[SIDE_A].leaf_stride, (i32)tile_ld(&s[SIDE_A]),
                  w[SIDE_B].leaves + leaf * s[SIDE_B].leaf_stride, (i32)tile_ld(&s[SIDE_B]), 0, c,
                  (i32)tile_ld(&s[SIDE_C]));
    }
}
