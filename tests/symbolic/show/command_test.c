#include "symbolic/base/source.h"
#include "symbolic/base/text.h"
#include "tests/support/test.h"

#include <string.h>

static int show(Context *ctx, const char **output, const char *arguments) {
    return test_shell(ctx, output, "cd '%s' && '%s' show %s", test_source_path(ctx, "."),
                      test_build_path(ctx, "bin/symblock"), arguments);
}

static const char *contents(Context *ctx, const char *path) {
    return file_read(ctx, test_source_path(ctx, path), 1 << 20).bytes;
}

TEST(the_manual_shows_what_the_command_prints) {
    static const char PROMPT[] = "$ symblock show ";
    int examples = 0;
    for (const char *at = contents(ctx, "docs/mathematics.md"); (at = strstr(at, PROMPT));
         examples++) {
        at += strlen(PROMPT);
        size_t length = strcspn(at, "\n");
        const char *output, *arguments = string_copy(ctx, at, length);
        REQUIRE(ctx, show(ctx, &output, arguments) == 0, "%s", output);
        const char *block = string_format(ctx, "\n%s```", output);
        REQUIRE(ctx, strncmp(at + length, block, strlen(block)) == 0, "%s:%s", arguments, block);
    }
    REQUIRE(ctx, examples > 0, "the manual has no examples");
}

TEST(the_image_in_the_manual_is_current) {
    const char *output;
    show(ctx, &output, "examples/regions.sb --kernel triangles --format svg");
    REQUIRE(ctx, strcmp(output, contents(ctx, "docs/images/triangles.svg")) == 0, "%s", output);
}

typedef struct {
    const char *arguments;
    int status;
    const char *part;
} Case;

static void check_cases(Context *ctx, const Case *cases, int count) {
    for (int c = 0; c < count; c++) {
        const char *output;
        int status = show(ctx, &output, string_format(ctx, "examples/%s", cases[c].arguments));
        REQUIRE(ctx, status == cases[c].status && strstr(output, cases[c].part), "%s: %d, %s",
                cases[c].arguments, status, output);
    }
}

TEST(each_form_is_in_its_notation) {
    static const Case CASES[] = {
        {"mismatched.sb", 0, "⊕ A12[i, k - r] * B11[k, j]              on [[0, q)) × [[r, s)) ×"},
        {"mismatched.sb --kernel block_product --order 's<r'", 0,
         "⊕ A11[i, k] * B21[k - s, j]              on [[0, q)) × [[s, r)) × [[0, t))\n"},
        {"mismatched.sb --kernel block_sum --order 'q<s, t<r'", 0,
         "9 terms over (i, j), arranged for 0 <= q <= s <= n and 0 <= t <= r <= m"},
        {"mismatched.sb --form xi", 0,
         "* ξ×(i, q, n) ξ×(k, r, s) ξ×(j, 0, t)  (A22[i - q, k - r] * B11[k, j])\n"},
        {"regions.sb", 0, "A[i, k]  on [[0, n)) × [[0, n)) × [[0, n)), i - k in [[-p, p]]\n"},
        {"regions.sb", 0, "i - k in ((p, n))\n"},
        {"regions.sb", 0, "i - k in ((n, n + m]]\n"},
        {"regions.sb --form xi", 0, "+ ξ(j, q, n) ξ(i + j, 0, p)          (A[i, j] + C[i, j - q])"},
        {"regions.sb --kernel triangles --form sigma --size n=2,m=3", 0, "3 regions"},
        {"gemm.sb --kernel matmul --form sigma", 0, "sum(A[i, l] * B[l, j] for l in 0:k)"},
        {"products.sb --kernel schur --form xi", 0, " = inv(C)\n"},
        {"theorems.sb", 0, "claim A'' == A\n\n# left is m by n"},
        {"hilbert.sb --form entry", 0, "H[i, j] = "},
        {"mismatched.sb --kernel block_sum --form sigma --format latex", 0,
         "\\sigma_{q,\\, i} \\sigma_{s,\\, i} \\sigma_{r,\\, j} \\sigma_{t,\\, j}"}};
    check_cases(ctx, CASES, COUNT_OF(CASES));
}

TEST(bad_requests_are_explained) {
    static const Case CASES[] = {
        {"regions.sb --kernel triangles --order 'n<x'", 1, "'x', which is not a size parameter"},
        {"regions.sb --kernel triangles --order 'n<m,m<n'", 1, "no sizes of kernel triangles"},
        {"regions.sb --kernel triangles --order 'n<'", 1, "a size or a number at character 3"},
        {"regions.sb --kernel triangles --order ','", 1, "a size or a number at character 1"},
        {"regions.sb --kernel triangles --order 'n m'", 1, "<, <=, =, >= or >"},
        {"regions.sb --kernel triangles --order 'n<m;'", 1, "needs a comma"},
        {"regions.sb --kernel triangles --order 'n<99999999999999999999'", 1, "overflows"},
        {"regions.sb --form picture --format latex", 2, "pictures come as text or svg"},
        {"regions.sb --format latex", 1, "triangles"}};
    check_cases(ctx, CASES, COUNT_OF(CASES));
}
