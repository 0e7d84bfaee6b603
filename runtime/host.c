#include "runtime/host.h"

#include "runtime/clock.h"
#include "runtime/registry.h"
#include "runtime/tune/tuning.h"
#include "runtime/verbose.h"

void host_add_preferences(Context *ctx, CodegenOptions *options) {
    const char *complaint = NULL;
    options->machine = tuning_load(ctx, &complaint);
    if (complaint) notice(complaint);
    registry_add_candidates(ctx, options);
}

CodegenOptions host_options(Context *ctx, const CodegenOptions *asked) {
    CodegenOptions options = *asked;
    options.host_only = true;
    host_add_preferences(ctx, &options);
    return options;
}

static const char *kernel_title(Context *ctx, const Kernel *kernel) {
    Text title = {.ctx = ctx};
    text_add(&title, "%s", kernel->name);
    for (int i = 0; i < kernel->bound.count; i++)
        text_add(&title, "%c%s=%lld", i ? ',' : ' ', kernel->bound.items[i].name,
                 (long long)kernel->bound.items[i].value);
    return text_string(&title);
}

HostKernel host_load(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    const Target *widest = target_of_host(), *target = options->target ? options->target : widest;
    if (!target_runs_here(target))
        fail(ctx, FAILURE_UNAVAILABLE, "this CPU cannot run the target %s; its widest is %s",
             target->name, widest->name);
    double start = clock_seconds();
    const char *title = kernel_title(ctx, kernel);
    const char *call = string_format(ctx, "%s_call", kernel->name);
    const char *workspace = string_format(ctx, "%s_workspace_call", kernel->name);

    /* Nothing may fail once the code exists, as no context would free it. */
    Kernels one = {&kernel, 1, 1};
    HostKernel host = {.code = jit_compile(compile_kernels(ctx, &one, options))};
    host.call = (__typeof__(host.call))jit_lookup(host.code, call);
    host.workspace = (__typeof__(host.workspace))jit_lookup(host.code, workspace);
    host.entry = jit_lookup(host.code, kernel->name);
    verbose("compiled %s for %s in %.0f ms", title, target->name, 1e3 * (clock_seconds() - start));
    return host;
}

void host_unload(HostKernel *kernel) {
    jit_free(kernel->code);
    *kernel = (HostKernel){0};
}

static void release_code(void *code) {
    jit_free(code);
}

HostKernel host_compile(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    HostKernel host = host_load(ctx, kernel, options);
    context_own(ctx, host.code, release_code);
    return host;
}

const int64_t *host_leading_dimensions(Context *ctx, const Kernel *kernel, Layout layout) {
    int64_t *dimensions =
        NEW_ARRAY(ctx, int64_t, kernel->operands.count + kernel_stack_count(kernel));
    int64_t *stride = dimensions + kernel->operands.count;
    for (int i = 0; i < kernel->operands.count; i++) {
        const Operand *operand = kernel->operands.items[i];
        int64_t extent = (layout == LAYOUT_ROW ? operand->cols : operand->rows).constant;
        dimensions[i] = extent > 1 ? extent : 1;
        if (operand->is_stack)
            *stride++ = checked_multiply(ctx, operand->rows.constant, operand->cols.constant);
    }
    return dimensions;
}
