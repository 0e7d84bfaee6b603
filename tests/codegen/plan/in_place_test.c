/* Blocks that move within their operand, and temporaries that lie in another buffer. */
#include "tests/codegen/plan/formula.h"
#include "tests/support/build.h"

#include <string.h>

static const char *const MOVES[] = {
    "inout x[m + n]\nx = [x[m:]; zeros(m, 1)]",
    "in u[m]\ninout x[m + n]\nx = [u; x[:n]]",
    "inout X[m + n, n]\nX = [zeros(m, n); X[:n, :]]",
    "inout X[n, m + n]\nX = [zeros(n, m), X[:, :n]]",
    "inout X[m + n, m + n]\nX = [zeros(n, m), X[m:, :n]; zeros(m, m + n)]",
    "inout X[m + n, m + n]\nX = [zeros(m, m + n); X[:n, m:], zeros(n, m)]",
    "inout L[m + n, m + n] lower\nL = blkdiag(eye(m), L[:n, :n])",
    "inout P[m + n + 2, m + n + 2] symmetric\n"
    "let J = [eye(m), zeros(m, n + 2); zeros(n, m + 2), eye(n)]\nP = blkdiag(J * P * J', zeros(2))",
    "inout P[m + n + 2, m + n + 2] symmetric\n"
    "let J = [eye(m), zeros(m, n + 2); zeros(2, m + n + 2); zeros(n, m), eye(n), zeros(n, 2)]\n"
    "P = J * P * J'",
    /* Only the running code can tell which way these go. */
    "assume m <= 9\ninout x[n + 9]\nx = [zeros(m, 1); x[5:5 + n]; zeros(9 - m, 1)]",
    "assume m <= 9\ninout X[n + 9, n + 9]\nX = blkdiag(zeros(m), X[3:3 + n, 4:4 + n], zeros(9 - "
    "m))",
};

static Kernels kernels_of(Context *ctx, const char *const *lines, int count, const char *bound) {
    Kernels kernels = {0};
    for (int k = 0; k < count; k++) PUSH(ctx, kernels, formula_kernel(ctx, lines[k], bound));
    return kernels;
}

static void require_no_temporary(Context *ctx, const Kernel *kernel) {
    Account account = account_of(ctx, kernel, &CLASSICAL);
    for (int p = 0; p < account.plans.count; p++)
        REQUIRE(ctx, steps_with(account.plans.items[p], "t0") == 0, "%s",
                account_text(ctx, &account));
}

TEST(blocks_move_in_place_in_every_direction) {
    static const char *const SIZES[] = {"m=0,n=5", "m=5,n=0", "m=1,n=1", "m=1,n=9",
                                        "m=3,n=7", "m=4,n=6", "m=9,n=2", "m=7,n=75"};
    static const char *const BOUND[] = {NULL, "m=1,n=6", "m=7,n=70"};
    for (int b = 0; b < COUNT_OF(BOUND); b++) {
        Kernels kernels = kernels_of(ctx, MOVES, COUNT_OF(MOVES), BOUND[b]);
        for (int k = 0; k < kernels.count; k++) require_no_temporary(ctx, kernels.items[k]);
        for (int by_columns = 0; by_columns < 2; by_columns++) {
            CodegenOptions options = CLASSICAL;
            options.layout = by_columns ? LAYOUT_COL : LAYOUT_ROW;
            options.type = by_columns == b % 2 ? REAL_F64 : REAL_F32;
            Route route = b == 0 && by_columns && !test_is_sanitized() ? ROUTE_GCC : ROUTE_JIT;
            const Compiled *code = harness_compile_all(ctx, &kernels, &options, route);
            for (int k = 0; k < kernels.count; k++)
                for (int s = 0; s < (BOUND[b] ? 1 : COUNT_OF(SIZES)); s++)
                    harness_check(ctx, &code[k], BOUND[b] ? NULL : SIZES[s]);
        }
    }
}

enum { BANDS = 4 };

/* A matrix that takes bands of rows, of n, m, 2 and m, to any place where one fits. A band may also
 * be dropped or repeated. */
static const char *random_selection(Context *ctx, Random *random) {
    static const char *const WIDTHS[BANDS] = {"n", "m", "2", "m"};
    static const char *const STARTS[BANDS + 1] = {"0", "n", "n + m", "n + m + 2", "n + 2 * m + 2"};
    int order[BANDS] = {0};
    for (int b = 0; b < BANDS; b++) {
        int other = (int)random_between(random, 0, b);
        order[b] = order[other];
        order[other] = b;
    }
    Text text = {.ctx = ctx};
    for (int b = 0; b < BANDS; b++) {
        int from = order[b] % 2 == 1 && random_between(random, 0, 3) == 0 ? 1 : order[b];
        text_add(&text, b == 0 ? "[" : "; ");
        if (random_between(random, 0, 2) == 0)
            text_add(&text, "zeros(%s, s)", WIDTHS[from]);
        else
            text_add(&text, "eye(s)[%s:%s, :]", STARTS[from], STARTS[from + 1]);
    }
    return string_format(ctx, "%s]", text_string(&text));
}

