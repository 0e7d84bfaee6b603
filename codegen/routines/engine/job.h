// The state that the threads of one product share.
#pragma once

#include "codegen/routines/engine/fetch.h"
#include "codegen/routines/engine/team.h"

/// Tiles of rows x cols reals, one for each input and output of a linear map. `*_step` leads from
/// one tile to the next, and `*_ld` from row to row.
typedef struct {
    const real *from;
    i64 from_step, from_ld;
    real *to;
    i64 to_step, to_ld, rows, cols;
} Transfer;

/// Applies a scheme's map for one side: blocks to sums for A and B, products to blocks for C.
typedef void MapRoutine(i64 scheme, i64 which, const Transfer *t);

/// The rows x cols entries from (row, col) on of every inner leaf of one side, and where they are
/// held.
typedef struct {
    real *leaves;
    i64 row, col, rows, cols;
} LeafWindow;

/// The packing of a window of A or B, or the writing of one of C. It goes through a thread's cache
/// a chunk at a time; the present batch takes `chunks` of them, from `first_chunk` on.
typedef struct {
    LeafWindow window;
    BlockTerm *terms;
    i64 term_count;
    BlockTerm *blocks;
    i64 chunk_rows, chunk_cols, first_chunk, chunks;
} WindowPass;

/// A thread packs, multiplies and writes the same band of rows in every step, so that they stay in
/// its caches. Overwriting what a core with another last-level cache has read is several times
/// slower.
typedef struct {
    i64 chunks_drawn, shares_drawn;
    byte rest_of_cache_lines[112];
} RowBand;

/// In one batch the threads draw shares of the leaf products in the `factors` windows, and chunks
/// of the passes before and after those. The guard borrows the `spare_bytes` from `scratch` on.
typedef struct {
    const Product *product;
    Weighted matrices[3];
    Doubt *doubts;
    i64 doubt_count, spare_bytes;
    const EnginePlan *plan;
    const SchemeTable *schemes;
    const real *coefficients;
    MapRoutine *maps;
    real *scratch;
    real *buffers[3];
    WindowPass passes[3];
    bool applies_beta;
    LeafWindow factors[3];
    i64 row_parts, col_parts, shares;
    f64 tiles_for_each_run;
    Team crew;
    RowBand bands[MAX_BANDS];
} EngineJob;

static real *scratch_of(const EngineJob *j, i64 thread) {
    return j->scratch + thread * j->plan->scratch_reals;
}
