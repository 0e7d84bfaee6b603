// The shape of the leaves as constants, for the routines that carry out a plan.
#pragma once

#include "codegen/routines/engine/plan.h"

enum { BLAS_LEAVES = GENERATED(0), ROW_PADDING = GENERATED(0), UNROLL = GENERATED(4) };
enum { TILE_ROWS = GENERATED(6), TILE_COLS = GENERATED(4 * LANES), GROUP_DEPTH = GENERATED(32) };
enum { BLOCK_DEPTH = GENERATED(256), BLOCK_REALS = GENERATED(40960), RUNS_IN_GROUP = GENERATED(3) };
enum { LINE = LINE_BYTES / REAL_BYTES, CHUNK_REALS = CHUNK_LINES * LINE };

static i64 staggered(i64 reals) {
    return in_odd_lines(reals, LINE);
}
