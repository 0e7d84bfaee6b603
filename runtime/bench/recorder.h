/* Between the parts of the baseline: stages.c unrolls loops, baseline.c records arithmetic, and
 * assemble.c works out numbers and places entries. */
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

/* Of a straight kernel, whose sizes `indices` gives. The rest of the recorder is set anew. */
void record_kernel(Recorder *recorder, const Kernel *kernel, const Inputs *inputs,
                   const Array *outputs);

int64_t recorded_integer(const Recorder *recorder, Affine a);
Structure recorded_structure(const Recorder *recorder, Structure structure);

/* Of an EXPR_DET or an EXPR_LOGDET. */
double record_determinant(Recorder *recorder, const Expr *expr);

double evaluate_number(Recorder *recorder, const Expr *expr);
/* A matrix that takes no BLAS to make from its arguments. */
Array assemble_matrix(Recorder *recorder, const Expr *expr);

#endif
