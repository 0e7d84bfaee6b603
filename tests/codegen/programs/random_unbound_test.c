/* Random programs in the default configuration, with nothing known of their sizes. */
#include "tests/codegen/programs/draws.h"

static void check_unbound(Context *ctx, Draw *draw) {
    check_draw(ctx, draw, NULL, &(CodegenOptions){0}, ROUTE_JIT, draw->seed % 8 == 0 ? 300 : 100);
}

TEST(from_empty_to_large) {
    check_draws(ctx, 3000, 50, check_unbound);
}
