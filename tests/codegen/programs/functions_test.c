/* Built-in and user functions: against the naive evaluator, which shares the checker's reading of
 * them, and against values worked out here, which share nothing. */
#include "tests/codegen/programs/draws.h"

#include "codegen/routines/kernel/constants.h"

static Kernels functions(Context *ctx) {
    Kernels kernels = {0};
    add_kernels(ctx, &kernels, project_file(ctx, "tests/codegen/programs/functions.sb"));
    return kernels;
}

TEST(with_sizes_unbound) {
    Kernels kernels = functions(ctx);
    check_kernels(ctx, &kernels, &(CodegenOptions){0}, ROUTE_JIT, 14, 90);
    if (test_is_heavy()) check_under_random_options(ctx, &kernels);
}

TEST(with_sizes_bound) {
    Kernels kernels = functions(ctx);
    Random random = {3};
    check_bound_kernels(ctx, &random, &kernels, &(CodegenOptions){0}, ROUTE_JIT, 4);
    CodegenOptions other = {.type = REAL_F32, .layout = LAYOUT_COL};
    check_bound_kernels(ctx, &random, &kernels, &other, ROUTE_JIT, 70);
}

TEST(as_emitted_c) {
    Kernels kernels = functions(ctx);
    CodegenOptions options = quick_options();
    for (int single = 0; single < 2; single++) {
        options.type = single ? REAL_F32 : REAL_F64;
        check_kernels(ctx, &kernels, &options, single ? ROUTE_CLANG : ROUTE_GCC, 6, 40);
    }
}

static void check_with_functions(Context *ctx, Draw *draw) {
    Random *random = &draw->random;
    draw->generated = generate_kernel(ctx, random, "random_kernel", 1 + draw->seed % 2,
                                      WITH_EVERYTHING | WITH_FUNCTIONS);
    CodegenOptions options = {.type = draw->seed % 3 ? REAL_F64 : REAL_F32,
                              .layout = draw->seed % 5 < 2 ? LAYOUT_COL : LAYOUT_ROW};
    const char *sizes = generate_settings(ctx, random, &draw->generated, 20, NULL);
    int bound = draw->seed % 4 == 3 ? 0 : draw->generated.sizes.count;
    check_draw(ctx, draw, generate_prefix(ctx, sizes, bound), &options, ROUTE_JIT, 20);
}

TEST(in_random_programs) {
    check_draws(ctx, 9000, 24, check_with_functions);
}

/* A kernel of one input A, n x n, and one output y, a column. */
typedef struct {
    const Compiled *code;
    Naive *inputs;
    Dense a, y;
} Probe;

static const Compiled *probe_code(Context *ctx, const char *structure, int count,
                                  const char *formula, RealType type) {
    const char *text = string_format(
        ctx, "function second(x, y) = y\nsize n\nassume n >= 3\nin A[n, n] %s\nout y[%d]\ny = %s\n",
        structure, count, formula);
    return harness_compile(ctx, harness_kernel(ctx, text, NULL, NULL),
                           &(CodegenOptions){.type = type}, ROUTE_JIT);
}

/* A is `rest` but for its diagonal. */
static Probe probe_new(Context *ctx, const Compiled *code, int n, long double diagonal,
                       long double rest) {
    Naive *inputs = naive_new(ctx, code->kernel, string_format(ctx, "n=%d", n), &(Random){1});
    Probe probe = {code, inputs, inputs->operands[0], inputs->operands[1]};
    for (int at = 0; at < n * n; at++) probe.a.entries[at].value = at % (n + 1) ? rest : diagonal;
    return probe;
}

static int probe_run(Context *ctx, Probe probe) {
    return harness_run(ctx, probe.code, probe.inputs, probe.inputs->operands);
}

static void require_result(Context *ctx, Probe probe, const long double *wanted, int count) {
    REQUIRE(ctx, probe_run(ctx, probe) == KERNEL_OK, "%s", harness_describe(ctx, probe.code));
    bool is_single = probe.code->options.type == REAL_F32;
    REQUIRE(ctx, count == probe.y.rows, "%d values", count);
    for (int i = 0; i < count; i++) {
        long double got = probe.y.entries[i].value, exact = wanted[i];
        bool is_near = isfinite(exact) ? fabsl(got - exact) <= 100 * roundoff_of(is_single, exact)
                                       : got == exact || (isnan(got) && isnan(exact));
        REQUIRE(ctx, is_near, "y[%d] is %Lg, not %Lg, in %s", i, got, exact,
                harness_describe(ctx, probe.code));
    }
}

#define REQUIRE_VALUES(ctx, probe, ...)                                                            \
    require_result(ctx, probe, (long double[]){__VA_ARGS__},                                       \
                   COUNT_OF(((long double[]){__VA_ARGS__})))

