/* Any bytes are refused as bad input, or give kernels that bind and compile to C. */
#include "codegen/compile.h"

#include <stdio.h>
#include <stdlib.h>

/* With BLAS leaves, since the engine's text is long and does not depend on the input. */
static void compile(Context *ctx, size_t seed, const Kernel *kernel) {
    CodegenOptions options = {.layout = (Layout)(seed % 2),
                              .scheme_named = true,
                              .leaf = LEAF_BLAS,
                              .target = target_of(TARGET_GENERIC)};
    ir_to_c(compile_kernels(ctx, &(Kernels){&kernel, 1, 1}, &options), "");
    explain_kernel(ctx, kernel, &options, false);
}

static const Kernel *bind_small_sizes(Context *ctx, const Kernel *kernel, size_t seed) {
    Bindings bindings = {0};
    for (int i = 0; i < kernel->sizes.count; i++)
        PUSH(ctx, bindings, (Binding){kernel->sizes.items[i]->name, (int64_t)(seed % 5) / (i + 1)});
    return kernel_bind(ctx, kernel, &bindings);
}

static void translate(Context *ctx, void *data) {
    const Bytes *bytes = data;
    const Program *program = program_parse(ctx, source_decode(ctx, "input.sb", *bytes));
    for (int i = 0; i < program->kernels.count; i++) {
        const Kernel *kernel = program->kernels.items[i];
        if (bytes->length % 3 == 0) kernel = bind_small_sizes(ctx, kernel, bytes->length);
        compile(ctx, bytes->length, kernel);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    Context *ctx = context_new();
    if (!ctx) return 0;
    if (context_try(ctx, translate, &(Bytes){(const char *)bytes, length}) == FAILURE_INTERNAL) {
        fprintf(stderr, "%s\n", context_message(ctx));
        abort();
    }
    context_free(ctx);
    return 0;
}
