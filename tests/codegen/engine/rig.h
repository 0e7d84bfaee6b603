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

typedef struct Problem Problem;
/* Changes the entry (i, j) of 'A', 'B' or 'C', which starts uniform in [-1, 1). */
typedef double Shaper(const Problem *p, char matrix, int64_t i, int64_t j, double value);

struct Problem {
    int64_t m, n, k, cap;
    double alpha, beta;
    bool in_pieces; /* cut at random, in any orientation, some left out; else one row-major array */
    bool without_gaps;   /* none of the pieces is left out */
    Shaper *shape_entry; /* may be NULL */
    const void *data;    /* for the shaper */
};

typedef struct {
    bool taken;
    double error;          /* the largest, relative to that entry of |alpha| |A| |B| + |beta| |C| */
    double normwise_error; /* the largest, relative to the largest of those */
    uint64_t digest;       /* of the bits of C */
} Outcome;

/* Fails the test if memory beside C or the workspace changes, or if an entry is finite on one
 * side only. All that must not be read holds NaN. */
Outcome rig_run(const Rig *rig, int engine, Random *random, Problem problem);

#endif
