// A product as the routines see it, and how to cut it into smaller ones.
#pragma once

#include "codegen/routines/view/view.h"

/// c = alpha a b + beta c, where a is m x k and b is k x n. Where a and b are chains, they may
/// be larger: c then gets the m x n entries of their product from (c.row0, c.col0) on.
typedef struct {
    i64 m, n, k;
    real alpha, beta;
    View a;
    View b;
    View c;
} Product;

/// For whole views. An assignment would be a block move, which waits for the stores before it.
static inline Product same_product(const Product *t) {
    return (Product){
        t->m, t->n, t->k, t->alpha, t->beta, same_view(&t->a), same_view(&t->b), same_view(&t->c)};
}

static inline bool is_idle(const Product *t) {
    return t->m <= 0 || t->n <= 0 || t->k <= 0 || t->alpha == 0;
}

static inline bool is_dense(const Product *t) {
    return is_full(&t->a, t->m, t->k) && is_full(&t->b, t->k, t->n) && is_full(&t->c, t->m, t->n);
}

/// Whether b is the transpose of a, and c one triangle with its diagonal.
static bool is_gram(const Product *t) {
    return t->m == t->n && (is_lower(&t->c, t->m) || is_upper(&t->c, t->m)) && t->a.at == t->b.at &&
           t->a.row_step == t->b.col_step && t->a.col_step == t->b.row_step &&
           is_full(&t->a, t->m, t->k) && is_full(&t->b, t->k, t->n);
}

static inline void keep_rows(Product *t, i64 first, i64 end) {
    t->m = min(t->m, end) - first;
    move_view(&t->a, first, 0);
    move_view(&t->c, first, 0);
}

static inline void keep_cols(Product *t, i64 first, i64 end) {
    t->n = min(t->n, end) - first;
    move_view(&t->b, 0, first);
    move_view(&t->c, 0, first);
}

static inline void keep_inner(Product *t, i64 first, i64 end) {
    t->k = min(t->k, end) - first;
    move_view(&t->a, 0, first);
    move_view(&t->b, first, 0);
}

/// Turns the product into c' = alpha b' a' + beta c'.
static void transpose_product(Product *t) {
    i64 m = t->m;
    View a = same_view(&t->a);
    t->m = t->n;
    t->n = m;
    t->a = transposed_view(&t->b);
    t->b = transposed_view(&a);
    t->c = transposed_view(&t->c);
}

/// Drops the outer rows, columns and inner indices at which the bands leave nothing to do.
static noinline void trim(Product *t) {
    if (t->m <= 0 || t->n <= 0) return;
    i64 row0 = first_row(&t->c, 0);
    i64 row1 = end_row(&t->c, t->n - 1, t->m);
    i64 col0 = first_col(&t->c, 0);
    i64 col1 = end_col(&t->c, t->m - 1, t->n);
    if (t->beta == 1) {
        row0 = max(row0, first_row(&t->a, 0));
        row1 = end_row(&t->a, t->k - 1, row1);
        col0 = max(col0, first_col(&t->b, 0));
        col1 = end_col(&t->b, t->k - 1, col1);
    }
    if (row0 >= row1 || col0 >= col1) {
        t->m = 0;
        return;
    }
    i64 inner0 = max(first_col(&t->a, row0), first_row(&t->b, col0));
    i64 inner1 = end_row(&t->b, col1 - 1, end_col(&t->a, row1 - 1, t->k));
    keep_rows(t, row0, row1);
    keep_cols(t, col0, col1);
    if (inner0 < inner1)
        keep_inner(t, inner0, inner1);
    else
        t->k = 0;
}

/// The length of equal parts of at most `most`, in whole units.
static inline i64 even_part(i64 size, i64 most, i64 unit) {
    i64 parts = (size + most - 1) / most;
    return (size + parts * unit - 1) / (parts * unit) * unit;
}

/// Where to halve a size so that the first part is whole tiles.
static inline i64 half_of(i64 size) {
    return size > 32 ? (size + 16) / 32 * 16 : size / 2;
}

/// Halves the longest side that a diagonal crosses, if it is longer than grain. Sooner or later
/// this parts the dense interior from the edge. The second half goes to rest, and must run second.
static bool split_product(Product *t, i64 grain, Product *rest) {
    bool a_cut = !is_full(&t->a, t->m, t->k);
    bool b_cut = !is_full(&t->b, t->k, t->n);
    bool c_cut = !is_full(&t->c, t->m, t->n);
    i64 m = a_cut || c_cut ? t->m : 0;
    i64 n = b_cut || c_cut ? t->n : 0;
    i64 k = a_cut || b_cut ? t->k : 0;
    i64 longest = max(m, max(n, k));
    if (longest <= grain || t->m == 1 || t->n == 1) return false;
    i64 half = half_of(longest);
    *rest = *t;
    if (longest == m) {
        t->m = half;
        keep_rows(rest, half, m);
    } else if (longest == n) {
        t->n = half;
        keep_cols(rest, half, n);
    } else {
        t->k = half;
        keep_inner(rest, half, k);
        rest->beta = 1;
    }
    return true;
}

/// Takes any product, an entry at a time.
static void multiply_entries(const Product *t) {
    for (i64 i = 0; i < t->m; i++) {
        i64 end = end_col(&t->c, i, t->n);
        for (i64 j = first_col(&t->c, i); j < end; j++) {
            i64 inner_end = end_row(&t->b, j, end_col(&t->a, i, t->k));
            real sum = 0;
            for (i64 p = max(first_col(&t->a, i), first_row(&t->b, j)); p < inner_end; p++)
                sum = fma(*entry(&t->a, i, p), *entry(&t->b, p, j), sum);
            real *c = entry(&t->c, i, j);
            *c = t->beta == 0 ? t->alpha * sum : t->alpha * sum + t->beta * *c;
        }
    }
}
