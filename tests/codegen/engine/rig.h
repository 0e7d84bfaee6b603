/* Runs the engine by itself on random products, against plain loops in long double. */
#ifndef TESTS_CODEGEN_ENGINE_RIG_H
#define TESTS_CODEGEN_ENGINE_RIG_H

#include "codegen/engine/engine.h"
#include "runtime/jit/jit.h"
#include "tests/support/test.h"

/* Engines for unbound sizes, one for each set of options. These differ only in their schemes. */
typedef struct {
    Context *ctx;
    RealType type;
    const JitCode *code;
} Rig;

Rig rig_compile(Context *ctx, const CodegenOptions *options, int count);

typedef struct {
    int64_t m, n, k, cap;
    double alpha, beta;
    bool in_pieces; /* cut at random, in any orientation, some left out; else one row-major array */
    /* Changes the entry (i, j) of A or B, which starts uniform in [-1, 1); may be NULL. */
    double (*shape_entry)(char matrix, int64_t i, int64_t j, double value);
} Problem;

typedef struct {
    bool taken;
    double error;          /* the largest, relative to that entry of |alpha| |A| |B| + |beta| |C| */
    double normwise_error; /* the largest, relative to the largest of those */
} Outcome;

/* Fails the test if memory beside C or the workspace changes, or if an entry is finite on one
 * side only. All that must not be read holds NaN. */
Outcome rig_run(const Rig *rig, int engine, Random *random, Problem problem);

#endif
