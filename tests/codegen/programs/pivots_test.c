/* Pivots that are subnormal, 0 or NaN mean the same at every order and with every leaf. */
#include "tests/codegen/programs/equations.h"

static const Equation EQUATIONS[] = {
    {"", "A \\ B"},         {"", "(B' / A')'"},       {"", "inv(A)"},           {"spd", "A \\ B"},
    {"spd", "inv(A)"},      {"spd", "chol(A)"},       {"lower", "A \\ B"},      {"upper", "A \\ B"},
    {"diagonal", "A \\ B"}, {"band(2, 0)", "A \\ B"}, {"band(1, 2)", "A \\ B"}, {"upper", "inv(A)"},
};

typedef struct {
    const Compiled *code;
    Equation equation;
    int64_t order, sides;
    Random *random;
} Subject;

static bool is_definite(const Subject *s) {
    return strcmp(s->equation.structure, "spd") == 0;
}

static Instance fresh(Context *ctx, const Subject *s) {
    return instance_new(ctx, s->code, s->order, s->sides, s->random);
}

/* The first and the last index are as likely as all others together. */
static int64_t any_index(const Subject *s, int64_t count) {
    int64_t choice = random_between(s->random, 0, 3);
    return choice < 2 ? choice * (count - 1) : random_between(s->random, 0, count - 1);
}

static void require_status(Context *ctx, Instance *instance, int wanted, const char *input) {
    int status = instance_run(ctx, instance);
    REQUIRE(ctx, status == wanted, "%s gave %d at %s", input, status,
            instance_string(ctx, instance));
}

static void require_nan_result(Context *ctx, Instance *instance, const char *input) {
    require_status(ctx, instance, KERNEL_OK, input);
    bool found = false;
    for (int64_t at = 0; at < instance->x.rows * instance->x.cols; at++)
        found |= isnan(instance->x.entries[at].value);
    REQUIRE(ctx, found, "%s was lost at %s", input, instance_string(ctx, instance));
}

static void clear_row_and_column(Dense a, int64_t k) {
    for (int64_t i = 0; i < a.rows; i++) dense_at(a, i, k)->value = dense_at(a, k, i)->value = 0;
}

/* Zeros beside the NaN tempt a routine to skip it, or to take a 0 for the pivot. */
static void check_nan_in_matrix(Context *ctx, const Subject *s, bool among_zeros) {
    Instance instance = fresh(ctx, s);
    int64_t n = instance.a.rows, i = any_index(s, n), j = any_index(s, n);
    while (!instance_stores(&instance, i, j)) j += j < i ? 1 : -1;
    for (int64_t at = 0; among_zeros && at < n * n; at++)
        if (at % (n + 1) != 0) instance.a.entries[at].value = 0;
    if (among_zeros && !*s->equation.structure) clear_row_and_column(instance.a, any_index(s, n));
    dense_at(instance.a, i, j)->value = NAN;
    const char *input = string_format(ctx, "NaN at (%lld, %lld)%s", (long long)i, (long long)j,
                                      among_zeros ? " among zeros" : "");
    if (!is_definite(s)) {
        require_nan_result(ctx, &instance, input);
        return;
    }
    dense_at(instance.a, j, i)->value = NAN;
    require_status(ctx, &instance, KERNEL_INDEFINITE, input);
}

static void check_nan_in_side(Context *ctx, const Subject *s) {
    Instance instance = fresh(ctx, s);
    dense_at(instance.b, any_index(s, instance.b.rows), any_index(s, s->sides))->value = NAN;
    require_nan_result(ctx, &instance, "NaN in B");
}

static void check_bad_pivot(Context *ctx, const Subject *s) {
    Instance instance = fresh(ctx, s);
    int64_t k = any_index(s, instance.a.rows);
    clear_row_and_column(instance.a, k);
    require_status(ctx, &instance, is_definite(s) ? KERNEL_INDEFINITE : KERNEL_SINGULAR, "a 0");
    dense_at(instance.a, k, k)->value = -1;
    require_status(ctx, &instance, is_definite(s) ? KERNEL_INDEFINITE : KERNEL_OK, "a -1");
}

typedef enum { ALL_TINY, ROW_TINY, COLUMN_TINY } Tiny;

/* Scales A, whose diagonal is brought to about 1, and sets B so that X is B as drawn. Under a tiny
 * column X is scaled too, or that column would not show in B. */
