/* Inputs on which only the written order gives the right value. */
#include "tests/codegen/plan/formula.h"
#include "tests/support/build.h"

#include <math.h>
#include <string.h>

enum { MAX_OPERANDS = 6 };

typedef double Entry(const void *data, int operand, int64_t i, int64_t j);

typedef struct {
    int status;
    int64_t rows, cols;
    double *entries;
} Result;

/* Runs a kernel of the sizes m and n, and returns its last operand. */
static Result run(Context *ctx, const Compiled *code, int64_t m, int64_t n, const double *scalars,
                  Entry *entry, const void *data) {
    const Kernel *kernel =
        harness_bind(ctx, code->kernel, string_format(ctx, "m=%d,n=%d", (int)m, (int)n));
    bool is_single = code->options.type == REAL_F32;
    void *operands[MAX_OPERANDS] = {0};
    int64_t strides[MAX_OPERANDS] = {0};
    Result result = {.entries = NEW(ctx, double)};
    for (int o = 0; o < kernel->operands.count; o++) {
        result.rows = kernel->operands.items[o]->rows.constant;
        result.cols = strides[o] = kernel->operands.items[o]->cols.constant;
        operands[o] = result.entries = NEW_ARRAY(ctx, double, result.rows *result.cols);
        for (int64_t e = 0; e < result.rows * result.cols; e++) {
            double value = entry(data, o, e / result.cols, e % result.cols);
            if (is_single)
                ((float *)operands[o])[e] = (float)value;
            else
                result.entries[e] = value;
        }
    }
    result.status = code->call((int64_t[]){m, n}, scalars, operands, strides, NULL);
    const float *singles = (const float *)result.entries;
    if (is_single) result.entries = NEW_ARRAY(ctx, double, result.rows *result.cols);
    for (int64_t e = 0; is_single && e < result.rows * result.cols; e++)
        result.entries[e] = singles[e];
    return result;
}

static const Compiled *compiled(Context *ctx, const char *lines, const char *bound,
                                CodegenOptions options) {
    return harness_compile(ctx, formula_kernel(ctx, lines, bound), &options, ROUTE_JIT);
}

typedef struct {
    int64_t m, n;
} Shape;
typedef void Check(Context *ctx, const Compiled *code, Shape shape);

static void check_bound_and_unbound(Context *ctx, const char *lines, RealType type, Check *check,
                                    const Shape *shapes, int count) {
    const Compiled *unbound = compiled(ctx, lines, NULL, (CodegenOptions){type});
    for (const Shape *shape = shapes; shape < shapes + count; shape++) {
        const char *bound = string_format(ctx, "m=%d,n=%d", (int)shape->m, (int)shape->n);
        check(ctx, unbound, *shape);
        check(ctx, compiled(ctx, lines, bound, (CodegenOptions){type}), *shape);
    }
}

static void require_near(Context *ctx, const Compiled *code, Result result, int64_t e, double right,
                         double tolerance) {
    REQUIRE(ctx, result.status == 0 && fabs(result.entries[e] - right) <= tolerance * fabs(right),
            "status %d; entry %d of %d is %.17g, not %.17g, %s", result.status, (int)e,
            (int)(result.rows * result.cols), result.entries[e], right,
            harness_describe(ctx, code));
}

static double samples(const void *data, int operand, int64_t i, int64_t j) {
    (void)data, (void)j;
    return 1.7e9 + (operand > 0 ? 0 : i % 2 ? -1 : 1);
}

static void check_covariance(Context *ctx, const Compiled *code, Shape shape) {
    Result c = run(ctx, code, shape.m, shape.n, NULL, samples, NULL);
    for (int64_t e = 0; e < c.rows * c.cols; e++)
        require_near(ctx, code, c, e, (double)shape.m / (double)(shape.m - 1), 0);
}

TEST(a_covariance_is_centred_first) {
    static const Shape SHAPES[] = {{2, 1}, {10, 5}, {1000, 2}, {3000, 37}, {700, 300}};
    check_bound_and_unbound(ctx,
                            "in X[m, n], mu[n]\nout C[n, n] symmetric\n"
                            "let D = X - ones(m, 1) * mu'\nC = D' * D / (m - 1)",
                            REAL_F64, check_covariance, SHAPES, COUNT_OF(SHAPES));
}

static const char JOSEPH[] = "in H[m, n], R[m, m] spd\ninout P[n, n] spd\n"
                             "let K = P * H' / (H * P * H' + R)\nlet M = eye(n) - K * H\n"
                             "P = M * P * M' + K * R * K'";

