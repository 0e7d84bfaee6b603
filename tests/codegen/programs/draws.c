#include "tests/codegen/programs/draws.h"

#include <stdio.h>
#include <stdlib.h>

enum { HEAVY_FACTOR = 30 };

typedef struct {
    int seed;
    void (*check)(Context *ctx, Draw *draw);
} SeededCheck;

static void draw_and_check(Context *ctx, void *data) {
    const SeededCheck *job = data;
    Draw draw = {job->seed, {(uint64_t)job->seed}};
    int features =
        draw.seed % 2 ? WITH_EVERYTHING : (int)random_between(&draw.random, 0, WITH_EVERYTHING);
    int depth = (int)random_between(&draw.random, 1, 3);
    draw.generated = generate_kernel(ctx, &draw.random, "random_kernel", depth, features);
    job->check(ctx, &draw);
}

void check_draws(Context *ctx, int first, int count, void (*check)(Context *ctx, Draw *draw)) {
    int last = first + (test_is_heavy() ? HEAVY_FACTOR * count : count) - 1;
    const char *asked = getenv("SYMBLOCK_TEST_SEEDS");
    if (asked) {
        char *end = NULL;
        first = last = (int)strtol(asked, &end, 10);
        if (*end == '-') last = (int)strtol(end + 1, &end, 10);
        REQUIRE(ctx, end != asked && !*end && first <= last,
                "SYMBLOCK_TEST_SEEDS is '%s', not FIRST-LAST", asked);
    }
    for (SeededCheck job = {first, check}; job.seed <= last; job.seed++)
        if (!check_apart(ctx, draw_and_check, &job)) printf("That was seed %d.\n", job.seed);
}

const char *draw_large_sizes(Context *ctx, Draw *draw, int64_t largest) {
    Text fixed = {.ctx = ctx};
    for (int i = 0; i < draw->generated.sizes.count && !draw->generated.sizes.items[i].is_cut; i++)
        text_add(&fixed, "%s=%lld,", draw->generated.sizes.items[i].variable->name,
                 (long long)random_between(&draw->random, largest / 2, largest));
    return generate_settings(ctx, &draw->random, &draw->generated, largest, text_string(&fixed));
}

void check_draw(Context *ctx, Draw *draw, const char *bound, const CodegenOptions *options,
                Route route, int64_t largest) {
    /* A run at tiny sizes costs little beside the compilation. With all sizes bound, only the
     * scalars and the placement in memory vary. */
    enum { ROUNDS = 40, BOUND_ROUNDS = 3 };
    const Kernel *kernel = harness_kernel(ctx, draw->generated.text, NULL, bound);
    const Compiled *code = harness_compile(ctx, kernel, options, route);
    int rounds = kernel->sizes.count > 0 ? ROUNDS : BOUND_ROUNDS;
    for (int round = 0; round < rounds; round++)
        harness_check(ctx, code,
                      generate_settings(ctx, &draw->random, &draw->generated,
                                        reach_of_round(round, rounds, largest), bound));
    if (kernel->bound.count == 0) harness_check(ctx, code, draw_large_sizes(ctx, draw, largest));
}
