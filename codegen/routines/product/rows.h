// Products computed a row of c at a time: vectors, and factors with a narrow band.
#pragma once

#include "codegen/routines/product/product.h"

enum { RUN = 4 * LANES };
/// So many distant rows of b are read side by side.
enum { STREAMS = 8 };

static inline void update_lanes(const Product *t, i64 j, vec sum) {
    vec result = splat(t->alpha) * sum;
    if (t->beta != 0) result = fma(splat(t->beta), load_first(t->c.at + j, t->n - j), result);
    store_first(t->c.at + j, result, t->n - j);
}

/// One row of c as a sum of rows of b, both contiguous. Each run of c stays in registers.
static void combine_rows(const Product *row) {
    Product t = same_product(row);
    for (i64 j = 0; j < t.n; j += RUN) {
        vec sum0 = splat(0);
        vec sum1 = sum0;
        vec sum2 = sum0;
        vec sum3 = sum0;
        i64 inner_end = end_row(&t.b, j + RUN - 1, t.k);
        for (i64 p = first_row(&t.b, j); p < inner_end; p++) {
            vec x = splat(t.a.at[p * t.a.col_step]);
            const real *b = t.b.at + (p * t.b.row_step + j);
            i64 first = p - t.b.diagonal1 + 1 - j;
            i64 end = end_col(&t.b, p, t.n) - j;
            if (first <= 0 && end >= RUN) {
                sum0 = fma(x, load(b), sum0);
                sum1 = fma(x, load(b + LANES), sum1);
                sum2 = fma(x, load(b + 2 * LANES), sum2);
                sum3 = fma(x, load(b + 3 * LANES), sum3);
            } else {
                sum0 = fma(x, load_between(b, first, end), sum0);
                sum1 = fma(x, load_between(b + LANES, first - LANES, end - LANES), sum1);
                sum2 =
                    fma(x, load_between(b + 2 * LANES, first - 2 * LANES, end - 2 * LANES), sum2);
                sum3 =
                    fma(x, load_between(b + 3 * LANES, first - 3 * LANES, end - 3 * LANES), sum3);
            }
        }
        update_lanes(&t, j, sum0);
        update_lanes(&t, j + LANES, sum1);
        update_lanes(&t, j + 2 * LANES, sum2);
        update_lanes(&t, j + 3 * LANES, sum3);
    }
}

/// The sum of x[p] y[p] over [first, end).
static inline real dot(const real *x, const real *y, i64 first, i64 end) {
    vec sums[4];
    for (i64 v = 0; v < 4; v++) sums[v] = splat(0);
    i64 p = first;
    for (; p + RUN <= end; p += RUN) {
        for (i64 v = 0; v < 4; v++)
            sums[v] = fma(load(x + p + v * LANES), load(y + p + v * LANES), sums[v]);
    }
    vec sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; p < end; p += LANES)
        sum = fma(load_first(x + p, end - p), load_first(y + p, end - p), sum);
    return sum_lanes(sum);
}

/// One row of c as dot products, the row of a and the columns of b being contiguous.
static void dot_columns(const Product *t) {
    for (i64 j = 0; j < t->n; j++) {
        real sum = dot(t->a.at, entry(&t->b, 0, j), first_row(&t->b, j), end_row(&t->b, j, t->k));
        real *c = entry(&t->c, 0, j);
        *c = t->beta == 0 ? t->alpha * sum : t->alpha * sum + t->beta * *c;
    }
}

static void multiply_row(Product *t) {
    trim(t);
    if (t->m <= 0) return;
    bool narrow = t->b.diagonal1 - t->b.diagonal0 <= 3;
    if (!narrow && t->n > 1 && t->b.col_step == 1 && t->c.col_step == 1) {
        i64 depth = abs(t->b.row_step) <= RUN ? max(t->k, 1) : STREAMS;
        for (i64 p = 0; p < max(t->k, 1); p += depth) {
            Product part = same_product(t);
            keep_inner(&part, p, p + depth);
            if (p > 0) part.beta = 1;
            if (depth < t->k) trim(&part);
            if (part.m > 0) combine_rows(&part);
        }
    } else if (!narrow && t->b.row_step == 1 && t->a.col_step == 1) {
        dot_columns(t);
    } else {
        multiply_entries(t);
    }
}

/// Takes any product.
static void multiply_rows(Product *t) {
    if (t->n == 1) transpose_product(t);
    for (i64 i = 0; i < t->m; i++) {
        Product row = same_product(t);
        keep_rows(&row, i, i + 1);
        multiply_row(&row);
    }
}

/// Whether the one row, or else the one column, of c is contiguous, as is the factor along it.
static inline bool is_along_vectors(const Product *t) {
    return t->m == 1 ? t->b.col_step == 1 && t->c.col_step == 1
                     : t->a.row_step == 1 && t->c.row_step == 1;
}

/// Takes a product with one inner index that is_along_vectors.
static void scale_vector(const Product *t) {
    i64 count = t->m * t->n;
    const real *x = t->m == 1 ? t->b.at : t->a.at;
    vec factor = splat(t->alpha * (t->m == 1 ? *t->a.at : *t->b.at));
    real beta = t->beta;
    real *c = t->c.at;
    i64 j = 0;
    for (; j + LANES <= count; j += LANES) {
        vec result = factor * load(x + j);
        store(c + j, beta == 0 ? result : fma(splat(beta), load(c + j), result));
    }
    vec last = factor * load_first(x + j, count - j);
    if (beta != 0) last = fma(splat(beta), load_first(c + j, count - j), last);
    store_first(c + j, last, count - j);
}
