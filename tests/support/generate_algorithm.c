/* Random kernels with statements. Every matrix is n x n, and every part is cut from a list of
 * ranges that are in scope, so shapes agree and indices are in range by construction. */
#include "tests/support/generate.h"

#include "symbolic/base/text.h"

#include <string.h>

typedef struct {
    const char *cut, *length; /* ranges of one length have the same text for it */
} Stretch;

typedef struct {
    const char *name, *rows, *cols;
} Named;

/* What is in scope. Each list only grows, and a body works on a copy. */
typedef struct {
    Context *ctx;
    Random *random;
    Text *text;
    int *names;
    LIST(Stretch) stretches;
    LIST(const char *) members;
    LIST(Named) lets;
    int depth;
} Author;

#define PICK(a, list) (list).items[random_between((a)->random, 0, (list).count - 1)]
#define ONE_OF(a, ...)                                                                             \
    one_of(a, (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})))

static int roll(const Author *a, int sides) {
    return (int)random_between(a->random, 0, sides - 1);
}

static const char *one_of(const Author *a, const char *const *words, int count) {
    return words[roll(a, count)];
}

static const char *new_name(const Author *a, const char *stem) {
    return string_format(a->ctx, "%s%d", stem, ++*a->names);
}

static const char *cut_of(const Author *a, const char *length) {
    Stretch stretch = PICK(a, a->stretches);
    while (strcmp(stretch.length, length) != 0) stretch = PICK(a, a->stretches);
    return stretch.cut;
}

static const char *any_length(const Author *a) {
    return roll(a, 3) == 0 ? "n" : PICK(a, a->stretches).length;
}

/* A name that ends in [ is a stack's, and `other` stands in where no member is in scope. */
static const char *member_of(const Author *a, const char *name, const char *other) {
    if (!strchr(name, '[')) return name;
    return a->members.count ? string_format(a->ctx, "%s%s]", name, PICK(a, a->members)) : other;
}

static const char *part_of(const Author *a, const char *matrix, const char *rows,
                           const char *cols) {
    const char *row_cut = cut_of(a, rows), *col_cut = cut_of(a, cols);
    if (strcmp(row_cut, ":") == 0 && strcmp(col_cut, ":") == 0) return matrix;
    return string_format(a->ctx, "%s[%s, %s]", matrix, row_cut, col_cut);
}

static const char *any_input(const Author *a) {
    return member_of(a, ONE_OF(a, "G", "A["), "G");
}

static const char *any_storage(const Author *a) {
    return member_of(a, ONE_OF(a, "P", "Y", "T", "Z[", "X[", "W["), "P");
}

static void add_stretch(Author *a, const char *from, const char *to, const char *length) {
    PUSH(a->ctx, a->stretches, (Stretch){string_format(a->ctx, "%s:%s", from, to), length});
}

static void add_members(Author *a, const char *k, bool starts_at_one) {
    Context *ctx = a->ctx;
    for (int often = 0; often < 4; often++) PUSH(ctx, a->members, k);
    PUSH(ctx, a->members, string_format(ctx, "N - 1 - %s", k));
    PUSH(ctx, a->members,
         string_format(ctx, ONE_OF(a, "%s // 2", "min(%s + 1, N - 1)", "0 * %s"), k));
    if (starts_at_one) PUSH(ctx, a->members, string_format(ctx, "%s - 1", k));
}

static const char *matrix(const Author *a, const char *rows, const char *cols, int depth);

static const char *number(const Author *a) {
    if (roll(a, 2)) return ONE_OF(a, "w", "d", "s", "alpha", "0.5");
    const char *length = any_length(a), *row = part_of(a, any_storage(a), length, length);
    return string_format(a->ctx, "(ones(1, %s) * %s * ones(%s, 1) / (n * n + 1))", length, row,
                         length);
}

