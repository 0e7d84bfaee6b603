/* Solves are backward stable, by the ratio that LAPACK's own tests use, and take the means that
 * their sizes call for. */
#include "tests/codegen/programs/equations.h"

#include <ucontext.h>

enum {
    LARGEST_RATIO = 30, /* LAPACK's threshold */
    /* From this order the default products use several levels of a scheme, and err more. */
    FAST_ORDER = 2000,
    FAST_GROWTH = 4,
};

static const Equation EQUATIONS[] = {
    {"spd", "A \\ B"}, {"", "A \\ B"}, {"", "(B' / A')'"}, {"lower", "A \\ B"}, {"upper", "A \\ B"},
};

typedef enum { ILL_CONDITIONED, GRADED, RANDOM } Hardship;

typedef struct {
    const Compiled *code;
    int64_t order, sides;
    Hardship hardship;
} Exercise;

/* a = (I - 2 v v' / v' v) a, on the rows or the columns. */
static void reflect(Context *ctx, Dense a, uint64_t seed, bool rows) {
    long double *v = NEW_ARRAY(ctx, long double, a.rows), square = 0;
    Random random = {seed};
    for (int64_t i = 0; i < a.rows; i++) v[i] = random_real(&random);
    for (int64_t i = 0; i < a.rows; i++) square += v[i] * v[i];
    for (int64_t j = 0; j < a.rows; j++) {
        Real *line = rows ? dense_at(a, 0, j) : dense_at(a, j, 0);
        int64_t step = rows ? a.cols : 1;
        long double along = 0;
        for (int64_t i = 0; i < a.rows; i++) along += v[i] * line[i * step].value;
        for (int64_t i = 0; i < a.rows; i++) line[i * step].value -= 2 * along / square * v[i];
    }
}

/* Falls from 1 to `least`, in a scrambled order. */
static long double grade(int64_t i, int64_t n, long double least) {
    return powl(least, (long double)(i * 7919 % n) / (long double)n);
}

/* A triangle is only graded, since a random one is singular to working precision. */
static void make_hard(Context *ctx, Instance *instance, Hardship hardship, Random *random) {
    Dense a = instance->a;
    StructureKind kind = instance->code->kernel->operands.items[0]->structure.kind;
    bool is_general = kind == STRUCTURE_GENERAL, is_definite = kind == STRUCTURE_SPD;
    bool by_spectrum = hardship == ILL_CONDITIONED && (is_general || is_definite);
    long double least = 1000 * unit_roundoff(instance->is_single);
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.rows; j++) {
            long double *value = &dense_at(a, i, j)->value;
            if (is_general) *value = random_real(random);
            if (hardship != RANDOM)
                *value *= sqrtl(grade(i, a.rows, least) * grade(j, a.rows, least));
            if (by_spectrum) *value = i == j ? grade(i, a.rows, least) : 0;
        }
    for (uint64_t turn = 0; by_spectrum && turn < 6; turn++) {
        reflect(ctx, a, turn, true);
        reflect(ctx, a, is_definite ? turn : 100 + turn, false);
    }
    for (int64_t i = 0; is_definite && i < a.rows; i++)
        for (int64_t j = 0; j < i; j++) *dense_at(a, j, i) = *dense_at(a, i, j);
}

static long double column_norm(Dense a, int64_t j) {
    long double sum = 0;
    for (int64_t i = 0; i < a.rows; i++) sum += fabsl(dense_at(a, i, j)->value);
    return sum;
}

/* |b - A x| / (|A| |x| u), in the 1-norm. */
static long double residual_ratio(const Instance *s, int64_t j) {
    long double residual = 0, norm = 0;
    for (int64_t i = 0; i < s->a.rows; i++) {
        long double rest = dense_at(s->b, i, j)->value;
        for (int64_t p = 0; p < s->a.rows; p++)
            rest -= dense_at(s->a, i, p)->value * dense_at(s->x, p, j)->value;
        residual += fabsl(rest);
        norm = fmaxl(norm, column_norm(s->a, i));
    }
    return residual / (norm * column_norm(s->x, j) * unit_roundoff(s->is_single));
}

static void check_exercise(Context *ctx, void *data) {
    const Exercise *e = data;
    Random random = {(uint64_t)e->order};
    Instance instance = instance_new(ctx, e->code, e->order, e->sides, &random);
    make_hard(ctx, &instance, e->hardship, &random);
    int status = instance_run(ctx, &instance);
    REQUIRE(ctx, status == KERNEL_OK, "status %d at %s", status, instance_string(ctx, &instance));
    int allowed = LARGEST_RATIO * (e->order >= FAST_ORDER ? FAST_GROWTH : 1);
    for (int64_t j = e->sides - 1; j >= 0; j -= 1 + e->sides / 7) {
        long double ratio = residual_ratio(&instance, j);
        REQUIRE(ctx, ratio < allowed, "%Lg in column %lld, hardship %d, at %s", ratio, (long long)j,
                e->hardship, instance_string(ctx, &instance));
    }
}

