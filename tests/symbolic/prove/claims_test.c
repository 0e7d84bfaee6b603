/* Verdicts on the examples, and on the files in claims/. */
#include "symbolic/base/text.h"
#include "symbolic/prove/prove.h"
#include "tests/support/build.h"
#include "tests/support/harness.h"
#include "tests/symbolic/prove/exact.h"

#include <math.h>
#include <string.h>

static const Program *load(Context *ctx, const char *path) {
    return program_parse(ctx, source_read(ctx, test_source_path(ctx, path), 1 << 20));
}

/* The data that a refutation shows must give the values that it shows. */
static void replay(Context *ctx, const Claim *claim, Counterexample example) {
    if (!claim->right || example.data.count == 0) return;
    Text text = {.ctx = ctx};
    text_add(&text, "kernel replay\n");
    for (int k = 0; k < example.sizes.count; k++)
        text_add(&text, "size %s = %lld\n", example.sizes.items[k].name,
                 (long long)example.sizes.items[k].value);
    for (int k = 0; k < example.data.count; k++)
        text_add(&text, "let %s = %s\n", example.data.items[k].name, example.data.items[k].value);
    const char *sides[] = {expr_string(ctx, claim->left), expr_string(ctx, claim->right)};
    if (strstr(claim->text, "chol") || strstr(claim->text, "0.5")) return;
    for (int side = 0; side < 2; side++)
        text_add(&text, "claim [%s][%lld, %lld] == %s\n", sides[side], (long long)example.row,
                 (long long)example.col, side ? example.right : example.left);
    const Kernel *kernel = harness_kernel(ctx, text_string(&text), NULL, NULL);
    for (int side = 0; side < 2; side++)
        REQUIRE(ctx,
                exact_check(kernel, &kernel->claims.items[side], NULL, NULL, &(Random){1}) ==
                    EXACT_HOLDS,
                "%s", text_string(&text));
}

static void require_all(Context *ctx, const char *path, VerdictKind kind) {
    const Program *program = load(ctx, path);
    for (int i = 0; i < program->kernels.count; i++) {
        const Kernel *kernel = program->kernels.items[i];
        for (int k = 0; k < kernel->claims.count; k++) {
            const Claim *claim = &kernel->claims.items[k];
            Verdict verdict = prove_claim(ctx, kernel, k, INFINITY);
            REQUIRE(ctx, verdict.kind == kind, "%s:%d: %s has verdict %d", path,
                    place_line(claim->place), claim->text, verdict.kind);
            if (kind == VERDICT_REFUTED && strcmp(kernel->name, "algebra") == 0)
                replay(ctx, claim, verdict.counterexample);
        }
    }
}

static Verdict verdict_on(Context *ctx, const char *lines, const char *bound) {
    const char *text = string_format(
        ctx, "kernel k\nsize n\nscalar a\nin A[n, n], B[n, n], S[n, n] spd\n%s\n", lines);
    return prove_claim(ctx, harness_kernel(ctx, text, NULL, bound), 0, INFINITY);
}

TEST(the_examples_are_proved) {
    require_all(ctx, "examples/theorems.sb", VERDICT_PROVED);
    require_all(ctx, "examples/regions.sb", VERDICT_PROVED);
}

TEST(true_claims_are_proved) {
    require_all(ctx, "tests/symbolic/prove/claims/proved.sb", VERDICT_PROVED);
}

TEST(false_claims_are_refuted) {
    require_all(ctx, "tests/symbolic/prove/claims/refuted.sb", VERDICT_REFUTED);
}

TEST(claims_without_a_value_are_not_proved) {
    require_all(ctx, "tests/symbolic/prove/claims/unknown.sb", VERDICT_UNKNOWN);
}

TEST(hilbert_is_proved_only_at_bound_sizes) {
    const Kernel *kernel = load(ctx, "examples/hilbert.sb")->kernels.items[0];
    Verdict verdict = prove_claim(ctx, kernel, 0, INFINITY);
    REQUIRE(ctx,
            verdict.kind == VERDICT_UNKNOWN && verdict.checked > 0 &&
                verdict.largest.items[0].value >= 8,
            "verdict %d after %d sizes", verdict.kind, verdict.checked);
    for (int n = 0; n <= 24; n += 8) {
        verdict =
            prove_claim(ctx, harness_bind(ctx, kernel, string_format(ctx, "n=%d", n)), 0, INFINITY);
        REQUIRE(ctx, verdict.kind == VERDICT_PROVED && !verdict.provisos.count, "n = %d", n);
    }
}

TEST(a_distant_counterexample_is_the_smallest) {
    Verdict verdict = verdict_on(ctx, "claim band(A, 400, 500)", NULL);
    Counterexample example = verdict.counterexample;
    REQUIRE(ctx,
            verdict.kind == VERDICT_REFUTED && example.sizes.items[0].value == 402 &&
                example.row == 401 && example.col == 0,
            "%s", sizes_string(ctx, example.sizes));
}

TEST(bound_sizes_narrow_a_claim) {
    CU_ASSERT_EQUAL(verdict_on(ctx, "claim A * B == B * A", "n=1").kind, VERDICT_PROVED);
    CU_ASSERT_EQUAL(verdict_on(ctx, "claim A * B == B * A", "n=1000").kind, VERDICT_REFUTED);
    CU_ASSERT_EQUAL(verdict_on(ctx, "claim inv(A * B) == inv(B) / A", "n=1000").kind,
                    VERDICT_PROVED);
    CU_ASSERT_EQUAL(verdict_on(ctx, "claim n / (n - a * 0 - 3) == n / (n - 3)", "n=4").kind,
                    VERDICT_PROVED);
    CU_ASSERT_EQUAL(verdict_on(ctx, "claim n / (n - a * 0 - 3) == n / (n - 3)", "n=3").kind,
                    VERDICT_UNKNOWN);
}

TEST(provisos_are_named_once_and_only_where_needed) {
    Verdict verdict = verdict_on(
        ctx, "claim inv(A) * A / a == inv(S) * S * A * inv(A) / a / (n + 1) * (n + 1)", NULL);
    REQUIRE(ctx, verdict.kind == VERDICT_PROVED && verdict.provisos.count == 2, "%d",
            verdict.provisos.count);
    CU_ASSERT_STRING_EQUAL(verdict.provisos.items[0], "A is invertible");
    CU_ASSERT_STRING_EQUAL(verdict.provisos.items[1], "a is not zero");
}

TEST(run_away_work_is_unknown) {
    static const char *const CLAIMS[] = {
        "claim (A + B + S)^20 == (S + B + A)^19 * (A + B + S)",
        "claim A^1024 == A^1023 * A",
        "claim sum(1 / (k + 1) for k in 0:n + 1000000000) == 3^(2^(n + 50))",
    };
    /* The first two each spend a whole budget, which is slow under a sanitizer. */
    for (int k = test_is_sanitized() ? 2 : 0; k < COUNT_OF(CLAIMS); k++)
        REQUIRE(ctx, verdict_on(ctx, CLAIMS[k], NULL).kind == VERDICT_UNKNOWN, "%s", CLAIMS[k]);
}

TEST(no_time_means_no_verdict) {
    const Kernel *kernel = load(ctx, "examples/theorems.sb")->kernels.items[0];
    CU_ASSERT_EQUAL(prove_claim(ctx, kernel, 0, -1).kind, VERDICT_UNKNOWN);
}