static const char *sum(const Author *a, const char *rows, const char *cols, int depth) {
    Author inner = *a;
    const char *k = new_name(a, "k");
    add_members(&inner, k, false);
    if (strcmp(rows, cols) != 0 || roll(a, 2))
        return string_format(a->ctx, "sum(%s for %s in 0:N) / (N + 1)",
                             matrix(&inner, rows, cols, depth), k);
    const char *half = part_of(&inner, member_of(&inner, "A[", NULL), rows, "n");
    return string_format(a->ctx, "sum(%s * %s' for %s in 0:N) / (N + 1)", half, half, k);
}

static const char *solved(const Author *a, const char *rows, const char *side) {
    const char *cut = cut_of(a, rows), *system = member_of(a, ONE_OF(a, "S", "V[", "G"), "S");
    const char *pattern =
        system[0] == 'G'
            ? "%s[%s, %s] \\ (%s)"
            : ONE_OF(a, "%s[%s, %s] \\ (%s)", "inv(%s[%s, %s]) * (%s)", "chol(%s[%s, %s]) \\ (%s)");
    return string_format(a->ctx, pattern, system, cut, cut, side);
}

/* One factor of each product is an input, whose norm is near 1, so values stay moderate. */
static const char *matrix(const Author *a, const char *rows, const char *cols, int depth) {
    Context *ctx = a->ctx;
    int kind = depth == 0 ? roll(a, 3) : roll(a, 11);
    for (int l = a->lets.count - 1; kind == 2 && l >= 0; l--)
        if (!strcmp(a->lets.items[l].rows, rows) && !strcmp(a->lets.items[l].cols, cols))
            return a->lets.items[l].name;
    if (kind <= 2) return part_of(a, kind == 0 ? any_input(a) : any_storage(a), rows, cols);
    if (kind == 3) return string_format(ctx, "(%s)'", matrix(a, cols, rows, depth - 1));
    if (kind == 4) return sum(a, rows, cols, depth - 1);
    const char *inner = kind <= 6 ? any_length(a) : rows, *x = matrix(a, inner, cols, depth - 1);
    if (kind <= 6) return string_format(ctx, "%s * (%s)", part_of(a, any_input(a), rows, inner), x);
    if (kind == 7) return solved(a, rows, x);
    if (kind == 8) return string_format(ctx, "%s * (%s) / 4", ONE_OF(a, "alpha", "3"), x);
    return string_format(ctx, "(%s %c %s) / 2", x, kind == 9 ? '+' : '-',
                         matrix(a, rows, cols, depth - 1));
}

static const char *predicate(const Author *a, int depth) {
    int kind = roll(a, depth > 0 ? 5 : 3);
    if (kind == 0) return string_format(a->ctx, "%s < 0.123", number(a));
    if (kind <= 2) {
        const char *left = a->members.count ? PICK(a, a->members) : "q";
        const char *relation = ONE_OF(a, "<", ">=", "==", "!=");
        return string_format(a->ctx, "%s %s %s", left, relation, ONE_OF(a, "1", "2", "n - 2"));
    }
    const char *first = predicate(a, depth - 1), *word = ONE_OF(a, "and", "or", "and not");
    return string_format(a->ctx, "(%s %s (%s))", first, word, predicate(a, depth - 1));
}

#define LINE_OF(a, format, ...)                                                                    \
    text_add((a)->text, "%*s" format "\n", 4 * (a)->depth, "", __VA_ARGS__)

static void add_body(Author a, int most_statements);

