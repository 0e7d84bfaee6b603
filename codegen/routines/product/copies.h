// Products that BLAS cannot address, as gemm calls on dense copies of their blocks.
#pragma once

#include "codegen/routines/product/calls.h"
#include "codegen/routines/view/copy.h"
#include "codegen/routines/view/update.h"

enum { COPY_SIDE = 48 };

/// A product with no side longer than COPY_SIDE.
static noinline void multiply_copy(Product *t) {
    real a[COPY_SIDE * COPY_SIDE];
    real b[COPY_SIDE * COPY_SIDE];
    real sums[COPY_SIDE * COPY_SIDE];
    trim(t);
    if (is_idle(t)) return;
    copy_view(&t->a, t->m, t->k, COPY_SIDE, a, COPY_SIDE);
    copy_view(&t->b, t->k, t->n, COPY_SIDE, b, COPY_SIDE);
    blas_gemm(BLAS_ROW_MAJOR, BLAS_NO_TRANS, BLAS_NO_TRANS, (i32)t->m, (i32)t->n, (i32)t->k,
              t->alpha, a, (i32)COPY_SIDE, b, (i32)COPY_SIDE, 0, sums, (i32)COPY_SIDE);
    merge_view(&t->c, t->m, t->n, 1, sums, COPY_SIDE);
}

/// Takes a product in which the rows of c are contiguous.
static void multiply_copies(const Product *t) {
    scale_view(&t->c, t->m, t->n, t->beta);
    for (i64 i = 0; i < t->m; i += COPY_SIDE) {
        for (i64 j = 0; j < t->n; j += COPY_SIDE) {
            Product block = *t;
            block.beta = 1;
            keep_rows(&block, i, i + COPY_SIDE);
            keep_cols(&block, j, j + COPY_SIDE);
            trim(&block);
            for (i64 p = 0; p < block.k && block.m > 0; p += COPY_SIDE) {
                Product part = block;
                keep_inner(&part, p, p + COPY_SIDE);
                multiply_copy(&part);
            }
        }
    }
}
