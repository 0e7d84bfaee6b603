#include "symbolic/base/text.h"
#include "symbolic/entry/entry.h"
#include "tests/support/build.h"
#include "tests/support/generate.h"
#include "tests/support/harness.h"
#include "tests/support/naive.h"

#include <math.h>
#include <string.h>

static const char DECLARATIONS[] =
    "kernel k\nsize n, m, r\nassume r < n\nscalar alpha\n"
    "in A[n, n], B[n, m], L[n, n] lower, S[n, n] spd, v[n], x_0[m]\n";

static const struct {
    const char *value, *form;
} FORMS[] = {
    {"A * B", "X[i, j] = sum(A[i, k] * B[k, j] for k in 0:n)"},
    {"L * L", "X[i, j] = sum(L[i, k] * L[k, j] for k in j:i + 1)"},
    {"[v; x_0]", "X[i] = v[i]        if i < n\n       x_0[i - n]  if n <= i"},
    {"A[:, r]", "X[i] = A[i, r]"},
    {"A[r, :]", "X[i, j] = A[r, j]"},
    {"[A, B][0, r]", "X = A[0, r]"},
    {"minor(A, r, 0)", "X[i, j] = A[i, j + 1]      if i < r\n          A[i + 1, j + 1]  if r <= i"},
    {"minor(eye(n), r, r)", "X[i, j] = 1  if j == i\n          0  otherwise"},
    /* Deltas collapse, sums are linear, and neither names nor order of indices matter. */
    {"[sum(delta(i, k) * v[k] for k in 0:r) for i in 0:n]",
     "X[i] = v[i]  if i < r\n       0     otherwise"},
    {"sum(alpha * v[k] + 1 for k in 0:n)", "X = n + alpha * sum(v[k] for k in 0:n)"},
    {"sum(sum(B[p, q] for p in 0:n) for q in 0:m) - sum(sum(B[q, p] for p in 0:m) for q in 0:n)",
     "X = 0"},
    {"[(A * v)[k] * v[k] for k in 0:n]", "X[i] = v[i] * sum(A[i, k] * v[k] for k in 0:n)"},
    {"det(L)", "X = prod(L[k, k] for k in 0:n)"},
    {"det([A, B; zeros(m, n), 2 * eye(m)])", "X = 2^m * det(A)"},
    {"det([1 / (i + j + 1) for i in 0:4, j in 0:4])", "X = 1 / 6048000"},
    {"det(A)", "X = det(A)\n  = sum(A[k, 0] * det([(A[l, p + 1] if l < k else 0) + (A[l + 1, p + "
               "1] if k <= l else 0) "
               "for l in 0:n - 1, p in 0:n - 1]) * (-1)^k for k in 0:n)"},
    {"A \\ v / factorial(n)", "X[i] = sum(inv(A)[i, k] * v[k] for k in 0:n) / factorial(n)"},
    {"chol(S)", "X[i, j] = chol(S)[i, j]  if j <= i\n          0              otherwise"},
};

static const Kernel *kernel_with(Context *ctx, const char *value) {
    return harness_kernel(ctx, string_format(ctx, "%slet X = %s\n", DECLARATIONS, value), NULL,
                          NULL);
}

TEST(forms_are_written_as_expected) {
    for (int k = 0; k < COUNT_OF(FORMS); k++) {
        const Kernel *kernel = kernel_with(ctx, FORMS[k].value);
        const char *form = entry_form_text(ctx, kernel, "X", kernel->lets.items[0]);
        REQUIRE(ctx, strcmp(form, FORMS[k].form) == 0, "%s gives\n%s", FORMS[k].value, form);
    }
}

TEST(indices_avoid_the_names_of_the_kernel) {
    const Kernel *kernel =
        harness_kernel(ctx, "kernel a\nsize i, k\nin j[i, k]\nlet X = j * j'\n", NULL, NULL);
    CU_ASSERT_STRING_EQUAL(entry_form_text(ctx, kernel, "X", kernel->lets.items[0]),
                           "X[l, p] = sum(j[l, q] * j[p, q] for q in 0:k)");
}

