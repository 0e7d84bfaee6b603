/* Random programs over the whole language, under random options. */
#include "tests/codegen/programs/support.h"

#include <stdio.h>

typedef struct {
    uint64_t seed;
    Route route;
} Draw;

static void check_draw(Context *ctx, void *data) {
    const Draw *draw = data;
    check_random_kernel(ctx, draw->seed, draw->route, test_is_heavy() ? 70 : 24);
}

static void check_seeds(Context *ctx, Route route, int count) {
    for (int i = 0; i < (test_is_heavy() ? 30 * count : count); i++) {
        Draw draw = {100000 * route + i, route};
        Context *scratch = context_new();
        REQUIRE(ctx, scratch, "out of memory");
        Failure failure = context_try(scratch, check_draw, &draw);
        if (failure != FAILURE_NONE)
            printf("\nseed %d: %s\n", (int)draw.seed, context_message(scratch));
        context_free(scratch);
        CU_ASSERT_EQUAL(failure, FAILURE_NONE);
    }
}

TEST(through_the_jit) {
    check_seeds(ctx, ROUTE_JIT, 12);
}

TEST(through_emitted_files) {
    Route last = test_is_heavy() ? ROUTE_OBJECT : ROUTE_GCC;
    for (Route route = ROUTE_GCC; route <= last; route++) check_seeds(ctx, route, 1);
}
