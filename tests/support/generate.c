/* Each rule is asked for a matrix of some shape, and returns its text or declines with NULL.
 * Operands and cuts are declared as the rules come to need them. */
#include "tests/support/generate.h"

#include "symbolic/base/text.h"
#include "tests/support/naive.h"

#include <string.h>

enum { FREE_SIZES = 3 };

static const char *const SCALARS[] = {"alpha", "beta"};

typedef struct {
    Affine rows, cols;
} Shape;

typedef struct {
    const char *name;
    Shape shape;
} Named;

typedef struct {
    Context *ctx;
    Random *random;
    int features;
    Generated result;
    Text declarations;
    LIST(Named) readable;
    int names;
} Generator;

#define FORMAT(...) string_format(g->ctx, __VA_ARGS__)
#define PICK(array) ((array)[below(g, COUNT_OF(array))])

static const char *matrix(Generator *g, Shape shape, int depth);

static int below(Generator *g, int count) {
    return (int)random_between(g->random, 0, count - 1);
}

static const char *text_of(Generator *g, Affine a) {
    return affine_string(g->ctx, a);
}

static bool same(Affine a, Affine b) {
    return affine_compare(a, b) == 0;
}

static Shape transposed(Shape shape) {
    return (Shape){shape.cols, shape.rows};
}

static Shape column(Affine rows) {
    return (Shape){rows, affine_constant(1)};
}

static Affine free_size(Generator *g) {
    return affine_variable(g->ctx, g->result.sizes.items[below(g, FREE_SIZES)].variable);
}

static Affine extent(Generator *g) {
    int choice = below(g, 10);
    if (choice < 2) return affine_constant(choice == 0 ? 1 : 2 + below(g, 3));
    Affine size = free_size(g);
    return choice == 2 ? affine_add(g->ctx, size, free_size(g)) : size;
}

/* A place from 0 to the extent, in no known order with the others. */
static Affine cut(Generator *g, Affine whole) {
    if (affine_is_constant(whole) && below(g, 2))
        return affine_constant(below(g, (int)whole.constant + 1));
    for (int i = FREE_SIZES; i < g->result.sizes.count; i++)
        if (same(g->result.sizes.items[i].extent, whole) && below(g, 3) == 0)
            return affine_variable(g->ctx, g->result.sizes.items[i].variable);
    const Variable *variable = variable_new(g->ctx, FORMAT("q%d", ++g->names), true);
    PUSH(g->ctx, g->result.sizes, (GeneratedSize){variable, true, whole});
    text_add(&g->declarations, "size %s\nassume %s <= %s\n", variable->name, variable->name,
             text_of(g, whole));
    return affine_variable(g->ctx, variable);
}

static const char *structure_word(Generator *g, Shape shape) {
    static const char *const WORDS[] = {" upper", " lower", " diagonal", " symmetric", " spd"};
    bool is_square = same(shape.rows, shape.cols);
    if (!(g->features & WITH_STRUCTURE) || below(g, is_square ? 2 : 6) != 0) return "";
    if (below(g, 5) != 0) return WORDS[below(g, is_square ? 5 : 3)];
    const char *width = text_of(g, cut(g, shape.rows));
    return FORMAT(" band(%s, %s)", width, text_of(g, extent(g)));
}

static const char *declare(Generator *g, const char *access, Shape shape, const char *structure) {
    bool is_column = same(shape.cols, affine_constant(1)) && !*structure && below(g, 4) != 0;
    const char *name = FORMAT("%c%d", is_column ? 'v' : *access == 'o' ? 'X' : 'A', ++g->names);
    text_add(&g->declarations, "%s %s[%s%s]%s\n", access, name, text_of(g, shape.rows),
             is_column ? "" : FORMAT(", %s", text_of(g, shape.cols)), structure);
    return name;
}

static const char *input(Generator *g, Shape shape, const char *structure) {
    const char *name = declare(g, "in", shape, structure);
    PUSH(g->ctx, g->readable, (Named){name, shape});
    return name;
}

