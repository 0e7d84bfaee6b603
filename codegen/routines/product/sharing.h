// On how many threads the tiles take a dense product, and whether they then beat BLAS. The compiler
// runs this too, where sizes are bound.
#pragma once

#include "codegen/routines/prelude.h"
#include "codegen/routines/product/constants.h"

/// An entry that is moved takes as long as so many multiplications.
enum { ENTRY_EFFORT = 16 };
/// Threads are started one by one, so the effort that repays them grows with their square.
enum { THREAD_EFFORT = 4500000 };
/// BLAS's threads are always there. It gains on one of ours from this effort, over their number.
enum { POOL_EFFORT = 6000000 };
/// With less for its panels, a thread reads a too often.
enum { AMPLE_PANEL_BYTES = 128 << 10 };

static inline f64 effort_of(i64 m, i64 n, i64 k) {
    return (f64)m * (f64)n * (f64)(k + ENTRY_EFFORT) + ENTRY_EFFORT * (f64)(m + n) * (f64)k;
}

static inline i64 useful_threads(i64 m, i64 n, i64 k, i64 threads) {
    return max(1, (i64)min((f64)threads, sqrt(effort_of(m, n, k) / THREAD_EFFORT)));
}

/// `bytes` are for the panels of all threads.
static inline bool tiles_beat_blas(i64 m, i64 n, i64 k, i64 bytes, i64 threads) {
    bool is_alone = threads == 1 || effort_of(m, n, k) * (f64)threads <= POOL_EFFORT;
    bool fits_stack = (f64)n * (f64)k * (f64)sizeof(f64) <= STACK_PANEL_BYTES;
    return (is_alone || useful_threads(m, n, k, threads) == threads) &&
           (fits_stack || min(m, min(n, k)) <= THIN_SIDE || bytes >= AMPLE_PANEL_BYTES * threads);
}
