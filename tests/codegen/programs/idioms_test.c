/* The kernels of idioms.sb, to which a kernel that once failed is added. */
#include "tests/codegen/programs/support.h"

TEST(with_sizes_unbound) {
    Kernels kernels = {0};
    add_kernels(ctx, &kernels, project_file(ctx, "tests/codegen/programs/idioms.sb"));
    CodegenOptions options = quick_options();
    check_kernels(ctx, &kernels, &options, ROUTE_JIT, 12, 30);
    if (test_is_heavy()) check_under_random_options(ctx, &kernels);
}

/* A 1 x 1 matrix is diagonal, symmetric and a column at once, so rewrites can lead in circles. */
TEST(the_inverse_of_a_transposed_factor_of_order_one) {
    static const char TEXT[] =
        "kernel k\nin S[1, 1] spd\nout V[1, 1]\nV = inv(chol(S))' * inv(chol(S))\n";
    CodegenOptions options = quick_options();
    const Kernel *kernel = harness_kernel(ctx, TEXT, NULL, NULL);
    harness_check(ctx, harness_compile(ctx, kernel, &options, ROUTE_JIT), "seed=1");
}
