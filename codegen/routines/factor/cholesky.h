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

/// Two factorisations, one solve and one product.
static void cholesky_by_halves(const LinearSystem *s, const Children *children) {
    i64 half = half_of(s->n);
    View below = view_from(&s->t, half, 0);
    LinearSystem part = {half, s->n - half, s->t, transposed_view(&below), false, false, NULL};
    children->factor(&part, children->work, children->cap);
    if (!has_positive_diagonal(&s->t, half)) return;
    children->solve(&part, children->work, children->cap);
    part.n = part.cols;
    part.t = view_from(&s->t, half, half);
    View lower = whole_view(part.t.at, part.t.row_step, part.t.col_step, 0, FAR);
    subtract_product(children, part.n, part.n, half, below, part.x, lower);
    children->factor(&part, children->work, children->cap);
}
