/* Between the two halves of the baseline: baseline.c records arithmetic, and assemble.c works out
 * numbers and places entries. */
#ifndef RUNTIME_BENCH_RECORDER_H
#define RUNTIME_BENCH_RECORDER_H

#include "runtime/bench/baseline.h"

/* scale times array; a number is its scale alone. */
typedef struct {
    bool known;
    double scale;
    Array array;
} DenseValue;

typedef struct {
    Context *ctx;
    Arena *arena;
    const Inputs *inputs;
    const int *uses;    /* by serial */
    DenseValue *values; /* by serial */
    Valuation indices;
    Baseline baseline;
} Recorder;

DenseValue record_matrix(Recorder *recorder, const Expr *expr);

double evaluate_number(Recorder *recorder, const Expr *expr);
/* A matrix that takes no BLAS to make from its arguments. */
Array assemble_matrix(Recorder *recorder, const Expr *expr);

#endif
