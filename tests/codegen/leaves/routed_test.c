/* Products that are routed at run time: unbound, or too large for code of their own. */
#include "tests/codegen/leaves/scenarios.h"

static const CodegenOptions ALONE = {.threads = 1, .workspace_capped = true};

TEST(dense_products) {
    series_run_everywhere(ctx, (Series){dense_product, false, 0, 150, 3, 20, ALONE});
}

TEST(banded_products) {
    series_run_everywhere(ctx, (Series){banded_product, false, 0, 150, 6, 20, ALONE});
}

TEST(products_of_mosaics) {
    series_run_everywhere(ctx, (Series){mosaic_product, false, 0, 100, 3, 20, ALONE});
}

TEST(bound_products) {
    series_run_everywhere(ctx, (Series){banded_product, true, 1, 300, 3, 2, ALONE});
}

TEST(bands_split_for_blas) {
    CodegenOptions options = {.leaf = LEAF_BLAS};
    series_run(ctx, &(Series){banded_product, false, 0, 200, 6, 12, options});
    series_run(ctx, &(Series){gram_product, false, 0, 200, 2, 12, options});
}

TEST(large_bands_split) {
    CodegenOptions options = {.threads = 2, .workspace_capped = true};
    series_run(ctx, &(Series){banded_product, false, 200, 600, 3, 2, options});
    series_run(ctx, &(Series){gram_product, false, 250, 600, 2, 2, options});
}
