#include "symbolic/base/json.h"
#include "tests/codegen/plan/formula.h"

#include <string.h>

static json_t *explained(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    const char *text = explain_kernel(ctx, kernel, options, true);
    json_t *json = json_loads(text, 0, NULL);
    REQUIRE(ctx, json, "%s", text);
    return json_owned(ctx, json);
}

TEST(json_has_the_figures_of_the_compiled_code) {
    const Kernel *kernel = example_kernel(ctx, "products", "frechet_square", "n=512");
    CodegenOptions options = CLASSICAL;
    options.scheme = scheme_resolve(ctx, "strassen");
    json_int_t n, dense, flops, workspace;
    double growth;
    const char *leaf;
    int failed = json_unpack(explained(ctx, kernel, &options), "{s{sI} sI s[{sI sI sF s[{ss}]}!]}",
                             "sizes", "n", &n, "dense_flops", &dense, "plans", "flops", &flops,
                             "workspace", &workspace, "growth", &growth, "steps", "leaf", &leaf);
    REQUIRE(ctx, !failed && n == 512 && dense == 16 * n * n * n, "the fields");
    REQUIRE(ctx,
            flops == 6 * n * n * n / 8 * 7 && strstr(leaf, "strassen") && growth > 14 &&
                growth < 15,
            "%lld flops, growth %g, by %s", flops, growth, leaf);
    size_t bytes = harness_compile(ctx, kernel, &options, ROUTE_JIT)->workspace(NULL);
    REQUIRE(ctx, bytes > 0 && bytes == (size_t)workspace, "%zu, not %lld", bytes, workspace);
}

TEST(unbound_sizes_give_formulas) {
    const Kernel *kernel = example_kernel(ctx, "products", "schur", NULL);
    const char *formula;
    int failed = json_unpack(explained(ctx, kernel, &CLASSICAL), "{s{sn} sn s[{sn ss}]}", "sizes",
                             "n", "dense_flops", "plans", "flops", "flops_formula", &formula);
    REQUIRE(ctx, !failed && strcmp(formula, "n^2 m + n m^2 + 1/3 m^3") == 0, "%s",
            failed ? "" : formula);
}

TEST(the_text_says_what_and_why) {
    const Kernel *kernel = example_kernel(ctx, "products", "schur", "n=200,m=100");
    const char *text = explain_kernel(ctx, kernel, &CLASSICAL, false);
    static const char *const PARTS[] = {"n = 200, m = 100",
                                        "chol(",
                                        "flops      6.4 Mflop",
                                        "dense      12.7 Mflop, 2.0 times as many",
                                        "workspace",
                                        "entry by entry",
                                        "Cholesky for a definite matrix"};
    for (int p = 0; p < COUNT_OF(PARTS); p++)
        REQUIRE(ctx, strstr(text, PARTS[p]), "no '%s' in\n%s", PARTS[p], text);
}
