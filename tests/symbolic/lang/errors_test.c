#include "tests/symbolic/lang/support.h"

static const char PREAMBLE[] = "size m, n, q\nscalar s\nin A[m, n], B[n, m], S[n, n], x[n]\n";

/* A @ stands where the caret belongs. */
static void require_error(Context *ctx, const char *lines, const char *cause) {
    const char *marked = string_format(ctx, "%s%s", PREAMBLE, lines), *mark = strchr(marked, '@');
    int line = 1, column = 1;
    for (const char *at = marked; at < mark; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + 1;
    }
    require_refused(ctx, string_format(ctx, "%.*s%s", (int)(mark - marked), marked, mark + 1),
                    FAILURE_INPUT,
                    string_format(ctx, "test.sb:%d:%d: error: %s", line, column, cause));
}

typedef struct {
    const char *lines, *cause;
} Case;

static void require_errors(Context *ctx, const Case *cases, int count) {
    for (int i = 0; i < count; i++) require_error(ctx, cases[i].lines, cases[i].cause);
}

TEST(an_error_shows_its_line_with_a_caret) {
    CU_ASSERT_STRING_EQUAL(refusal_of(ctx,
                                      "size m, n\nin A[m, n]\n\tlet X = 2 \u00D7 A * A # here\n",
                                      NULL, FAILURE_INPUT),
                           "test.sb:3:16: error: cannot multiply a matrix (m x n) by A (m x n): "
                           "at m = 2, n = 1 they are 2 x 1 and 2 x 1\n"
                           "   let X = 2 \u00D7 A * A # here\n"
                           "                 ^");
}

TEST(a_mismatch_names_both_shapes_and_sizes_at_which_they_differ) {
    static const Case CASES[] = {
        {"let X = A @+ B",
         "cannot add A (m x n) and B (n x m): at m = 2, n = 1 they are 2 x 1 and 1 x 2"},
        {"let X = S @- eye(n + 1)", "cannot take the difference of S (n x n) and a matrix ((n + 1) "
                                    "x (n + 1)): at n = 1 they are 1 x 1 and 2 x 2"},
        {"let X = S @+ 1", "cannot add S (n x n) and a number: at n = 2 they are 2 x 2 and 1 x 1; "
                           "multiply the number by eye(n)"},
        {"let X = [A, @B]", "the blocks of a row differ in height, A (m x n) and B (n x m): at "},
        {"let X = [S, x; @S]", "the first row (n x (n + 1)) and this row (n x n) differ in width"},
        {"out C[m, m]\n@C = S", "cannot assign S (n x n) to C (m x m): at "},
        {"let X = S @\\ A", "cannot solve with S (n x n) for the right side A (m x n): at "},
        {"let X = B @/ S", "cannot divide B (n x m) by S (n x n): at "},
        {"let X = @inv(A)", "inv needs a square matrix, not A (m x n): at "},
        {"let X = A@^2", "a power needs a square matrix"},
        {"in @P[m, n] spd", "spd needs a square matrix"},
        {"claim A @== B", "cannot compare A (m x n) with B (n x m)"},
        {"assume m == n or m >= 700\nassume n <= 300\nlet X = A @+ B",
         "cannot add A (m x n) and B (n x m): at m = 700, n = 1 they are 700 x 1 and 1 x 700"},
    };
    require_errors(ctx, CASES, COUNT_OF(CASES));
}

TEST(an_index_that_may_be_out_of_range_is_refused) {
    static const Case CASES[] = {
        {"let t = x[@0]", "this index is out of range at n = 0: it needs 'assume 0 < n'"},
        {"let X = x[0:@q]", "this slice is out of range at n = 1, q = 2: it needs 'assume q <= n'"},
        {"assume q <= n\nlet X = x[@n:q]", "this slice ends before it starts"},
        {"let X = [x[@i + 1] for i in 0:n]", "this index is out of range at n = 1, i = 0"},
        {"let X = [x[@i - 1] if i >= 0 else 0 for i in 0:n]",
         "this index is out of range at i = 0"},
        {"let X = minor(S, @n, 0)", "this index is out of range"},
        {"let X = eye(@n - 1)", "this extent is negative at n = 0"},
        {"let t = factorial(@n - m)", "this factorial is undefined"},
        {"let X = [1 for @i in q:n]", "this range ends before it starts"},
        {"let X = [1 for i in 0:n, @j in 0:i]", "the rows of a matrix have one length"},
        {"let t = S[@0]", "S (n x n) needs two subscripts"},
        {"let t = x[@s]", "expected an integer that is affine"},
        {"in y[@m * n]", "expected an integer that is affine"},
    };
    require_errors(ctx, CASES, COUNT_OF(CASES));
}

TEST(names_are_used_as_they_were_declared) {
    static const Case CASES[] = {
        {"let X = @Y", "'Y' is not declared"},
        {"scalar @A", "'A' is already declared on line 3"},
        {"out @C[n]", "the output 'C' is never assigned"},
        {"out C[n]\nC = @C + x", "the output 'C' is read before it is assigned"},
        {"@A = B'", "cannot assign to 'A': it is an input"},
        {"@Y = A", "cannot assign to 'Y': it is not declared"},
        {"let Y = A\n@Y = A", "cannot assign to 'Y': only out and inout operands change"},
        {"let t = @A(0, 0)", "'A' is not a function"},
        {"let t = @expm(s)", "there is no function 'expm'"},
        {"let t = @minor(A)", "wrong number of arguments; write minor(A, row, column)"},
        {"in U[n, n] @triangular", "expected upper, lower, diagonal"},
        {"in y[n] @upper", "a column has no structure"},
        {"size @if", "expected a name, but found the reserved word 'if'"},
        {"kernel @test", "a kernel 'test' already starts on line 1"},
    };
    require_errors(ctx, CASES, COUNT_OF(CASES));
}

