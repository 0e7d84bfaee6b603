// A row times a Toeplitz matrix, which is a convolution: c[j] is the sum of x[p] h[j - p].
#pragma once

#include "codegen/routines/product/product.h"
#include "codegen/routines/view/update.h"

/// The longest parts of the two sequences that are copied at one time.
enum { CONVOLVED = 1024, SUM_VECTORS = 8, SUM_RUN = SUM_VECTORS * LANES };

/// Copies count reals, with at least `margin` zeros before and after them.
static noinline void copy_padded(const real *from, i64 count, i64 margin, real *to) {
    for (i64 j = -margin; j < 0; j += LANES) store(to + j, splat(0));
    for (i64 j = 0; j < count + margin; j += LANES) store(to + j, load_first(from + j, count - j));
}

/// Adds entries [first, end) of alpha times the convolution of two padded sequences to c. Each
/// vector of h serves all the sums, since they lie whole vectors apart.
static void convolve_padded(real alpha, const real *x, i64 x_count, const real *h, i64 h_count,
                            i64 first, i64 end, real *c) {
    for (i64 j = first; j < end; j += SUM_RUN) {
        vec sums[SUM_VECTORS];
        for (i64 v = 0; v < SUM_VECTORS; v++) sums[v] = splat(0);
        i64 stop = min(h_count, j + SUM_RUN - LANES + 1);
        for (i64 d = max(1 - LANES, j - x_count + 1); d < stop; d++) {
            vec taps = load(h + d);
            const real *nearest = x + (j - d);
            for (i64 v = 0; v < SUM_VECTORS; v++)
                sums[v] = fma(splat(nearest[v * LANES]), taps, sums[v]);
        }
        for (i64 v = 0; v < SUM_VECTORS; v++) {
            i64 count = end - (j + v * LANES);
            real *to = c + (j + v * LANES);
            if (count > 0)
                store_first(to, fma(splat(alpha), sums[v], load_first(to, count)), count);
        }
    }
}

/// Takes a trimmed product of one row or column, whose vectors are contiguous and whose matrix has
/// the steps of a Toeplitz matrix.
static noinline void convolve(Product *t) {
    if (t->b.row_step != -1 || t->m > 1) transpose_product(t);
    vec x_vectors[(CONVOLVED + 2 * SUM_RUN) / LANES];
    vec h_vectors[CONVOLVED / LANES + 2];
    real *x = (real *)x_vectors + SUM_RUN;
    real *h = (real *)h_vectors + LANES;
    scale_view(&t->c, 1, t->n, t->beta);
    i64 h_end = min(1 - t->b.diagonal0, t->n);
    for (i64 p = 0; p < t->k; p += CONVOLVED) {
        i64 x_count = min(CONVOLVED, t->k - p);
        copy_padded(t->a.at + p, x_count, SUM_RUN, x);
        for (i64 d = 1 - min(t->b.diagonal1, t->k); d < h_end; d += CONVOLVED) {
            i64 h_count = min(CONVOLVED, h_end - d);
            copy_padded(t->b.at + d, h_count, LANES, h);
            i64 origin = p + d;
            convolve_padded(t->alpha, x, x_count, h, h_count, max(0, -origin),
                            min(x_count + h_count - 1, t->n - origin), t->c.at + origin);
        }
    }
}
