/* Products that are routed at run time: unbound, or too large for code of their own. */
#include "tests/codegen/solvers/scenarios.h"

TEST(unbound_products) {
    CodegenOptions options = {.threads = 1, .workspace_capped = true};
    series_run_everywhere(ctx, (Series){any_product, false, 0, 100, 5, 12, options});
}

TEST(bound_products) {
    series_run(ctx, &(Series){any_product, true, 1, 200, 6, 2, {.threads = 1}});
}

TEST(products_of_blas_calls) {
    CodegenOptions options = {.leaf = LEAF_BLAS, .workspace_capped = true};
    series_run(ctx, &(Series){any_product, false, 0, 130, 12, 10, options});
}

TEST(large_products_in_panels) {
    CodegenOptions options = {.threads = 2, .workspace_capped = true, .max_workspace = 256 << 10};
    series_run(ctx, &(Series){any_product, false, 190, 420, 5, 2, options});
}

TEST(skinny_products) {
    CodegenOptions options = {.threads = 1, .workspace_capped = true};
    series_run(ctx, &(Series){skinny_product, false, 1, 16, 4, 6, options});
    series_run(ctx, &(Series){long_product, true, 1, 32, 6, 2, options});
}

TEST(thin_products_on_threads) {
    CodegenOptions options = {.threads = 3, .workspace_capped = true, .max_workspace = 256 << 10};
    series_run(ctx, &(Series){tall_thin_product, false, 2, 16, 3, 2, options});
}

TEST(convolutions) {
    series_run_everywhere(ctx, (Series){convolution, false, 0, 150, 2, 12});
    series_run(ctx, &(Series){convolution, false, 1000, 1400, 2, 2});
}

TEST(products_of_a_small_kernel) {
    series_run_everywhere(ctx, (Series){any_product, false, 0, 40, 7, 10, .is_small = true});
    series_run(ctx, &(Series){any_product, false, 0, 150, 7, 6, .is_small = true});
}

TEST(products_with_little_stack) {
    series_run(ctx, &(Series){any_product, false, 0, 70, 7, 6, .is_small = true, .stack = 1024});
}
