/* Kernels with statements: the examples, and the cases of algorithms.sb. */
#include "tests/codegen/programs/support.h"

static Kernels kernels_of(Context *ctx, const char *path) {
    Kernels kernels = {0};
    add_kernels(ctx, &kernels, project_file(ctx, path));
    return kernels;
}

TEST(cases_with_sizes_unbound) {
    Kernels kernels = kernels_of(ctx, "tests/codegen/programs/algorithms.sb");
    check_kernels(ctx, &kernels, &(CodegenOptions){0}, ROUTE_JIT, 30, 20);
    if (test_is_heavy()) check_under_random_options(ctx, &kernels);
}

TEST(cases_with_sizes_bound) {
    Kernels kernels = kernels_of(ctx, "tests/codegen/programs/algorithms.sb");
    Random random = {5};
    check_bound_kernels(ctx, &random, &kernels, &(CodegenOptions){0}, ROUTE_JIT, 3);
    check_bound_kernels(ctx, &random, &kernels, &(CodegenOptions){REAL_F32, LAYOUT_COL}, ROUTE_JIT,
                        12);
}

TEST(emitted_c) {
    Kernels kernels = kernels_of(ctx, "examples/algorithms.sb");
    add_kernels(ctx, &kernels, project_file(ctx, "tests/codegen/programs/algorithms.sb"));
    CodegenOptions options = quick_options();
    options.layout = LAYOUT_COL;
    check_kernels(ctx, &kernels, &options, ROUTE_GCC, 10, 20);
}