static const char *named(Generator *g, Shape shape) {
    for (int i = g->readable.count - 1; i >= 0; i--) {
        Named known = g->readable.items[i];
        if (same(known.shape.rows, shape.rows) && same(known.shape.cols, shape.cols) && below(g, 2))
            return known.name;
        if (same(known.shape.rows, shape.cols) && same(known.shape.cols, shape.rows) &&
            !below(g, 3))
            return FORMAT("%s'", known.name);
    }
    return input(g, shape, structure_word(g, shape));
}

static const char *invertible(Generator *g, Affine n, int depth);

/* It stays of the size of the entries, so that functions of it lose few digits. */
static const char *number_of_matrix(Generator *g) {
    Affine n = extent(g), three = affine_constant(3);
    const char *order = text_of(g, n);
    switch (below(g, 6)) {
    case 0: return FORMAT("(trace(%s) / (%s + 1))", matrix(g, (Shape){n, n}, 1), order);
    case 1: return FORMAT("(norm(%s) / (%s + 1))", matrix(g, (Shape){n, extent(g)}, 1), order);
    case 2: return FORMAT("(logdet(%s) / (%s + 1))", invertible(g, n, 2), order);
    case 3: return FORMAT("det(%s)", matrix(g, (Shape){three, three}, 1));
    case 4: {
        const char *u = matrix(g, column(three), 0);
        return FORMAT("cross(%s, %s)[%d]", u, named(g, column(three)), below(g, 3));
    }
    default: return "atan2(sin(pi * alpha / 8), exp(beta))";
    }
}

static const char *number(Generator *g) {
    if (g->features & WITH_FUNCTIONS && below(g, 3) != 0) return number_of_matrix(g);
    static const char *const PLAIN[] = {"alpha", "beta", "alpha",          "2",          "0.5",
                                        "(-3)",  "0",    "(alpha * beta)", "(1 - beta)", "(n / 8)"};
    if (!(g->features & WITH_FORMULAS) || below(g, 5) != 0) return PICK(PLAIN);
    Affine length = extent(g);
    const char *x = named(g, column(length));
    switch (below(g, 3)) {
    case 0: return FORMAT("(%s' * %s)", x, named(g, column(length)));
    case 1: return FORMAT("(%s[0] if %s > 0 else 2)", x, text_of(g, length));
    default: return FORMAT("sum(%s[h]^2 for h in 0:%s)", x, text_of(g, length));
    }
}

static const char *sum_rule(Generator *g, Shape shape, int depth) {
    const char *a = matrix(g, shape, depth), *b = matrix(g, shape, depth);
    return FORMAT("(%s %c %s)", a, below(g, 2) ? '+' : '-', b);
}

static const char *scale_rule(Generator *g, Shape shape, int depth) {
    const char *a = matrix(g, shape, depth);
    switch (below(g, 6)) {
    case 0: return FORMAT("(-%s)", a);
    case 1: return FORMAT("(%s / %s)", a, below(g, 2) ? "4" : "(1 + alpha^2)");
    case 2: return FORMAT("(%s * %s)", a, number(g));
    default: return FORMAT("(%s * %s)", number(g), a);
    }
}

static const char *product_rule(Generator *g, Shape shape, int depth) {
    Affine inner = below(g, 3) == 0 ? shape.rows : extent(g);
    const char *a = matrix(g, (Shape){shape.rows, inner}, depth);
    return FORMAT("(%s * %s)", a, matrix(g, (Shape){inner, shape.cols}, depth));
}

static const char *transpose_rule(Generator *g, Shape shape, int depth) {
    return FORMAT("%s'", matrix(g, transposed(shape), depth));
}

static const char *square_rule(Generator *g, Shape shape, int depth) {
    if (!same(shape.rows, shape.cols)) return NULL;
    if (below(g, 3) == 0) return FORMAT("(%s^%d)", matrix(g, shape, depth), below(g, 4));
    Affine inner = extent(g);
    const char *a = matrix(g, (Shape){shape.rows, inner}, depth);
    if (below(g, 2)) return FORMAT("(%s * %s')", a, a);
    return FORMAT("(%s * %s * %s')", a, named(g, (Shape){inner, inner}), a);
}