static void add_loop(Author a) {
    Context *ctx = a.ctx;
    const char *t = new_name(&a, "t"), *back = string_format(ctx, "n - %s", t);
    int kind = roll(&a, 5);
    const char *step = kind == 4 ? ONE_OF(&a, " step b", " step 2") : roll(&a, 6) ? "" : " step 2";
    const char *range = string_format(ctx, "%d:%s%s", kind == 2, kind <= 2 ? "N" : "n", step);
    LINE_OF(&a, "for %s in %s", t, roll(&a, 3) ? range : string_format(ctx, "reverse(%s)", range));
    a.depth++;
    if (kind <= 2) add_members(&a, t, kind == 2);
    if (kind == 3) {
        add_stretch(&a, t, string_format(ctx, "%s + 1", t), "1");
        add_stretch(&a, string_format(ctx, "%s - 1", back), back, "1");
        add_stretch(&a, "0", t, t);
        add_stretch(&a, back, "n", t);
    }
    if (kind == 4) {
        const char *e = new_name(&a, "e");
        LINE_OF(&a, "size %s = min(%s + %s, n)", e, t, step + strlen(" step "));
        for (int often = 0; often < 3; often++)
            add_stretch(&a, t, e, string_format(ctx, "%s - %s", e, t));
        add_stretch(&a, e, "n", string_format(ctx, "n - %s", e));
    }
    add_body(a, 3);
    a.depth--;
    LINE_OF(&a, "%s", "end");
}

static void add_branch(Author a) {
    Author inner = a;
    inner.depth++;
    LINE_OF(&a, "if %s", predicate(&a, 2));
    add_body(inner, 2);
    if (roll(&a, 2)) {
        LINE_OF(&a, "%s", "else");
        add_body(inner, 2);
    }
    LINE_OF(&a, "%s", "end");
}

static void add_statement(Author *a) {
    int kind = roll(a, a->depth == 0 ? 11 : a->depth == 1 ? 9 : 7);
    const char *rows = any_length(a), *cols = roll(a, 2) ? rows : any_length(a);
    const char *sign = ONE_OF(a, "=", "=", "+=", "-=");
    if (kind <= 3) {
        const char *target = part_of(a, any_storage(a), rows, cols);
        LINE_OF(a, "%s %s %s", target, sign, matrix(a, rows, cols, 2));
    } else if (kind <= 5) {
        Named let = {new_name(a, "M"), rows, cols};
        LINE_OF(a, "let %s = %s", let.name, matrix(a, rows, cols, 2));
        PUSH(a->ctx, a->lets, let);
        if (roll(a, 2)) add_statement(a);
        LINE_OF(a, "%s += %s / 4", part_of(a, any_storage(a), rows, cols), let.name);
    } else if (kind == 6) {
        const char *target = ONE_OF(a, "w", "d", "s");
        LINE_OF(a, "%s %s %s / 2", target, sign, number(a));
    } else {
        (kind == 7 ? add_branch : add_loop)(*a);
    }
}

static void add_body(Author a, int most_statements) {
    for (int count = 1 + roll(&a, most_statements); count > 0; count--) add_statement(&a);
}

const char *generate_algorithm(Context *ctx, Random *random) {
    static const char *const STORAGE[] = {"inout P",  "inout Z[N]", "out Y",
                                          "out X[N]", "var T",      "var W[N]"};
    Text text = {.ctx = ctx};
    Author a = {ctx, random, &text, &(int){0}};
    text_add(&text,
             "kernel random_algorithm\nsize N, n, q, b\nassume q <= n and b >= 1\nscalar alpha\n"
             "in G[n, n], A[N][n, n], S[n, n] spd, V[N][n, n] spd\ninout w\nout d\nvar s\n");
    for (int s = 0; s < COUNT_OF(STORAGE); s++)
        text_add(&text, "%s[n, n] %s\n", STORAGE[s],
                 ONE_OF(&a, "", "", "", "symmetric", "symmetric", "lower", "upper", "band(1, 2)"));
    add_stretch(&a, "", "", "n");
    add_stretch(&a, "0", "q", "q");
    add_stretch(&a, "n - q", "n", "q");
    add_stretch(&a, "q", "n", "n - q");
    add_body(a, 3);
    text_add(&text, "d += s\nY += T\nif N > 1\n    X[1] -= W[N - 1]\nend\n");
    return text_string(&text);
}
