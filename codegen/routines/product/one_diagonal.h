// One diagonal of a product of dense factors, as a trace or a column of variances needs.
#pragma once

#include "codegen/routines/product/rows.h"

/// So many entries are summed together, and so many lines of a factor read side by side.
enum { DIAGONAL_ENTRIES = 2048, DIAGONAL_LINES = 4 };

/// In this and the next, sums[i] becomes entry (i, i) of a b, for each i below count. Here the
/// columns of a and the rows of b are contiguous.
static void diagonal_in_vectors(const View *a, const View *b, i64 k, i64 count, real *sums) {
    for (i64 i = 0; i < count; i += LANES) store(sums + i, splat(0));
    i64 x_step = a->col_step;
    i64 y_step = b->row_step;
    i64 whole = count - count % LANES;
    for (i64 p = 0; p < k; p += DIAGONAL_LINES) {
        const real *x = a->at + p * x_step;
        const real *y = b->at + p * y_step;
        i64 i = 0;
        for (; i < whole && p + DIAGONAL_LINES <= k; i += LANES) {
            vec sum = fma(load(x + i), load(y + i), load(sums + i));
            sum = fma(load(x + x_step + i), load(y + y_step + i), sum);
            sum = fma(load(x + 2 * x_step + i), load(y + 2 * y_step + i), sum);
            store(sums + i, fma(load(x + 3 * x_step + i), load(y + 3 * y_step + i), sum));
        }
        for (; i < count; i += LANES) {
            vec sum = load(sums + i);
            for (i64 q = 0; q < min(DIAGONAL_LINES, k - p); q++)
                sum = fma(load_first(x + q * x_step + i, count - i),
                          load_first(y + q * y_step + i, count - i), sum);
            store(sums + i, sum);
        }
    }
}

/// With any steps. Neighbours share the cache lines of the factor that is read across its own.
static void diagonal_in_reals(const View *a, const View *b, i64 k, i64 count, real *sums) {
    for (i64 i = 0; i < count; i += 4) {
        i64 last = min(3, count - 1 - i);
        i64 x1 = min(1, last) * a->row_step;
        i64 x2 = min(2, last) * a->row_step;
        i64 x3 = last * a->row_step;
        i64 y1 = min(1, last) * b->col_step;
        i64 y2 = min(2, last) * b->col_step;
        i64 y3 = last * b->col_step;
        real sum0 = 0;
        real sum1 = 0;
        real sum2 = 0;
        real sum3 = 0;
        for (i64 p = 0; p < k; p++) {
            const real *x = entry(a, i, p);
            const real *y = entry(b, p, i);
            sum0 = fma(x[0], y[0], sum0);
            sum1 = fma(x[x1], y[y1], sum1);
            sum2 = fma(x[x2], y[y2], sum2);
            sum3 = fma(x[x3], y[y3], sum3);
        }
        sums[i] = sum0;
        sums[i + 1] = sum1;
        sums[i + 2] = sum2;
        sums[i + 3] = sum3;
    }
}

/// Takes a product of dense factors whose c has one diagonal.
static void multiply_one_diagonal(const Product *t) {
    real sums[DIAGONAL_ENTRIES];
    i64 offset = t->c.diagonal0;
    i64 end = t->c.diagonal1 > offset ? min(t->m, t->n + offset) : 0;
    for (i64 row = max(0, offset); row < end; row += DIAGONAL_ENTRIES) {
        i64 count = min(DIAGONAL_ENTRIES, end - row);
        View a = same_view(&t->a);
        View b = same_view(&t->b);
        move_view(&a, row, 0);
        move_view(&b, 0, row - offset);
        if (a.col_step == 1 && b.row_step == 1) {
            for (i64 i = 0; i < count; i++)
                sums[i] = dot(entry(&a, i, 0), entry(&b, 0, i), 0, t->k);
        } else if (a.row_step == 1 && b.col_step == 1) {
            diagonal_in_vectors(&a, &b, t->k, count, sums);
        } else {
            diagonal_in_reals(&a, &b, t->k, count, sums);
        }
        for (i64 i = 0; i < count; i++) {
            real *c = entry(&t->c, row + i, row + i - offset);
            *c = t->beta == 0 ? t->alpha * sums[i] : t->alpha * sums[i] + t->beta * *c;
        }
    }
}