static const char *block_row(Generator *g, Shape shape, Affine at, int depth) {
    const char *left = matrix(g, (Shape){shape.rows, at}, depth);
    Shape right = {shape.rows, affine_subtract(g->ctx, shape.cols, at)};
    return FORMAT("%s, %s", left, matrix(g, right, depth));
}

static const char *blocks_rule(Generator *g, Shape shape, int depth) {
    int choice = below(g, 5);
    if (choice == 0) return FORMAT("[%s]", block_row(g, shape, cut(g, shape.cols), depth));
    Shape top = {cut(g, shape.rows), shape.cols};
    Shape bottom = {affine_subtract(g->ctx, shape.rows, top.rows), shape.cols};
    if (choice == 1) {
        const char *first = matrix(g, top, depth);
        return FORMAT("[%s; %s]", first, matrix(g, bottom, depth));
    }
    Affine at = same(shape.rows, shape.cols) && below(g, 2) ? top.rows : cut(g, shape.cols);
    if (choice == 2) {
        const char *first = matrix(g, (Shape){top.rows, at}, depth);
        bottom.cols = affine_subtract(g->ctx, shape.cols, at);
        return FORMAT("blkdiag(%s, %s)", first, matrix(g, bottom, depth));
    }
    int inner = depth > 0 ? depth - 1 : 0;
    const char *first = block_row(g, top, at, inner);
    return FORMAT("[%s; %s]", first,
                  block_row(g, bottom, choice == 3 ? at : cut(g, shape.cols), inner));
}

static const char *constant_rule(Generator *g, Shape shape, int depth) {
    (void)depth;
    if (same(shape.rows, shape.cols) && below(g, 3) != 0)
        return FORMAT("eye(%s)", text_of(g, shape.rows));
    return FORMAT("%s(%s, %s)", below(g, 2) ? "zeros" : "ones", text_of(g, shape.rows),
                  text_of(g, shape.cols));
}

static const char *part_rule(Generator *g, Shape shape, int depth) {
    static const char *const SHIFTS[] = {"", "", "", ", 1", ", -1", ", m - 2"};
    if (same(shape.cols, affine_constant(1)) && below(g, 2))
        return FORMAT("diag(%s)", matrix(g, (Shape){shape.rows, shape.rows}, depth));
    if (same(shape.rows, shape.cols) && below(g, 2))
        return FORMAT("diag(%s)", matrix(g, column(shape.rows), depth));
    const char *a = matrix(g, shape, depth), *shift = PICK(SHIFTS);
    return FORMAT("%s(%s%s)", below(g, 2) ? "tril" : "triu", a, shift);
}

/* Widens the extent, and returns the subscript that takes it out again. */
static const char *widen(Generator *g, Affine *length) {
    if (below(g, 3) == 0) return ":";
    Affine extra = extent(g), from = cut(g, extra), to = affine_add(g->ctx, from, *length);
    *length = affine_add(g->ctx, *length, extra);
    return FORMAT("%s:%s", text_of(g, from), text_of(g, to));
}

static const char *slice_rule(Generator *g, Shape shape, int depth) {
    if (below(g, 4) == 0) {
        const char *row = text_of(g, cut(g, shape.rows)), *col = text_of(g, cut(g, shape.cols));
        shape = (Shape){affine_offset(g->ctx, shape.rows, 1), affine_offset(g->ctx, shape.cols, 1)};
        return FORMAT("minor(%s, %s, %s)", matrix(g, shape, depth), row, col);
    }
    const char *rows = widen(g, &shape.rows), *cols = widen(g, &shape.cols);
    return FORMAT("%s[%s, %s]", matrix(g, shape, depth), rows, cols);
}

static const char *condition(Generator *g, Shape shape) {
    static const char *const STARTS[] = {
        "i <", "j >=", "i + j <", "i - j <=", "j == i +", "2 * i > j +", "i !=", "0 <= j - i <"};
    const char *start = PICK(STARTS);
    const char *first = FORMAT("%s %s", start, text_of(g, cut(g, shape.rows)));
    int choice = below(g, 8);
    if (choice > 2) return first;
    if (choice == 2) return FORMAT("not %s", first);
    return FORMAT("(%s %s %s)", first, choice == 0 ? "and" : "or", condition(g, shape));
}

