#include "symbolic/lang/bounds.h"
#include "tests/support/build.h"
#include "tests/symbolic/lang/support.h"

/* In the pattern, @ is the number of the copy and $ is the next one. */
static const char *repeated(Context *ctx, const char *head, const char *pattern, int count,
                            const char *tail) {
    Text text = {.ctx = ctx};
    text_add(&text, "%s", head);
    for (int i = 0; i < count; i++)
        for (const char *at = pattern; *at; at++)
            if (*at == '@' || *at == '$')
                text_add(&text, "%d", i + (*at == '$'));
            else
                text_add_bytes(&text, at, 1);
    text_add(&text, "%s", tail);
    return text_string(&text);
}

/* `count` copies are accepted, and one more is not. */
static void require_limit(Context *ctx, const char *head, const char *pattern, int count,
                          const char *tail, const char *cause) {
    harness_kernel(ctx, repeated(ctx, head, pattern, count, tail), NULL, NULL);
    require_refused(ctx, repeated(ctx, head, pattern, count + 1, tail), FAILURE_LIMIT, cause);
}

TEST(each_limit_is_where_it_is_stated) {
    require_limit(ctx, "size n#", "x", MAX_PROGRAM_BYTES - 7, "", "at most 4 MiB");
    require_limit(ctx, "size ", "n", MAX_NAME_LENGTH, "", "a name has over 200 characters");
    require_limit(ctx, "", "size q@\n", MAX_SIZES, "", "257:6: error: a kernel has over 256 sizes");
    require_limit(ctx, "size n\n", "assume n >= @\n", MAX_REQUIREMENTS, "",
                  "over 1024 assumptions");
    require_limit(ctx, "let X = [1", ", 1", MAX_BLOCKS - 1, "]", "over 16384 blocks");
    require_limit(ctx, "in T0[2, 2]\n", "let T$ = T@'\n", MAX_EXPR_DEPTH - 1, "",
                  "a chain of over");
    require_limit(ctx, "let t = ", "-", MAX_NESTING - 1, "1", "nest over 200 deep");
    require_refused(ctx, "in A[2, 2]\nlet X = A^1025", FAILURE_LIMIT, "at most 1024");
    require_refused(ctx, "let t = 1e2000", FAILURE_LIMIT, "over 4096 bits");
}

TEST(nothing_nests_deep_enough_to_overflow_the_stack) {
    static const char *const PATTERNS[][2] = {{"let t = ", "("},
                                              {"let t = ", "["},
                                              {"let t = ", "inv("},
                                              {"let t = A", "'"},
                                              {"let t = A", "^1"},
                                              {"let t = A", "[0]"},
                                              {"let t = ", "A["},
                                              {"assume ", "not "},
                                              {"let t = ", "1 if 0 < 1 else "},
                                              {"let t = A^", "-"},
                                              {"let t = sum(1", " for k in 0:1"}};
    for (int i = 0; i < COUNT_OF(PATTERNS); i++)
        require_refused(ctx, repeated(ctx, PATTERNS[i][0], PATTERNS[i][1], 30000, ""),
                        FAILURE_LIMIT, "nest over");
}

TEST(integers_that_overflow_are_refused_with_their_place) {
    require_refused(ctx, "in x[9223372036854775808]", FAILURE_LIMIT,
                    "1:6: error: this integer overflows");
    require_refused(ctx, "in x[2^62]\nlet y = [x; x]", FAILURE_LIMIT, "test.sb:2:5: error: ");
    const char *message =
        refusal_of(ctx, "size n\nin x[n]\nlet y = [x; x; x]", "n=4e18", FAILURE_LIMIT);
    REQUIRE(ctx, strstr(message, "test.sb:3:5: error: ") && strstr(message, "overflows"), "%s",
            message);
}

TEST(conditions_on_which_isl_runs_away_are_refused) {
    Text text = {.ctx = ctx};
    for (int i = 0; i < 20; i++) {
        text_add(&text, "size q%d\nassume q%d < 19\n", i, i);
        for (int j = 0; j < i; j++) text_add(&text, "assume q%d != q%d\n", i, j);
    }
    require_refused(ctx, text_string(&text), FAILURE_LIMIT,
                    "test.sb:1:1: error: the conditions on sizes");
    const char *ordered =
        repeated(ctx, "size q0\n", "size q$\nassume q@ <= q$\n", 250, "in x[q250]\n");
    require_refused(ctx, repeated(ctx, ordered, "let y@ = x[q@:q$]\n", 250, ""), FAILURE_LIMIT,
                    "too many sizes are tied");
}

TEST(a_knapsack_with_large_coefficients_is_refused) {
    Random random = {1};
    Text text = {.ctx = ctx};
    text_add(&text, "%s",
             repeated(ctx, "", "size s@\nassume s@ <= 1\n", 24, "assume 60000001 == 0"));
    for (int i = 0; i < 24; i++)
        text_add(&text, " + %d * s%d", (int)random_between(&random, 1000000, 9999999), i);
    require_refused(ctx, text_string(&text), FAILURE_LIMIT, "too intricate");
}

TEST(many_cuts_that_have_no_bearing_on_each_other_are_no_limit) {
    const char *text = repeated(ctx, "size n\nin x[n]\n",
                                "size q@\nassume q@ <= n\nlet y@ = x[q@:n]\n", MAX_SIZES - 1, "");
    CU_ASSERT_EQUAL(harness_kernel(ctx, text, NULL, NULL)->lets.count, MAX_SIZES - 1);
}

TEST(a_short_text_cannot_ask_for_endless_work) {
    require_refused(ctx,
                    "size n\nin A[n, n]\nlet X = [((((A[i, j] * A)^1024)^1024)^1024)[0, 0] "
                    "for i in 0:n, j in 0:n]",
                    FAILURE_LIMIT, "over 1000000 operations");
    if (test_is_heavy())
        require_refused(ctx, repeated(ctx, "let t = 1", "+1", MAX_TOKENS / 2, ""), FAILURE_LIMIT,
                        "names, numbers and signs");
}
