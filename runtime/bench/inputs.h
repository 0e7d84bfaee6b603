/* Sizes and operands on which to time a kernel. */
#ifndef RUNTIME_BENCH_INPUTS_H
#define RUNTIME_BENCH_INPUTS_H

#include "runtime/bench/array.h"
#include "symbolic/lang/program.h"

/* Values for the unbound sizes that meet the kernel's requirements: matrices of a few hundred rows,
 * cuts inside them, narrow bands. */
Bindings inputs_choose_sizes(Context *ctx, const Kernel *kernel);

/* For a kernel whose sizes are all bound. Nothing writes to them once they are set. */
typedef struct {
    double *scalars;
    Array *operands; /* zero outside their structure; without memory for a plain `out` */
} Inputs;

/* The same random numbers each time. If the kernel solves, square operands get heavy diagonals. */
Inputs inputs_random(Arena *arena, const Kernel *kernel);

bool structure_is_mirrored(const Structure *structure);
/* Whether an operand of this structure, with bound sizes, stores the entry. */
bool structure_holds(const Structure *structure, int64_t row, int64_t col);

/* Of the expressions that a kernel's outputs depend on. */
typedef struct {
    int *uses; /* by serial: how many nodes and outputs use each */
    bool solves;
} KernelSurvey;
KernelSurvey kernel_survey(Context *ctx, const Kernel *kernel);

#endif