TEST(faults_of_syntax_say_what_was_expected) {
    static const Case CASES[] = {
        {"let X = A +@\nB", "expected an expression, but the line ends"},
        {"let X = @(A", "this '(' is never closed"},
        {"let X = [A, A\n@let Y = B", "expected ',', ';' or ']' (the '[' of line 4 is still open)"},
        {"let X = [A @A]", "expected ',', ';' or ']', but found 'A'"},
        {"let X = [A @-A]", "this sign is ambiguous"},
        {"let X = @2A", "this is not a number; a product needs a *"},
        {"let X = A @.^ 2", "unexpected .^: write an entry-wise power"},
        {"let X = S@**2", "unexpected **: write a power with ^"},
        {"let X = A @% why", "unexpected %: a comment starts with #"},
        {"let X = A @\u2014 A", "unexpected \u2014: this is a long dash"},
        {"scalar @\u03B1", "unexpected character '\u03B1' (U+03B1); names are ASCII"},
        {"let X = @\x1b", "unexpected control character U+001B"},
        {"let t = s if @n else 0", "expected a condition"},
        {"let t = @m < n", "a condition is not a value"},
        {"let t = s @/ (1 - 1)", "division by zero"},
        {"let X = S^@n", "the power of a matrix must be a constant integer"},
        {"claim @spd(S)", "a claim is X == Y"},
    };
    require_errors(ctx, CASES, COUNT_OF(CASES));
    require_refused(ctx, "# nothing\n", FAILURE_INPUT, "the file holds no kernel");
}

TEST(sizes_that_no_caller_could_give_are_refused) {
    require_error(ctx, "assume m < n\nassume @n < m",
                  "the assumption n < m cannot hold for any sizes");
    require_error(ctx, "assume q < n\nin y[@q - n]", "this extent is negative for all sizes");
    const char *text = "size n, q\nassume n <= 64\nin y[n - q]";
    CU_ASSERT_PTR_NOT_NULL(strstr(refusal_of(ctx, text, "n=65", FAILURE_INPUT),
                                  ":2:8: error: the assumption n <= 64 cannot hold with n = 65"));
    CU_ASSERT_PTR_NOT_NULL(strstr(refusal_of(ctx, text, "n=3,q=4", FAILURE_INPUT),
                                  ":3:6: error: this extent is negative with n = 3, q = 4"));
    CU_ASSERT_PTR_NOT_NULL(strstr(refusal_of(ctx, text, "q=-1", FAILURE_INPUT),
                                  ":1:9: error: the size q cannot be -1"));
}

TEST(faults_of_statements) {
    static const Case CASES[] = {
        {"@A[0, 0] = 1", "cannot assign to 'A': it is an input"},
        {"@for t in 0:n\nlet X = A", "this 'for' has no 'end'"},
        {"if s > 0\n@elseif s < 0\nend", "write 'else if'"},
        {"@x(0) = 1", "expected a statement; to assign a part, write square brackets"},
        {"@end", "no 'for' or 'if' is open here"},
        {"for t in 0:n\n@else\nend", "expected 'end'"},
        {"for t in 0:2@:n\nend", "a range has two ends"},
        {"for t in 0:n step @m\nend", "this step is not positive at m = 0"},
        {"for t in 0:n\nout @y[n]\nend", "this holds for the whole kernel"},
        {"for t in 0:n\nlet u = t\nend\nlet v = @u", "'u' is not declared"},
        {"for t in 0:n\n@t = 1\nend", "cannot assign to 't'"},
        {"for t in 0:n\nlet u = x[@t + 1]\nend", "this index is out of range at n = 1, t = 0"},
        {"for t in 0:n step 2\nlet u = x[t:@t + 2]\nend",
         "this slice is out of range at n = 1, t = 0"},
        {"if s > 0 or x[@0] > 0\nend", "this index is out of range at n = 0"},
        {"in K[q][n]\nlet u = @K", "'K' is a stack"},
        {"in K[q][n]\nlet u = K[@0]", "this index is out of range at q = 0"},
        {"in K[q][2]\nlet u = [K[@i][0] for i in 0:q]",
         "a formula's index or condition cannot choose"},
        {"out K[q][n]\n@K = x", "'K' is a stack; assign one of it"},
        {"let u = sum(x[:k] for @k in 0:n)", "the terms of a sum have one shape"},
        {"size h = n // @m", "// divides by a constant"},
        {"let X = A @// s", "unexpected //: it divides integers, and a comment starts with #"},
    };
    require_errors(ctx, CASES, COUNT_OF(CASES));
}

TEST(an_index_cannot_overflow) {
    require_refused(ctx, "for t in 0:9e18 step 4e18\nend", FAILURE_LIMIT, "may be at most 2^58");
}

TEST(bodies_nest_only_so_deep) {
    static const char *const OPENINGS[] = {"for t in 0:n\n", "if s > 0\n", "if s > 0\nelse "};
    for (int o = 0; o < COUNT_OF(OPENINGS); o++) {
        Text text = {.ctx = ctx};
        text_add(&text, "%s", PREAMBLE);
        for (int depth = 0; depth < 5000; depth++) text_add(&text, "%s", OPENINGS[o]);
        require_refused(ctx, text_string(&text), FAILURE_LIMIT, "for and if nest over 16 deep");
    }
}
