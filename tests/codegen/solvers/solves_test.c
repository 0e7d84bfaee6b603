#include "tests/codegen/solvers/scenarios.h"

TEST(small_systems) {
    series_run_everywhere(ctx, (Series){regular_system, true, 1, 40, 4, 2});
}

TEST(systems_of_any_order) {
    series_run_everywhere(ctx, (Series){regular_system, false, 0, 100, 2, 12});
}

TEST(bound_systems_in_halves) {
    series_run(ctx, &(Series){regular_system, true, 65, 210, 12, 1, {.threads = 1}});
}

TEST(systems_by_lapack) {
    series_run(ctx, &(Series){regular_system, false, 0, 100, 10, 8, {.leaf = LEAF_BLAS}});
}

TEST(hopeless_matrices_are_refused) {
    series_run(ctx, &(Series){hopeless_system, true, 1, 20, 10, 6});
    series_run(ctx, &(Series){hopeless_system, false, 1, 100, 8, 20});
}
