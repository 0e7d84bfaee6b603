/* Random programs in the default configuration, whose sizes are unbound but assumed to be small. */
#include "tests/codegen/programs/draws.h"

static void check_assumed(Context *ctx, Draw *draw) {
    static const int LIMITS[] = {1, 3, 6, 6, 13, 30, 30, 64, 64};
    int most = LIMITS[random_between(&draw->random, 0, COUNT_OF(LIMITS) - 1)];
    draw->generated.text = string_format(ctx, "%sassume m <= %d, n <= %d, p <= %d\n",
                                         draw->generated.text, most, most, most);
    check_draw(ctx, draw, NULL, &(CodegenOptions){0}, ROUTE_JIT, most);
}

TEST(up_to_their_limits) {
    check_draws(ctx, 4000, 70, check_assumed);
}
