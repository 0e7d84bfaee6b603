/* Linear systems, solved by kernels that are compiled from their formulas. */
#ifndef TESTS_CODEGEN_PROGRAMS_EQUATIONS_H
#define TESTS_CODEGEN_PROGRAMS_EQUATIONS_H

#include "tests/codegen/programs/support.h"

/* X[n, k] = formula, in A[n, n] of this structure and B[n, k]. */
typedef struct {
    const char *structure, *formula;
} Equation;

/* What the kernels know of their sizes; zeroed, nothing. */
typedef struct {
    int64_t order, sides; /* bound if positive */
    int64_t at_most;      /* assumed of both sizes, if positive */
    int blocks;           /* if positive, the order is so many times the size */
} Knowledge;

/* One kernel for each equation. */
Kernels equation_kernels(Context *ctx, const Equation *equations, int count, Knowledge known);

typedef struct {
    const Compiled *code;
    Naive *naive; /* holds A and B */
    Dense a, b, x;
    bool is_single;
} Instance;

/* A random B, and an A with a dominant diagonal. The order counts in blocks, if there are any. */
Instance instance_new(Context *ctx, const Compiled *code, int64_t order, int64_t sides,
                      Random *random);
bool instance_stores(const Instance *instance, int64_t i, int64_t j);
/* Rounds A and B to the kernel's type, runs it, fills x, and returns the status. */
int instance_run(Context *ctx, Instance *instance);
/* For messages. */
const char *instance_string(Context *ctx, const Instance *instance);

#endif
