/* What the steps do with memory. */
#include "tests/codegen/plan/formula.h"
#include "tests/support/build.h"

#include <string.h>

TEST(an_update_in_place_copies_only_what_it_must) {
    static const struct {
        const char *lines;
        double temporary_entries;
    } UPDATES[] = {
        {"scalar t\nin A[m, n], B[n, n]\ninout C[m, n]\nC = A * B + t * C", 0},
        {"in v[m], w[n]\ninout A[m, n]\nA = diag(v) * A * diag(w)", 0},
        {"in L[m, m] lower\ninout B[m, n]\nB = L \\ B", 0},
        {"in F[n, n]\ninout X[m + n, n]\nX = blkdiag(eye(m), F) * X", 80 * 80},
        {"inout X[n, n], Y[n, n]\nlet T = X\nX = Y\nY = T", 80 * 80},
    };
    for (int u = 0; u < COUNT_OF(UPDATES); u++) {
        const Kernel *kernel = formula_kernel(ctx, UPDATES[u].lines, "m=96,n=80");
        double bytes = plan_of(ctx, kernel).temporaries.value;
        REQUIRE(ctx, bytes == 8 * UPDATES[u].temporary_entries, "%g bytes for %s", bytes,
                UPDATES[u].lines);
        harness_check(ctx, harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT), NULL);
    }
}

TEST(a_block_that_stays_the_same_has_no_step) {
    PlanAccount plan = plan_of(
        ctx, formula_kernel(ctx, "inout X[m + n, n]\nX = blkdiag(eye(m), eye(n)) * X", NULL));
    REQUIRE(ctx, plan.steps.count == 0, "%s", plan.steps.items[0].operation);
}

static const char *repeated_update(Context *ctx, int count) {
    Text lines = {.ctx = ctx};
    text_add(&lines, "in A[n, n], B[n, n]\ninout X[n, n]\n");
    for (int s = 0; s < count; s++)
        text_add(&lines, "X = [X[i, j] * B[i, j] for i in 0:n, j in 0:n] * A\n");
    return text_string(&lines);
}

TEST(temporaries_take_turns_in_their_memory) {
    PlanAccount plan = plan_of(ctx, formula_kernel(ctx, repeated_update(ctx, 40), "m=0,n=80"));
    REQUIRE(ctx, plan.steps.count >= 80 && plan.temporaries.value <= 2 * 8 * 80 * 80,
            "%d steps, %g bytes", plan.steps.count, plan.temporaries.value);
    const Kernel *kernel = formula_kernel(ctx, repeated_update(ctx, 40), "m=0,n=3");
    harness_check(ctx, harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT), NULL);
}

TEST(a_banded_temporary_takes_the_memory_of_its_band) {
    const char *lines = "in A[n, n] band(m, m)\nout X[n, n] band(3 * m, 3 * m)\nX = A * A * A";
    double bytes = plan_of(ctx, formula_kernel(ctx, lines, "m=2,n=10000")).temporaries.value;
    REQUIRE(ctx, bytes > 0 && bytes <= 8 * 10000 * 11, "%g bytes", bytes);
    const Compiled *code =
        harness_compile(ctx, formula_kernel(ctx, lines, NULL), &CLASSICAL, ROUTE_JIT);
    static const char *const SIZES[] = {"m=0,n=9", "m=2,n=70", "m=3,n=13", "m=9,n=4", "m=20,n=150"};
    for (int s = 0; s < COUNT_OF(SIZES); s++) harness_check(ctx, code, SIZES[s]);
}

