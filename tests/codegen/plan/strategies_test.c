/* Each rule of the planner saves the arithmetic that it should, and keeps the result. */
#include "tests/codegen/plan/formula.h"

#include <math.h>

#define M 1000.0
#define N 300.0

static const struct {
    const char *rule, *lines;
    double flops; /* an expert's, at m = M and n = N */
} RULES[] = {
    {"zero blocks", "in A[m, m], B[n, n], C[m + n, n]\nout X[m + n, n]\nX = blkdiag(A, B) * C",
     2 * (M * M + N * N) * N},
    {"identity", "in F[n, n]\ninout X[m + n, m]\nX = blkdiag(eye(m), F) * X", 2 * N *N *M},
    {"slice", "assume n <= m\nin A[m, m], B[m, m]\nout X[n, n]\nX = (A * B)[0:n, 0:n]",
     2 * N *N *M},
    {"diagonal of a product", "in A[n, m], B[m, n]\nout d[n]\nd = diag(A * B)", 2 * N *M},
    {"trace of a product", "in A[n, m], B[m, n]\nout d\nd = trace(A * B)", 2 * N *M},
    {"one Cholesky factor for a likelihood",
     "scalar s\nin K[m, m] spd, y[m]\nout d\nlet S = K + s^2 * eye(m)\nd = y' * (S \\ y) + "
     "logdet(S)",
     M *M *M / 3 + M *M},
    {"one LU for a solve and a determinant",
     "in A[m, m], y[m]\nout x[m]\nx = logdet(A') * (A \\ y)", 2 * M *M *M / 3 + 2 * M *M},
    {"determinant by blocks and factors",
     "in L[m, m] lower, S[n, n] spd\nout d\nd = logdet(blkdiag(L * L', S))", N *N *N / 3},
    {"triangle", "in L[m, m] lower, B[m, n]\nout X[m, n]\nX = L * B", M *M *N},
    {"symmetric result", "in A[m, n], w[m]\nout G[n, n]\nG = A' * diag(w) * A", N *N *M + N *M},
    {"order of a chain", "in A[m, n], B[n, m], x[m]\nout y[m]\ny = A * B * x", 4 * M *N},
    {"power times a vector", "in A[n, n], x[n]\nout y[n]\ny = A^4 * x", 8 * N *N},
    {"power by squares", "in A[n, n]\nout X[n, n]\nX = A^8", 6 * N *N *N},
    {"distribution", "scalar t\nin v[m]\ninout A[m, n]\nA = (eye(m) - t * v * v') * A", 4 * M *N},
    {"common factor", "in A[m, n], B[n, n], C[n, n]\nout X[m, n]\nX = A * B + A * C", 2 * M *N *N},
    {"common factor with scalars",
     "scalar s, t\nin A[m, n], B[n, n], C[n, n]\nout X[m, n]\nX = s * A * B + t * A * C",
     2 * M *N *N},
    {"shared transpose", "in A[n, n], P[n, n] symmetric\nout X[n, n]\nX = A * P + P * A'",
     2 * N *N *N},
    {"shared by two outputs",
     "in A[m, n], B[n, n], C[n, n]\nout X[m, n], Y[n, m]\nX = A * B\nY = C * B' * A'", 4 * M *N *N},
    {"constant factor", "in A[m, n]\nout X[m, n]\nX = A - ones(m, m) * A / 4", 4 * M *N},
    {"scaling", "in v[m], w[n]\ninout A[m, n]\nA = diag(v) * A * diag(w)", 2 * M *N},
    {"triangular solve", "in L[m, m] lower\ninout B[m, n]\nB = inv(L) * B", M *M *N},
    {"Cholesky", "in S[m, m] spd, b[m]\nout x[m]\nx = inv(S) * b", M *M *M / 3 + 2 * M *M},
    {"LU from the right", "in A[m, m], B[n, m]\nout X[n, m]\nX = B * inv(A)",
     2 * M *M *(M / 3 + N)},
    {"normal equations", "in A[m + n, n], y[m + n]\nout x[n]\nx = (A' * A) \\ (A' * y)",
     (M + N + N / 3) * N *N + 2 * (M + 2 * N) * N},
    {"block triangular solve",
     "in A[m, m], B[m, n], D[n, n] spd, b[m + n]\nout x[m + n]\nx = [A, B; zeros(n, m), D] \\ b",
     (2 * M * M * M + N * N * N) / 3 + 2 * (M * M + M * N + N * N)},
    {"block diagonal Cholesky",
     "in A[m, m] spd, B[n, n] spd\nout L[m + n, m + n] lower\nL = chol(blkdiag(A, B))",
     (M * M * M + N * N * N) / 3},
};

