/* Short kernels for the planner's tests. */
#ifndef TESTS_CODEGEN_PLAN_FORMULA_H
#define TESTS_CODEGEN_PLAN_FORMULA_H

#include "codegen/passes.h"
#include "tests/support/harness.h"
#include "tests/support/test.h"

/* The classical product on one thread, which compiles fastest and has exact flop counts. */
extern const CodegenOptions CLASSICAL;

/* A kernel with sizes m and n, from the lines that follow their declaration. */
const Kernel *formula_kernel(Context *ctx, const char *lines, const char *bound);
const Kernel *example_kernel(Context *ctx, const char *file, const char *name, const char *bound);
/* The one plan of a kernel. */
PlanAccount plan_of(Context *ctx, const Kernel *kernel);
/* How many of its steps have these words in their operation. */
int steps_with(PlanAccount plan, const char *words);

#endif
