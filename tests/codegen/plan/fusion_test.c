/* Small products that start from an addend, spill over a diagonal, or fill padded temporaries. */
#include "tests/codegen/plan/formula.h"
#include "tests/support/build.h"

static const char *const FORMULAS[] = {
    "in A[m, n], B[n, m], Q[m, m]\nout C[m, m]\nC = Q + A * B",
    "in A[m, n], Q[m, m] symmetric\nout C[m, m] symmetric\nC = Q - A * A'",
    "in A[m, n], P[n, n] symmetric, Q[m, m] symmetric\nout C[m, m] symmetric\nC = A * P * A' + Q",
    "in A[m, n], B[n, n], Q[n, m]\nout C[m, n]\nC = Q' + A * B",
    "in A[m, n], B[n, n], Q[m, n], D[n, n]\nout C[m, n]\nC = (Q + A * B) * D",
    "in A[m, n], B[m, n]\ninout C[m, m] lower\nC = C + tril(A * B')",
    "in A[m, n], L[n, n] lower, Q[m, m] symmetric\nout C[m, m] upper\n"
    "let W = A * L\nC = triu(Q + W * W')",
    "in A[m, n], R[m, m] spd, B[m, n]\nout X[m, n]\nX = (R + A * A') \\ B",
    "in A[m, n], Q[m + n, m + n] symmetric\nout C[m + n, m + n] symmetric\n"
    "C = Q + blkdiag(A * A', A' * A)",
};

static Kernels kernels_of(Context *ctx, const char *assumption, const char *bound) {
    Kernels kernels = {0};
    for (int f = 0; f < COUNT_OF(FORMULAS); f++)
        PUSH(ctx, kernels,
             formula_kernel(ctx, string_format(ctx, "%s%s", assumption, FORMULAS[f]), bound));
    return kernels;
}

static CodegenOptions options_of(int turn) {
    return (CodegenOptions){.type = turn % 4 < 2 ? REAL_F64 : REAL_F32,
                            .layout = turn % 2 ? LAYOUT_COL : LAYOUT_ROW};
}

static const char *random_sizes(Context *ctx, Random *random, int largest) {
    return string_format(ctx, "m=%d,n=%d", (int)random_between(random, 0, largest),
                         (int)random_between(random, 0, largest));
}

TEST(bound_sizes) {
    Random random = {7};
    for (int turn = 0; turn < (test_is_sanitized() ? 2 : 8); turn++) {
        Kernels kernels = kernels_of(ctx, "", random_sizes(ctx, &random, turn < 6 ? 23 : 100));
        CodegenOptions options = options_of(turn);
        const Compiled *code = harness_compile_all(ctx, &kernels, &options, ROUTE_JIT);
        for (int k = 0; k < kernels.count; k++) harness_check(ctx, &code[k], NULL);
    }
}

TEST(sizes_bounded_by_an_assumption) {
    Random random = {8};
    Kernels kernels = kernels_of(ctx, "assume m <= 21, n <= 21\n", NULL);
    for (int turn = 1; turn < 3; turn++) {
        CodegenOptions options = options_of(turn);
        const Compiled *code = harness_compile_all(ctx, &kernels, &options, ROUTE_JIT);
        for (int k = 0; k < kernels.count; k++) {
            harness_check(ctx, &code[k], "m=21,n=21");
            for (int call = 0; call < 30; call++)
                harness_check(ctx, &code[k], random_sizes(ctx, &random, 21));
        }
    }
}