static void require_exact_symmetry(Context *ctx, const Compiled *code, int64_t n) {
    Random random = {(uint64_t)n};
    double *e = NEW_ARRAY(ctx, double, 3 * n), *p = NEW_ARRAY(ctx, double, n *n), w[9], t = 0.3;
    for (int64_t i = 0; i < 3 * n; i++) e[i] = random_real(&random);
    for (int i = 0; i < 9; i++) w[i] = i / 3 <= i % 3 ? random_real(&random) : w[i % 3 * 3 + i / 3];
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j <= i; j++) p[i * n + j] = p[j * n + i] = random_real(&random);
    int64_t inner = code->options.layout == LAYOUT_ROW ? 3 : n;
    double before = p[1];
    int status =
        code->call((int64_t[]){0, n}, &t, (void *[]){e, w, p}, (int64_t[]){inner, 3, n}, NULL);
    REQUIRE(ctx, status == 0 && p[1] != before, "status %d", status);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < i; j++)
            REQUIRE(ctx, p[i * n + j] == p[j * n + i], "at (%d, %d) of %d", (int)i, (int)j, (int)n);
}

TEST(a_thin_symmetric_update_needs_no_mirror_and_is_exactly_symmetric) {
    const Kernel *kernel = formula_kernel(
        ctx,
        "scalar t\nin E[n, 3], W[3, 3] symmetric\ninout P[n, n] symmetric\nP = P - t * E * W * E'",
        NULL);
    PlanAccount plan = plan_of(ctx, kernel);
    REQUIRE(ctx, steps_with(plan, "= its mirror") == 0 && steps_with(plan, "likewise") == 1,
            "a mirror");
    for (Route route = ROUTE_JIT; route <= (test_is_sanitized() ? ROUTE_JIT : ROUTE_GCC); route++) {
        CodegenOptions options = CLASSICAL;
        options.layout = route == ROUTE_JIT ? LAYOUT_ROW : LAYOUT_COL;
        const Compiled *code = harness_compile(ctx, kernel, &options, route);
        for (int64_t n = 2; n < 100; n += 19) require_exact_symmetry(ctx, code, n);
        harness_check(ctx, code, "m=0,n=75");
        harness_check(ctx, code, "m=0,n=10,t=0");
    }
}

TEST(a_small_bound_thin_update_is_exactly_symmetric) {
    static const int ORDERS[] = {3, 8, 13, 27, 40};
    for (size_t o = 0; o < sizeof ORDERS / sizeof *ORDERS; o++) {
        const Kernel *kernel = formula_kernel(ctx,
                                              "scalar t\nin E[n, 3], W[3, 3] symmetric\ninout P[n, "
                                              "n] symmetric\nP = P - t * E * W * E'",
                                              string_format(ctx, "m=0,n=%d", ORDERS[o]));
        CodegenOptions options = CLASSICAL;
        options.layout = o % 2 ? LAYOUT_COL : LAYOUT_ROW;
        const Compiled *code = harness_compile(ctx, kernel, &options, ROUTE_JIT);
        require_exact_symmetry(ctx, code, ORDERS[o]);
        harness_check(ctx, code, NULL);
        harness_check(ctx, code, "t=0");
    }
}

TEST(a_sum_of_twelve_cut_vectors_is_one_step) {
    enum { VECTORS = 12 };
    Text lines = {.ctx = ctx}, sum = {.ctx = ctx};
    for (int v = 0; v < VECTORS; v++) {
        text_add(&lines, "size c%d\nin u%d[c%d], v%d[n - c%d]\n", v, v, v, v, v);
        text_add(&sum, " + [u%d; v%d]", v, v);
    }
    const Kernel *kernel = formula_kernel(
        ctx, string_format(ctx, "%sinout x[n]\nx = x%s", text_string(&lines), text_string(&sum)),
        NULL);
    REQUIRE(ctx, plan_of(ctx, kernel).steps.count == 1, "several steps");
    const Compiled *code = harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT);
    Random random = {2};
    for (int n = 0; n < 4000; n = 3 * n + 1) {
        Text sizes = {.ctx = ctx};
        text_add(&sizes, "m=0,n=%d", n);
        for (int v = 0; v < VECTORS; v++)
            text_add(&sizes, ",c%d=%d", v, (int)random_between(&random, 0, n));
        harness_check(ctx, code, text_string(&sizes));
    }
}

