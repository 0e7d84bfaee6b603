// Products whose left factor is stored by compressed rows.
#pragma once

#include "codegen/routines/view/view.h"

enum { SPARSE_STRIP = 128, SPARSE_VECTORS = 4 };

/// Row i has values[e] in column cols[e], for starts[i] <= e < starts[i + 1].
typedef struct {
    const i32 *starts, *cols;
    const real *values;
} Sparse;

/// Sets `count` entries of row i from column j on, in so many vectors. Only the last may be
/// partial.
static inline void sparse_run(const Sparse *a, const View *b, const View *c, real alpha, i64 i,
                              i64 j, i64 vectors, i64 count) {
    vec sums[SPARSE_VECTORS];
    for (i64 v = 0; v < vectors; v++) sums[v] = splat(0);
    for (i64 e = a->starts[i]; alpha != 0 && e < a->starts[i + 1]; e++) {
        const real *from = entry_at(b, a->cols[e], j);
        for (i64 v = 0; v < vectors; v++)
            sums[v] = fma(splat(a->values[e]),
                          vectors > 1 ? load(from + v * LANES) : load_first(from, count), sums[v]);
    }
    for (i64 v = 0; v < vectors; v++) {
        real *to = entry_at(c, i, j + v * LANES);
        i64 lanes = vectors > 1 ? LANES : count;
        vec old = c->scale == 0 ? splat(0) : splat(c->scale) * load_first(to, lanes);
        store_first(to, fma(splat(alpha), sums[v], old), lanes);
    }
}

/// c = alpha a b + c, with c's scale, where b and c lie in rows.
static void sparse_by_rows(const Sparse *a, const View *b, const View *c, real alpha) {
    for (i64 strip = c->col0; strip < c->col1; strip += SPARSE_STRIP) {
        for (i64 i = c->row0; i < c->row1; i++) {
            i64 j = max(strip, c->col0 + first_col(c, i - c->row0));
            i64 end =
                min(strip + SPARSE_STRIP, c->col0 + end_col(c, i - c->row0, c->col1 - c->col0));
            for (; j + SPARSE_VECTORS * LANES <= end; j += SPARSE_VECTORS * LANES)
                sparse_run(a, b, c, alpha, i, j, SPARSE_VECTORS, SPARSE_VECTORS * LANES);
            for (; j < end; j += LANES) sparse_run(a, b, c, alpha, i, j, 1, end - j);
        }
    }
}

static inline void finish_entry(const View *c, i64 i, i64 j, real alpha, real sum) {
    real *to = entry_at(c, i, j);
    *to = c->scale == 0 ? alpha * sum : fma(alpha, sum, c->scale * *to);
}

/// The same for any steps, a column at a time.
static void sparse_by_columns(const Sparse *a, const View *b, const View *c, real alpha) {
    for (i64 j = c->col0; j < c->col1; j++) {
        i64 end = c->row0 + end_row(c, j - c->col0, c->row1 - c->row0);
        for (i64 i = c->row0 + first_row(c, j - c->col0); i < end; i++) {
            real sum = 0;
            for (i64 e = a->starts[i]; alpha != 0 && e < a->starts[i + 1]; e++)
                sum = fma(a->values[e], *entry_at(b, a->cols[e], j), sum);
            finish_entry(c, i, j, alpha, sum);
        }
    }
}