/* A sharp measurement of two vague states, in turned axes. */
static double filter(const void *data, int operand, int64_t i, int64_t j) {
    (void)data;
    if (operand > 0) return i != j ? 0 : operand == 1 ? 1e-4 : 3e4;
    return j > 1 ? 0 : i == j ? cos(0.7) : i < j ? -sin(0.7) : sin(0.7);
}

static void check_joseph(Context *ctx, const Compiled *code, Shape shape) {
    Result p = run(ctx, code, shape.m, shape.n, NULL, filter, NULL);
    for (int64_t i = 0; i < shape.n; i++)
        require_near(ctx, code, p, i * (shape.n + 1), i < 2 ? 1e-4 : 3e4, 1e-4);
    REQUIRE(ctx, fabs(p.entries[1]) < 1e-8, "the states correlate by %g", p.entries[1]);
}

TEST(the_joseph_form_stays_definite_and_cheap) {
    static const Shape SHAPES[] = {{2, 2}, {2, 3}, {2, 6}, {2, 40}, {2, 300}};
    check_bound_and_unbound(ctx, JOSEPH, REAL_F32, check_joseph, SHAPES, COUNT_OF(SHAPES));
    double flops = plan_of(ctx, formula_kernel(ctx, JOSEPH, "m=6,n=1000")).flops.value;
    REQUIRE(ctx, flops < 10 * 1e6 * 6, "%g flops", flops);
}

static double slope(const void *data, int operand, int64_t i, int64_t j) {
    (void)data;
    return operand > 0 || i == j ? 1 : -0.9;
}

static void check_two_solves(Context *ctx, const Compiled *code, Shape shape) {
    Result x = run(ctx, code, shape.m, shape.n, NULL, slope, NULL);
    long double below = 0;
    for (int64_t i = shape.n - 1; i >= 0; i--) {
        long double right = powl(1 + (long double)0.9, (long double)i) + 0.9 * below;
        require_near(ctx, code, x, i, (double)right, 1e-12);
        below += right;
    }
}

TEST(a_solve_with_a_product_goes_factor_by_factor) {
    static const char LINES[] = "in L[n, n] lower, b[n]\nout x[n]\nx = (L * L') \\ b";
    static const Shape SHAPES[] = {{0, 3}, {0, 40}, {0, 300}};
    check_bound_and_unbound(ctx, LINES, REAL_F64, check_two_solves, SHAPES, COUNT_OF(SHAPES));
    double flops = plan_of(ctx, formula_kernel(ctx, LINES, "m=0,n=1000")).flops.value;
    REQUIRE(ctx, flops < 2.1e6, "%g flops", flops);
}

/* Operands that have one value: x, y and z in every entry, A and B on their diagonal. */
typedef struct {
    const char *formula;
    double s, t, values[5], right;
    bool is_kept; /* it holds under REWRITE_ANY too */
} Uniform;

