/* The kernels of idioms.sb, to which a kernel that once failed is added. */
#include "tests/codegen/programs/support.h"

static Kernels idioms(Context *ctx) {
    Kernels kernels = {0};
    add_kernels(ctx, &kernels, project_file(ctx, "tests/codegen/programs/idioms.sb"));
    return kernels;
}

TEST(with_sizes_unbound) {
    Kernels kernels = idioms(ctx);
    check_kernels(ctx, &kernels, &(CodegenOptions){0}, ROUTE_JIT, 22, 110);
    if (test_is_heavy()) check_under_random_options(ctx, &kernels);
}

TEST(with_sizes_bound) {
    static const int64_t REACHES[] = {5, 24, 110};
    Kernels kernels = idioms(ctx);
    Random random = {5};
    for (int i = 0; i < COUNT_OF(REACHES); i++)
        check_bound_kernels(ctx, &random, &kernels, &(CodegenOptions){0}, ROUTE_JIT, REACHES[i]);
}

TEST(with_blas_leaves_on_the_generic_target) {
    Kernels kernels = idioms(ctx);
    CodegenOptions options = quick_options();
    check_kernels(ctx, &kernels, &options, ROUTE_JIT, 12, 30);
}

/* A 1 x 1 matrix is diagonal, symmetric and a column at once, so rewrites can lead in circles. */
TEST(the_inverse_of_a_transposed_factor_of_order_one) {
    static const char TEXT[] =
        "kernel k\nin S[1, 1] spd\nout V[1, 1]\nV = inv(chol(S))' * inv(chol(S))\n";
    CodegenOptions options = quick_options();
    const Kernel *kernel = harness_kernel(ctx, TEXT, NULL, NULL);
    harness_check(ctx, harness_compile(ctx, kernel, &options, ROUTE_JIT), "seed=1");
}