/* A number in i and j, which count from 0. */
static const char *simple_entry(Generator *g, Shape shape) {
    static const char *const PLAIN[] = {"0",
                                        "1",
                                        "(1 / (i + j + 1))",
                                        "(-1)^(i + j)",
                                        "delta(i, j)",
                                        "alpha",
                                        "((i - j) / (1 + m + n))",
                                        "(factorial(j) if j < 4 else 0.5)",
                                        "prod(1 - 1 / (h + 2) for h in j:i)"};
    const char *rows = text_of(g, shape.rows), *cols = text_of(g, shape.cols);
    switch (below(g, 9)) {
    case 0: return FORMAT("%s[i]", named(g, column(shape.rows)));
    case 1: return FORMAT("%s[j]", named(g, column(shape.cols)));
    case 2:
        return FORMAT("%s[i - j + %s]",
                      named(g, column(affine_add(g->ctx, shape.rows, shape.cols))), cols);
    case 3: return FORMAT("%s[%s - 1 - i, j]", named(g, shape), rows);
    case 4: return FORMAT("sum(%s[h, j] for h in 0:i + 1)", named(g, shape));
    case 5: {
        Affine inner = extent(g);
        const char *a = named(g, (Shape){shape.rows, inner});
        return FORMAT("(%s[i, :] * %s[:, j])", a, named(g, (Shape){inner, shape.cols}));
    }
    default: return PICK(PLAIN);
    }
}

static const char *entry(Generator *g, Shape shape, int depth) {
    int choice = below(g, depth > 0 ? 6 : 2);
    if (choice == 0) return simple_entry(g, shape);
    if (choice == 1) return FORMAT("%s[i, j]", matrix(g, shape, depth > 0));
    const char *a = entry(g, shape, depth - 1);
    const char *b = choice == 2 ? "0" : entry(g, shape, depth - 1);
    if (choice <= 3) return FORMAT("(%s if %s else %s)", a, condition(g, shape), b);
    return FORMAT("(%s %c %s)", a, "+-*"[below(g, 3)], b);
}

static const char *formula_rule(Generator *g, Shape shape, int depth) {
    const char *rows = text_of(g, shape.rows), *cols = text_of(g, shape.cols);
    if (same(shape.cols, affine_constant(1)) && below(g, 2))
        return FORMAT("[%s[i - 2] / i for i in 2:%s + 2]", named(g, shape), rows);
    return FORMAT("[%s for i in 0:%s, j in 0:%s]", entry(g, shape, depth + 1), rows, cols);
}

static const char *definite(Generator *g, Affine n, int depth) {
    int choice = below(g, depth > 0 ? 3 : 1);
    if (choice == 0) return input(g, (Shape){n, n}, " spd");
    if (choice == 1) {
        const char *a = matrix(g, (Shape){n, extent(g)}, 0);
        return FORMAT("(%s * %s' + %s)", a, a, definite(g, n, 0));
    }
    Affine at = cut(g, n);
    const char *first = definite(g, at, depth - 1);
    return FORMAT("blkdiag(%s, %s)", first, definite(g, affine_subtract(g->ctx, n, at), 0));
}

static const char *invertible(Generator *g, Affine n, int depth) {
    Shape shape = {n, n};
    int choice = below(g, depth > 0 ? 8 : 2);
    if (choice <= 1) return input(g, shape, structure_word(g, shape));
    if (choice == 2) return definite(g, n, depth);
    if (choice == 3) return FORMAT("chol(%s)'", definite(g, n, depth - 1));
    Affine at = choice == 4 ? n : cut(g, n), rest = affine_subtract(g->ctx, n, at);
    const char *a = invertible(g, at, depth - 1), *b = invertible(g, choice == 4 ? n : rest, 0);
    const char *p = text_of(g, at), *q = text_of(g, rest);
    if (choice == 4) return FORMAT("(%s * %s)", a, b);
    if (choice == 5) return FORMAT("blkdiag(%s, %s)", a, b);
    if (choice == 6) /* needs pivoting */
        return FORMAT("[zeros(%s, %s), %s; %s, zeros(%s, %s)]", p, q, a, b, q, p);
    return FORMAT("[%s, %s; zeros(%s, %s), %s]", a, named(g, (Shape){at, rest}), q, p, b);
}

