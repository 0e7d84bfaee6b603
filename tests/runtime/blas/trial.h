/* A product on random matrices with padded rows or columns, and an independent check of it. */
#ifndef TESTS_RUNTIME_BLAS_TRIAL_H
#define TESTS_RUNTIME_BLAS_TRIAL_H

#include "runtime/blas/gemm.h"
#include "symblock.h"
#include "tests/support/test.h"

typedef enum { BY_LIBRARY, BY_CBLAS, BY_FORTRAN } Route;

typedef struct {
    Gemm gemm;
    double *x, *expected, *scratch; /* c x should become `expected` */
} Trial;

/* Fills in the arrays of a product. With beta 0, c starts as NaN; the padding always does. */
Trial trial_new(Context *ctx, Gemm shape);
/* Through symblock.h, which gives the status, or through the drop-in BLAS. */
int trial_run(const Trial *trial, Route route);
/* Needs no context, so any thread or process may call it. */
bool trial_is_right(const Trial *trial);

/* C = A B in doubles, column-major, large enough for the drop-in BLAS to take. */
Gemm large_product(void);

/* What the body writes on standard error under SYMBLOCK_VERBOSE=1. */
const char *verbose_output(Context *ctx, void (*body)(void *data), void *data);

#endif
