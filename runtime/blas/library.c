/* symblock_dgemm and symblock_sgemm of symblock.h. */
#include "runtime/blas/gemm.h"
#include "symblock.h"

#include <cblas.h>

/* A caller who comes from CBLAS expects a result, and BLAS needs no workspace. */
static bool is_left_to_blas(const Gemm *gemm, int status) {
    return status == SYMBLOCK_NO_MEMORY &&
           (gemm->m | gemm->n | gemm->k | gemm->a.ld | gemm->b.ld | gemm->ldc) <= INT32_MAX;
}

int symblock_dgemm(int layout, int transpose_a, int transpose_b, int64_t m, int64_t n, int64_t k,
                   double alpha, const double *a, int64_t lda, const double *b, int64_t ldb,
                   double beta, double *c, int64_t ldc) {
    Gemm gemm = {REAL_F64, layout, m,  n, k, alpha, {transpose_a, a, lda}, {transpose_b, b, ldb},
                 beta,     c,      ldc};
    int status = gemm_run(gemm);
    if (!is_left_to_blas(&gemm, status)) return status;
    cblas_dgemm(layout, transpose_a, transpose_b, (int)m, (int)n, (int)k, alpha, a, (int)lda, b,
                (int)ldb, beta, c, (int)ldc);
    return SYMBLOCK_OK;
}

int symblock_sgemm(int layout, int transpose_a, int transpose_b, int64_t m, int64_t n, int64_t k,
                   float alpha, const float *a, int64_t lda, const float *b, int64_t ldb,
                   float beta, float *c, int64_t ldc) {
    Gemm gemm = {REAL_F32, layout, m,  n, k, alpha, {transpose_a, a, lda}, {transpose_b, b, ldb},
                 beta,     c,      ldc};
    int status = gemm_run(gemm);
    if (!is_left_to_blas(&gemm, status)) return status;
    cblas_sgemm(layout, transpose_a, transpose_b, (int)m, (int)n, (int)k, alpha, a, (int)lda, b,
                (int)ldb, beta, c, (int)ldc);
    return SYMBLOCK_OK;
}
