#include "tests/codegen/solvers/scenarios.h"

TEST(mirrors) {
    series_run_everywhere(ctx, (Series){mirrored_matrix, true, 0, 40, 3, 1});
    series_run_everywhere(ctx, (Series){mirrored_matrix, false, 0, 100, 2, 10});
}

TEST(transposes) {
    series_run_everywhere(ctx, (Series){transposed_matrix, true, 0, 40, 3, 3});
    series_run_everywhere(ctx, (Series){transposed_matrix, false, 0, 100, 2, 10});
}
