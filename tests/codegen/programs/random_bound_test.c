/* Random programs in the default configuration, with their sizes bound. */
#include "tests/codegen/programs/draws.h"

static void check_all_bound(Context *ctx, Draw *draw) {
    static const int64_t REACHES[] = {3, 7, 17, 33, 70, 130};
    int64_t reach = REACHES[random_between(&draw->random, 0, COUNT_OF(REACHES) - 1)];
    const char *sizes = draw->seed % 3 == 0
                            ? draw_large_sizes(ctx, draw, reach)
                            : generate_settings(ctx, &draw->random, &draw->generated, reach, NULL);
    check_draw(ctx, draw, generate_prefix(ctx, sizes, draw->generated.sizes.count),
               &(CodegenOptions){0}, ROUTE_JIT, reach);
}

/* One long size beside short ones, as in a tall matrix with few columns. */
static void check_some_bound(Context *ctx, Draw *draw) {
    const char *sizes = generate_settings(ctx, &draw->random, &draw->generated, 12, NULL);
    check_draw(ctx, draw, generate_prefix(ctx, sizes, 1 + draw->seed % 2), &(CodegenOptions){0},
               ROUTE_JIT, 130);
}

TEST(all_of_them) {
    check_draws(ctx, 1000, 150, check_all_bound);
}

TEST(some_of_them) {
    check_draws(ctx, 2000, 20, check_some_bound);
}
