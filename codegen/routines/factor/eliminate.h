// Factorisations in generated code. Like LAPACK's, pivots count from 1. Each is false if it fails.
#pragma once

#include "codegen/routines/view/view.h"

static inline bool has_full_diagonal(const View *a, i64 n) {
    for (i64 i = 0; i < n; i++) {
        if (*entry(a, i, i) == 0) return false;
    }
    return true;
}

/// Cholesky in place, with any steps.
static inline bool cholesky_entries(const View *a, i64 n) {
    for (i64 j = 0; j < n; j++) {
        real pivot = *entry(a, j, j);
        if (!(pivot > 0)) return false;
        real root = sqrt(pivot);
        *entry(a, j, j) = root;
        for (i64 i = n - 1; i > j; i--) {
            real factor = *entry(a, i, j) / pivot;
            for (i64 p = j + 1; p <= i; p++) *entry(a, i, p) -= factor * *entry(a, p, j);
            *entry(a, i, j) = factor * root;
        }
    }
    return true;
}

/// The row from j down that has the largest entry of column j.
static inline i64 pivot_row(const View *a, i64 j, i64 n) {
    i64 best = j;
    real largest = abs(*entry(a, j, j));
    for (i64 i = j + 1; i < n; i++) {
        real size = abs(*entry(a, i, j));
        best = size > largest ? i : best;
        largest = size > largest ? size : largest;
    }
    return best;
}

static inline void swap_entries(real *x, real *y) {
    real kept = *x;
    *x = *y;
    *y = kept;
}

/// LU in place, with any steps.
static inline bool lu_entries(const View *a, i64 n, i32 *pivots) {
    for (i64 j = 0; j < n; j++) {
        i64 best = pivot_row(a, j, n);
        pivots[j] = (i32)(best + 1);
        for (i64 p = 0; p < n; p++) swap_entries(entry(a, j, p), entry(a, best, p));
        if (*entry(a, j, j) == 0) return false;
        for (i64 i = j + 1; i < n; i++) {
            real factor = *entry(a, i, j) / *entry(a, j, j);
            *entry(a, i, j) = factor;
            for (i64 p = j + 1; p < n; p++) *entry(a, i, p) -= factor * *entry(a, j, p);
        }
    }
    return true;
}

/// In rows [first, end), takes from the vector at column v its row's multiple of `step`.
static inline void eliminate_lanes(real *a, i64 ld, i64 first, i64 end, i64 v, vec step,
                                   const real *multiples, i64 multiple_step) {
    for (i64 i = first; i < end; i++)
        store(a + i * ld + v, fma(splat(multiples[i * multiple_step]), step, load(a + i * ld + v)));
}

/// Turns the upper triangle of u into the transposed Cholesky factor. Rows are whole vectors.
static bool cholesky_rows(real *u, i64 ld, i64 n) {
    for (i64 j = 0; j < n; j++) {
        real *row = u + j * ld;
        real pivot = row[j];
        if (!(pivot > 0)) return false;
        for (i64 v = (j + 1) & -LANES; v < n; v += LANES)
            eliminate_lanes(u, ld, j + 1, min(n, v + LANES), v, load(row + v) / splat(-pivot), row,
                            1);
        real root = sqrt(pivot);
        vec shrink = splat(1 / root);
        for (i64 v = j & -LANES; v < n; v += LANES) store(row + v, shrink * load(row + v));
        row[j] = root;
    }
    return true;
}

/// LU of an array whose rows are whole vectors. Columns are divided by their pivots only at the
/// end, so that no single entry is stored just before a vector that holds it is loaded.
static bool lu_rows(real *a, i64 ld, i64 n, i32 *pivots) {
    View matrix = dense_view(a, ld);
    for (i64 j = 0; j < n; j++) {
        real *row = a + j * ld;
        i64 best = pivot_row(&matrix, j, n);
        real pivot = a[best * ld + j];
        if (pivot == 0) return false;
        pivots[j] = (i32)(best + 1);
        for (i64 v = 0; v < n; v += LANES) {
            vec kept = load(row + v);
            store(row + v, load(a + best * ld + v));
            store(a + best * ld + v, kept);
        }
        for (i64 v = (n - 1) & -LANES; v + LANES > j + 1; v -= LANES) {
            vec step = load_between(row + v, j + 1 - v, LANES) / splat(-pivot);
            eliminate_lanes(a, ld, j + 1, n, v, step, a + j, ld);
        }
    }
    for (i64 j = 0; j < n; j++) {
        real shrink = 1 / a[j * ld + j];
        for (i64 i = j + 1; i < n; i++) a[i * ld + j] *= shrink;
    }
    return true;
}