static const char *random_rearrangement(Context *ctx, Random *random) {
    static const char *const FORMS[] = {
        "inout X[s, s]\nX = J * X * K'",
        "inout X[s, s] symmetric\nX = J * X * J'",
        "in w[s]\ninout X[s, s] symmetric\nX = J * X * J' + K * w * w' * K'",
        "inout X[s, s] lower\nX = J * X * J'",
        "inout X[s, 3], Y[s, 3]\nlet T = X\nX = J * X\nY = K * T + J * Y",
    };
    const char *j = random_selection(ctx, random), *k = random_selection(ctx, random);
    return string_format(ctx, "size s = n + 2 * m + 2\nlet J = %s\nlet K = %s\n%s", j, k,
                         FORMS[random_between(random, 0, COUNT_OF(FORMS) - 1)]);
}

TEST(random_rearrangements_of_blocks_are_right) {
    static const char *const SIZES[] = {"m=0,n=3", "m=1,n=0", "m=1,n=11", "m=6,n=2", "m=5,n=21"};
    for (int seed = 0; seed < (test_is_heavy() ? 400 : 16); seed++) {
        Random random = {(uint64_t)seed};
        CodegenOptions options = CLASSICAL;
        options.layout = seed % 2 ? LAYOUT_COL : LAYOUT_ROW;
        const char *bound = seed % 4 < 2 ? NULL : SIZES[seed % COUNT_OF(SIZES)];
        const Kernel *kernel = formula_kernel(ctx, random_rearrangement(ctx, &random), bound);
        const Compiled *code = harness_compile(ctx, kernel, &options, ROUTE_JIT);
        for (int s = 0; s < (bound ? 1 : COUNT_OF(SIZES)); s++)
            harness_check(ctx, code, bound ? NULL : SIZES[s]);
    }
}

#define FILTER                                                                                     \
    "in H[m, n], R[m, m] spd, r[m]\ninout x[n], P[n, n] spd\nlet K = P * H' / (H * P * H' + R)\n"

TEST(a_definite_inverse_between_transposes_is_one_solve_and_a_symmetric_update) {
    static const struct {
        const char *lines;
        int solves; /* one for the update, and the others for a vector or an output */
    } UPDATES[] = {
        {"in X[n, m], S[m, m] spd\nout Y[n, n]\nY = X * inv(S) * X'", 1},
        {FILTER "P = P - K * H * P", 1},
        {FILTER "P = (eye(n) - K * H) * P", 1},
        {FILTER "x = x + K * r\nP = P - K * H * P", 2},
        {"in G[m, n], S[m, m] spd\nout K[m, n]\ninout P[n, n] symmetric\nK = S \\ G\nP = P - G' * "
         "K",
         2},
    };
    static const char *const BOUND[] = {"m=3,n=9", "m=6,n=15", "m=10,n=30", "m=20,n=81"};
    for (int u = 0; u < COUNT_OF(UPDATES); u++)
        for (int b = 0; b < COUNT_OF(BOUND); b++) {
            const Kernel *kernel = formula_kernel(ctx, UPDATES[u].lines, BOUND[b]);
            const char *text = explain_kernel(ctx, kernel, &CLASSICAL, false);
            REQUIRE(ctx,
                    steps_with(plan_of(ctx, kernel), "\\") == UPDATES[u].solves &&
                        strstr(text, "one triangular solve and a symmetric update"),
                    "%s", text);
            if (b == u % COUNT_OF(BOUND))
                harness_check(ctx, harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT), NULL);
        }
}

TEST(the_joseph_form_needs_no_second_covariance) {
    const Kernel *kernel = example_kernel(ctx, "robotics", "joseph", "n=150,m=9");
    double bytes = plan_of(ctx, kernel).temporaries.value;
    REQUIRE(ctx, bytes < 4 * 150 * 150, "%g bytes", bytes);
    harness_check(ctx, harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT), NULL);
}

/* X could hold the first product, but for the factorisation that follows it. */
TEST(an_inout_operand_hosts_nothing_before_a_failure) {
    const Kernel *kernel = formula_kernel(
        ctx, "in A[n, n]\ninout X[n, n]\nout y[n]\nX = keep(X + A * A)\ny = X \\ ones(n, 1)",
        "m=0,n=7");
    double a[49] = {0}, x[49] = {0}, y[7];
    a[0] = 1;
    int status = harness_compile(ctx, kernel, &CLASSICAL, ROUTE_JIT)
                     ->call(NULL, NULL, (void *[]){a, x, y}, (int64_t[]){7, 7, 1}, NULL);
    REQUIRE(ctx, status == 1 && x[0] == 0, "status %d, %g", status, x[0]);
}
