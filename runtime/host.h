/* Kernels for this very machine: the JIT library, run, bench and explain all start here. */
#ifndef RUNTIME_HOST_H
#define RUNTIME_HOST_H

#include "codegen/compile.h"
#include "runtime/jit/jit.h"

/* Adds what the user keeps on this machine: the stored tuning and the registered schemes. */
void host_add_preferences(Context *ctx, CodegenOptions *options);
/* The options that were asked for, with those preferences, for code that runs in this process. */
CodegenOptions host_options(Context *ctx, const CodegenOptions *asked);

/* The exports of compile_kernels for one kernel. */
typedef struct {
    int (*call)(const int64_t *sizes, const double *scalars, void *const *operands,
                const int64_t *leading_dimensions, void *work);
    size_t (*workspace)(const int64_t *sizes);
    JitFunction *entry;
    JitCode *code;
} HostKernel;

/* JIT-compiles a kernel under host_options. Its code lives as long as the context.
 * Fails if the target is wider than this CPU. */
HostKernel host_compile(Context *ctx, const Kernel *kernel, const CodegenOptions *options);
/* Likewise, but the code outlives the context, until host_unload. */
HostKernel host_load(Context *ctx, const Kernel *kernel, const CodegenOptions *options);
void host_unload(HostKernel *kernel);

/* For each operand of a kernel whose sizes are all bound, that of an array without padding; and
 * after those, the stride of each such stack. */
const int64_t *host_leading_dimensions(Context *ctx, const Kernel *kernel, Layout layout);

#endif
