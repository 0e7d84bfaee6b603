/* What the plan of a kernel with statements does, and where. */
#include "codegen/passes.h"
#include "tests/support/harness.h"
#include "tests/support/test.h"

#include <string.h>

static const char PREAMBLE[] =
    "size N, n, m\nscalar h\nin A[N][n, n], F[n, n], U[n, m], M[n, n] spd, u[N][n]\n"
    "inout x[N + 1][n], P[n, n] spd\n";

static const PlanAccount *plan_of(Context *ctx, const char *lines) {
    const Kernel *kernel =
        harness_kernel(ctx, string_format(ctx, "%s%s", PREAMBLE, lines), NULL, "n=12,m=2");
    return account_of(ctx, kernel, &(CodegenOptions){0}).plans.items;
}

/* Steps and headings at this depth whose operation or leaf holds the text. */
static int count_at(const PlanAccount *plan, int depth, const char *text) {
    int count = 0;
    for (int s = 0; s < plan->steps.count; s++) {
        StepAccount step = plan->steps.items[s];
        count += step.depth == depth && (strstr(step.operation, text) || strstr(step.leaf, text));
    }
    return count;
}

TEST(steps_stand_where_they_should) {
    static const struct {
        const char *lines, *text;
        int outside, inside;
    } CASES[] = {
        {"for t in 0:N\nx[t] = (M + U * U') \\ u[t]\nend", "chol(", 1, 0},
        {"let S = M + U * U'\nfor t in 0:N\nx[t] = (S + A[t]' * A[t]) \\ u[t]\nend", "chol(", 0, 1},
        {"for t in 0:N\nP = P - A[t] * A[t]'\nx[t] = P \\ u[t]\nend", "chol(", 0, 1},
        {"for t in 0:N\nx[t + 1] = (F * F + h * F) * x[t]\nend", "F * F", 1, 0},
        {"for t in 0:N\nx[t + 1] = U * U' * x[t]\nend", "U * U'", 0, 0},
        {"for t in 0:N\nx[t] = F \\ u[t]\nend", "lu(", 1, 0},
        {"for t in 0:N\nx[t] = ([M, U; U', zeros(m)] \\ [u[t]; zeros(m, 1)])[:n]\nend", "lu(", 1,
         0},
        {"for t in 0:N\nlet unused = F \\ M\nx[t] = u[t]\nend", "lu(", 0, 0},
        {"P += sum(inv(M + A[k] * A[k]') for k in 0:N)\nx[0] = sum((M + A[k] * A[k]') \\ u[k] for "
         "k in 0:N)",
         "chol(", 0, 1},
        {"out y[N][n]\nfor t in 0:N\ny[t] = u[t] + (u[t]' * u[t]) * u[t]\nend", " = 0", 0, 0},
        {"var v[N + 1][n]\nv[N] = x[0]\nfor t in reverse(0:N)\nv[t] = F * v[t + 1]\nend\nx[0] = "
         "v[0]",
         " = 0", 0, 0},
        {"out y[N][n]\nfor t in 1:N\ny[t] = u[t]\nend", " = 0", 0, 1},
    };
    for (int c = 0; c < COUNT_OF(CASES); c++) {
        const PlanAccount *plan = plan_of(ctx, CASES[c].lines);
        int outside = count_at(plan, 0, CASES[c].text), inside = count_at(plan, 1, CASES[c].text);
        REQUIRE(ctx, outside == CASES[c].outside && inside == CASES[c].inside,
                "'%s' is %d times outside and %d inside:\n%s", CASES[c].text, outside, inside,
                CASES[c].lines);
    }
}

TEST(turns_are_independent_only_if_they_cannot_meet) {
    static const char IN_ORDER[] = "each turn after", APART[] = "independent turns",
                      SUM[] = "add to a sum";
    static const char *const CASES[][2] = {
        {"x[t] = A[t] * x[t]", APART},
        {"for i in 0:n\nx[t][i] += u[t][n - 1 - i]\nend", APART},
        {"P += A[t] * A[t]'", SUM},
        {"x[N] -= x[t]", SUM},
        {"x[t + 1] = x[t]", IN_ORDER},
        {"x[t] = x[t + 1]", IN_ORDER},
        {"x[t // 2] += u[t]", IN_ORDER},
        {"x[0] += x[t]", IN_ORDER},
        {"x[0] = u[t]", IN_ORDER},
        {"x[0] = u[t] - x[0]", IN_ORDER},
        {"x[0] += F * x[0]", IN_ORDER},
        {"P += A[t] * A[t]'\nx[t] = P * u[t]", IN_ORDER},
        {"if x[0]' * x[0] < 1\nx[0] += u[t]\nend", IN_ORDER},
    };
    for (int c = 0; c < COUNT_OF(CASES); c++) {
        const PlanAccount *plan =
            plan_of(ctx, string_format(ctx, "for t in 0:N\n%s\nend", CASES[c][0]));
        REQUIRE(ctx, count_at(plan, 0, CASES[c][1]) == 1, "not '%s':\n%s", CASES[c][1],
                CASES[c][0]);
    }
}
