#include "tests/codegen/programs/support.h"

#include "symbolic/lang/bounds.h"

#include <stdio.h>

void add_kernels(Context *ctx, Kernels *kernels, const Source *source) {
    const Program *program = program_parse(ctx, source);
    for (int i = 0; i < program->kernels.count; i++) {
        const Kernel *kernel = program->kernels.items[i];
        bool computes = false;
        for (int j = 0; j < kernel->operands.count; j++)
            computes |= operand_is_written(kernel, kernel->operands.items[j]);
        if (computes) PUSH(ctx, *kernels, kernel);
    }
}

const Source *project_file(Context *ctx, const char *path) {
    return source_read(ctx, test_source_path(ctx, path), MAX_PROGRAM_BYTES);
}

static bool are_allowed(Context *ctx, const Kernel *kernel, const Valuation *values) {
    for (int i = 0; i < kernel->requirements.count; i++)
        if (!condition_evaluate(ctx, kernel->requirements.items[i].condition, values)) return false;
    return true;
}

const char *allowed_settings(Context *ctx, Random *random, const Kernel *kernel, int64_t largest) {
    Valuation values = {0};
    int64_t tries = 0; /* the reach grows slowly, in case no sizes so small are allowed */
    do {
        values.count = 0;
        largest += ++tries % 1000 == 0;
        for (int i = 0; i < kernel->sizes.count; i++)
            PUSH(ctx, values,
                 (VariableValue){kernel->sizes.items[i], random_between(random, 0, largest)});
    } while (!are_allowed(ctx, kernel, &values));
    Text text = {.ctx = ctx};
    for (int i = 0; i < values.count; i++)
        text_add(&text, "%s=%lld,", values.items[i].variable->name,
                 (long long)values.items[i].value);
    for (int i = 0; i < kernel->scalars.count; i++)
        if (random_between(random, 0, 2) == 0)
            text_add(&text, "%s=0,", kernel->scalars.items[i]->name);
    text_add(&text, "seed=%d", (int)random_between(random, 0, 9999));
    return text_string(&text);
}

/* Mostly small, where the special cases are and the naive evaluator is fast. */
int64_t reach_of_round(int round, int rounds, int64_t largest) {
    if (round == rounds - 1) return largest;
    int64_t reach = round % 10 == 9 ? largest / 3 + 1 : 1 + round % 6;
    return reach < largest ? reach : largest;
}

void check_kernels(Context *ctx, const Kernels *kernels, const CodegenOptions *options, Route route,
                   int rounds, int64_t largest) {
    const Compiled *codes = harness_compile_all(ctx, kernels, options, route);
    Random random = {route};
    for (int i = 0; i < kernels->count; i++)
        for (int round = 0; round < rounds; round++)
            harness_check(ctx, &codes[i],
                          allowed_settings(ctx, &random, kernels->items[i],
                                           reach_of_round(round, rounds, largest)));
}

Kernels bind_kernels(Context *ctx, Random *random, const Kernels *kernels, int64_t largest) {
    Kernels bound = {0};
    for (int i = 0; i < kernels->count; i++) {
        const char *sizes = allowed_settings(ctx, random, kernels->items[i], largest);
        PUSH(ctx, bound, harness_bind(ctx, kernels->items[i], sizes));
    }
    return bound;
}

void check_bound_kernels(Context *ctx, Random *random, const Kernels *kernels,
                         const CodegenOptions *options, Route route, int64_t largest) {
    Kernels bound = bind_kernels(ctx, random, kernels, largest);
    check_kernels(ctx, &bound, options, route, 2, 0);
}

void check_under_random_options(Context *ctx, const Kernels *kernels) {
    Random random = {4};
    for (Route route = ROUTE_JIT; route < ROUTE_COUNT; route++) {
        CodegenOptions options = random_options(ctx, &random);
        check_kernels(ctx, kernels, &options, route, 20, 60);
        for (int64_t largest = 3; largest < 60; largest *= 4) {
            options = random_options(ctx, &random);
            check_bound_kernels(ctx, &random, kernels, &options, route, largest);
        }
    }
}

bool check_apart(Context *ctx, void (*check)(Context *ctx, void *data), void *data) {
    Context *scratch = context_new();
    REQUIRE(ctx, scratch, "out of memory");
    Failure failure = context_try(scratch, check, data);
    if (failure != FAILURE_NONE) printf("\n%s\n", context_message(scratch));
    context_free(scratch);
    CU_ASSERT_EQUAL(failure, FAILURE_NONE);
    return failure == FAILURE_NONE;
}

CodegenOptions quick_options(void) {
    return (CodegenOptions){
        .scheme_named = true, .leaf = LEAF_BLAS, .target = target_of(TARGET_GENERIC)};
}

CodegenOptions random_options(Context *ctx, Random *random) {
    static const char *const SCHEMES[] = {"classical", "strassen", "winograd", "laderman",
                                          "strassen^2"};
    CodegenOptions options = {0};
    options.type = random_between(random, 0, 2) == 0 ? REAL_F32 : REAL_F64;
    options.layout = (Layout)random_between(random, LAYOUT_ROW, LAYOUT_COL);
    options.leaf = (LeafKind)random_between(random, LEAF_AUTO, LEAF_GENERATED);
    options.threads = (int)random_between(random, 0, 3);
    options.unguarded = random_between(random, 0, 3) == 0;
    options.workspace_capped = random_between(random, 0, 7) == 0;
    int64_t target = random_between(random, 0, TARGET_COUNT);
    if (target < TARGET_COUNT && target >= target_of_host()->kind)
        options.target = target_of((TargetKind)target);
    int64_t scheme = random_between(random, 0, 4 * COUNT_OF(SCHEMES) - 1);
    options.scheme_named = scheme < COUNT_OF(SCHEMES) && !options.workspace_capped;
    if (options.scheme_named) options.scheme = scheme_resolve(ctx, SCHEMES[scheme]);
    options.rewrite = (Rewrite)random_between(random, REWRITE_SAFE, REWRITE_ANY);
    return options;
}
