/* Which calls reach BLAS. */
#include "tests/support/harness.h"
#include "tests/support/test.h"

#include <dlfcn.h>
#include <string.h>

int openblas_get_num_threads(void);

typedef void Gemm(int layout, int turn_a, int turn_b, int m, int n, int k, double alpha,
                  const double *a, int lda, const double *b, int ldb, double beta, double *c,
                  int ldc);

typedef struct {
    int count, unlike_first;
    int first[3];
} Calls;

static Calls gemm_calls;

__attribute__((visibility("default"))) Gemm cblas_dgemm;

void cblas_dgemm(int layout, int turn_a, int turn_b, int m, int n, int k, double alpha,
                 const double *a, int lda, const double *b, int ldb, double beta, double *c,
                 int ldc) {
    const int sizes[] = {m, n, k};
    if (gemm_calls.count++ == 0) memcpy(gemm_calls.first, sizes, sizeof sizes);
    gemm_calls.unlike_first += memcmp(gemm_calls.first, sizes, sizeof sizes) != 0;
    union {
        void *address;
        Gemm *call;
    } real = {dlsym(RTLD_NEXT, "cblas_dgemm")};
    real.call(layout, turn_a, turn_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
}

static const char KERNELS[] = "kernel plain\nsize n\nin A[n, n], B[n, n]\nout C[n, n]\nC = A * B\n"
                              "kernel blocks\nsize n, q, t\n"
                              "in A1[q, n], A2[n - q, n], B1[n, t], B2[n, n - t]\nout C[n, n]\n"
                              "C = [A1; A2] * [B1, B2]\n"
                              "kernel triangle\nsize n\nin A[n, n] upper, B[n, n]\nout C[n, n]\n"
                              "C = A * B\n"
                              "kernel gram\nsize n\nin A[n, n]\nout C[n, n]\nC = A' * A\n";

static Calls calls_of(Context *ctx, const char *name, const char *sizes, CodegenOptions options) {
    const Compiled *code =
        harness_compile(ctx, harness_kernel(ctx, KERNELS, name, sizes), &options, ROUTE_JIT);
    gemm_calls = (Calls){0};
    harness_check(ctx, code, NULL);
    return gemm_calls;
}

static CodegenOptions over_blas(Context *ctx, const char *scheme) {
    return (CodegenOptions){.scheme_named = true,
                            .scheme = scheme_resolve(ctx, scheme),
                            .leaf = LEAF_BLAS,
                            .threads = 1};
}

static void require_equal_calls(Context *ctx, Calls calls, int count, int side) {
    const int sizes[] = {side, side, side};
    REQUIRE(ctx,
            calls.count == count && calls.unlike_first == 0 &&
                memcmp(calls.first, sizes, sizeof sizes) == 0,
            "%d calls, %d of them unlike %d x %d x %d", calls.count, calls.unlike_first,
            calls.first[0], calls.first[1], calls.first[2]);
}

TEST(a_named_scheme_makes_one_call_for_each_of_its_products) {
    CodegenOptions options = over_blas(ctx, "strassen*laderman");
    require_equal_calls(ctx, calls_of(ctx, "plain", "n=600", options), 161, 100);
    require_equal_calls(ctx, calls_of(ctx, "plain", "n=6", options), 161, 1);
}

TEST(blocks_are_one_product_under_a_scheme_and_pairs_without) {
    const char *sizes = "n=64,q=10,t=50";
    require_equal_calls(ctx, calls_of(ctx, "blocks", sizes, over_blas(ctx, "strassen")), 7, 32);
    CU_ASSERT_EQUAL(calls_of(ctx, "blocks", sizes, over_blas(ctx, "classical")).count, 4);
}

TEST(the_kind_of_leaf_is_honoured) {
    CU_ASSERT_EQUAL(calls_of(ctx, "plain", "n=4", (CodegenOptions){.leaf = LEAF_BLAS}).count, 1);
    CodegenOptions generated = {.leaf = LEAF_GENERATED, .workspace_capped = true};
    CU_ASSERT_EQUAL(calls_of(ctx, "plain", "n=90", generated).count, 0);
}

TEST(triangles_have_calls_of_their_own) {
    CodegenOptions options = over_blas(ctx, "classical");
    CU_ASSERT_EQUAL(calls_of(ctx, "triangle", "n=120", options).count, 0);
    CU_ASSERT_EQUAL(calls_of(ctx, "gram", "n=120", options).count, 0);
}

TEST(blas_is_passed_over_if_it_has_too_many_threads) {
    int threads = openblas_get_num_threads();
    bool passed_over = threads > 1 && target_of_host()->kind != TARGET_GENERIC;
    CodegenOptions options = {.threads = 1, .workspace_capped = true};
    CU_ASSERT_EQUAL(calls_of(ctx, "plain", "n=150", options).count, passed_over ? 0 : 1);
    CU_ASSERT_EQUAL(openblas_get_num_threads(), threads);
}
