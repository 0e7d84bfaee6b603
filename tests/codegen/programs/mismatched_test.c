/* Both kernels of mismatched.sb, compiled once with no size bound, under every order of cuts. */
#include "tests/codegen/programs/support.h"

typedef struct {
    int count, places[5];
} Cuts;

/* The extent is the last place. block_product cuts n, m, m and p; block_sum n, m, n and m. */
static void check_all_cuts(Context *ctx, const Compiled *code, Cuts n, Cuts m, Cuts p) {
    bool is_product = strcmp(code->kernel->name, "block_product") == 0;
    Cuts third = is_product ? m : n, fourth = is_product ? p : m;
    for (int q = 0; q < n.count; q++)
        for (int r = 0; r < m.count; r++)
            for (int s = 0; s < third.count; s++)
                for (int t = 0; t < fourth.count; t++)
                    harness_check(ctx, code,
                                  string_format(ctx, "n=%d,m=%d,p=%d,q=%d,r=%d,s=%d,t=%d",
                                                n.places[n.count - 1], m.places[m.count - 1],
                                                p.places[p.count - 1], n.places[q], m.places[r],
                                                third.places[s], fourth.places[t]));
}

static void check_route(Context *ctx, Route route) {
    if (test_is_sanitized()) {
        test_skip("emitted code is not sanitized");
        return;
    }
    Kernels kernels = {0};
    add_kernels(ctx, &kernels, project_file(ctx, "examples/mismatched.sb"));
    REQUIRE(ctx, kernels.count == 2, "%d kernels", kernels.count);
    /* The code for each further target takes the C compiler seconds. */
    CodegenOptions options = {.target = test_is_heavy() ? NULL : target_of(TARGET_GENERIC)};
    const Compiled *codes = harness_compile_all(ctx, &kernels, &options, route);
    Cuts none = {1, {0}}, three = {4, {0, 1, 2, 3}}, four = {5, {0, 1, 2, 3, 4}};
    for (const Compiled *code = codes; code < codes + kernels.count; code++) {
        check_all_cuts(ctx, code, three, four, three);
        check_all_cuts(ctx, code, none, three, three);
        check_all_cuts(ctx, code, three, none, three);
        check_all_cuts(ctx, code, three, three, none);
        check_all_cuts(ctx, code, (Cuts){3, {9, 30, 43}}, (Cuts){4, {0, 17, 18, 37}},
                       (Cuts){2, {25, 51}});
        harness_check(ctx, code, "n=201,m=190,p=170,q=77,r=41,s=150,t=99");
        harness_check(ctx, code, "n=201,m=190,p=170,q=177,r=141,s=50,t=9");
    }
}

TEST(as_c) {
    check_route(ctx, ROUTE_GCC);
}

TEST(as_llvm_ir) {
    check_route(ctx, ROUTE_LLVM_TEXT);
}
