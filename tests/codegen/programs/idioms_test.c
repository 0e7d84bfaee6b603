/* The kernels of idioms.sb, to which a kernel that once failed is added. */
#include "tests/codegen/programs/support.h"

TEST(with_sizes_unbound) {
    Kernels kernels = {0};
    add_kernels(ctx, &kernels, project_file(ctx, "tests/codegen/programs/idioms.sb"));
    CodegenOptions options = quick_options();
    check_kernels(ctx, &kernels, &options, ROUTE_JIT, 12, 30);
    if (test_is_heavy()) check_under_random_options(ctx, &kernels);
}
