/* The printed sigma form is turned back into a program. The checker then proves that it reads
 * nothing out of range, and the naive evaluator that it has the value of the original. */
#include "symbolic/base/text.h"
#include "symbolic/show/show.h"
#include "tests/support/form_values.h"
#include "tests/support/harness.h"
#include "tests/support/trials.h"

#include <string.h>

typedef struct {
    const char *name, *value;
    bool is_written;
} Let;
typedef LIST(Let) Lets;

/* The text up to `end`, past which the cursor moves. */
static const char *take_until(Context *ctx, const char **cursor, const char *end) {
    const char *start = *cursor, *found = strstr(start, end);
    REQUIRE(ctx, found != NULL, "no '%s' in '%s'", end, start);
    *cursor = found + strlen(end);
    return string_copy(ctx, start, (size_t)(found - start));
}

/* "0:min(a, b)" becomes "0:a", with a test of k < b. */
static const char *plain_bound(Context *ctx, const char *bound, const char *test, Text *tests) {
    if (strncmp(bound, "min(", 4) != 0 && strncmp(bound, "max(", 4) != 0) return bound;
    const char *list = string_format(ctx, "%.*s, ", (int)strlen(bound) - 5, bound + 4);
    const char *first = take_until(ctx, &list, ", ");
    while (*list) text_add(tests, " and %s %s", test, take_until(ctx, &list, ", "));
    return first;
}

static const char *plain_sum(Context *ctx, const char *value) {
    const char *loop = NULL;
    for (const char *at = value; (at = strstr(at, " for ")); at++) loop = at;
    if (strncmp(value, "sum(", 4) != 0 || !loop) return value;
    const char *cursor = loop + strlen(" for "), *k = take_until(ctx, &cursor, " in ");
    Text tests = {.ctx = ctx};
    const char *from =
        plain_bound(ctx, take_until(ctx, &cursor, ":"), string_format(ctx, "%s >=", k), &tests);
    const char *to = plain_bound(ctx, string_copy(ctx, cursor, strlen(cursor) - 1),
                                 string_format(ctx, "%s <", k), &tests);
    return string_format(ctx, "sum((%.*s) if 0 <= 0%s else 0 for %s in %s:%s)",
                         (int)(loop - value) - 4, value + 4, text_string(&tests), k, from, to);
}

static void add_term(Text *sum, const char *line) {
    Context *ctx = sum->ctx;
    Text tests = {.ctx = ctx};
    for (line += strspn(line, " +"); strncmp(line, "σ(", strlen("σ(")) == 0;
         line += strspn(line, " ")) {
        line += strlen("σ(");
        text_add(&tests, " and %s <= ", take_until(ctx, &line, ", "));
        text_add(&tests, "%s", take_until(ctx, &line, ")"));
    }
    if (*line)
        text_add(sum, " + (%s if 0 <= 0%s else 0)", plain_sum(ctx, line), text_string(&tests));
}

static Let read_equation(Context *ctx, const char *text) {
    if (*text != '#') {
        const char *name = take_until(ctx, &text, " = ");
        return (Let){name, take_until(ctx, &text, "\n")};
    }
    text += strlen("# ");
    const char *name = take_until(ctx, &text, " is "), *rows = take_until(ctx, &text, " by ");
    const char *cols = take_until(ctx, &text, ": ");
    take_until(ctx, &text, "[");
    const char *indices = string_format(ctx, "%s, ", take_until(ctx, &text, "] ="));
    Text value = {.ctx = ctx};
    text_add(&value, "[0");
    while (*text) add_term(&value, take_until(ctx, &text, "\n"));
    text_add(&value, " for %s in 0:%s", take_until(ctx, &indices, ", "), rows);
    if (*indices) text_add(&value, ", %s in 0:%s", take_until(ctx, &indices, ", "), cols);
    text_add(&value, "]");
    return (Let){name, text_string(&value)};
}

static void write_let(Text *program, Lets lets, Let *let) {
    if (let->is_written) return;
    let->is_written = true;
    for (int l = 1; l < lets.count; l++)
        if (strstr(let->value, string_format(program->ctx, "%s[", lets.items[l].name)) ||
            strstr(let->value, string_format(program->ctx, "(%s)", lets.items[l].name)))
            write_let(program, lets, &lets.items[l]);
    text_add(program, "let %s = %s\n", let == lets.items ? "shown" : let->name, let->value);
}

/* The kernel has one output and no lets. The last let of the result is its printed value. */
static const Kernel *read_back(Context *ctx, const char *source, const Kernel *kernel) {
    const char *text =
        string_format(ctx, "%s\n", show_kernel(ctx, kernel, SHOW_SIGMA, NULL, SHOW_TEXT));
    take_until(ctx, &text, "\n\n");
    Lets lets = {0};
    while (*text)
        PUSH(ctx, lets,
             read_equation(ctx, string_format(ctx, "%s\n", take_until(ctx, &text, "\n\n"))));
    REQUIRE(ctx, lets.count > 0, "nothing is shown");
    Text program = {.ctx = ctx};
    text_add(&program, "%s", source);
    write_let(&program, lets, lets.items);
    return harness_kernel(ctx, text_string(&program), NULL, NULL);
}

static void check_values(Context *ctx, const Kernel *kernel, const char *settings) {
    Naive *naive = naive_new(ctx, kernel, settings, &(Random){2});
    int output = 0;
    while (!kernel->operands.items[output]->result) output++;
    Dense expected = naive_evaluate(naive, kernel->operands.items[output]->result);
    if (naive->broke_down) return;
    Dense shown = naive_evaluate(naive, kernel->lets.items[kernel->lets.count - 1]);
    REQUIRE(ctx, shown.rows == expected.rows && shown.cols == expected.cols, "the shapes differ");
    for (int64_t e = 0; e < shown.rows * shown.cols; e++)
        REQUIRE(ctx,
                is_close(shown.entries[e].value, expected.entries[e].value, shown.entries[e].scale),
                "entry %ld is %Lg, not %Lg", e, shown.entries[e].value, expected.entries[e].value);
}

static void check_trial(Context *ctx, Trial *trial) {
    const Kernel *kernel = read_back(ctx, trial->generated.text, trial->kernel);
    for (int round = 0; round < 4; round++) {
        trial_inputs(ctx, trial, 4);
        check_values(ctx, kernel, trial->settings);
    }
}

TEST(the_printed_form_of_a_random_kernel_has_its_value) {
    trials_run(ctx, 90, WITH_EVERYTHING & ~WITH_STATEMENTS, check_trial);
}

TEST(indices_capture_no_name) {
    const char *source = "kernel k\nsize n, j\nscalar T1\nin A[n, n], x[n]\nout X[n, n + j]\n"
                         "X = A * A * [zeros(n, j), [sum(A[r, k] / (2 * T1 * T1 + 1) - x[c]^2 for "
                         "k in r:n) * -(c - r)\n"
                         "                           + prod(i - 1/2 if i < c else 3 for i in 0:r)\n"
                         "                           for r in 0:n, c in 0:n]']\n";
    check_values(ctx, read_back(ctx, source, harness_kernel(ctx, source, NULL, NULL)), "n=4,j=2");
}