TEST(latex_compiles) {
    const char *output = NULL, *folder = test_scratch_folder(ctx);
    if (test_shell(ctx, &output, "command -v pdflatex") != 0) {
        test_skip("there is no pdflatex");
        return;
    }
    Text text = {.ctx = ctx};
    text_add(&text, "\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n");
    for (int k = 0; k <= COUNT_OF(FORMS); k++) {
        const char *powers =
            "[(v[i] + 1)^alpha * (-2)^(2 * i) / (alpha^j * det(A + S))^2 / prod(v[k] for k in 0:j) "
            "* inv(A + S)[i, j]^2 for i in 0:n, j in 0:n]";
        const Kernel *kernel = kernel_with(ctx, k < COUNT_OF(FORMS) ? FORMS[k].value : powers);
        text_add(&text, "\\[%s\\]\n", entry_form_latex(ctx, kernel, "X_1", kernel->lets.items[0]));
    }
    text_add(&text, "\\end{document}\n");
    file_write_atomically(ctx, string_format(ctx, "%s/forms.tex", folder),
                          (Bytes){text.bytes, text.length});
    int status = test_shell(
        ctx, &output, "cd '%s' && pdflatex -draftmode -halt-on-error forms.tex </dev/null", folder);
    REQUIRE(ctx, status == 0, "%s", output);
}

static void show_too_much(Context *ctx, void *unused) {
    (void)unused;
    const Kernel *kernel = kernel_with(ctx, "(A + S + L)^30");
    entry_form_text(ctx, kernel, "X", kernel->lets.items[0]);
}

TEST(a_huge_form_is_refused) {
    CU_ASSERT_EQUAL(context_try(ctx, show_too_much, NULL), FAILURE_LIMIT);
}

/* The cases of a printed form, joined into one formula of the language. */
static const char *as_formula(Context *ctx, const char *form, const Expr *expr) {
    Text text = {.ctx = ctx};
    const char *last = "";
    for (const char *line = strchr(form, '=') + 1; *line;) {
        size_t length = strcspn(line, "\n");
        const char *whole = string_copy(ctx, line, length),
                   *otherwise = strstr(whole, "  otherwise");
        last = strstr(whole, "  if ") ? " else 0" : "";
        text_add(&text, "%s%.*s", text.length ? " else " : "",
                 (int)(otherwise ? (size_t)(otherwise - whole) : length), whole);
        line += length + (line[length] != 0);
    }
    const char *row = string_copy(ctx, form + strlen("X["), 1);
    const char *col =
        form[strlen("X[i")] == ',' ? string_copy(ctx, form + strlen("X[i, "), 1) : "col";
    return string_format(ctx, "[%s%s for %s in 0:%s, %s in 0:%s]", text_string(&text), last, row,
                         affine_string(ctx, expr->rows), col, affine_string(ctx, expr->cols));
}

static const Expr *first_result(const Kernel *kernel) {
    const Operand *const *operand = kernel->operands.items;
    while (!(*operand)->result) operand++;
    return (*operand)->result;
}

static void require_same_values(Context *ctx, const char *text, const char *settings,
                                Random *random) {
    const Kernel *kernel = harness_kernel(ctx, text, NULL, NULL);
    Naive *naive = naive_new(ctx, kernel, settings, random);
    Dense wanted = naive_evaluate(naive, first_result(kernel));
    Dense shown = naive_evaluate(naive, kernel->lets.items[kernel->lets.count - 1]);
    for (int64_t k = 0; k < wanted.rows * wanted.cols; k++) {
        Real a = wanted.entries[k], b = shown.entries[k];
        REQUIRE(ctx, fabsl(a.value - b.value) <= 1e-14L * (a.scale + b.scale), "at %s:\n%s",
                settings, text);
    }
}

TEST(printed_forms_have_the_values_of_their_expressions) {
    Random random = {11};
    int rounds = test_is_sanitized() ? 40 : 150, compared = 0;
    for (int round = 0; round < rounds; round++) {
        Generated generated =
            generate_kernel(ctx, &random, "shown", 1 + round % 2,
                            WITH_BLOCKS | WITH_STRUCTURE | WITH_SLICES | WITH_FORMULAS);
        const Kernel *kernel = harness_kernel(ctx, generated.text, NULL, NULL);
        const char *form = entry_form_text(ctx, kernel, "X", first_result(kernel));
        /* The language has no words for these ends of a range. */
        if (strstr(form, "min(") || strstr(form, "max(") || strstr(form, "inf")) continue;
        const char *text = string_format(ctx, "%s\nlet printed = %s\n", generated.text,
                                         as_formula(ctx, form, first_result(kernel)));
        for (int k = 0; k < 3; k++)
            require_same_values(ctx, text, generate_settings(ctx, &random, &generated, 5, NULL),
                                &random);
        compared++;
    }
    REQUIRE(ctx, 2 * compared > rounds, "only %d forms were compared", compared);
}
