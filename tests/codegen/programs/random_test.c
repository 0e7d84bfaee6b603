/* Random programs under random options, with none, some or all of their sizes bound. */
#include "tests/codegen/programs/draws.h"

enum { SEEDS_OF_A_ROUTE = 100000 };

static void check_under_options(Context *ctx, Draw *draw) {
    int64_t largest = test_is_heavy() ? 70 : 24;
    Random *random = &draw->random;
    CodegenOptions options = random_options(ctx, random);
    int64_t bound_counts[] = {0, draw->generated.sizes.count, random_between(random, 1, 3)};
    const char *sizes = generate_settings(ctx, random, &draw->generated,
                                          random_between(random, 0, 1) ? largest : 6, NULL);
    check_draw(ctx, draw, generate_prefix(ctx, sizes, (int)bound_counts[draw->seed % 3]), &options,
               (Route)(draw->seed / SEEDS_OF_A_ROUTE % ROUTE_COUNT), largest);
}

TEST(through_the_jit) {
    check_draws(ctx, 0, 12, check_under_options);
}

TEST(through_emitted_files) {
    Route last = test_is_heavy() ? ROUTE_OBJECT : ROUTE_GCC;
    for (Route route = ROUTE_GCC; route <= last; route++)
        check_draws(ctx, SEEDS_OF_A_ROUTE * (int)route, 1, check_under_options);
}

static void check_under_rewrite(Context *ctx, Draw *draw) {
    CodegenOptions options = {.rewrite = draw->seed % 2 ? REWRITE_NONE : REWRITE_ANY};
    const char *sizes = generate_settings(ctx, &draw->random, &draw->generated, 9, NULL);
    check_draw(ctx, draw, sizes, &options, ROUTE_JIT, 9);
}

TEST(under_the_other_rewrites) {
    check_draws(ctx, 7000, 60, check_under_rewrite);
}
