/* One call of BLAS or LAPACK on arrays of either order. No step allocates. */
#ifndef RUNTIME_BENCH_STEP_H
#define RUNTIME_BENCH_STEP_H

#include "runtime/bench/array.h"

typedef enum {
    STEP_COPY,     /* to = alpha a */
    STEP_SCALE,    /* to = alpha to */
    STEP_ADD,      /* to += alpha a */
    STEP_GEMM,     /* to = alpha a b + beta to */
    STEP_GEMV,     /* the same, where `to` is one column and a is not empty */
    STEP_TRSM,     /* to = a \ to, with the lower or the upper triangle of a */
    STEP_CHOLESKY, /* the lower triangle of `to` becomes its factor */
    STEP_LU,       /* the lines of `to`, taken as columns, become their factors and `pivots` */
    STEP_LU_SOLVE, /* to = a \ to, after STEP_LU on a; `to` is by columns */
    STEP_INVERT,   /* to = inv(to), after STEP_LU on it; b is scratch */
    STEP_KIND_COUNT
} BlasStepKind;

typedef struct {
    BlasStepKind kind;
    Array to, a, b;
    double alpha, beta;
    bool lower;
    int *pivots;
} BlasStep;

/* `to` must not be empty. False if a factorisation breaks down. */
bool step_run(const BlasStep *step);
double step_flops(const BlasStep *step);
/* Of the routine, without the letter of its type. */
const char *step_name(BlasStepKind kind);

#endif