static void check_sizes(Context *ctx, CodegenOptions options, Knowledge known, int64_t order,
                        int64_t sides) {
    Kernels kernels = equation_kernels(ctx, EQUATIONS, COUNT_OF(EQUATIONS), known);
    const Compiled *codes = harness_compile_all(ctx, &kernels, &options, ROUTE_JIT);
    for (int i = 0; i < kernels.count; i++)
        for (Hardship hardship = ILL_CONDITIONED; hardship <= RANDOM; hardship++)
            check_apart(ctx, check_exercise, &(Exercise){&codes[i], order, sides, hardship});
}

TEST(of_middling_order) {
    check_sizes(ctx, (CodegenOptions){0}, (Knowledge){0}, 201, 3);
    check_sizes(ctx, (CodegenOptions){.threads = 1}, (Knowledge){0}, 333, 70);
    check_sizes(ctx, (CodegenOptions){REAL_F32, LAYOUT_COL, .threads = 1}, (Knowledge){150, 33},
                150, 33);
}

TEST(without_blas) {
    check_sizes(ctx, (CodegenOptions){0}, (Knowledge){.at_most = 64, .blocks = 5}, 61, 19);
    check_sizes(ctx, (CodegenOptions){REAL_F32, LAYOUT_COL}, (Knowledge){47, 1, .blocks = 4}, 47,
                1);
}

TEST(over_a_fast_scheme) {
    CodegenOptions options = {.scheme_named = true, .scheme = scheme_resolve(ctx, "strassen")};
    check_sizes(ctx, options, (Knowledge){0}, 300, 140);
    if (test_is_heavy()) check_sizes(ctx, (CodegenOptions){0}, (Knowledge){0}, 3000, 1500);
}

/* Every step with a cube of flops names the scheme. */
TEST(a_large_solve_runs_on_the_fast_product) {
    static const Knowledge KNOWN[] = {{8192, 8192}, {0}};
    for (int k = 0; k < COUNT_OF(KNOWN); k++) {
        Kernels kernels = equation_kernels(ctx, EQUATIONS, 2, KNOWN[k]);
        for (int i = 0; i < kernels.count; i++) {
            const char *plan = explain_kernel(ctx, kernels.items[i], &(CodegenOptions){0}, false);
            int steps = 0;
            for (const char *at = plan; (at = strstr(at + 1, "in halves"));)
                steps += strstr(string_copy(ctx, at, strcspn(at, "\n")), "strassen") != NULL;
            REQUIRE(ctx, steps >= 3 - i, "%s", plan);
        }
    }
}

TEST(small_kernels_link_without_blas) {
    static const Knowledge KNOWN[] = {{64, 64, .blocks = 4}, {.at_most = 64, .blocks = 4}};
    for (int k = 0; k < COUNT_OF(KNOWN); k++) {
        Kernels kernels = equation_kernels(ctx, EQUATIONS, COUNT_OF(EQUATIONS), KNOWN[k]);
        const char *text = ir_to_c(compile_kernels(ctx, &kernels, &(CodegenOptions){0}), "");
        CU_ASSERT(strstr(text, "lu_by_halves") != NULL);
        CU_ASSERT(!strstr(text, "blas_") && !strstr(text, "trf_") && !strstr(text, "pthread"));
    }
}

static const Compiled *probed;
static int probed_status;

static void call_probed(void) {
    enum { ORDER = 6 };
    static double a[ORDER * ORDER], b[ORDER * ORDER], x[ORDER * ORDER];
    for (int i = 0; i < ORDER; i++) a[i * (ORDER + 1)] = 2;
    probed_status = probed->call((int64_t[]){ORDER, ORDER}, NULL, (void *[]){a, b, x},
                                 (int64_t[]){ORDER, ORDER, ORDER}, NULL);
}

/* Runs the call on a painted stack, and sees how much of the paint is gone. */
static size_t stack_of_call(Context *ctx, const Compiled *code) {
    enum { BYTES = 256 << 10, PAINT = 0x5A };
    char *stack = memset(context_allocate(ctx, BYTES, 1), PAINT, BYTES);
    ucontext_t caller, callee;
    probed = code;
    call_probed(); /* binds what is linked lazily */
    getcontext(&callee);
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = BYTES};
    callee.uc_link = &caller;
    makecontext(&callee, call_probed, 0);
    swapcontext(&caller, &callee);
    size_t untouched = 0;
    while (stack[untouched] == PAINT) untouched++;
    return BYTES - untouched;
}

TEST(a_definite_solve_of_order_six_takes_little_stack) {
    Kernels kernels = equation_kernels(ctx, EQUATIONS, 1, (Knowledge){.at_most = 6});
    for (Route route = ROUTE_JIT; route <= ROUTE_GCC; route++) {
        size_t bytes =
            stack_of_call(ctx, harness_compile_all(ctx, &kernels, &(CodegenOptions){0}, route));
        REQUIRE(ctx, probed_status == KERNEL_OK && bytes < 2048, "status %d, %zu bytes",
                probed_status, bytes);
    }
}

TEST(in_straight_line_code) {
    for (int64_t order = 2; order <= 5; order++)
        check_sizes(ctx, (CodegenOptions){.layout = (Layout)(order % 2)}, (Knowledge){order, 5},
                    order, 5);
}
