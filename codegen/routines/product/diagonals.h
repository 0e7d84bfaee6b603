// Products whose b has few diagonals, such as a scaling of columns.
#pragma once

#include "codegen/routines/product/constants.h"
#include "codegen/routines/product/product.h"
#include "codegen/routines/view/update.h"

enum { DIAGONAL_RUN = 512 };

/// c = x y + beta c, entry by entry.
static inline void multiply_lanes(i64 n, const real *x, const real *y, real beta, real *c) {
    i64 j = 0;
    for (; j + LANES <= n; j += LANES) {
        vec result = load(x + j) * load(y + j);
        store(c + j, beta == 0 ? result : fma(splat(beta), load(c + j), result));
    }
    vec last = load_first(x + j, n - j) * load_first(y + j, n - j);
    if (beta != 0) last = fma(splat(beta), load_first(c + j, n - j), last);
    store_first(c + j, last, n - j);
}

/// A product of at most DIAGONAL_RUN columns.
static noinline void multiply_diagonal_run(const Product *t) {
    real diagonals[FEW_DIAGONALS * DIAGONAL_RUN];
    i64 count = t->b.diagonal1 - t->b.diagonal0;
    for (i64 d = 0; d < count; d++) {
        i64 offset = t->b.diagonal0 + d;
        for (i64 j = max(0, -offset); j < min(t->n, t->k - offset); j++)
            diagonals[d * DIAGONAL_RUN + j] = t->alpha * *entry(&t->b, j + offset, j);
    }
    for (i64 i = 0; i < t->m; i++) {
        i64 col0 = first_col(&t->c, i);
        i64 col1 = end_col(&t->c, i, t->n);
        real beta = t->beta;
        View row = same_view(&t->c);
        move_view(&row, i, 0);
        for (i64 d = 0; d < count; d++) {
            i64 offset = t->b.diagonal0 + d;
            i64 first = max(col0, first_col(&t->a, i) - offset);
            i64 end = min(col1, end_col(&t->a, i, t->k) - offset);
            if (first > col0 || end < col1) {
                scale_view(&row, 1, t->n, beta);
                beta = 1;
            }
            if (first < end)
                multiply_lanes(end - first, entry(&t->a, i, first + offset),
                               diagonals + d * DIAGONAL_RUN + first, beta, row.at + first);
            beta = 1;
        }
        scale_view(&row, 1, t->n, beta);
    }
}

/// Takes a product whose b has at most FEW_DIAGONALS, where the rows of a and c are contiguous.
static void multiply_diagonals(const Product *t) {
    for (i64 j = 0; j < t->n; j += DIAGONAL_RUN) {
        Product run = same_product(t);
        keep_cols(&run, j, j + DIAGONAL_RUN);
        multiply_diagonal_run(&run);
    }
}
