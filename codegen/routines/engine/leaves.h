// What the passes ask of the leaf products. A scope includes tiled_leaves.h or blas_leaves.h.
#pragma once

#include "codegen/routines/engine/job.h"
#include "codegen/routines/engine/wishes.h"

/// A block may be somewhat deeper than BLOCK_DEPTH.
enum { RUNS_IN_TILE = 2 * RUNS_IN_GROUP * BLOCK_DEPTH / GROUP_DEPTH };

/// Part of one leaf product, as many panels of B wide as stay in the second-level cache.
typedef struct {
    i64 leaf, row, col, rows, cols;
} Share;

/// A thread's place among the tiles. It multiplies its share a block of depth at a time, from `at`
/// on, and each block row by row. `rows` and `cols` count what is left of the block and of the row;
/// `rows` is 0 once the batch has no more shares.
typedef struct {
    EngineJob *job;
    i64 band, bands_left, drawn;
    Share share;
    i64 at, depth, rows, cols;
    const real *a;
    const real *b;
    real *c;
    const real *block_b;
    real *row_c;
    const real *later_a;
    const real *next_a;
    const real *next_b;
    i64 b_panel, a_step, b_step;
    const real *runs[RUNS_IN_TILE];
    Wishes wishes;
} Worker;

i64 tile_offset(const EnginePlan *p, i64 which, i64 row, i64 col);
i64 tile_ld(const SideLayout *s);
void wish_for_tiles(Wishes *w, const real *first, const SideLayout *s, i64 leaves);
void start_leaves(EngineJob *j);
void start_worker(Worker *me, EngineJob *j, i64 thread);
void await_wishes(Worker *me);
void finish_worker(Worker *me);
