/* Products whose dense parts go to the engine. */
#include "tests/codegen/solvers/scenarios.h"

static CodegenOptions with_strassen(Context *ctx, LeafKind leaf) {
    return (CodegenOptions){.scheme_named = true,
                            .scheme = scheme_resolve(ctx, "strassen"),
                            .leaf = leaf,
                            .threads = 1};
}

TEST(a_named_scheme_works_across_cuts_and_inside_bands) {
    series_run(ctx, &(Series){any_product, false, 0, 50, 6, 10, with_strassen(ctx, LEAF_AUTO)});
}

TEST(so_it_does_over_blas) {
    series_run(ctx, &(Series){any_product, false, 0, 50, 6, 10, with_strassen(ctx, LEAF_BLAS)});
}
