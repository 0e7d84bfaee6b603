// The sum of blocks that lie anywhere, without knowing the order of their cuts.
#pragma once

#include "codegen/routines/view/view.h"

enum { SWEEP_WIDTH = 1024 };

/// The columns of row i of its matrix that a view fills, within anti[0] <= i + j < anti[1].
static inline i64 row_start(const View *v, const i64 *anti, i64 i) {
    return max(v->col0 + first_col(v, i - v->row0), anti[0] - i);
}

static inline i64 row_end(const View *v, const i64 *anti, i64 i) {
    return min(v->col0 + end_col(v, i - v->row0, v->col1 - v->col0), anti[1] - i);
}

static inline void add_run(real *sums, real scale, const real *from, i64 step, i64 count) {
    i64 j = 0;
    if (step == 1)
        for (; j + LANES <= count; j += LANES)
            store(sums + j, fma(splat(scale), load(from + j), load(sums + j)));
    for (; j < count; j++) sums[j] = fma(scale, from[j * step], sums[j]);
}

static inline void copy_run(real *to, i64 step, const real *sums, i64 count) {
    i64 j = 0;
    if (step == 1)
        for (; j + LANES <= count; j += LANES) store(to + j, load(sums + j));
    for (; j < count; j++) to[j * step] = sums[j];
}

/// Makes views[0] the sum of the `count` views after it. Each has two bounds in `antidiagonals`.
/// A stretch of a row is summed before any of it is written, so a part may be the whole itself.
static void add_views(const View *views, const i64 *antidiagonals, i64 count) {
    real sums[SWEEP_WIDTH];
    for (i64 i = views->row0; i < views->row1; i++) {
        i64 last = row_end(views, antidiagonals, i);
        for (i64 start = row_start(views, antidiagonals, i); start < last; start += SWEEP_WIDTH) {
            i64 end = min(last, start + SWEEP_WIDTH);
            for (i64 j = 0; j < end - start; j += LANES) store(sums + j, splat(0));
            for (i64 part = 1; part <= count; part++) {
                const View *v = views + part;
                if (i < v->row0 || i >= v->row1 || v->scale == 0) continue;
                i64 from = max(start, row_start(v, antidiagonals + 2 * part, i));
                i64 to = min(end, row_end(v, antidiagonals + 2 * part, i));
                if (from < to)
                    add_run(sums + (from - start), v->scale, entry_at(v, i, from), v->col_step,
                            to - from);
            }
            copy_run(entry_at(views, i, start), views->col_step, sums, end - start);
        }
    }
}
