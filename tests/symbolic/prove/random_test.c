/* Random instances of laws and of near misses, with verdicts held against exact evaluation. */
#include "symbolic/base/text.h"
#include "symbolic/prove/deduce.h"
#include "symbolic/prove/prove.h"
#include "symbolic/prove/scratch.h"
#include "tests/support/build.h"
#include "tests/support/harness.h"
#include "tests/symbolic/prove/exact.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_SIZE = 4, DRAWS = 3, DEDUCTION_STEPS = 1000000 };

static const char DECLARATIONS[] =
    "kernel k\nsize n, r\nassume r <= n\nscalar a\n"
    "in A[n, n], B[n, n], L[n, n] lower, U[n, n] upper, D[n, n] diagonal, S[n, n] symmetric\n"
    "in W[n, n] band(1, r), v[n]\nout O[n, n] symmetric, T[n, n] upper\n";

/* In a pattern, $ and a letter stands for one of that letter's choices. */
typedef struct {
    char letter;
    const char *choices[64];
} Production;

static const Production GRAMMAR[] = {
    {'m', {"A", "A", "B", "L", "U", "D", "S", "W", "L'", "eye(n)", "diag(v)", "ones(n, n)"}},
    {'M',
     {"$m",
      "$m",
      "$m",
      "$m",
      "$m",
      "$m",
      "$m",
      "$m",
      "($m + $m)",
      "($m * $m)",
      "(a * $m)",
      "tril($m)",
      "triu($m, $o)",
      "(v * v')",
      "inv($m)",
      "($m - $m')",
      "[$m[0:r, :]; $m[r:n, :]]",
      "blkdiag($m[0:r, 0:r], $m[r:n, r:n])",
      "[$m[i, j] if $c else 0 for i in 0:n, j in 0:n]",
      "[$m[n - 1 - i, j] for i in 0:n, j in 0:n]",
      "[$w for i in 0:n, j in 0:n]"}},
    {'o', {"0", "0", "1", "-1", "r"}},
    {'z', {"0", "0", "0", "0", "1", "-1"}},
    {'e', {"0", "1", "r", "n", "n - r", "n - 1", "r + 1", "2 * r"}},
    {'x', {"i", "j", "i + j", "i - j", "2 * i", "j + r", "i + 1"}},
    {'<', {"<", "<=", "==", "!=", ">"}},
    {'c', {"$x $< $e", "i $< j", "$x $< $x", "$x $< $e or $x $< $x", "$x $< $e and not $x $< $e"}},
    {'w',
     {"delta($x, $x)", "($x)", "(-1)^($x)", "2^($x)", "1 / (i + j + 1)", "1 / (i + $z + 1)", "v[i]",
      "(1 if $c else 2)"}},
    {'f',
     {"1", "k", "k^2", "2^k", "(-1)^k", "a", "a^k", "(k - r)", "(2 if k < r else 3)", "delta(k, r)",
      "1 / (k + 1)", "1 / r", "1 / (n - r)"}},
    {'s', {"upper", "lower", "diagonal", "symmetric"}},
    {'t', {"X", "X", "X", "X", "X'", "Y"}},
    {'u', {"Y", "Y", "Y", "Y", "Y'", "X"}},
    {'C',
     {"$s(X)",
      "$s(X * Y)",
      "$s(X * $m * X')",
      "$s(inv(X))",
      "band(X * Y, $e, $e)",
      "X == Y",
      "X * Y == Y * X",
      "(X * Y)' == $u' * $t'",
      "X * (Y + Z) == $t * $u + X * Z",
      "(X * Y) * Z == $t * ($u * Z)",
      "X[:, 0:r] * Y[0:r, :] + $t[:, r:n] * $u[r:n, :] == X * Y",
      "(X * Y)[0:r, 0:r] == X[0:r, 0:r] * Y[0:r, 0:r]",
      "tril(X, $o) + triu($t, $o + 1) == X",
      "sum((X * Y)[i, i] for i in 0:n) == sum(($u * $t)[i, i] for i in 0:n)",
      "v' * X * v == v' * $t' * v",
      "inv(X * Y) == inv($u) * inv($t)",
      "inv(X) - inv(Y) == inv($t) * (Y - X) * inv($u)",
      "X \\ ($t * Y) == $u",
      "inv(X)[0:r, 0:r] == inv($t[0:r, 0:r])",
      "diag(inv(X)) == [1 / $t[i, i] for i in 0:n]",
      "inv(eye(n) + X * Y) * X == $t * inv(eye(n) + $u * $t)",
      "det(X) == prod($t[i, i] for i in 0:n)",
      "det(X * Y) == det($t) * det($u)",
      "det(X) == det($t[0:r, 0:r]) * det($t[r:n, r:n])",
      "det([X, Y; Z, $m]) == det($t) * det(B - Z * inv($t) * $u)",
      "det(eye(n) + X * Y) == det(eye(n) + $u * $t)",
      "det(a * X) == a^(n + $z) * det($t)",
      "det(X) == sum((-1)^(k + $z) * $t[k, 0] * det(minor(X, k, 0)) for k in 0:n)",
      "X / (v' * Y * v) * (v' * $u * v) == $t",
      "O == $t",
      "T * Y == triu($t) * $u",
      "sum($f for k in $e:$e) == sum($f for k in $e:$e)",
      "sum(@ for k in 0:r) + sum(@ for k in r + $z:$e) == sum(@ for k in 0:$e)",
      "prod(@ for k in 0:r) * prod(@ for k in r + $z:n) == prod(@ for k in 0:$e)",
      "sum($f for k in $e:$e) == 1",
      "[X[i, j] / (Y[i, i] + $m[j, j]) * (Y[i, i] + A[j, j]) for i in 0:n, j in 0:n] == $t",
      "X * [(-1)^(i + j + $z) * det(minor($t, j, i)) for i in 0:n, j in 0:n] == det(X) * eye(n)",
      "inv(X) * det(X) == [(-1)^(i + j) * det(minor($t, j, i)) for i in 0:n, j in 0:n]",
      "det(X * Y + X) == det($t) * det($u + eye(n))",
      "[2^($x) for i in 0:n, j in 0:n] * 2^($z) == [2^($x) for i in 0:n, j in 0:n]",
      "a^($e) * a^($e) == a^($e + $e)",
      "sum(2^k for k in $e:n) == 2^n - 2^($e)",
      "sum(sum(X[i, j] for j in 0:i) for i in 0:n) == ones(1, n) * tril($t, $z - 1) * ones(n, 1)",
      "[X[i, j] if $c else 0 for i in 0:n, j in 0:n] == tril(X, $o)"}},
};

