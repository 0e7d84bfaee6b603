// Cholesky factorisations in place. They stop at a pivot that is not positive, and leave it on the
// diagonal. Any NaN reaches a pivot.
#pragma once

#include "codegen/routines/factor/system.h"

static inline void cholesky_entries(const View *a, i64 n) {
    for (i64 j = 0; j < n; j++) {
        real pivot = *entry(a, j, j);
        if (!(pivot > 0)) return;
        real root = sqrt(pivot);
        *entry(a, j, j) = root;
        for (i64 i = n - 1; i > j; i--) {
            real factor = *entry(a, i, j) / pivot;
            for (i64 p = j + 1; p <= i; p++) *entry(a, i, p) -= factor * *entry(a, p, j);
            *entry(a, i, j) = factor * root;
        }
    }
}

/// Turns the upper triangle of u into the transposed factor. Rows are whole vectors.
static void cholesky_rows(real *u, i64 ld, i64 n) {
    for (i64 j = 0; j < n; j++) {
        real *row = u + j * ld;
        real pivot = row[j];
        if (!(pivot > 0)) return;
        for (i64 v = (j + 1) & -LANES; v < n; v += LANES) {
            vec step = load(row + v) / splat(-pivot);
            for (i64 i = j + 1; i < min(n, v + LANES); i++)
                store(u + i * ld + v, fma(splat(row[i]), step, load(u + i * ld + v)));
        }
        real root = sqrt(pivot);
        vec shrink = splat(1 / root);
        for (i64 v = j & -LANES; v < n; v += LANES) store(row + v, shrink * load(row + v));
        row[j] = root;
    }
}

/// Two factorisations, one solve and one product.
static void cholesky_by_halves(const System *s, const Children *children) {
    i64 half = half_of(s->n);
    View below = view_from(&s->t, half, 0);
    System part = {half, s->n - half, s->t, transposed_view(&below), false, false, NULL};
    children->factor(&part, children->work, children->cap);
    if (!has_positive_diagonal(&s->t, half)) return;
    children->solve(&part, children->work, children->cap);
    part.n = part.cols;
    part.t = view_from(&s->t, half, half);
    View lower = whole_view(part.t.at, part.t.row_step, part.t.col_step, 0, FAR);
    subtract_product(children, part.n, part.n, half, below, part.x, lower);
    children->factor(&part, children->work, children->cap);
}