static const Uniform UNIFORMS[] = {
    {"(x - y) / s", 1e-9, 0, {1234567.891, 1234567.891}, 0},
    {"[(x[i] - y[i]) / s for i in 0:n]", 1e-9, 0, {1234567.891, 1234567.891}, 0},
    {"x + (y - z)", 0, 0, {1, 1e17, 1e17}, 1},
    {"[x[i] + (y[i] - z[i]) for i in 0:n]", 0, 0, {1, 1e17, 1e17}, 1},
    {"y - z + x", 0, 0, {1, 1e17, 1e17}, 1},
    {"s * y - z + x", 1, 0, {1, 1e17, 1e17}, 1},
    {"(x + y) - y", 0, 0, {1, 1e17}, 0},
    {"A * y - z + x", 0, 0, {1, 1e17, 1e17, 1}, 1},
    {"x + (A * y - B * z)", 0, 0, {1, 1e17, 1e17, 1, 1}, 1},
    {"(A * y - z) + A * x", 0, 0, {1, 1e17, 1e17, 1}, 1},
    {"x + s * (A \\ y - z)", 3, 0, {1, 1e17, 1e17, 1}, 1},
    {"(A - B) * x", 0, 0, {0.1, 0, 0, 1e15 + 1, 1e15}, 0.1},
    {"x / s", 49, 0, {49}, 1},
    {"x / 49", 0, 0, {49}, 1},
    {"A * x / s", 49, 0, {49, 0, 0, 1}, 1},
    {"x / s", 1e-310, 0, {1e-310}, 1},
    {"inv(diag(y)) * x", 0, 0, {1e-310, 1e-310}, 1},
    {"s * (t * x)", 0x1p700, 0x1p700, {0x1p-900}, 0x1p500},
    {"s / t * s * x", 0x1p700, 0x1p700, {1}, 0x1p700},
    {"(s + (t - t)) * x", 1, 1e17, {1}, 1},
    {"s * (x - y)", 0x1p700, 0, {0x1p700, 0x1p700}, 0},
    {"(s * A) * (s * x)", 0x1p-700, 0, {0x1p700, 0, 0, 0x1p700}, 1},
    {"[s * A, B] * [x; t * y]",
     0x1p-700,
     0x1p-700,
     {0x1p700, 0x1p700, 0, 0x1p700, 0x1p700},
     0x1p701},
    {"(s * tril(A)) \\ x", 0x1p-1030, 0, {1, 0, 0, 0x1p1000}, 0x1p30},
    {"((x / s)' * (x / s) / n) * y", 0x1p700, 0, {0x1p699, 1}, 0.25},
    {"inv(inv(A)) * x", 0, 0, {1, 0, 0, 49}, 49},
    {"x + keep(y - z)", 0, 0, {1, 1e17, 1e17}, 1, true},
    {"keep(A - B) * x", 0, 0, {0.1, 0, 0, 1e15 + 1, 1e15}, 0.1, true},
    {"s * keep(t * x)", 0x1p700, 0x1p700, {0x1p-900}, 0x1p500, true},
    {"keep(s * A) * keep(s * x)", 0x1p-700, 0, {0x1p700, 0, 0, 0x1p700}, 1, true},
    {"[x[i] + keep(y[i] - z[i]) for i in 0:n]", 0, 0, {1, 1e17, 1e17}, 1, true},
    {"[x[i] + keep(y[i:i + 1] - z[i:i + 1]) for i in 0:n]", 0, 0, {1, 1e17, 1e17}, 1, true},
    {"keep(A * B) * x", 0, 0, {0x1p700, 0, 0, 0x1p-700, 0x1p700}, 0x1p700, true},
};

static double uniform(const void *data, int operand, int64_t i, int64_t j) {
    const Uniform *inputs = data;
    return operand == 5 ? NAN : operand < 3 || i == j ? inputs->values[operand] : 0;
}

static const Kernel *uniform_kernel(Context *ctx, const char *formula, const char *bound) {
    const char *head = "scalar s, t\nin x[n], y[n], z[n], A[n, n], B[n, n]\nout r[n]\nr = ";
    return formula_kernel(ctx, string_format(ctx, "%s%s", head, formula), bound);
}

static void check_uniform(Context *ctx, const Compiled *code, const Uniform *inputs, int64_t n) {
    Result r = run(ctx, code, 0, n, (double[]){inputs->s, inputs->t}, uniform, inputs);
    for (int64_t e = 0; e < n; e++) require_near(ctx, code, r, e, inputs->right, 0);
}

/* With an order of 0, n stays unbound. */
static void check_uniforms(Context *ctx, Rewrite rewrite, Route route, int order) {
    Kernels kernels = {0};
    LIST(const Uniform *) cases = {0};
    for (const Uniform *u = UNIFORMS; u < UNIFORMS + COUNT_OF(UNIFORMS); u++) {
        /* Under REWRITE_NONE the inverse of an inverse is computed. */
        if (rewrite == REWRITE_ANY ? !u->is_kept
                                   : rewrite == REWRITE_NONE && strstr(u->formula, "inv(inv"))
            continue;
        PUSH(ctx, cases, u);
        PUSH(ctx, kernels,
             uniform_kernel(ctx, u->formula, order ? string_format(ctx, "m=0,n=%d", order) : NULL));
    }
    CodegenOptions options = {.rewrite = rewrite, .host_only = route == ROUTE_JIT};
    const Compiled *code = harness_compile_all(ctx, &kernels, &options, route);
    for (int k = 0; k < kernels.count; k++)
        for (int n = order ? order : 1; n <= (order ? order : 130); n = 5 * n + 1)
            check_uniform(ctx, &code[k], cases.items[k], n);
}

TEST(sums_and_scalars_stay_as_written) {
    static const int ORDERS[] = {0, 2, 70};
    for (int o = 0; o < COUNT_OF(ORDERS); o++)
        check_uniforms(ctx, REWRITE_SAFE, ROUTE_JIT, ORDERS[o]);
    check_uniforms(ctx, REWRITE_NONE, ROUTE_JIT, 11);
    if (!test_is_sanitized()) check_uniforms(ctx, REWRITE_SAFE, ROUTE_GCC, 3);
}

