/* Compiles kernels and holds their results against the naive evaluator. A fault is a `fail` whose
 * message has the sizes, the options and the kernel's text.
 *
 *   const Kernel *kernel = harness_kernel(ctx, text, "gemm", "k=8");
 *   const Compiled *code = harness_compile(ctx, kernel, &(CodegenOptions){0}, ROUTE_JIT);
 *   harness_check(ctx, code, "m=3,n=5,beta=0");
 *
 * With SYMBLOCK_TEST_VERBOSE set, each case is printed before it runs, so a crash names its case.
 */
#ifndef TESTS_SUPPORT_HARNESS_H
#define TESTS_SUPPORT_HARNESS_H

#include "codegen/compile.h"
#include "tests/support/naive.h"

/* The ways from kernel IR to code that runs. All but the JIT call the public ABI through the
 * generated header, and treat warnings as errors. */
typedef enum {
    ROUTE_JIT,
    ROUTE_GCC,
    ROUTE_CLANG,
    ROUTE_LLVM_TEXT,
    ROUTE_OBJECT,
    ROUTE_COUNT
} Route;

typedef struct {
    const Kernel *kernel;
    CodegenOptions options;
    Route route;
    int (*call)(const int64_t *sizes, const double *scalars, void *const *operands,
                const int64_t *leading_dimensions, void *work);
    size_t (*workspace)(const int64_t *sizes);
} Compiled;

/* The kernel of this name, or the only one for NULL, with the sizes bound that `bound` sets.
 * Settings are written "m=3,n=4"; NULL sets nothing. */
const Kernel *harness_kernel(Context *ctx, const char *text, const char *name, const char *bound);
const Kernel *harness_bind(Context *ctx, const Kernel *kernel, const char *bound);

/* The code lives as long as the context. */
const Compiled *harness_compile(Context *ctx, const Kernel *kernel, const CodegenOptions *options,
                                Route route);
/* One for each kernel, from one module, which is much faster than one module each. */
const Compiled *harness_compile_all(Context *ctx, const Kernels *kernels,
                                    const CodegenOptions *options, Route route);

/* Runs once on random operands. The settings give every unbound size, and may give scalars and a
 * `seed`. All memory that must not be read holds NaN or is unmapped; all that must not be written
 * is compared afterwards. Leading dimensions and the workspace's alignment vary with the settings.
 */
void harness_check(Context *ctx, const Compiled *code, const char *settings);

/* Runs once on these inputs, in plain arrays, and returns the status. `after` gets the values that
 * each operand then holds; it may be the inputs' own. */
int harness_run(Context *ctx, const Compiled *code, const Naive *inputs, const Dense *after);

/* The kernel's text, its bound sizes and the options, for messages. */
const char *harness_describe(Context *ctx, const Compiled *code);

#endif
