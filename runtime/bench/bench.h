/* Times compiled code beside the dense baseline of its kernel, and compares their results. */
#ifndef RUNTIME_BENCH_BENCH_H
#define RUNTIME_BENCH_BENCH_H

#include "runtime/bench/baseline.h"
#include "runtime/bench/duel.h"
#include "runtime/host.h"

typedef struct {
    Baseline baseline;
    Duel duel; /* the code is side 0 */
    int64_t workspace;
    /* The largest difference in any output, over the largest entry of that output; or, where the
     * formula cancels, over the largest term. */
    double error;
    bool agrees;
} Comparison;

/* The kernel's sizes are all bound. Fails if either side cannot solve, or the baseline overflows.
 */
Comparison bench_compare(Arena *arena, const Kernel *kernel, const Inputs *inputs,
                         const HostKernel *code, int rounds);

/* Whether OpenBLAS's kernels of this name use narrower vectors than the CPU has. */
bool blas_core_is_narrow(const char *core, const Target *cpu);

#endif
