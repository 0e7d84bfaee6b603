/* LaTeX and SVG are well formed whatever the kernel and its names. */
#include "symbolic/base/text.h"
#include "symbolic/show/show.h"
#include "tests/support/harness.h"
#include "tests/support/trials.h"

#include <string.h>

static const char AWKWARD[] =
    "kernel a_b\nsize _, end, k_1_2\nassume k_1_2 <= end\nscalar alpha, x_\n"
    "in A_1[end, end] spd, left[end, _], T1[end], script[end, k_1_2]\n"
    "let begin_ = chol(A_1)' \\ [left, script] / x_\n"
    "let F = [sum(T1[k]^2^2 / (k + 1) for k in 0:i) * factorial(j)^alpha\n"
    "         if 2 * i < j or not i == 3 else -det(A_1[0:i, 0:i]) / 3\n"
    "         for i in 0:end, j in 0:end]\n"
    "let d = det(tril(A_1))\n"
    "claim A_1 \\ A_1^2 == A_1  # 100% {\n";

/* Braces and dollars pair up, and no subscript or superscript stands outside mathematics. */
static void check_latex(Context *ctx, const char *document) {
    int depth = 0;
    bool is_math = false;
    for (const char *at = document; *at; at++) {
        if (strncmp(at, "\\begin{align*}", 14) == 0 || strncmp(at, "\\[\n", 3) == 0) is_math = true;
        if (strncmp(at, "\\end{align*}", 12) == 0 || strncmp(at, "\\]\n", 3) == 0) is_math = false;
        is_math ^= *at == '$';
        depth += (*at == '{') - (*at == '}');
        REQUIRE(ctx, depth >= 0 && (unsigned char)*at < 128 && (is_math || !strchr("_^&", *at)),
                "at %.60s", at);
        at += *at == '\\';
    }
    REQUIRE(ctx, depth == 0 && !is_math && strstr(document, "\\end{document}\n"), "%s", document);
}

/* Tags nest, and are those of a plain drawing. */
static void check_svg(Context *ctx, const char *image) {
    LIST(const char *) open = {0};
    for (const char *at = image; (at = strpbrk(at, "<>&"));) {
        if (strncmp(at, "&lt;", 4) == 0 || strncmp(at, "&gt;", 4) == 0) {
            at++;
            continue;
        }
        const char *end = strpbrk(at + 1, "<>");
        REQUIRE(ctx, *at == '<' && end && *end == '>', "at %.60s", at);
        bool closes = at[1] == '/';
        const char *start = at + 1 + closes;
        const char *name = string_format(ctx, " %.*s ", (int)strcspn(start, " >"), start);
        REQUIRE(ctx, strstr(" svg title style rect g path text ", name), "a tag%s", name);
        REQUIRE(ctx, !closes || (open.count > 0 && strcmp(open.items[open.count - 1], name) == 0),
                "%sis not open", name);
        open.count -= closes;
        if (!closes && end[-1] != '/') PUSH(ctx, open, name);
        at = end + 1;
    }
    REQUIRE(ctx, open.count == 0 && strncmp(image, "<svg ", 5) == 0, "%s", image);
}

static void check_trial(Context *ctx, Trial *trial) {
    for (ShowForm form = SHOW_HYBRID; form <= SHOW_SIGMA; form++)
        check_latex(ctx, show_kernel(ctx, trial->kernel, form, NULL, SHOW_LATEX));
    check_svg(ctx, show_kernel(ctx, trial->kernel, SHOW_PICTURE, NULL, SHOW_SVG));
    trial_inputs(ctx, trial, 60);
    const Kernel *bound = harness_bind(ctx, trial->kernel, trial->settings);
    check_svg(ctx, show_kernel(ctx, bound, SHOW_PICTURE, NULL, SHOW_SVG));
}

TEST(random_kernels_give_well_formed_documents) {
    trials_run(ctx, 30, WITH_EVERYTHING, check_trial);
}

TEST(names_stay_names) {
    const Kernel *kernel = harness_kernel(ctx, AWKWARD, NULL, NULL);
    for (ShowForm form = SHOW_HYBRID; form <= SHOW_SIGMA; form++) {
        const char *document = show_kernel(ctx, kernel, form, NULL, SHOW_LATEX);
        check_latex(ctx, document);
        REQUIRE(ctx, strstr(document, "\\mathit{k\\_1\\_2}") && strstr(document, "\\mathit{end}"),
                "%s", document);
    }
    const char *image = show_kernel(ctx, kernel, SHOW_PICTURE, NULL, SHOW_SVG);
    check_svg(ctx, image);
    REQUIRE(ctx, strstr(image, "script</text>") && strstr(image, "k_1_2"), "%s", image);
}

TEST(tex_compiles_every_form) {
    const char *output, *folder = test_scratch_folder(ctx);
    if (test_shell(ctx, &output, "command -v pdflatex") != 0) {
        test_skip("pdflatex is not installed");
        return;
    }
    const Kernel *kernel = harness_kernel(ctx, AWKWARD, NULL, NULL);
    for (ShowForm form = SHOW_HYBRID; form <= SHOW_ENTRY; form++) {
        const char *document = show_kernel(ctx, kernel, form, NULL, SHOW_LATEX);
        file_write_atomically(ctx, string_format(ctx, "%s/form.tex", folder),
                              (Bytes){document, strlen(document)});
        int status =
            test_shell(ctx, &output,
                       "cd '%s' && pdflatex -interaction=nonstopmode -halt-on-error form", folder);
        REQUIRE(ctx, status == 0, "%s", output);
    }
}
