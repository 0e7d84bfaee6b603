/* What is refused of user functions. tests/codegen/programs has what they compute. */
#include "tests/symbolic/lang/support.h"

TEST(an_error_in_a_body_names_its_place_and_each_call) {
    static const char TEXT[] = "function square(A) = A * A\nfunction twice(A) = 2 * square(A)\n"
                               "size m, n\nin S[n, n], B[m, n]\nlet X = twice(S), Y = twice(B)\n";
    CU_ASSERT_STRING_EQUAL(refusal_of(ctx, TEXT, NULL, FAILURE_INPUT),
                           "test.sb:1:24: error: cannot multiply B (m x n) by B (m x n): at m = 2, "
                           "n = 1 they are 2 x 1 and 2 x 1\n"
                           "  function square(A) = A * A\n"
                           "                         ^\n"
                           "test.sb:2:25: note: in this call of square\n"
                           "  function twice(A) = 2 * square(A)\n"
                           "                          ^\n"
                           "test.sb:5:23: note: in this call of twice\n"
                           "  let X = twice(S), Y = twice(B)\n"
                           "                        ^");
}

TEST(a_definition_stands_on_its_own) {
    static const char *const CASES[][2] = {
        {"function f(x) = f(x)", "1:17: error: f calls itself"},
        {"function f(x) = g(x)\nfunction g(x) = f(x)\nlet a = g(1)", "there is no function 'g'"},
        {"let a = f(1)\nfunction f(x) = x", "1:9: error: there is no function 'f'"},
        {"function f(x) = n * x\nsize n", "1:17: error: 'n' is not a parameter of f"},
        {"function f(x) = I + x", "write the identity as eye(n)"},
        {"function f(x) = sum(k for k in 0:k)", "1:34: error: 'k' is not a parameter of f"},
        {"function f(x, x) = x", "1:15: error: f already has a parameter 'x'"},
        {"function f(x) = x\nfunction f(y) = y", "a function 'f' is already defined on line 1"},
        {"function f(x) = x\nlet a = f(1, 2)", "2:9: error: f takes 1 argument on line 1, not 2"},
        {"function f(x) = x", "the file holds no kernel"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++)
        require_refused(ctx, CASES[i][0], FAILURE_INPUT, CASES[i][1]);
}

/* Each function has this body, in which @ is the one before. */
static const char *tower(Context *ctx, const char *body, int height) {
    Text text = {.ctx = ctx};
    text_add(&text, "function f0(x) = x * x\n");
    for (int i = 1; i <= height; i++) {
        text_add(&text, "function f%d(x) = ", i);
        for (const char *at = body; *at; at++)
            text_add(&text, "%s",
                     *at == '@' ? string_format(ctx, "f%d", i - 1) : string_copy(ctx, at, 1));
        text_add(&text, "\n");
    }
    text_add(&text, "scalar a\nlet b = f%d(a)\n", height);
    return text_string(&text);
}

TEST(expansion_has_limits) {
    harness_kernel(ctx, tower(ctx, "@(x) + @(x)", 10), NULL, NULL);
    harness_kernel(ctx, tower(ctx, "@(x)", 100), NULL, NULL);
    require_refused(ctx, tower(ctx, "@(x) + @(x)", 60), FAILURE_LIMIT, "over 200000 names");
    require_refused(ctx, tower(ctx, "@(@(x))", 60), FAILURE_LIMIT, "over 200000 names");
    require_refused(ctx, tower(ctx, "@(x)", 5000), FAILURE_LIMIT, "over 200 deep");
}

TEST(a_long_chain_of_calls_still_names_the_kernels_line) {
    const char *text = string_format(ctx, "%sin A[2, 3]\nlet c = f50(A)\n", tower(ctx, "@(x)", 50));
    CU_ASSERT_PTR_NOT_NULL(strstr(refusal_of(ctx, text, NULL, FAILURE_INPUT),
                                  "test.sb:55:9: note: in this call of f50"));
}

TEST(habits_from_matlab_and_numpy_get_a_hint) {
    static const char *const CASES[][2] = {
        {"A(1:3, :)", "MATLAB's A(1:3, :) is A[0:3, :]"},
        {"A(:, 1)", "a subscript takes square brackets"},
        {"A(1, 2)", "subscripts take square brackets"},
        {"A[1:end, :]", "leave the end of a range out"},
        {"A[end, 0]", "the last entry is x[n - 1]"},
        {"I - A", "write the identity as eye(n)"},
        {"A @ A", "write a product with *"},
        {"A.T", "write a transpose with '"},
        {"(A * A).T * A", "write a transpose with '"},
        {"1./A", "1 ./ A entry by entry"},
        {"A .* A[1:, :]", "cannot combine A (4 x 4) with a matrix (3 x 4) entry by entry"},
        {"cross(A[:3, 0], A[0, :3])", "cross needs two columns or two rows of 3 entries"},
        {"trace(A[1:, :])", "trace needs a square matrix"},
        {"max(A)", "write max(a, b)"},
    };
    for (int i = 0; i < COUNT_OF(CASES); i++)
        require_refused(ctx, string_format(ctx, "in A[4, 4]\nlet X = %s\n", CASES[i][0]),
                        FAILURE_INPUT, CASES[i][1]);
}
