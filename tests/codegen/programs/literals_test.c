/* Matrices given entry by entry: their values, the use of their structure, and what they cost. */
#include "codegen/passes.h"
#include "tests/codegen/programs/draws.h"

typedef enum {
    OF_CONSTANTS,
    OF_SCALARS,
    OF_EXPRESSIONS,
    OF_OPERAND_ENTRIES,
    OF_SMALL_BLOCKS,
    OF_ANYTHING,
    FILLING_COUNT,
} Filling;

typedef enum { DENSE, LOWER, UPPER, BANDED, DIAGONAL, SCATTERED, PATTERN_COUNT } Pattern;

typedef struct {
    Filling filling;
    Pattern pattern;
    int order; /* in entries or blocks */
} LiteralKind;

/* F is the literal, of order n. */
static const char *const USES[] = {
    "out y[n]\ny = F * v",
    "out C[n, m]\nC = F * B",
    "out C[m, n]\nC = B' * F",
    "inout C[n, m]\nC = a * F' * B + b * C",
    "inout C[n, m]\nC = F * C",
    "inout y[n]\ny = y - b * F * y",
    "inout P[n, n] symmetric\nP = F * P * F'",
    "out P[n, n] symmetric\nP = F * F'",
    "out C[n, n] upper\nC = F * X",
    "out y[n]\ny = F \\ v",
    "out C[m, n]\nC = B' / F",
    "out C[n, m]\nC = (F' * F + eye(n)) \\ B",
    "out C[n, n]\nC = F",
    "out C[n, n] lower\nC = -F'",
    "out C[n, n]\nC = a * F + (F' - X) / 3",
    "inout C[n, n]\nC = C + tril(F) * diag(diag(F))",
    "out C[n - 3, m]\nC = F[2:n - 1, 1:] * B[1:, :]",
    "assume m <= n\nout C[m, m], y[n - m]\nC = F[:m, :] * B\ny = F[m:, :] * v",
    "out C[n + m, m]\nC = [F, B; B', eye(m)] * [B; eye(m)]",
    "out C[n, n]\nC = [F[j, i] * F[1, 1] for i in 0:n, j in 0:n]",
};

static bool is_there(Random *random, Pattern pattern, int i, int j) {
    switch (pattern) {
    case LOWER: return j <= i;
    case UPPER: return j >= i;
    case BANDED: return i - j <= 2 && j - i <= 1;
    case DIAGONAL: return i == j;
    case SCATTERED: return i == j || random_between(random, 0, 99) == 0;
    default: return true;
    }
}

static const char *entry_text(Context *ctx, Random *random, Filling filling, int i, int j) {
    double c = random_real(random);
    if (filling == OF_ANYTHING) filling = (Filling)random_between(random, 0, OF_OPERAND_ENTRIES);
    switch (filling) {
    case OF_SCALARS: return string_format(ctx, "%.3f * %s", c, c > 0.6 ? "a" : "b");
    case OF_EXPRESSIONS: return string_format(ctx, "(v[%d] * a + %.3f) / 2", i, c);
    case OF_OPERAND_ENTRIES: return string_format(ctx, "%.3f * X[%d, %d]", c, j, i);
    case OF_SMALL_BLOCKS:
        return string_format(ctx, "%sX[%d:%d, %d:%d]%s", c > 0.9 ? "a * " : "", 2 * j, 2 * j + 2,
                             2 * i, 2 * i + 2, c < 0 ? "'" : "");
    default: return string_format(ctx, "%.3f", c);
    }
}

/* A heavy diagonal keeps it well conditioned. */
static const Kernel *literal_kernel(Context *ctx, Random *random, LiteralKind kind, const char *use,
                                    const char *bound) {
    static int count;
    bool has_blocks = kind.filling == OF_SMALL_BLOCKS;
    int n = kind.order * (has_blocks ? 2 : 1);
    Text text = {.ctx = ctx};
    text_add(&text, "kernel k%d\nsize m, n = %d\nscalar a, b\nin X[n, n], B[n, m], v[n]\n", count++,
             n);
    text_add(&text, "let F = [");
    for (int i = 0; i < kind.order; i++)
        for (int j = 0; j < kind.order; j++) {
            text_add(&text, "%s", j > 0 ? ", " : i > 0 ? ";\n" : "");
            if (i == j)
                text_add(&text, has_blocks ? "%d * eye(2)" : "%d", 3 * n + i);
            else if (is_there(random, kind.pattern, i, j))
                text_add(&text, "%s", entry_text(ctx, random, kind.filling, i, j));
            else
                text_add(&text, has_blocks ? "zeros(2, 2)" : "0");
        }
    text_add(&text, "]\n%s\n", use);
    return harness_kernel(ctx, text_string(&text), NULL, bound);
}

