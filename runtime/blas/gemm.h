/* BLAS's general product by the kernels of gemm.sb, which the build generates. */
#ifndef RUNTIME_BLAS_GEMM_H
#define RUNTIME_BLAS_GEMM_H

#include "codegen/target/target.h"

#include <stdint.h>

typedef struct {
    int transpose; /* as in CBLAS */
    const void *entries;
    int64_t ld;
} GemmFactor;

/* c = alpha a b + beta c, where a is m x k and b is k x n once transposed. */
typedef struct {
    RealType type;
    int layout; /* as in CBLAS */
    int64_t m, n, k;
    double alpha;
    GemmFactor a, b;
    double beta;
    void *c;
    int64_t ldc;
} Gemm;

/* Returns a status of symblock.h; unless that is 0, c is untouched. It refuses all that BLAS
 * would. A kernel leaves the products that it would not win to cblas_dgemm or cblas_sgemm. */
int gemm_run(Gemm gemm);

#endif
