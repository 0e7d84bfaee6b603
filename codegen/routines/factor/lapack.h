// Factorisations and solves as calls. Loops take what a call cannot.
#pragma once

#include "codegen/routines/factor/cholesky.h"
#include "codegen/routines/factor/substitute.h"
#include "codegen/routines/view/stored.h"

/// Like the routines of cholesky.h. OpenBLAS reports no NaN, but leaves one on the diagonal.
static void call_potrf(const LinearSystem *s) {
    BlasOperand t;
    describe(&t, &s->t, s->n, s->n);
    // LAPACK sees a row-major array transposed.
    char triangle = t.transpose == BLAS_NO_TRANS ? 'U' : 'L';
    if (t.ld == 0)
        cholesky_entries(&s->t, s->n);
    else if (lapack_potrf(triangle, (i32)s->n, s->t.at, t.ld) != 0)
        *s->t.at = 0;
}

/// OpenBLAS multiplies by the reciprocals of the pivots, and that of a subnormal one overflows.
static void call_trsm(const LinearSystem *s) {
    BlasOperand t;
    BlasOperand x;
    describe(&t, &s->t, s->n, s->n);
    describe(&x, &s->x, s->n, s->cols);
    bool suits = t.ld > 0 && x.ld > 0;
    for (i64 i = 0; i < s->n && !s->unit; i++)
        suits = suits && abs(*entry(&s->t, i, i)) >= REAL_MIN;
    bool turned = t.transpose == BLAS_TRANS;
    i32 triangle = s->upper != turned ? BLAS_UPPER : BLAS_LOWER;
    i32 diagonal = s->unit ? BLAS_UNIT : BLAS_NON_UNIT;
    if (!suits)
        substitute(s);
    else if (x.transpose == BLAS_TRANS)
        blas_trsm(BLAS_ROW_MAJOR, BLAS_RIGHT, triangle, turned ? BLAS_NO_TRANS : BLAS_TRANS,
                  diagonal, (i32)s->cols, (i32)s->n, 1, s->t.at, t.ld, s->x.at, x.ld);
    else if (s->cols == 1)
        blas_trsv(BLAS_ROW_MAJOR, triangle, t.transpose, diagonal, (i32)s->n, s->t.at, t.ld,
                  s->x.at, x.ld);
    else
        blas_trsm(BLAS_ROW_MAJOR, BLAS_LEFT, triangle, t.transpose, diagonal, (i32)s->n,
                  (i32)s->cols, 1, s->t.at, t.ld, s->x.at, x.ld);
}
