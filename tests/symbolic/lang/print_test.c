/* Properties of random kernels: printing and binding keep the meaning. */
#include "tests/support/generate.h"
#include "tests/support/harness.h"
#include "tests/support/naive.h"

#include <math.h>
#include <string.h>

enum { KERNELS = 150 };

static Naive *inputs_for(Context *ctx, const Kernel *kernel, const char *settings) {
    return naive_new(ctx, kernel, settings, &(Random){1});
}

static bool agree(Dense a, Dense b) {
    if (a.rows != b.rows || a.cols != b.cols) return false;
    for (int64_t i = 0; i < a.rows * a.cols; i++)
        if (!(fabsl(a.entries[i].value - b.entries[i].value) <= 1e-14L * (1 + a.entries[i].scale)))
            return false;
    return true;
}

TEST(binding_sizes_keeps_every_result) {
    Random random = {11};
    for (int round = 0; round < KERNELS; round++) {
        Generated generated = generate_kernel(ctx, &random, "k", 1 + round % 3, WITH_EVERYTHING);
        const char *settings = generate_settings(ctx, &random, &generated, 1 + round % 5, NULL);
        const Kernel *generic = harness_kernel(ctx, generated.text, NULL, NULL);
        const Kernel *bound = harness_bind(ctx, generic, generate_prefix(ctx, settings, 2));
        if (round % 2 == 0) bound = harness_bind(ctx, bound, settings);
        REQUIRE(ctx, bound->sizes.count == (round % 2 == 0 ? 0 : generic->sizes.count - 2), "%s",
                generated.text);
        Naive *before = inputs_for(ctx, generic, settings),
              *after = inputs_for(ctx, bound, settings);
        after->operands = before->operands;
        for (int i = 0; i < generic->operands.count; i++) {
            const Expr *a = generic->operands.items[i]->result,
                       *b = bound->operands.items[i]->result;
            REQUIRE(ctx, !a || agree(naive_evaluate(before, a), naive_evaluate(after, b)),
                    "at %s\n%s", settings, generated.text);
        }
        REQUIRE(ctx, !before->broke_down, "at %s\n%s", settings, generated.text);
    }
}

static const Expr *last_result(const Kernel *kernel) {
    int at = kernel->operands.count - 1;
    while (!kernel->operands.items[at]->result) at--;
    return kernel->operands.items[at]->result;
}

static const Kernel *with_let(Context *ctx, const char *text, const char *value) {
    return harness_kernel(ctx, string_format(ctx, "%slet printed = %s\n", text, value), NULL, NULL);
}

TEST(printed_expressions_parse_back_equal) {
    Random random = {12};
    for (int round = 0; round < KERNELS; round++) {
        Generated generated =
            generate_kernel(ctx, &random, "k", 1 + round % 3, WITH_EVERYTHING & ~WITH_STATEMENTS);
        const char *printed =
            expr_string(ctx, last_result(harness_kernel(ctx, generated.text, NULL, NULL)));
        const Kernel *both = with_let(ctx, generated.text, printed);
        Naive *naive = inputs_for(ctx, both, generate_settings(ctx, &random, &generated, 4, NULL));
        REQUIRE(ctx,
                agree(naive_evaluate(naive, last_result(both)),
                      naive_evaluate(naive, both->lets.items[0])),
                "%s\n%s", printed, generated.text);
    }
}

TEST(plain_expressions_print_as_they_were_written) {
    static const char *const WRITTEN[] = {
        "A * (A + A') - 2 * A",
        "A \\ (A * x)",
        "-(A * A)'",
        "[A, x; x', ones(1, 1)]",
        "blkdiag(A, eye(n + 1))[1:n + 1, :]",
        "[A[i, j] if j <= i else (-1)^i for i in 0:n, j in 0:n]",
        "[sum(x[k] for k in 0:i + 1) for i in 0:n]",
        "1 / (n + 1) * det(chol(inv(tril(A))))",
    };
    for (int i = 0; i < COUNT_OF(WRITTEN); i++) {
        const Kernel *kernel = with_let(ctx, "size n\nin A[n, n], x[n]\n", WRITTEN[i]);
        const char *printed = expr_string(ctx, kernel->lets.items[0]);
        REQUIRE(ctx, strcmp(printed, WRITTEN[i]) == 0, "%s", printed);
    }
}
