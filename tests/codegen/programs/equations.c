#include "tests/codegen/programs/equations.h"

Kernels equation_kernels(Context *ctx, const Equation *equations, int count, Knowledge known) {
    const char *n = known.blocks > 0 ? string_format(ctx, "%d * n", known.blocks) : "n";
    const char *bound =
        known.order > 0
            ? string_format(ctx, "n=%lld,k=%lld", (long long)known.order, (long long)known.sides)
            : NULL;
    Kernels kernels = {0};
    for (int i = 0; i < count; i++) {
        Text text = {.ctx = ctx};
        text_add(&text, "kernel equation%d\nsize n, k\nin A[%s, %s] %s, B[%s, k]\n", i, n, n,
                 equations[i].structure, n);
        if (known.at_most > 0)
            text_add(&text, "assume n <= %lld, k <= %lld\n", (long long)known.at_most,
                     (long long)known.at_most);
        text_add(&text, "out X[%s, %s]\nX = %s\n", n, strchr(equations[i].formula, 'B') ? "k" : n,
                 equations[i].formula);
        PUSH(ctx, kernels, harness_kernel(ctx, text_string(&text), NULL, bound));
    }
    return kernels;
}

Instance instance_new(Context *ctx, const Compiled *code, int64_t order, int64_t sides,
                      Random *random) {
    const char *sizes = string_format(ctx, "n=%lld,k=%lld", (long long)order, (long long)sides);
    Naive *naive = naive_new(ctx, code->kernel, sizes, random);
    return (Instance){code,
                      naive,
                      naive->operands[0],
                      naive->operands[1],
                      naive->operands[2],
                      code->options.type == REAL_F32};
}

bool instance_stores(const Instance *instance, int64_t i, int64_t j) {
    return naive_is_stored(instance->naive, instance->code->kernel->operands.items[0], i, j);
}

int instance_run(Context *ctx, Instance *instance) {
    return harness_run(ctx, instance->code, instance->naive, instance->naive->operands);
}

const char *instance_string(Context *ctx, const Instance *instance) {
    return string_format(ctx, "order %lld with %lld sides, %s", (long long)instance->a.rows,
                         (long long)instance->b.cols, harness_describe(ctx, instance->code));
}
