/* Random programs with statements, against the naive evaluator, which runs them line by line. */
#include "tests/codegen/programs/draws.h"

static void check_algorithm(Context *ctx, Draw *draw) {
    Kernels kernels = {0};
    PUSH(ctx, kernels, harness_kernel(ctx, generate_algorithm(ctx, &draw->random), NULL, NULL));
    CodegenOptions options = draw->seed % 3 == 0 ? quick_options() : (CodegenOptions){0};
    options.layout = (Layout)random_between(&draw->random, LAYOUT_ROW, LAYOUT_COL);
    if (draw->seed % 3 == 0)
        check_kernels(ctx, &kernels, &options, ROUTE_JIT, 30, 9);
    else
        check_bound_kernels(ctx, &draw->random, &kernels, &options, ROUTE_JIT, 9);
}

TEST(bound_and_unbound) {
    check_draws(ctx, 7000, 60, check_algorithm);
}
