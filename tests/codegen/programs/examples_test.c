/* Every kernel that the project ships. */
#include "symbolic/lang/bounds.h"
#include "tests/codegen/programs/support.h"

#include <glob.h>

static void free_paths(void *paths) {
    globfree(paths);
}

static Kernels all_examples(Context *ctx) {
    glob_t *paths = context_own(ctx, NEW(ctx, glob_t), free_paths);
    glob(test_source_path(ctx, "examples/*.sb"), 0, NULL, paths);
    Kernels kernels = {0};
    for (size_t i = 0; i < paths->gl_pathc; i++)
        add_kernels(ctx, &kernels, source_read(ctx, paths->gl_pathv[i], MAX_PROGRAM_BYTES));
    REQUIRE(ctx, kernels.count >= 14, "only %d kernels", kernels.count);
    return kernels;
}

TEST(with_sizes_unbound) {
    Kernels kernels = all_examples(ctx);
    check_kernels(ctx, &kernels, &(CodegenOptions){0}, ROUTE_JIT, 12, 60);
    if (test_is_heavy()) check_under_random_options(ctx, &kernels);
}

TEST(with_sizes_bound) {
    Kernels kernels = all_examples(ctx);
    Random random = {3};
    check_bound_kernels(ctx, &random, &kernels, &(CodegenOptions){0}, ROUTE_JIT, 5);
    check_bound_kernels(ctx, &random, &kernels, &(CodegenOptions){REAL_F32, LAYOUT_COL}, ROUTE_JIT,
                        40);
}
