/* Code for one small shape. */
#include "tests/codegen/solvers/scenarios.h"

TEST(dense_products) {
    series_run_everywhere(ctx, (Series){dense_product, true, 1, 64, 6, 3});
}

TEST(banded_products) {
    series_run_everywhere(ctx, (Series){banded_product, true, 1, 40, 8, 3});
}

TEST(products_of_mosaics) {
    series_run_everywhere(ctx, (Series){mosaic_product, true, 0, 24, 5, 3});
}

TEST(gram_products) {
    series_run_everywhere(ctx, (Series){gram_product, true, 1, 40, 3, 3});
}