TEST(no_rewrite_crosses_keep) {
    check_uniforms(ctx, REWRITE_ANY, ROUTE_JIT, 0);
    check_uniforms(ctx, REWRITE_ANY, ROUTE_JIT, 70);
}

TEST(without_rewrites_a_chain_keeps_its_order) {
    static const Uniform CHAINS[] = {
        {"A * B * x", 0, 0, {0x1p700, 0, 0, 0x1p-700, 0x1p700}, 0x1p700},
        {"s * A * x", 0x1p-700, 0, {0x1p700, 0, 0, 0x1p700}, 0x1p700},
        {"s * (tril(A) \\ x)", 0x1p-700, 0, {0x1p-700, 0, 0, 0x1p-700}, 0x1p-700},
    };
    CodegenOptions options = {.rewrite = REWRITE_NONE};
    for (const Uniform *u = CHAINS; u < CHAINS + COUNT_OF(CHAINS); u++)
        check_uniform(
            ctx,
            harness_compile(ctx, uniform_kernel(ctx, u->formula, "m=0,n=50"), &options, ROUTE_JIT),
            u, 50);
}

TEST(a_long_sum_is_added_from_left_to_right) {
    Text sum = {.ctx = ctx};
    for (int t = 0; t < 40; t++)
        text_add(&sum, "%s", t == 0 ? "y" : t < 20 ? " + x" : t == 20 ? " - z" : " + x");
    Uniform inputs = {text_string(&sum), 0, 0, {1, 1e17, 1e17}, 19};
    check_uniform(
        ctx, harness_compile(ctx, uniform_kernel(ctx, inputs.formula, NULL), &CLASSICAL, ROUTE_JIT),
        &inputs, 9);
}

TEST(explain_names_each_rewrite) {
    static const struct {
        const char *formula;
        Rewrite rewrite;
        const char *names; /* NULL for none */
    } PLANS[] = {
        {"A * (B * x) + (y - z) / s", REWRITE_SAFE},
        {"A * B * x", REWRITE_NONE},
        {"A * B * x", REWRITE_SAFE, "products reordered"},
        {"keep(A * B) * x", REWRITE_ANY},
        {"s * A * x", REWRITE_SAFE, "number moved within its chain of products"},
        {"A * x + A * y", REWRITE_SAFE, "common factor taken out"},
        {"A * x + A * y", REWRITE_NONE},
        {"(A * B) \\ x", REWRITE_SAFE, "solve factor by factor"},
        {"(eye(n) - y * z') * x", REWRITE_SAFE, "identity plus a product applied factor by factor"},
        {"keep(eye(n) - y * z') * x", REWRITE_SAFE},
        {"(A - y * z') * x", REWRITE_SAFE},
        {"(A - y * z') * x", REWRITE_ANY, "product distributed over a sum"},
        {"x + (y - z)", REWRITE_ANY, "sums regrouped"},
        {"s * (t * x)", REWRITE_ANY, "numbers merged"},
    };
    for (int p = 0; p < COUNT_OF(PLANS); p++) {
        CodegenOptions options = {.rewrite = PLANS[p].rewrite};
        Account account =
            account_of(ctx, uniform_kernel(ctx, PLANS[p].formula, "m=0,n=200"), &options);
        Phrases names = account.plans.items[0].rewrites;
        REQUIRE(ctx,
                PLANS[p].names ? names.count > 0 && strcmp(names.items[0], PLANS[p].names) == 0
                               : names.count == 0,
                "%s\n%s", PLANS[p].formula, account_text(ctx, &account));
    }
}

static void call_hidden_keep(Context *ctx, void *data) {
    (void)data;
    formula_kernel(ctx, "in keep[n]\nout y[n]\ny = keep(keep)", NULL);
}

TEST(a_declaration_hides_keep) {
    CU_ASSERT_EQUAL(context_try(ctx, call_hidden_keep, NULL), FAILURE_INPUT);
    REQUIRE(ctx, strstr(context_message(ctx), "'keep' is not a function"), "%s",
            context_message(ctx));
    const char *lines = "in keep[n]\nout y[n]\ny = 2 * keep";
    harness_check(ctx, compiled(ctx, lines, NULL, CLASSICAL), "m=0,n=3");
}