TEST(each_word_has_its_meaning) {
    static const long double A[] = {1, 2, 3, -4, 5, 6, 7, 8, 10};
    const Compiled *code = probe_code(
        ctx, "", 16,
        "[cross(A[:3, 0], A[:3, 1]); cross(A[0, :3], A[1, :3])'; trace(A); trace(A * A); norm(A);"
        "det(A); logdet(A); atan2(A[1, 0], A[0, 1]); (A ./ A' .* (A - A'))[1, 0];"
        "max(1 ./ A, A')[0, 1]; second(1, 2) * pi; norm(abs(A[1, :2]) - 2 * A[0, :2])]",
        REAL_F64);
    Probe probe = probe_new(ctx, code, 3, 0, 0);
    for (int at = 0; at < COUNT_OF(A); at++) probe.a.entries[at].value = A[at];
    REQUIRE_VALUES(ctx, probe, -67, 6, 13, -3, -18, 13, 16, 248, sqrtl(304), -35, logl(35),
                   atan2l(-4, 2), 12, 0.5, 2 * acosl(-1), sqrtl(5));
}

TEST(a_norm_is_in_range_whenever_its_value_is) {
    for (int single = 0; single < 2; single++) {
        const Compiled *code =
            probe_code(ctx, "", 2, "[norm(A); norm(A[:, 1])]", single ? REAL_F32 : REAL_F64);
        int most = single ? 120 : 1016, least = single ? -149 : -1074;
        for (int exponent = least; exponent <= most; exponent++) {
            long double x = ldexpl(3, exponent);
            int n = exponent % 2 ? 4 : 36;
            REQUIRE_VALUES(ctx, probe_new(ctx, code, n, x, -x), n * x, sqrtl(n) * x);
        }
        const long double special[] = {0, INFINITY, NAN};
        for (int s = 0; s < COUNT_OF(special); s++)
            REQUIRE_VALUES(ctx, probe_new(ctx, code, 20, special[s], 0), special[s], special[s]);
    }
}

TEST(no_partial_product_of_a_determinant_leaves_the_range) {
    static const char *const STRUCTURES[] = {"", "spd", "upper"};
    for (int round = 0; round < 2 * COUNT_OF(STRUCTURES); round++) {
        const Compiled *code = probe_code(ctx, STRUCTURES[round / 2], 2, "[logdet(2 * A); det(A)]",
                                          round % 2 ? REAL_F32 : REAL_F64);
        long double large = ldexpl(1, round % 2 ? 100 : 1000), logarithm = 80 * logl(2);
        REQUIRE_VALUES(ctx, probe_new(ctx, code, 80, large, 0), 80 * logl(2 * large), INFINITY);
        REQUIRE_VALUES(ctx, probe_new(ctx, code, 80, 1 / large, 0), 80 * logl(2 / large), 0);
        Probe mixed = probe_new(ctx, code, 80, large, 0);
        for (int i = 40; i < 80; i++) dense_at(mixed.a, i, i)->value = 1 / large;
        REQUIRE_VALUES(ctx, mixed, logarithm, 1);
    }
}

TEST(a_swap_of_rows_changes_the_sign_of_a_determinant) {
    const Compiled *code = probe_code(ctx, "", 2, "[det(A); det(A' + A') / 2^n]", REAL_F64);
    for (int n = 3; n < 150; n += 7) {
        Probe cycle = probe_new(ctx, code, n, 0, 0);
        for (int i = 0; i < n; i++) dense_at(cycle.a, i, (i + 1) % n)->value = 1;
        REQUIRE_VALUES(ctx, cycle, n % 2 ? 1 : -1, n % 2 ? 1 : -1);
    }
}

TEST(only_a_solve_or_cholesky_makes_a_singular_matrix_an_error) {
    const Compiled *alone = probe_code(ctx, "", 3, "[det(A); logdet(A); det(A * A')]", REAL_F64);
    const Compiled *solved = probe_code(ctx, "", 2, "[det(A); (A \\ A[:, 0])[0]]", REAL_F64);
    const Compiled *definite = probe_code(ctx, "spd", 1, "logdet(A)", REAL_F64);
    for (int n = 3; n < 100; n *= 3) {
        REQUIRE_VALUES(ctx, probe_new(ctx, alone, n, 1, 1), 0, -INFINITY, 0);
        CU_ASSERT_EQUAL(probe_run(ctx, probe_new(ctx, solved, n, 1, 1)), KERNEL_SINGULAR);
        CU_ASSERT_EQUAL(probe_run(ctx, probe_new(ctx, definite, n, 1, 2)), KERNEL_INDEFINITE);
    }
}

TEST(min_and_max_lose_no_nan) {
    const Compiled *code =
        probe_code(ctx, "", 6,
                   "[min(A[0, 0], A[0, 1]); max(A[0, 1], A[0, 0]); min(1, A[0, 0]);"
                   "(max(A, A[0, 1] * ones(n)) * ones(n, 1))[:1]; (max(A, 0) * ones(n, 1))[:1]; "
                   "min(A[0, 1], 3)]",
                   REAL_F64);
    REQUIRE_VALUES(ctx, probe_new(ctx, code, 19, NAN, 2), NAN, NAN, NAN, NAN, NAN, 2);
    REQUIRE_VALUES(ctx, probe_new(ctx, code, 19, -INFINITY, 2), -INFINITY, 2, -INFINITY, 38, 36, 2);
}