static void require_flops(Context *ctx, const char *what, const Kernel *kernel, double flops) {
    PlanAccount plan = plan_of(ctx, kernel);
    REQUIRE(ctx, plan.flops.value > 0.9 * flops && plan.flops.value < 1.02 * flops,
            "%s: %g flops, not %g\n%s", what, plan.flops.value, flops,
            explain_kernel(ctx, kernel, &CLASSICAL, false));
}

TEST(each_rule_reaches_an_experts_flops) {
    for (int r = 0; r < COUNT_OF(RULES); r++)
        require_flops(ctx, RULES[r].rule, formula_kernel(ctx, RULES[r].lines, "m=1000,n=300"),
                      RULES[r].flops);
}

TEST(each_rule_keeps_the_result) {
    Kernels kernels = {0};
    for (int r = 0; r < COUNT_OF(RULES); r++)
        PUSH(ctx, kernels, formula_kernel(ctx, RULES[r].lines, NULL));
    const Compiled *code = harness_compile_all(ctx, &kernels, &CLASSICAL, ROUTE_JIT);
    static const char *const SIZES[] = {"m=0,n=0", "m=3,n=0", "m=1,n=1", "m=9,n=5", "m=70,n=37"};
    for (int k = 0; k < kernels.count; k++)
        for (int s = 0; s < COUNT_OF(SIZES); s++) harness_check(ctx, &code[k], SIZES[s]);
}

TEST(the_examples_reach_an_experts_flops) {
    const struct {
        const char *file, *name, *sizes;
        double flops;
    } examples[] = {
        {"kalman", "propagate", "a=400,s=15,b=585", 2 * 15 * 15 * 1000 + 15 * 15 * 15},
        {"kalman", "slam_update", "before=1200,after=800", 4.0 * 2005 * 2005},
        {"products", "frechet_square", "n=1024", 3 * 2.0 * 1024 * 1024 * 1024},
        {"products", "gram", "m=4096,a=512,b=700,c=836", 4096.0 * 2048 * 2048},
        {"products", "schur", "n=2000,m=1000", 1e9 / 3 + 2e9 + 4e9},
        {"regions", "bands", "n=4000,p=16,q=16", 2 * 33 * 33 * 4000},
        {"regions", "convolve", "n=4000,m=1000", 2 * 4001 * 1001},
    };
    for (int e = 0; e < COUNT_OF(examples); e++)
        require_flops(ctx, examples[e].name,
                      example_kernel(ctx, examples[e].file, examples[e].name, examples[e].sizes),
                      examples[e].flops);
}

TEST(a_factor_taken_out_is_not_read_when_all_its_scalars_are_zero) {
    const Kernel *kernel = formula_kernel(ctx,
                                          "scalar s, t\nin A[m, n], B[n, n], C[n, n], D[m, n]\nout "
                                          "X[m, n]\nX = s * A * B + t * A * C + D",
                                          "m=40,n=30");
    REQUIRE(ctx, steps_with(plan_of(ctx, kernel), "A") == 1, "A is not taken out");
    const Compiled *code = harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT);
    static const char *const SCALARS[] = {"s=0,t=0", "s=0,t=2", "s=2,t=0", "s=2,t=3"};
    for (int s = 0; s < COUNT_OF(SCALARS); s++) harness_check(ctx, code, SCALARS[s]);
}

TEST(a_zero_scalar_that_went_into_a_sum_still_hides_the_other_factors) {
    static const char *const RESULTS[] = {"s * (A * A + B) * E", "s * (A + B) * inv(E)",
                                          "[E, E] * [s * A; s * B]"};
    for (int r = 0; r < COUNT_OF(RESULTS); r++) {
        const char *lines = string_format(
            ctx, "scalar s\nin A[n, n], B[n, n], E[n, n]\nout X[n, n]\nX = %s", RESULTS[r]);
        const Compiled *code =
            harness_compile(ctx, formula_kernel(ctx, lines, "m=0,n=4"), &CLASSICAL, ROUTE_JIT);
        double unread[16], x[16];
        for (int e = 0; e < 16; e++) unread[e] = x[e] = NAN;
        int status = code->call(NULL, (double[]){0}, (void *[]){unread, unread, unread, x},
                                (int64_t[]){4, 4, 4, 4}, NULL);
        for (int e = 0; e < 16; e++)
            REQUIRE(ctx, status == 0 && x[e] == 0, "%s: status %d, %g", RESULTS[r], status, x[e]);
        harness_check(ctx, code, "s=2");
    }
}