static const char *choose(Random *random, char letter) {
    const Production *production = GRAMMAR;
    while (production->letter != letter) production++;
    int count = 0;
    while (production->choices[count]) count++;
    return production->choices[random_between(random, 0, count - 1)];
}

/* Each @ is the same summand. */
static const char *expand(Context *ctx, Random *random, const char *pattern) {
    Text text = {.ctx = ctx};
    const char *summand = strchr(pattern, '@') ? choose(random, 'f') : "";
    for (const char *at = pattern; *at; at++)
        if (*at == '$')
            text_add(&text, "%s", expand(ctx, random, choose(random, *++at)));
        else if (*at == '@')
            text_add(&text, "%s", summand);
        else
            text_add_bytes(&text, at, 1);
    return text_string(&text);
}

typedef struct {
    Random random;
    int verdicts[3], deductions;
    const Kernel *kernel;
    bool is_deduced;
} Round;

static Exact check_with_draws(Round *round, const int64_t *sizes, const int64_t *entry) {
    Exact result = EXACT_UNDEFINED;
    for (int draw = 0; draw < DRAWS && result != EXACT_FAILS; draw++) {
        Exact next =
            exact_check(round->kernel, round->kernel->claims.items, sizes, entry, &round->random);
        if (next != EXACT_UNDEFINED) result = next;
        if (next == EXACT_HOLDS && !entry) break;
    }
    return result;
}

/* Alone, since the prover's own trials at small sizes would hide a wrong deduction. */
static void deduce(Context *ctx, void *data) {
    Round *round = data;
    Algebra *algebra = algebra_new(ctx, round->kernel, (Budget){DEDUCTION_STEPS, INFINITY});
    Domain domain = domain_of(algebra, round->kernel->claims.items);
    round->is_deduced =
        deduce_claim(algebra, &domain, NULL) && !domain_doubtful_need(algebra, &domain);
}

static void play(Context *ctx, void *data) {
    Round *round = data;
    const char *statements =
        expand(ctx, &round->random, "let X = $M\nlet Y = $M\nlet Z = $M\nO = X\nT = X\nclaim $C\n");
    round->kernel =
        harness_kernel(ctx, string_format(ctx, "%s%s", DECLARATIONS, statements), NULL, NULL);
    Verdict verdict = prove_claim(ctx, round->kernel, 0, INFINITY);
    round->verdicts[verdict.kind]++;
    round->is_deduced = false;
    Failure failure = context_try(ctx, deduce, round);
    REQUIRE(ctx, failure == FAILURE_NONE || failure == FAILURE_LIMIT, "%s", context_message(ctx));
    round->deductions += round->is_deduced;

    if (verdict.kind == VERDICT_REFUTED) {
        Counterexample example = verdict.counterexample;
        int64_t sizes[] = {example.sizes.items[0].value, example.sizes.items[1].value};
        REQUIRE(ctx,
                check_with_draws(round, sizes, (int64_t[]){example.row, example.col}) ==
                    EXACT_FAILS,
                "no counterexample at %s:\n%s", sizes_string(ctx, example.sizes), statements);
        REQUIRE(ctx, !round->is_deduced, "deduced, but refuted:\n%s", statements);
        return;
    }
    for (int64_t n = 0; n <= LARGEST_SIZE; n++)
        for (int64_t r = 0; r <= n; r++) {
            Exact result = check_with_draws(round, (int64_t[]){n, r}, NULL);
            REQUIRE(ctx,
                    result == EXACT_HOLDS ||
                        (result == EXACT_UNDEFINED && verdict.kind == VERDICT_UNKNOWN),
                    "%s at n = %d, r = %d:\n%s", result == EXACT_FAILS ? "false" : "undefined",
                    (int)n, (int)r, statements);
        }
}

TEST(verdicts_agree_with_exact_evaluation) {
    int rounds = getenv("SYMBLOCK_TEST_HEAVY") ? 10000 : test_is_sanitized() ? 50 : 200;
    Round round = {.random = {5}};
    for (int k = 0; k < rounds; k++) {
        const char *message = "";
        REQUIRE(ctx, scratch_try(ctx, play, &round, &message) == FAILURE_NONE, "%s", message);
    }
    REQUIRE(ctx,
            5 * round.verdicts[VERDICT_PROVED] > rounds &&
                5 * round.verdicts[VERDICT_REFUTED] > rounds,
            "%d proved and %d refuted", round.verdicts[VERDICT_PROVED],
            round.verdicts[VERDICT_REFUTED]);
}