static const char *solve_rule(Generator *g, Shape shape, int depth) {
    int choice = below(g, same(shape.rows, shape.cols) ? 6 : 4);
    if (choice == 5) return FORMAT("chol(%s)", definite(g, shape.rows, depth + 1));
    const char *a = invertible(g, choice < 2 ? shape.rows : shape.cols, depth + 1);
    if (choice == 4) return FORMAT("inv(%s)", a);
    const char *b = matrix(g, shape, depth);
    if (choice == 0) return FORMAT("(%s \\ %s)", a, b);
    if (choice == 1) return FORMAT("(inv(%s) * %s)", a, b);
    return choice == 2 ? FORMAT("(%s * inv(%s))", b, a) : FORMAT("(%s / %s)", b, a);
}

static const char USER_FUNCTIONS[] =
    "function positive(X) = exp(sin(X))\n"
    "function blend(X, Y, t) = t * X + (1 - t) * Y .* positive(X)\n"
    "function corner(X, m, n) = X[:m, :n]\n";

static const char *function_rule(Generator *g, Shape shape, int depth) {
    static const char *const OF_ONE[] = {"abs(%s)",           "sin(%s)",      "cos(%s)",
                                         "tan(sin(%s))",      "positive(%s)", "sqrt(positive(%s))",
                                         "log(positive(%s))", "max(%s, 0)",   "min(beta, %s)"};
    static const char *const OF_TWO[] = {"(%s .* %s)", "(%s ./ positive(%s))", "max(%s, %s)",
                                         "min(%s, %s)", "atan2(%s, positive(%s))"};
    int choice = below(g, 8);
    if (choice == 0) {
        Shape larger = {affine_add(g->ctx, shape.rows, extent(g)), shape.cols};
        return FORMAT("corner(%s, %s, %s)", matrix(g, larger, depth), text_of(g, shape.rows),
                      text_of(g, shape.cols));
    }
    const char *a = matrix(g, shape, depth);
    if (choice == 1) return FORMAT("(%s * %s)", number_of_matrix(g), a);
    if (choice <= 4) return FORMAT(PICK(OF_ONE), a);
    const char *b = matrix(g, shape, depth);
    return choice == 5 ? FORMAT("blend(%s, %s, %s)", a, b, number(g)) : FORMAT(PICK(OF_TWO), a, b);
}

static const struct {
    const char *(*apply)(Generator *g, Shape shape, int depth);
    int needs;
} RULES[] = {
    {sum_rule},
    {sum_rule},
    {scale_rule},
    {product_rule},
    {product_rule},
    {product_rule},
    {transpose_rule},
    {square_rule},
    {blocks_rule, WITH_BLOCKS},
    {blocks_rule, WITH_BLOCKS},
    {constant_rule, WITH_STRUCTURE},
    {part_rule, WITH_STRUCTURE},
    {slice_rule, WITH_SLICES},
    {formula_rule, WITH_FORMULAS},
    {solve_rule, WITH_SOLVES},
};

static const char *matrix(Generator *g, Shape shape, int depth) {
    if (depth == 0 && g->features & WITH_STRUCTURE && below(g, 8) == 0)
        return constant_rule(g, shape, 0);
    if (depth == 0) return named(g, shape);
    if (g->features & WITH_FUNCTIONS && below(g, 2)) return function_rule(g, shape, depth - 1);
    for (const char *text = NULL;;) {
        int rule = below(g, COUNT_OF(RULES)),
            inner = below(g, 3) == 0 ? below(g, depth) : depth - 1;
        if ((RULES[rule].needs & ~g->features) == 0) text = RULES[rule].apply(g, shape, inner);
        if (text) return text;
    }
}

