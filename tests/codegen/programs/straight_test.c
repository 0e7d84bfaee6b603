/* Kernels small enough to be straight-line code. pivots_test.c has their exceptional solves. */
#include "tests/codegen/programs/draws.h"

static bool is_straight(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    return strstr(explain_kernel(ctx, kernel, options, false), "straight-line code") != NULL;
}

static int straight_count;

static void check_tiny(Context *ctx, Draw *draw) {
    Random *random = &draw->random;
    CodegenOptions options = {(RealType)random_between(random, 0, 1),
                              (Layout)random_between(random, 0, 1),
                              (Rewrite)random_between(random, 0, 2), .host_only = true};
    if (draw->seed % 4 == 0) options.target = target_of(TARGET_GENERIC);
    if (draw->seed % 3 == 0)
        draw->generated =
            generate_kernel(ctx, random, "random_kernel", 2, WITH_EVERYTHING | WITH_FUNCTIONS);
    int64_t reach = random_between(random, 2, 7);
    const char *sizes = draw_large_sizes(ctx, draw, reach);
    const char *bound = generate_prefix(ctx, sizes, draw->generated.sizes.count);
    const Kernel *kernel = harness_kernel(ctx, draw->generated.text, NULL, bound);
    if (!is_straight(ctx, kernel, &options)) return;
    straight_count++;
    const Compiled *code = harness_compile(ctx, kernel, &options, ROUTE_JIT);
    for (int round = 0; round < 6; round++)
        harness_check(ctx, code, generate_settings(ctx, random, &draw->generated, reach, bound));
}

TEST(random_programs) {
    enum { DRAWS = 150 };
    check_draws(ctx, 7000, DRAWS, check_tiny);
    REQUIRE(ctx, straight_count > DRAWS / 2, "only %d were straight-line code", straight_count);
}

TEST(filters_through_every_route) {
    static const char *const CASES[][2] = {{"imu_propagate", "c=0"}, {"riccati", "nx=4,nu=1"},
                                           {"landmark", "c=24"},     {"joseph", "n=4,m=2"},
                                           {"rotate", "n=3"},        {"invert", "n=4"}};
    const Program *program = program_parse(ctx, project_file(ctx, "examples/robotics.sb"));
    CodegenOptions options = {.layout = LAYOUT_COL};
    Kernels kernels = {0};
    for (int c = 0; c < COUNT_OF(CASES); c++) {
        PUSH(ctx, kernels,
             harness_bind(ctx, program_kernel(ctx, program, CASES[c][0]), CASES[c][1]));
        REQUIRE(ctx, is_straight(ctx, kernels.items[c], &options), "%s has loops", CASES[c][0]);
    }
    for (Route route = ROUTE_JIT; route <= ROUTE_CLANG; route++) {
        const Compiled *codes = harness_compile_all(ctx, &kernels, &options, route);
        for (int c = 0; c < kernels.count; c++) harness_check(ctx, &codes[c], "seed=1");
        harness_check(ctx, &codes[0], "dt=0");
    }
}
