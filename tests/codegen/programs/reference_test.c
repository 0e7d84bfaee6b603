/* The examples of docs/language.md and docs/algorithms.md. */
#include "tests/codegen/programs/support.h"
#include "tests/support/naive.h"

#include <math.h>

typedef struct {
    const Source *source;
    const char *error; /* from the block after it; NULL if it is a good program */
} Example;
typedef LIST(Example) Examples;

static Examples read_examples(Context *ctx) {
    Examples examples = {0};
    const char *at = string_format(ctx, "%s%s", project_file(ctx, "docs/language.md")->text,
                                   project_file(ctx, "docs/algorithms.md")->text);
    while ((at = strstr(at, "```"))) {
        const char *start = strchr(at, '\n') + 1, *end = strstr(start, "\n```");
        Bytes text = {string_copy(ctx, start, end - start), end - start};
        if (strncmp(at, "```sb\n", 6) == 0)
            PUSH(ctx, examples, (Example){source_decode(ctx, "bad.sb", text)});
        else if (examples.count > 0)
            examples.items[examples.count - 1].error = text.bytes;
        at = end + 4;
    }
    REQUIRE(ctx, examples.count >= 7, "only %d examples", examples.count);
    return examples;
}

static void require_true(Context *ctx, Naive *naive, Claim claim) {
    REQUIRE(ctx, claim.right || claim.structure.kind == STRUCTURE_SYMMETRIC, "%s", claim.text);
    Dense left = naive_evaluate(naive, claim.left);
    Dense right = claim.right ? naive_evaluate(naive, claim.right) : left;
    for (int64_t i = 0; i < left.rows; i++)
        for (int64_t j = 0; j < left.cols; j++) {
            const Real *other = claim.right ? dense_at(right, i, j) : dense_at(right, j, i);
            REQUIRE(ctx, fabsl(dense_at(left, i, j)->value - other->value) < 1e-14L, "%s",
                    claim.text);
        }
}

/* Their right sides were worked out apart from it, so they also test the naive evaluator. */
TEST(claims_are_true) {
    Examples examples = read_examples(ctx);
    Random random = {5};
    for (const Example *example = examples.items; example < examples.items + examples.count;
         example++) {
        if (example->error) continue;
        const Program *program = program_parse(ctx, example->source);
        for (int round = 0; round < 5 * program->kernels.count; round++) {
            const Kernel *kernel = program->kernels.items[round / 5];
            Naive *naive =
                naive_new(ctx, kernel, allowed_settings(ctx, &random, kernel, 5), &random);
            for (int i = 0; i < kernel->claims.count; i++)
                require_true(ctx, naive, kernel->claims.items[i]);
        }
    }
}

TEST(kernels_run) {
    Examples examples = read_examples(ctx);
    Kernels kernels = {0};
    for (int i = 0; i < examples.count; i++)
        if (!examples.items[i].error) add_kernels(ctx, &kernels, examples.items[i].source);
    CodegenOptions options = quick_options();
    check_kernels(ctx, &kernels, &options, ROUTE_JIT, 10, 40);
}

static void parse(Context *ctx, void *example) {
    program_parse(ctx, ((const Example *)example)->source);
}

TEST(errors_read_as_shown) {
    Examples examples = read_examples(ctx);
    for (Example *example = examples.items; example < examples.items + examples.count; example++) {
        if (!example->error) continue;
        CU_ASSERT_EQUAL(context_try(ctx, parse, example), FAILURE_INPUT);
        REQUIRE(ctx, strcmp(context_message(ctx), example->error) == 0, "%s", context_message(ctx));
    }
}
