// The routines of OpenBLAS that generated code calls.
// Their integers have 32 bits, and a leading dimension is at least 1 even for an empty matrix.
#pragma once

#include "codegen/routines/prelude.h"

enum { BLAS_ROW_MAJOR = 101, BLAS_COL_MAJOR = 102 };
enum { BLAS_NO_TRANS = 111, BLAS_TRANS = 112 };
enum { BLAS_UPPER = 121, BLAS_LOWER = 122 };
enum { BLAS_NON_UNIT = 131, BLAS_UNIT = 132 };
enum { BLAS_LEFT = 141, BLAS_RIGHT = 142 };

extern i32 openblas_get_num_threads(void);

extern void blas_gemm(i32 layout, i32 transpose_a, i32 transpose_b, i32 m, i32 n, i32 k, real alpha,
                      const real *a, i32 lda, const real *b, i32 ldb, real beta, real *c, i32 ldc)
    LINKED_AS("cblas_dgemm", "cblas_sgemm");
extern void blas_gemv(i32 layout, i32 transpose, i32 m, i32 n, real alpha, const real *a, i32 lda,
                      const real *x, i32 x_step, real beta, real *y, i32 y_step)
    LINKED_AS("cblas_dgemv", "cblas_sgemv");
extern void blas_ger(i32 layout, i32 m, i32 n, real alpha, const real *x, i32 x_step, const real *y,
                     i32 y_step, real *a, i32 lda) LINKED_AS("cblas_dger", "cblas_sger");
extern void blas_syrk(i32 layout, i32 triangle, i32 transpose, i32 n, i32 k, real alpha,
                      const real *a, i32 lda, real beta, real *c, i32 ldc)
    LINKED_AS("cblas_dsyrk", "cblas_ssyrk");
extern void blas_syr2k(i32 layout, i32 triangle, i32 transpose, i32 n, i32 k, real alpha,
                       const real *a, i32 lda, const real *b, i32 ldb, real beta, real *c, i32 ldc)
    LINKED_AS("cblas_dsyr2k", "cblas_ssyr2k");
extern void blas_symm(i32 layout, i32 side, i32 triangle, i32 m, i32 n, real alpha, const real *a,
                      i32 lda, const real *b, i32 ldb, real beta, real *c, i32 ldc)
    LINKED_AS("cblas_dsymm", "cblas_ssymm");
extern void blas_trmm(i32 layout, i32 side, i32 triangle, i32 transpose, i32 diagonal, i32 m, i32 n,
                      real alpha, const real *a, i32 lda, real *b, i32 ldb)
    LINKED_AS("cblas_dtrmm", "cblas_strmm");
extern void blas_trsm(i32 layout, i32 side, i32 triangle, i32 transpose, i32 diagonal, i32 m, i32 n,
                      real alpha, const real *a, i32 lda, real *b, i32 ldb)
    LINKED_AS("cblas_dtrsm", "cblas_strsm");
extern void blas_trsv(i32 layout, i32 triangle, i32 transpose, i32 diagonal, i32 n, const real *a,
                      i32 lda, real *x, i32 x_step) LINKED_AS("cblas_dtrsv", "cblas_strsv");
extern void blas_axpy(i32 n, real alpha, const real *x, i32 x_step, real *y, i32 y_step)
    LINKED_AS("cblas_daxpy", "cblas_saxpy");

// LAPACK is column-major, and Fortran passes the length of each string after all other arguments.
// The wrapper gives `info`, which is 0 on success.

extern void fortran_potrf(const char *triangle, const i32 *n, real *a, const i32 *lda, i32 *info,
                          usize length) LINKED_AS("dpotrf_", "spotrf_");

static i32 lapack_potrf(char triangle, i32 n, real *a, i32 lda) {
    i32 info = 0;
    fortran_potrf(&triangle, &n, a, &lda, &info, 1);
    return info;
}
