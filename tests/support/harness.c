#include "tests/support/harness.h"

#include "tests/support/naive.h"
#include "tests/support/route.h"

#include <string.h>

const char *harness_describe(Context *ctx, const Compiled *code) {
    static const char *const LEAVES[] = {"auto", "blas", "generated"};
    const CodegenOptions *options = &code->options;
    Text text = {.ctx = ctx};
    text_add(&text, "through %s, --type %s --layout %s --leaf %s --target %s --threads %d",
             route_name(code->route), options->type == REAL_F32 ? "f32" : "f64",
             options->layout == LAYOUT_COL ? "col" : "row", LEAVES[options->leaf],
             options->target ? options->target->name : "auto", options->threads);
    if (options->rewrite != REWRITE_SAFE)
        text_add(&text, " --rewrite %s", options->rewrite == REWRITE_NONE ? "none" : "any");
    if (options->unguarded) text_add(&text, " --guard off");
    if (options->unchecked) text_add(&text, " --checks off");
    if (options->workspace_capped)
        text_add(&text, " --max-workspace %lld", (long long)options->max_workspace);
    if (options->scheme_named)
        text_add(&text, " --scheme %s", options->scheme.count == 0 ? "classical" : "");
    for (int i = 0; i < options->scheme.count; i++)
        text_add(&text, "%s%s", i == 0 ? "" : "*", options->scheme.items[i]->name);
    const Bindings *bound = &code->kernel->bound;
    for (int i = 0; i < bound->count; i++)
        text_add(&text, "%s%s=%lld", i == 0 ? " --size " : ",", bound->items[i].name,
                 (long long)bound->items[i].value);
    const char *start = code->kernel->place.at, *end = strstr(start, "\nkernel ");
    text_add(&text, "\n%.*s", (int)(end ? (size_t)(end - start) : strlen(start)), start);
    return text_string(&text);
}

/* What the JIT exports beside the public functions, written in C on top of them. */
static void add_adapters(Text *text, const Kernel *kernel, RealType type) {
    Text sizes = {.ctx = text->ctx};
    for (int i = 0; i < kernel->sizes.count; i++)
        text_add(&sizes, "%ssizes[%d]", i == 0 ? "" : ", ", i);
    text_add(text, "size_t %s_workspace_call(const int64_t *sizes) { return %s_workspace(%s); }\n",
             kernel->name, kernel->name, text_string(&sizes));
    text_add(text,
             "int %s_call(const int64_t *sizes, const double *scalars, void *const *operands,"
             " const int64_t *lds, void *work) { return %s(%s%s",
             kernel->name, kernel->name, text_string(&sizes), sizes.length > 0 ? ", " : "");
    for (int i = 0; i < kernel->scalars.count; i++)
        text_add(text, "(%s)scalars[%d], ", type == REAL_F32 ? "float" : "double", i);
    for (int i = 0, stride = kernel->operands.count; i < kernel->operands.count; i++) {
        text_add(text, "operands[%d], ", i);
        if (!kernel->operands.items[i]->is_column) text_add(text, "lds[%d], ", i);
        if (kernel->operands.items[i]->is_stack) text_add(text, "lds[%d], ", stride++);
    }
    text_add(text, "work); }\n");
}

/* The header, and the adapters that it serves. */
static const char *companion_of(Context *ctx, const Kernels *kernels,
                                const CodegenOptions *options) {
    Text text = {.ctx = ctx};
    text_add(&text, "%s#pragma GCC diagnostic ignored \"-Wunused-parameter\"\n",
             compile_header(ctx, kernels, options, "kernels.h"));
    for (int i = 0; i < kernels->count; i++) add_adapters(&text, kernels->items[i], options->type);
    return text_string(&text);
}

const Compiled *harness_compile_all(Context *ctx, const Kernels *kernels,
                                    const CodegenOptions *options, Route route) {
    CodegenOptions used = *options;
    used.host_only = route == ROUTE_JIT;
    if (used.host_only && !used.target) used.target = target_of_host();
    const Loaded *loaded = route_load(compile_kernels(ctx, kernels, &used), route,
                                      used.host_only ? NULL : companion_of(ctx, kernels, &used));
    Compiled *codes = NEW_ARRAY(ctx, Compiled, kernels->count);
    for (int i = 0; i < kernels->count; i++) {
        const char *name = kernels->items[i]->name;
        codes[i] = (Compiled){kernels->items[i], used, route};
        codes[i].call =
            (__typeof__(codes->call))route_function(loaded, string_format(ctx, "%s_call", name));
        codes[i].workspace = (__typeof__(codes->workspace))route_function(
            loaded, string_format(ctx, "%s_workspace_call", name));
    }
    return codes;
}

const Compiled *harness_compile(Context *ctx, const Kernel *kernel, const CodegenOptions *options,
                                Route route) {
    return harness_compile_all(ctx, &(Kernels){&kernel, 1, 1}, options, route);
}