static void check_literal(Context *ctx, Draw *draw) {
    int seed = draw->seed;
    Random random = draw->random;
    LiteralKind kind = {(Filling)random_between(&random, 0, FILLING_COUNT - 1),
                        (Pattern)random_between(&random, 0, PATTERN_COUNT - 1)};
    bool is_thin = kind.pattern >= BANDED;
    kind.order = (int)(is_thin ? random_between(&random, 33, 56) : random_between(&random, 7, 19));
    bool is_bound = random_between(&random, 0, 2) == 0;
    const Kernel *kernel =
        literal_kernel(ctx, &random, kind, USES[seed % COUNT_OF(USES)], is_bound ? "m=5" : NULL);
    CodegenOptions options = {.host_only = true,
                              .type = random_between(&random, 0, 3) ? REAL_F64 : REAL_F32,
                              .layout = random_between(&random, 0, 2) ? LAYOUT_ROW : LAYOUT_COL,
                              .rewrite = (Rewrite)random_between(&random, 0, 2)};
    Route route = seed % 23 == 0 ? ROUTE_GCC : ROUTE_JIT;
    const Compiled *code = harness_compile(ctx, kernel, &options, route);
    const char *const settings[] = {"a=0.7,b=-0.4", "a=0,b=1", "a=1,b=0"};
    const int widths[] = {is_thin ? 33 : 7, 1, 0};
    for (int s = 0; s < COUNT_OF(settings); s++)
        harness_check(ctx, code,
                      is_bound ? settings[s]
                               : string_format(ctx, "m=%d,%s", widths[s], settings[s]));
}

TEST(literals_of_every_kind_are_right_in_every_use) {
    check_draws(ctx, 1, 3 * COUNT_OF(USES), check_literal);
}

TEST(a_sparse_factor_is_right_across_many_columns) {
    Random random = {1};
    for (int u = 1; u <= 4; u++) {
        const Kernel *kernel =
            literal_kernel(ctx, &random, (LiteralKind){OF_ANYTHING, SCATTERED, 60}, USES[u], NULL);
        const Compiled *code =
            harness_compile(ctx, kernel, &(CodegenOptions){.host_only = true}, ROUTE_JIT);
        harness_check(ctx, code, "m=301");
    }
}

TEST(entries_may_come_from_the_operand_that_is_overwritten) {
    Text text = {.ctx = ctx};
    text_add(&text, "kernel turn\ninout X[20, 20]\nX = [");
    for (int e = 0; e < 400; e++)
        text_add(&text, "%sX[%d, %d]", e % 20 ? ", " : e ? "; " : "", 19 - e % 20, e / 20);
    text_add(&text, "] + X\n");
    const Kernel *kernel = harness_kernel(ctx, text_string(&text), NULL, NULL);
    harness_check(ctx, harness_compile(ctx, kernel, &(CodegenOptions){0}, ROUTE_CLANG), NULL);
}

TEST(a_table_may_lie_between_blocks_of_unbound_size) {
    Text text = {.ctx = ctx};
    text_add(&text, "kernel between\nsize n\nin X[n, 40], B[40, 3]\nout C[2 * n + 2, 3]\nC = [X");
    for (int e = 0; e < 80; e++)
        text_add(&text, e % 7 ? "%s%d" : "%sB[%d, 1]", e % 40 ? ", " : "; ", e / 2);
    text_add(&text, "; -X] * B\n");
    const Kernel *kernel = harness_kernel(ctx, text_string(&text), NULL, NULL);
    CodegenOptions options = {.host_only = true};
    const char *steps = explain_kernel(ctx, kernel, &options, false);
    REQUIRE(ctx, strstr(steps, "data of the code") != NULL, "%s", steps);
    const Compiled *code = harness_compile(ctx, kernel, &options, ROUTE_JIT);
    harness_check(ctx, code, "n=0");
    harness_check(ctx, code, "n=13");
}

