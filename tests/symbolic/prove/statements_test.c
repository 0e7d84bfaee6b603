/* Claims among loops and branches, and about derived sizes. */
#include "symbolic/base/text.h"
#include "symbolic/prove/prove.h"
#include "tests/support/harness.h"
#include "tests/support/test.h"

static const char PREAMBLE[] = "size N, n\nscalar s\nin A[N][n, n], Q[n, n] spd, x[n]\n"
                               "inout P[n, n] spd\nvar y[N][n]\n";

static void require_verdicts(Context *ctx, VerdictKind kind, const char *const *cases, int count) {
    for (int c = 0; c < count; c++) {
        const char *text = string_format(ctx, "%s%s", PREAMBLE, cases[c]);
        Verdict verdict = prove_claim(ctx, harness_kernel(ctx, text, NULL, NULL), 0, 10);
        REQUIRE(ctx, verdict.kind == kind, "verdict %d for\n%s", verdict.kind, cases[c]);
    }
}

TEST(what_holds_in_every_turn_is_proved) {
    static const char *const CASES[] = {
        "for t in 0:N\nlet M = A[t] * P * A[t]' + Q\nclaim symmetric(M)\nP = M\nend",
        "let H = Q * Q'\nfor t in 0:N\nclaim symmetric(A[t] * H * A[t]')\nend",
        "for t in 0:N\ny[t] = A[t] * x\nclaim y[t]' == x' * A[t]'\nend",
        "for t in 0:N\nif t == 0\nclaim A[t] == A[0]\nend\nend",
        "for j in 0:n\nclaim [x[:j]; x[j:]] == x\nend",
        "claim [x[:n // 2]; x[n // 2:]] == x",
        "claim [x[:min(n, N)]; x[min(n, N):]] == x",
    };
    require_verdicts(ctx, VERDICT_PROVED, CASES, COUNT_OF(CASES));
}

TEST(a_counterexample_is_one_of_the_kernel) {
    static const char *const CASES[] = {
        "for t in 0:N\nclaim A[t] * Q == Q * A[t]\nend",
        "for t in 0:N\nclaim t * x == 0 * x\nend",
        "claim n // 3 == 0",
        "claim sum(1 for k in 0:n) == 2 * (n // 2)",
    };
    require_verdicts(ctx, VERDICT_REFUTED, CASES, COUNT_OF(CASES));
}

/* Some of these are true, and some false. */
TEST(what_needs_an_invariant_is_unknown) {
    static const char *const CASES[] = {
        "P = Q\nfor t in 0:N\nclaim P == Q\nP = 2 * P\nend",
        "P = Q\nfor t in 0:N\nclaim P == Q\nP = P'\nend",
        "let old = P\nfor t in 0:N\nclaim P == old\nP += Q\nend",
        "for t in 1:N\ny[t] = x\ny[N - t] = 2 * x\nclaim y[t] == x\nend",
        "if s == 0\nclaim s * x == 0 * x\nend",
        "for t in 0:N step N + 1\nclaim t == 0\nend",
        "for t in -1:1\nclaim t == 0\nend",
    };
    require_verdicts(ctx, VERDICT_UNKNOWN, CASES, COUNT_OF(CASES));
}
