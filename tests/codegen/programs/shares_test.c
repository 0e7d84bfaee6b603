/* Long loops on several threads. */
#include "tests/codegen/programs/support.h"

static const char TEXT[] =
    "kernel batch\nsize N, n\nin A[N][n, n], V[N][n, n] spd, x[N][n], M[n, n] spd\n"
    "out y[N][n], total\ninout S[n, n] symmetric, L[n, n] lower, B[n, n] band(1, 2)\n"
    "for r in 0:2\nfor k in reverse(r:N step 2)\n"
    "y[k] = V[k] \\ (M \\ x[k])\nS += A[k] * A[k]'\nL -= A[k]\nB += A[k]'\ntotal += x[k]' * x[k]\n"
    "end\nend\n"
    "kernel reduce\nsize N, n\nin A[N][n, n], V[N][n, n] spd\ninout X[n, n]\nscalar sign\n"
    "X[:1, :] = 2 * X[:1, :]\nassume n >= 1\nX += sum(A[k] * chol(sign * V[k]) for k in 0:N)\n"
    "kernel chain\nsize N, n\nin A[N][n, n]\ninout x[N + 1][n]\n"
    "for k in 0:N\nx[k + 1] = x[k] / 2 + A[k] * x[k + 1]\nend\n";

static bool has_threads(Context *ctx, const char *name, const char *sizes, int threads) {
    const Kernel *kernel = harness_kernel(ctx, TEXT, name, sizes);
    CodegenOptions options = {.threads = threads, .target = target_of(TARGET_GENERIC)};
    return strstr(ir_to_c(compile_kernels(ctx, &(Kernels){&kernel, 1, 1}, &options), NULL),
                  "run_shares");
}

TEST(only_long_loops_of_independent_turns_take_threads) {
    CU_ASSERT(has_threads(ctx, "batch", "n=4,N=10000", 2));
    CU_ASSERT(!has_threads(ctx, "batch", "n=4,N=10000", 1));
    CU_ASSERT(!has_threads(ctx, "batch", "n=4,N=20", 2));
    CU_ASSERT(!has_threads(ctx, "chain", "n=4,N=100000", 2));
}

TEST(results_are_right) {
    for (Layout layout = LAYOUT_ROW; layout <= LAYOUT_COL; layout++) {
        CodegenOptions options = {.layout = layout, .threads = 3, .target = target_of_host()};
        const char *bound = layout == LAYOUT_ROW ? NULL : "n=5";
        Route route = layout == LAYOUT_ROW ? ROUTE_JIT : ROUTE_GCC;
        const Compiled *batch =
            harness_compile(ctx, harness_kernel(ctx, TEXT, "batch", bound), &options, route);
        const Compiled *reduce =
            harness_compile(ctx, harness_kernel(ctx, TEXT, "reduce", bound), &options, route);
        static const char *const SETTINGS[] = {"n=5,N=0,sign=1", "n=5,N=7,sign=1",
                                               "n=5,N=9001,sign=1", "n=5,N=9000,sign=-1"};
        for (int s = 0; s < COUNT_OF(SETTINGS); s++) {
            harness_check(ctx, batch, SETTINGS[s]);
            harness_check(ctx, reduce, SETTINGS[s]);
        }
    }
}

static double total_of(Context *ctx, const Compiled *code, const double *x, int64_t count) {
    double total = 0;
    int status =
        code->call(&count, NULL, (void *[]){(void *)x, &total}, (int64_t[]){0, 0, 2}, NULL);
    REQUIRE(ctx, status == 0, "status %d", status);
    return total;
}

TEST(a_sum_is_the_same_on_any_threads) {
    enum { COUNT = 400000 };
    const Kernel *kernel = harness_kernel(
        ctx, "size N\nin x[N][2]\nout s\ns = sum(x[k]' * x[k] for k in 0:N)", NULL, NULL);
    double *x = NEW_ARRAY(ctx, double, 2 * COUNT), totals[4];
    Random random = {1};
    for (int e = 0; e < 2 * COUNT; e++) x[e] = random_real(&random);
    for (int threads = 1; threads <= 3; threads++) {
        const Compiled *code =
            harness_compile(ctx, kernel, &(CodegenOptions){.threads = threads}, ROUTE_JIT);
        totals[threads] = total_of(ctx, code, x, COUNT);
        for (int call = 0; call < 10; call++)
            CU_ASSERT(total_of(ctx, code, x, COUNT) == totals[threads]);
    }
    CU_ASSERT(totals[2] == totals[3]);
    CU_ASSERT_DOUBLE_EQUAL(totals[1], totals[2], 1e-6);
}