/* A matrix of 8 x 8 blocks, whose last block in each direction takes what is left of n. */
static const char *block_matrix(Text *lines, char name) {
    enum { BLOCKS = 8 };
    Context *ctx = lines->ctx;
    const char *extents[2][BLOCKS];
    for (int axis = 0; axis < 2; axis++) {
        extents[axis][BLOCKS - 1] = "n";
        for (int b = 0; b + 1 < BLOCKS; b++) {
            extents[axis][b] = string_format(ctx, "%c%c%d", "rc"[axis], name, b);
            extents[axis][BLOCKS - 1] =
                string_format(ctx, "%s - %s", extents[axis][BLOCKS - 1], extents[axis][b]);
            text_add(lines, "size %s\n", extents[axis][b]);
        }
    }
    Text literal = {.ctx = ctx};
    for (int b = 0; b < BLOCKS * BLOCKS; b++) {
        text_add(lines, "in %c%d[%s, %s]\n", name, b, extents[0][b / BLOCKS],
                 extents[1][b % BLOCKS]);
        text_add(&literal, "%s%c%d", b == 0 ? "[" : b % BLOCKS ? ", " : "; ", name, b);
    }
    return string_format(ctx, "%s]", text_string(&literal));
}

TEST(a_product_of_many_blocks_is_one_step_without_temporaries) {
    Text lines = {.ctx = ctx};
    const char *a = block_matrix(&lines, 'A'), *b = block_matrix(&lines, 'B');
    text_add(&lines, "out C[n, n]\nC = %s * %s", a, b);
    PlanAccount plan = plan_of(ctx, formula_kernel(ctx, text_string(&lines), NULL));
    REQUIRE(ctx, plan.steps.count == 1 && plan.temporaries.value == 0, "%d steps",
            plan.steps.count);
    REQUIRE(ctx, strcmp(plan.flops.formula, "2 n^3") == 0, "%s", plan.flops.formula);
}

TEST(pieces_with_anti_diagonal_bounds_do_not_hide_each_other) {
    const char *lines =
        "in A[n, n], B[n, n], v[n]\nout X[n, n]\n"
        "X = diag(v) * [A[i, j] if i + j < m else B[j, i] for i in 0:n, j in 0:n] * A";
    const Kernel *kernel = formula_kernel(ctx, lines, "m=4,n=5");
    harness_check(ctx, harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT), NULL);
}

static const char *doubled_blocks(Context *ctx, int times) {
    Text lines = {.ctx = ctx};
    text_add(&lines, "in A[n, n]\nout X[%d * n, %d * n]\nlet T0 = A\n", 1 << times, 1 << times);
    for (int t = 0; t < times; t++)
        text_add(&lines, "let T%d = [T%d, T%d; T%d, -T%d]\n", t + 1, t, t, t, t);
    text_add(&lines, "X = T%d", times);
    return text_string(&lines);
}

TEST(blocks_within_blocks_do_not_multiply_without_bound) {
    PlanAccount plan = plan_of(ctx, formula_kernel(ctx, doubled_blocks(ctx, 20), NULL));
    REQUIRE(ctx, plan.steps.count > 1 && plan.steps.count < 100, "%d steps", plan.steps.count);
    if (!test_is_heavy()) return;
    const Kernel *kernel = formula_kernel(ctx, doubled_blocks(ctx, 7), "m=0,n=1");
    harness_check(ctx, harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT), NULL);
}

static void plan_too_large(Context *ctx, void *data) {
    (void)data;
    plan_of(ctx, example_kernel(ctx, "gemm", "matmul", "m=1,n=2147483648,k=1"));
}

TEST(a_bound_extent_past_32_bits_is_refused) {
    REQUIRE(ctx,
            context_try(ctx, plan_too_large, NULL) == FAILURE_LIMIT &&
                strstr(context_message(ctx), "extent of 2147483648"),
            "%s", context_message(ctx));
}
