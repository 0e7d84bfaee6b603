// LU factorisations in place, with partial pivoting: step j swaps rows j and pivots[j]. They go on
// past a pivot of 0, so that any NaN reaches the last pivot. No multiplier is above 1, and none
// comes from the reciprocal of a subnormal pivot, which overflows.
#pragma once

#include "codegen/routines/factor/substitute.h"

/// Wider panels are halved.
enum { PANEL_COLS = 8 };

/// The row from j down that has the largest entry of column j.
static inline i64 pivot_row(const View *a, i64 j, i64 m) {
    i64 best = j;
    real largest = abs(*entry(a, j, j));
    for (i64 i = j + 1; i < m; i++) {
        real size = abs(*entry(a, i, j));
        best = size > largest ? i : best;
        largest = size > largest ? size : largest;
    }
    return best;
}

static inline void lu_entries(const View *a, i64 n, i32 *pivots) {
    for (i64 j = 0; j < n; j++) {
        i64 best = pivot_row(a, j, n);
        pivots[j] = (i32)best;
        for (i64 p = 0; p < n; p++) swap_entries(entry(a, j, p), entry(a, best, p));
        real pivot = *entry(a, j, j);
        for (i64 i = j + 1; i < n; i++) {
            real factor = *entry(a, i, j) / (pivot == 0 ? 1 : pivot);
            *entry(a, i, j) = factor;
            for (i64 p = j + 1; p < n; p++) *entry(a, i, p) -= factor * *entry(a, j, p);
        }
    }
}

/// Of a square array whose rows are whole vectors. Columns are divided by their pivots only at the
/// end, so that no single entry is stored just before a vector that holds it is loaded.
static void lu_rows(real *a, i64 ld, i64 n, i32 *pivots) {
    View matrix = dense_view(a, ld);
    for (i64 j = 0; j < n; j++) {
        real *row = a + j * ld;
        i64 best = pivot_row(&matrix, j, n);
        real pivot = a[best * ld + j];
        pivots[j] = (i32)best;
        for (i64 v = 0; v < n; v += LANES) {
            vec kept = load(row + v);
            store(row + v, load(a + best * ld + v));
            store(a + best * ld + v, kept);
        }
        if (abs(pivot) < REAL_MIN) {
            for (i64 i = j + 1; i < n && pivot != 0; i++) a[i * ld + j] /= pivot;
            pivot = 1;
        }
        vec shrink = splat(-1 / pivot);
        for (i64 v = (j + 1) & -LANES; v < n; v += 2 * LANES) {
            bool has_next = v + LANES < n;
            vec step = load_between(row + v, j + 1 - v, LANES);
            vec next = has_next ? load(row + v + LANES) : step;
            for (real *at = row + ld + v; at < a + n * ld; at += ld) {
                vec factor = splat(at[j - v]) * shrink;
                store(at, fma(factor, step, load(at)));
                if (has_next) store(at + LANES, fma(factor, next, load(at + LANES)));
            }
        }
    }
    for (i64 j = 0; j < n; j++) {
        real shrink = abs(a[j * ld + j]) < REAL_MIN ? 1 : 1 / a[j * ld + j];
        for (i64 i = j + 1; i < n; i++) a[i * ld + j] *= shrink;
    }
}

/// Of m x n entries with contiguous columns. Each column is updated, and searched, in one pass.
static void lu_columns(const View *a, i64 m, i64 n, i32 *pivots) {
    for (i64 j = 0; j < n; j++) {
        real *column = entry(a, 0, j);
        for (i64 i = 1; i < j; i++) {
            for (i64 p = 0; p < i; p++) column[i] -= *entry(a, i, p) * column[p];
        }
        vec sizes = splat(0);
        for (i64 i = j; i < m; i += LANES) {
            vec sum = load_first(column + i, m - i);
            for (i64 p = 0; p < j; p++)
                sum = fma(splat(-column[p]), load_first(entry(a, 0, p) + i, m - i), sum);
            store_first(column + i, sum, m - i);
            sizes = max(sizes, abs(sum));
        }
        real largest = max_lanes(sizes);
        i64 best = j;
        while (best < m - 1 && abs(column[best]) < largest) best++;
        pivots[j] = (i32)best;
        for (i64 p = 0; p < n; p++) swap_entries(entry(a, j, p), entry(a, best, p));
        vec pivot = splat(column[j] == 0 ? 1 : column[j]);
        for (i64 i = j + 1; i < m; i += LANES)
            store_first(column + i, load_first(column + i, m - i) / pivot, m - i);
    }
}

/// Likewise, for m >= n: two factorisations, one solve and one product (Toledo, 1997).
static void lu_panel(const View *a, i64 m, i64 n, i32 *pivots, const Children *children) {
    if (n <= PANEL_COLS) {
        lu_columns(a, m, n, pivots);
        return;
    }
    i64 half = (n / PANEL_COLS + 1) / 2 * PANEL_COLS;
    View below = view_from(a, half, 0);
    View corner = view_from(a, half, half);
    System s = {half, n - half, *a, view_from(a, 0, half), false, true, pivots};
    lu_panel(a, m, half, pivots, children);
    swap_rows(&s, false);
    children->solve(&s, children->work, children->cap);
    subtract_product(children, m - half, n - half, half, below, s.x, corner);
    lu_panel(&corner, m - half, n - half, pivots + half, children);
    System left = {n - half, half, corner, below, false, true, pivots + half};
    swap_rows(&left, false);
    for (i64 j = half; j < n; j++) pivots[j] += (i32)half;
}

static void lu_by_halves(const System *s, const Children *children) {
    lu_panel(&s->t, s->n, s->n, s->pivots, children);
}

/// A matrix that holds a NaN is not called singular, whichever pivots were chosen.
static inline bool lu_is_regular(const View *a, i64 n) {
    return has_full_diagonal(a, n) || !(abs(*entry(a, n - 1, n - 1)) >= 0);
}