static void check_subnormal(Context *ctx, const Subject *s, Tiny which) {
    enum { LOST = 256 }; /* how many times coarser such numbers are than normal ones */
    Instance instance = fresh(ctx, s);
    int64_t n = instance.a.rows, k = any_index(s, n);
    long double tiny = (instance.is_single ? FLT_MIN : DBL_MIN) / (long double)LOST;
    long double size = dense_at(instance.a, k, k)->value, side = which == COLUMN_TINY ? 0x1p-40 : 1;
    Dense x = instance.b;
    instance.b = instance.naive->operands[1] = dense_new(ctx, n, s->sides);
    for (int64_t i = 0; i < n; i++)
        for (int64_t p = 0; p < n; p++) {
            long double *a = &dense_at(instance.a, i, p)->value;
            *a *= (which == ALL_TINY || (which == ROW_TINY && i == k) ? tiny : 1) / size;
            for (int64_t j = 0; j < s->sides; j++)
                dense_at(instance.b, i, j)->value += *a * dense_at(x, p, j)->value * side;
            if (which == COLUMN_TINY && p == k) *a *= tiny;
        }
    require_status(ctx, &instance, KERNEL_OK, "a subnormal pivot");
    for (int64_t at = 0; at < n * s->sides; at++) {
        long double found = instance.x.entries[at].value / side;
        if (which == COLUMN_TINY && at / s->sides == k) found *= tiny;
        if (!(fabsl(found - x.entries[at].value) <=
              8 * LOST * (long double)n * unit_roundoff(instance.is_single)))
            fail(ctx, FAILURE_INTERNAL, "scaling %d of line %lld gave %Lg for %Lg at %s", which,
                 (long long)k, found, x.entries[at].value, instance_string(ctx, &instance));
    }
}

static void check_subject(Context *ctx, void *data) {
    const Subject *s = data;
    for (int round = 0; round < (s->order > 64 ? 4 : 8); round++)
        check_nan_in_matrix(ctx, s, round % 2);
    check_bad_pivot(ctx, s);
    if (!strchr(s->equation.formula, 'B')) return;
    check_nan_in_side(ctx, s);
    /* Pivoting moves a tiny line along a band, where it decays and underflows. */
    bool only_all = is_definite(s) || strcmp(s->equation.structure, "band(1, 2)") == 0;
    for (Tiny which = ALL_TINY; which <= (only_all ? ALL_TINY : COLUMN_TINY); which++)
        check_subnormal(ctx, s, which);
}

static void check_order(Context *ctx, const Compiled *codes, int64_t order, int64_t sides) {
    Random random = {(uint64_t)order};
    for (int i = 0; i < COUNT_OF(EQUATIONS); i++)
        check_apart(ctx, check_subject, &(Subject){&codes[i], EQUATIONS[i], order, sides, &random});
}

static const Compiled *compile(Context *ctx, const CodegenOptions *options, Knowledge known) {
    Kernels kernels = equation_kernels(ctx, EQUATIONS, COUNT_OF(EQUATIONS), known);
    return harness_compile_all(ctx, &kernels, options, ROUTE_JIT);
}

static void check_options(Context *ctx, CodegenOptions options) {
    static const int64_t SIZES[][2] = {{1, 1}, {3, 2}, {9, 1}, {70, 17}, {2, 5}, {64, 9}, {131, 1}};
    enum { BOUND = 4 };
    const Compiled *unbound = compile(ctx, &options, (Knowledge){0});
    for (int i = 0; i < COUNT_OF(SIZES); i++) {
        int64_t order = SIZES[i][0], sides = SIZES[i][1];
        check_order(ctx, unbound, order, sides);
        if (i < BOUND)
            check_order(ctx, compile(ctx, &options, (Knowledge){order, sides}), order, sides);
    }
}

TEST(by_default) {
    check_options(ctx, (CodegenOptions){0});
}

TEST(in_f32_by_columns_on_one_thread) {
    check_options(ctx, (CodegenOptions){REAL_F32, LAYOUT_COL, .threads = 1});
}

TEST(with_blas_leaves) {
    check_options(ctx, (CodegenOptions){.leaf = LEAF_BLAS});
    check_options(ctx, (CodegenOptions){REAL_F32, LAYOUT_COL, .leaf = LEAF_BLAS});
}

TEST(with_generated_leaves) {
    check_options(ctx, (CodegenOptions){.layout = LAYOUT_COL, .leaf = LEAF_GENERATED});
}

TEST(in_kernels_too_small_for_blas) {
    CodegenOptions options = {.target = target_of(TARGET_GENERIC)};
    const Compiled *codes = compile(ctx, &options, (Knowledge){.at_most = 64, .blocks = 3});
    check_order(ctx, codes, 2, 3);
    check_order(ctx, codes, 45, 3);
}

TEST(in_straight_line_code) {
    for (int64_t order = 2; order <= 4; order++) {
        CodegenOptions options = {order == 3 ? REAL_F32 : REAL_F64, LAYOUT_COL};
        if (order == 2) options.target = target_of(TARGET_GENERIC);
        check_order(ctx, compile(ctx, &options, (Knowledge){order, 7 - order}), order, 7 - order);
    }
}
