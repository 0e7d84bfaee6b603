// A system of equations as the routines see it, and the children of the recursive algorithms.
#pragma once

#include "codegen/routines/product/product.h"

/// The n x n matrix t, to be factored in place; or x = inv(t) x, where x is n x cols and t is one
/// triangle of its view, or LU factors.
typedef struct {
    i64 n, cols;
    View t;
    View x;
    bool upper;
    bool unit; /// the diagonal counts as ones
    i32 *pivots;
} LinearSystem;

typedef void ProductRoutine(Product *p, byte *work, i64 cap);
typedef void SystemRoutine(const LinearSystem *s, byte *work, i64 cap);

/// Generated functions, and the workspace that they share.
typedef struct {
    ProductRoutine *multiply;
    SystemRoutine *solve, *factor;
    byte *work;
    i64 cap;
} Children;

static inline bool has_full_diagonal(const View *a, i64 n) {
    for (i64 i = 0; i < n; i++) {
        if (*entry(a, i, i) == 0) return false;
    }
    return true;
}

static inline bool has_positive_diagonal(const View *a, i64 n) {
    for (i64 i = 0; i < n; i++) {
        if (!(*entry(a, i, i) > 0)) return false;
    }
    return true;
}

/// c -= a b. The product gets a c with contiguous rows if either orientation has them.
static void subtract_product(const Children *children, i64 m, i64 n, i64 k, View a, View b,
                             View c) {
    Product p = {m, n, k, -1, 1, a, b, c};
    if (c.col_step != 1) transpose_product(&p);
    children->multiply(&p, children->work, children->cap);
}

/// x = inv(t) x by two solves and one product.
static void solve_by_halves(const LinearSystem *s, const Children *children) {
    i64 half = half_of(s->n);
    i64 start = s->upper ? half : 0;
    i64 rest = half - start;
    LinearSystem first = {s->upper ? s->n - half : half,
                          s->cols,
                          view_from(&s->t, start, start),
                          view_from(&s->x, start, 0),
                          s->upper,
                          s->unit,
                          NULL};
    LinearSystem second = {
        s->n - first.n, s->cols, view_from(&s->t, rest, rest), view_from(&s->x, rest, 0), s->upper,
        s->unit,        NULL};
    children->solve(&first, children->work, children->cap);
    subtract_product(children, second.n, s->cols, first.n, view_from(&s->t, rest, start), first.x,
                     second.x);
    children->solve(&second, children->work, children->cap);
}