static Shape random_shape(Generator *g) {
    Affine rows = extent(g);
    return (Shape){rows, below(g, 2) ? rows : extent(g)};
}

static void add_statements(Generator *g, Text *body, int depth) {
    bool is_rich = g->features & WITH_STATEMENTS;
    Shape shape = random_shape(g);
    Named target = {0};
    for (int left = is_rich ? 1 + below(g, 3) : 1; left > 0; left--) {
        if (below(g, 3) == 0) shape = random_shape(g);
        if (is_rich && below(g, 3) == 0) {
            Named let = {FORMAT("T%d", ++g->names), shape};
            text_add(body, "let %s = %s\n", let.name, matrix(g, shape, depth - 1));
            PUSH(g->ctx, g->readable, let);
        }
        bool is_new = !target.name || below(g, 3) != 0, is_inout = is_rich && below(g, 2);
        if (is_new)
            target = (Named){
                declare(g, is_inout ? "inout" : "out", shape, structure_word(g, shape)), shape};
        if (is_new && is_inout) PUSH(g->ctx, g->readable, target);
        text_add(body, "%s = %s", target.name, matrix(g, target.shape, depth));
        if (is_inout && below(g, 3) == 0) text_add(body, " + beta * %s", target.name);
        text_add(body, "\n");
        if (is_new && !is_inout) PUSH(g->ctx, g->readable, target);
    }
}

Generated generate_kernel(Context *ctx, Random *random, const char *name, int depth, int features) {
    static const char *const NAMES[FREE_SIZES] = {"m", "n", "p"};
    Generator g = {ctx, random, features, .declarations = {.ctx = ctx}};
    for (int i = 0; i < FREE_SIZES; i++)
        PUSH(ctx, g.result.sizes, (GeneratedSize){variable_new(ctx, NAMES[i], true)});
    Text body = {.ctx = ctx};
    add_statements(&g, &body, depth);
    g.result.text = string_format(ctx, "%skernel %s\nsize m, n, p\nscalar alpha, beta\n%s%s",
                                  features & WITH_FUNCTIONS ? USER_FUNCTIONS : "", name,
                                  text_string(&g.declarations), text_string(&body));
    return g.result;
}

static int64_t random_size(Random *random, const Valuation *earlier, int64_t largest, bool is_cut) {
    int64_t choice = random_between(random, 0, 11);
    if (choice == 0 || (choice == 1 && is_cut)) return 0;
    if (choice == 2) return largest;
    int64_t other = earlier->count > 0 && choice <= 4
                        ? earlier->items[random_between(random, 0, earlier->count - 1)].value
                        : largest + 1;
    return other <= largest ? other : random_between(random, largest > 0, largest);
}

const char *generate_settings(Context *ctx, Random *random, const Generated *kernel,
                              int64_t largest, const char *fixed) {
    Text text = {.ctx = ctx};
    Valuation values = {0};
    for (int i = 0; i < kernel->sizes.count; i++) {
        GeneratedSize size = kernel->sizes.items[i];
        int64_t most = size.is_cut ? affine_evaluate(ctx, size.extent, &values) : largest;
        double value = (double)random_size(random, &values, most, size.is_cut);
        setting_of(fixed, size.variable->name, &value);
        PUSH(ctx, values, (VariableValue){size.variable, (int64_t)value});
        text_add(&text, "%s%s=%lld", i == 0 ? "" : ",", size.variable->name, (long long)value);
    }
    for (int i = 0; i < COUNT_OF(SCALARS); i++) {
        int64_t special = random_between(random, 0, 5);
        if (special <= 1) text_add(&text, ",%s=%d", SCALARS[i], (int)special);
    }
    return text_string(&text);
}

const char *generate_prefix(Context *ctx, const char *settings, int count) {
    const char *end = settings;
    for (int i = 0; i < count && *end; i++) end += 1 + strcspn(end + 1, ",");
    return string_copy(ctx, settings, (size_t)(end - settings));
}
