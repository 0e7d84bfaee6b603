/* Any bytes are refused as bad input, or give kernels that bind and have generic forms. */
#include "symbolic/form/form.h"

#include <stdio.h>
#include <stdlib.h>

static void derive(Context *ctx, const Kernel *kernel) {
    Forms *forms = forms_new(ctx, kernel);
    for (int i = 0; i < kernel->operands.count; i++) {
        const Expr *result = kernel->operands.items[i]->result;
        if (!result) continue;
        expr_string(ctx, result);
        form_support(forms, form_derive(forms, result));
    }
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
        derive(ctx, program->kernels.items[i]);
        derive(ctx, bind_small_sizes(ctx, program->kernels.items[i], bytes->length));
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
