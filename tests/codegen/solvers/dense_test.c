/* The classical product on packed panels: each way of blocking, and every edge of its tiles. */
#include "tests/support/harness.h"
#include "tests/support/test.h"

#include "symbolic/base/text.h"

static const char KERNELS[] = "kernel plain\nsize m, k, n\nscalar alpha, beta\n"
                              "in A[m, k], B[k, n]\ninout C[m, n]\nC = alpha * A * B + beta * C\n"
                              "kernel turned\nsize m, k, n\nin A[k, m], B[n, k]\nout C[m, n]\n"
                              "C = A' * B'\n";

static const char *const SHAPES[] = {
    "m=115,k=530,n=70",  /* several blocks each way */
    "m=13,k=300,n=800",  /* few rows */
    "m=1100,k=500,n=19", /* an a that is prefetched */
    "m=70,k=1500,n=11",  /* narrow */
    "m=900,k=3,n=700",   /* shared by rows */
    "m=50,k=190,n=1500", /* and by columns */
};

static void check_shapes(Context *ctx, const char *name, CodegenOptions options, Route route) {
    options.scheme_named = options.workspace_capped = true;
    const Compiled *code =
        harness_compile(ctx, harness_kernel(ctx, KERNELS, name, NULL), &options, route);
    for (int i = 0; i < COUNT_OF(SHAPES); i++) harness_check(ctx, code, SHAPES[i]);
    for (int m = 1; m <= 17; m++)
        harness_check(ctx, code,
                      string_format(ctx, "m=%d,k=%d,n=%d", 47 + m, 29 + m % 5, 40 + 3 * m));
}

TEST(panels_in_the_workspace) {
    CodegenOptions options = {.threads = 1, .max_workspace = 1 << 20};
    check_shapes(ctx, "plain", options, ROUTE_JIT);
    check_shapes(ctx, "turned", options, ROUTE_GCC);
}

TEST(panels_on_threads) {
    CodegenOptions options = {.threads = 2, .max_workspace = 1 << 20, .type = REAL_F32};
    check_shapes(ctx, "plain", options, ROUTE_JIT);
}

TEST(panels_on_the_stack) {
    check_shapes(ctx, "turned", (CodegenOptions){.threads = 2, .leaf = LEAF_GENERATED}, ROUTE_JIT);
}