static PlanAccount plan_with(Context *ctx, LiteralKind kind, const char *use) {
    const Kernel *kernel = literal_kernel(ctx, &(Random){1}, kind, use, "m=100");
    return account_of(ctx, kernel, &(CodegenOptions){.host_only = true}).plans.items[0];
}

TEST(the_structure_of_a_literal_is_used) {
    const struct {
        Pattern pattern;
        const char *use;
        int most_steps;
        double most_flops;
    } cases[] = {{LOWER, "out y[n]\ny = F \\ v", 4, 61 * 60},
                 {UPPER, "out y[n]\ny = F' \\ v", 4, 61 * 60},
                 {LOWER, "out C[n, m]\nC = F * B", 2, 61 * 60 * 100},
                 {DIAGONAL, "out C[n, m]\nC = F * B", 2, 60 * 100},
                 {BANDED, "out C[n, m]\nC = F * B", 2, 2 * 4 * 60 * 100},
                 {SCATTERED, "out C[n, m]\nC = F * B", 2, 2 * 2 * 60 * 100},
                 {SCATTERED, "out C[m, n]\nC = B' * F", 2, 2 * 2 * 60 * 100},
                 {SCATTERED, "out y[n]\ny = F * v", 2, 2 * 2 * 60}};
    for (int c = 0; c < COUNT_OF(cases); c++) {
        PlanAccount plan =
            plan_with(ctx, (LiteralKind){OF_CONSTANTS, cases[c].pattern, 60}, cases[c].use);
        REQUIRE(ctx, plan.steps.count <= cases[c].most_steps && plan.temporaries.value == 0,
                "case %d has %d steps", c, plan.steps.count);
        REQUIRE(ctx, plan.flops.value > 0 && plan.flops.value <= cases[c].most_flops,
                "case %d takes %g flops", c, plan.flops.value);
    }
}

TEST(a_small_literal_is_read_where_its_entries_lie) {
    PlanAccount plan = plan_with(ctx, (LiteralKind){OF_SCALARS, DENSE, 3}, USES[0]);
    REQUIRE(ctx, plan.steps.count == 1, "%d steps", plan.steps.count);
}

typedef struct {
    double pool_bytes, code_bytes;
} Expense;

static Expense expense_of(Context *ctx, LiteralKind kind, const char *use) {
    size_t before = context_pool_bytes(ctx);
    Kernels kernels = {0};
    PUSH(ctx, kernels, literal_kernel(ctx, &(Random){1}, kind, use, NULL));
    const char *code =
        ir_to_c(compile_kernels(ctx, &kernels, &(CodegenOptions){.host_only = true}), "");
    return (Expense){(double)(context_pool_bytes(ctx) - before), (double)strlen(code)};
}

TEST(four_times_the_entries_cost_at_most_about_four_times_as_much) {
    enum { ORDER = 20, MOST_POOL_BYTES = 64 << 10, MOST_CODE_BYTES = 400 }; /* for an entry */
    const char *const uses[] = {USES[6], USES[9], USES[14]};
    for (Filling filling = 0; filling < FILLING_COUNT; filling++)
        for (int u = 0; u < COUNT_OF(uses); u++) {
            Pattern pattern = u == 1 ? LOWER : DENSE;
            Expense small = expense_of(ctx, (LiteralKind){filling, pattern, ORDER}, uses[u]);
            Expense large = expense_of(ctx, (LiteralKind){filling, pattern, 2 * ORDER}, uses[u]);
            double added = 3 * ORDER * ORDER;
            REQUIRE(ctx,
                    large.pool_bytes <= 4.5 * small.pool_bytes &&
                        large.pool_bytes - small.pool_bytes <= MOST_POOL_BYTES * added &&
                        large.code_bytes - small.code_bytes <= MOST_CODE_BYTES * added,
                    "filling %d, use %d: pools of %g and %g, code of %g and %g", filling, u,
                    small.pool_bytes, large.pool_bytes, small.code_bytes, large.code_bytes);
        }
}
