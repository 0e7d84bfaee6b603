/* What the tests of whole programs have in common. */
#ifndef TESTS_CODEGEN_PROGRAMS_SUPPORT_H
#define TESTS_CODEGEN_PROGRAMS_SUPPORT_H

#include "tests/support/build.h"
#include "tests/support/generate.h"
#include "tests/support/harness.h"

#include <string.h>

/* Appends the kernels of a source that have something to compute. */
void add_kernels(Context *ctx, Kernels *kernels, const Source *source);
const Source *project_file(Context *ctx, const char *path);

/* Sizes up to about `largest` that meet the kernel's requirements, and some scalars of 0. */
const char *allowed_settings(Context *ctx, Random *random, const Kernel *kernel, int64_t largest);
/* Each kernel with all its sizes bound to allowed values up to about `largest`. */
Kernels bind_kernels(Context *ctx, Random *random, const Kernels *kernels, int64_t largest);
/* The largest size in one of several rounds of checks; the last round reaches `largest`. */
int64_t reach_of_round(int round, int rounds, int64_t largest);
/* Checks each kernel of one module at `rounds` settings, from tiny sizes up to `largest`. */
void check_kernels(Context *ctx, const Kernels *kernels, const CodegenOptions *options, Route route,
                   int rounds, int64_t largest);
/* Likewise with all sizes bound, each up to `largest`. */
void check_bound_kernels(Context *ctx, Random *random, const Kernels *kernels,
                         const CodegenOptions *options, Route route, int64_t largest);
/* Both of those, many times and through every route. It takes minutes. */
void check_under_random_options(Context *ctx, const Kernels *kernels);

/* Runs a check in a context of its own, which frees its memory. A failure is printed and counts
 * against the test, which goes on. */
bool check_apart(Context *ctx, void (*check)(Context *ctx, void *data), void *data);

/* Those that compile fastest: classical products by BLAS, for one target. */
CodegenOptions quick_options(void);
/* Any options whose code this CPU can run. */
CodegenOptions random_options(Context *ctx, Random *random);

#endif
