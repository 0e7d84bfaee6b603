/* Sums that a product forms a panel at a time. */
#include "tests/codegen/plan/formula.h"
#include "tests/support/build.h"

static const struct {
    const char *declarations, *statements;
} SUMS[] = {
    {"in A[m, n], B[m, n], x[n]\nout y[m]", "y = (A - B) * x"},
    {"scalar s, t\nin A[m, n], B[n, m], x[m]\ninout y[n]",
     "y = s * ((A - s * t * B')' * x) + t * y"},
    {"in X[m, n], mu[n]\nout C[n, n] symmetric",
     "let D = X - ones(m, 1) * mu'\nC = D' * D / (m + 1)"},
    {"in X[m, n], mu[m]\nout C[m, m]", "let D = X - mu * ones(1, n)\nC = D * D'"},
    {"scalar s\nin A[m, n], B[m, n], Y[n, 70]\nout Z[m, 70]", "Z = ((A + B) / s) * Y"},
    {"in X[m, n], Y[m, 9], x[n], y[9]\nout C[n, 9]",
     "C = (X - ones(m, 1) * x')' * (Y - ones(m, 1) * y')"},
    {"scalar s\nin A[n, n], U[n, n] upper, Y[m, n]\nout Z[m, n]", "Z = Y * (A - U - s * eye(n))"},
    {"in A[m, n], B[n, n], C[m + n, n], x[n]\nout y[m + n]", "y = ([A; B] - C) * x"},
    {"scalar s, t\nin A[m, n], mu[n], x[n]\ninout y[1, m]",
     "y = s * (x' * (t * (A - ones(m, 1) * mu'))') - t * y"},
    {"in A[n, n], B[n, n]\nout X[n, n] upper", "let D = A - B\nX = D * D"},
};

static Kernels sum_kernels(Context *ctx, const char *bound) {
    Kernels kernels = {0};
    for (int s = 0; s < COUNT_OF(SUMS); s++)
        PUSH(ctx, kernels,
             formula_kernel(ctx,
                            string_format(ctx, "%s\n%s", SUMS[s].declarations, SUMS[s].statements),
                            bound));
    return kernels;
}

TEST(a_sum_as_a_factor_needs_neither_a_temporary_nor_workspace) {
    Kernels kernels = sum_kernels(ctx, "m=3000,n=500");
    CodegenOptions options = {.workspace_capped = true};
    for (int k = 0; k < kernels.count; k++) {
        Account account = account_of(ctx, kernels.items[k], &options);
        REQUIRE(ctx,
                account.plans.items->temporaries.value == 0 &&
                    account.plans.items->workspace.value == 0,
                "%s", account_text(ctx, &account));
    }
}

TEST(panels_cover_every_shape) {
    static const char *const SIZES[] = {"m=0,n=5",   "m=5,n=0",   "m=1,n=1",    "m=9,n=7,s=1,t=0",
                                        "m=3,n=230", "m=211,n=3", "m=150,n=131"};
    static const int64_t CAPS[] = {-1, 0, 70000};
    Kernels kernels = sum_kernels(ctx, NULL);
    for (int c = 0; c < COUNT_OF(CAPS); c++) {
        CodegenOptions options = CLASSICAL;
        options.workspace_capped = CAPS[c] >= 0;
        options.max_workspace = CAPS[c];
        options.layout = c == 2 ? LAYOUT_COL : LAYOUT_ROW;
        const Compiled *code = harness_compile_all(ctx, &kernels, &options, ROUTE_JIT);
        for (int k = 0; k < kernels.count; k++)
            for (int s = 0; s < COUNT_OF(SIZES); s++) harness_check(ctx, &code[k], SIZES[s]);
        harness_check(ctx, &code[0], "m=13,n=2500");
        harness_check(ctx, &code[1], "m=13,n=2500");
        harness_check(ctx, &code[2], "m=2500,n=13");
    }
}

TEST(bound_panels_compile_as_c) {
    Kernels kernels = sum_kernels(ctx, "m=131,n=101");
    CodegenOptions options = {REAL_F32};
    const Compiled *code =
        harness_compile_all(ctx, &kernels, &options, test_is_sanitized() ? ROUTE_JIT : ROUTE_GCC);
    for (int k = 0; k < kernels.count; k++) harness_check(ctx, &code[k], NULL);
}

TEST(a_sum_that_the_product_overwrites_is_formed_first) {
    const Kernel *kernel =
        formula_kernel(ctx, "in B[m, n], Y[n, n]\ninout A[m, n]\nA = (A - B) * Y", "m=90,n=110");
    CodegenOptions options = {.workspace_capped = true};
    harness_check(ctx, harness_compile(ctx, kernel, &options, ROUTE_JIT), NULL);
}
