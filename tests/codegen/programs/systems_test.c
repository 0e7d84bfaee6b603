/* The kernels of systems.sb, at orders and widths that enter each shape of tile. */
#include "tests/codegen/programs/support.h"

static Kernels systems(Context *ctx, const char *assumption) {
    const Source *file = project_file(ctx, "tests/codegen/programs/systems.sb");
    Text text = {.ctx = ctx};
    for (const char *line = file->text; *line; line = strchr(line, '\n') + 1)
        text_add(&text, "%.*s\n%s", (int)strcspn(line, "\n"), line,
                 strncmp(line, "size", 4) == 0 ? assumption : "");
    Kernels kernels = {0};
    add_kernels(ctx, &kernels,
                source_decode(ctx, "systems.sb", (Bytes){(void *)text_string(&text), text.length}));
    return kernels;
}

static void check_bound(Context *ctx, CodegenOptions options, const char *sizes) {
    Kernels kernels = systems(ctx, "");
    for (int k = 0; k < kernels.count; k++)
        kernels.items[k] = harness_bind(ctx, kernels.items[k], sizes);
    const Compiled *codes = harness_compile_all(ctx, &kernels, &options, ROUTE_JIT);
    for (int k = 0; k < kernels.count; k++) harness_check(ctx, &codes[k], "seed=1");
}

TEST(with_sizes_bound) {
    check_bound(ctx, (CodegenOptions){.layout = LAYOUT_COL}, "n=3,m=13");
    check_bound(ctx, (CodegenOptions){.layout = LAYOUT_COL}, "n=14,m=3");
    check_bound(ctx, (CodegenOptions){0}, "n=37,m=18");
    check_bound(ctx, (CodegenOptions){REAL_F32, LAYOUT_COL}, "n=43,m=6");
    check_bound(ctx, (CodegenOptions){.layout = LAYOUT_COL, .threads = 1}, "n=128,m=1");
}

static void check_assumed(Context *ctx, CodegenOptions options) {
    Kernels kernels = systems(ctx, "assume n <= 32\nassume m <= 32\n");
    const Compiled *codes = harness_compile_all(ctx, &kernels, &options, ROUTE_JIT);
    for (int k = 0; k < kernels.count; k++)
        for (int n = 0; n <= 32; n++)
            harness_check(ctx, &codes[k], string_format(ctx, "n=%d,m=%d", n, (7 * n + 2) % 33));
}

TEST(with_sizes_assumed_small) {
    check_assumed(ctx, (CodegenOptions){.layout = LAYOUT_COL});
    check_assumed(ctx, (CodegenOptions){REAL_F32});
    check_assumed(ctx, (CodegenOptions){.layout = LAYOUT_COL, .target = target_of(TARGET_GENERIC)});
}

TEST(an_update_and_its_factorisation_are_one_pass) {
    const Kernel *kernel = harness_bind(ctx, systems(ctx, "").items[0], "n=40,m=30");
    const char *plan = explain_kernel(ctx, kernel, &(CodegenOptions){.layout = LAYOUT_COL}, false);
    int fused = 0;
    for (const char *at = plan; (at = strstr(at + 1, "in the tiles of"));) fused++;
    REQUIRE(ctx, fused == 3, "%s", plan);
}
