/* A kernel's formula, as written, in plain dense calls of BLAS and LAPACK.
 *
 * The formula is evaluated once, and its arithmetic is recorded as steps to be run again. What only
 * moves entries into place (block literals, formula matrices, eye, diag, tril) is not recorded, so
 * it is never timed. Scalars ride in alpha and beta, transposes in flags and slices in leading
 * dimensions. Every doubt is settled in the baseline's favour. */
#ifndef RUNTIME_BENCH_BASELINE_H
#define RUNTIME_BENCH_BASELINE_H

#include "runtime/bench/inputs.h"
#include "runtime/bench/step.h"

typedef struct {
    LIST(BlasStep) steps;
    int assembled;    /* how many matrices were put together outside the steps */
    double cancelled; /* the largest term of a sum that came out far smaller; else 0 */
} Baseline;

/* `outputs` has an array for each operand that is written; an inout one holds its input. They get
 * the dense values, before any cut to a structure or mirroring. Fails on a singular solve. */
Baseline baseline_record(Arena *arena, const Kernel *kernel, const Inputs *inputs,
                         const Array *outputs);
/* Writes the outputs again. An inout one must hold its input for the result to be the same. */
bool baseline_run(const Baseline *baseline);

double baseline_flops(const Baseline *baseline);
/* "2 dgemm, 1 dcopy" */
const char *baseline_calls(Context *ctx, const Baseline *baseline);

#endif
