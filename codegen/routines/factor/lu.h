// LU factorisations in place, with partial pivoting: step j swaps rows j and pivots[j]. They go on
// past a pivot of 0, so that any NaN reaches the last pivot. No multiplier is above 1, and none
// comes from the reciprocal of a subnormal pivot, which overflows.
#pragma once

#include "codegen/routines/factor/substitute.h"

/// Wider panels are halved.
enum { PANEL_COLS = 16 };
enum { GROUP_COLS = 4 };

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

/// Of m x n entries with contiguous columns. Each column is updated, and searched, in one pass.
static inline void lu_columns(const View *a, i64 m, i64 n, i32 *pivots) {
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

/// Solves the first GROUP_COLS entries of x with the unit triangle at l.
static inline void solve_group(const real *l, i64 ld, real *x) {
    real x1 = x[1] - l[1] * x[0];
    real x2 = x[2] - l[2] * x[0] - l[ld + 2] * x1;
    x[3] = x[3] - l[3] * x[0] - l[ld + 3] * x1 - l[2 * ld + 3] * x2;
    x[2] = x2;
    x[1] = x1;
}

typedef struct {
    vec v0, v1, v2, v3;
} GroupVectors;

static inline GroupVectors spread_group(const real *x) {
    return (GroupVectors){splat(-x[0]), splat(-x[1]), splat(-x[2]), splat(-x[3])};
}

static inline GroupVectors load_group(const real *l, i64 ld, i64 count) {
    return (GroupVectors){load_first(l, count), load_first(l + ld, count),
                          load_first(l + 2 * ld, count), load_first(l + 3 * ld, count)};
}

static inline vec add_group(vec sum, GroupVectors l, GroupVectors u) {
    return fma(l.v3, u.v3, fma(l.v2, u.v2, fma(l.v1, u.v1, fma(l.v0, u.v0, sum))));
}

/// Takes the group of columns at l, times the first entries of x and y, from the rest of those two
/// columns of m entries. They may be the same.
static inline void update_pair(const real *l, i64 ld, i64 m, real *x, real *y) {
    GroupVectors of_x = spread_group(x);
    GroupVectors of_y = spread_group(y);
    i64 i = GROUP_COLS;
    for (; i + LANES <= m; i += LANES) {
        GroupVectors part = {load(l + i), load(l + ld + i), load(l + 2 * ld + i),
                             load(l + 3 * ld + i)};
        vec sum = add_group(load(x + i), part, of_x);
        store(y + i, add_group(load(y + i), part, of_y));
        store(x + i, sum);
    }
    if (i >= m) return;
    GroupVectors part = load_group(l + i, ld, m - i);
    vec sum = add_group(load_first(x + i, m - i), part, of_x);
    store_first(y + i, add_group(load_first(y + i, m - i), part, of_y), m - i);
    store_first(x + i, sum, m - i);
}

/// Likewise, for m >= n. A group of columns is factored, and the columns to its right take all its
/// steps in one pass.
static noinline void lu_groups(real *a, i64 ld, i64 m, i64 n, i32 *pivots) {
    for (i64 j = 0; j < n; j += GROUP_COLS) {
        i64 end = min(n, j + GROUP_COLS);
        real *corner = a + j * ld + j;
        View group = whole_view(corner, 1, ld, -FAR, FAR);
        lu_columns(&group, m - j, end - j, pivots + j);
        for (i64 i = j; i < end; i++) pivots[i] += (i32)j;
        for (i64 p = end; p < n; p++) {
            real *column = a + p * ld;
            swap_entries(column + j, column + pivots[j]);
            swap_entries(column + j + 1, column + pivots[j + 1]);
            swap_entries(column + j + 2, column + pivots[j + 2]);
            swap_entries(column + j + 3, column + pivots[j + 3]);
            solve_group(corner, ld, column + j);
        }
        for (i64 p = end; p < n; p += 2)
            update_pair(corner, ld, m - j, a + p * ld + j, a + min(p + 1, n - 1) * ld + j);
    }
    // The columns to the left take their swaps last, a group at a time, while that is in the cache.
    for (i64 j = 0; j + GROUP_COLS < n; j += GROUP_COLS) {
        for (i64 i = j + GROUP_COLS; i < n; i++) {
            real *x = a + j * ld + i;
            real *y = a + j * ld + pivots[i];
            swap_entries(x, y);
            swap_entries(x + ld, y + ld);
            swap_entries(x + 2 * ld, y + 2 * ld);
            swap_entries(x + 3 * ld, y + 3 * ld);
        }
    }
}

/// Likewise: two factorisations, one solve and one product (Toledo, 1997).
static void lu_panel(const View *a, i64 m, i64 n, i32 *pivots, const Children *children) {
    if (n <= PANEL_COLS) {
        lu_groups(a->at, a->col_step, m, n, pivots);
        return;
    }
    i64 half = (n / PANEL_COLS + 1) / 2 * PANEL_COLS;
    View below = view_from(a, half, 0);
    View corner = view_from(a, half, half);
    LinearSystem s = {half, n - half, *a, view_from(a, 0, half), false, true, pivots};
    lu_panel(a, m, half, pivots, children);
    swap_rows(&s, false);
    children->solve(&s, children->work, children->cap);
    subtract_product(children, m - half, n - half, half, below, s.x, corner);
    lu_panel(&corner, m - half, n - half, pivots + half, children);
    LinearSystem left = {n - half, half, corner, below, false, true, pivots + half};
    swap_rows(&left, false);
    for (i64 j = half; j < n; j++) pivots[j] += (i32)half;
}

static void lu_by_halves(const LinearSystem *s, const Children *children) {
    lu_panel(&s->t, s->n, s->n, s->pivots, children);
}

/// A matrix that holds a NaN is not called singular, whichever pivots were chosen.
static inline bool lu_is_regular(const View *a, i64 n) {
    return has_full_diagonal(a, n) || !(abs(*entry(a, n - 1, n - 1)) >= 0);
}
