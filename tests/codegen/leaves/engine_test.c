/* Products whose dense parts go to the engine. */
#include "tests/codegen/leaves/scenarios.h"

static CodegenOptions with_scheme(Context *ctx, const char *scheme, LeafKind leaf) {
    return (CodegenOptions){
        .scheme_named = true, .scheme = scheme_resolve(ctx, scheme), .leaf = leaf, .threads = 1};
}

TEST(a_named_scheme_works_across_cuts) {
    CodegenOptions options = with_scheme(ctx, "strassen", LEAF_AUTO);
    series_run(ctx, &(Series){block_product, false, 0, 60, 2, 20, options});
    series_run(ctx, &(Series){mosaic_product, false, 0, 60, 3, 20, options});
}

TEST(a_named_scheme_works_inside_bands) {
    CodegenOptions options = with_scheme(ctx, "strassen", LEAF_BLAS);
    series_run(ctx, &(Series){banded_product, false, 0, 60, 3, 12, options});
    series_run(ctx, &(Series){gram_product, false, 0, 60, 3, 12, options});
}

TEST(large_products_need_no_scheme_named) {
    series_run(ctx, &(Series){block_product, false, 260, 400, 1, 3, {.threads = 2}});
    series_run(ctx, &(Series){banded_product, false, 0, 200, 2, 8, {.leaf = LEAF_GENERATED}});
}
