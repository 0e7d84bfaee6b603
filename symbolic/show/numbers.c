/* The entries of formulas, read at other indices than those they were written in. */
#include "symbolic/show/values.h"

/* TeX nests no more than 255 groups, and shared nodes can double the text at every level. */
enum { MAX_GROUPS = 64, MAX_NUMBER_BYTES = 16 << 10 };

typedef enum { LEVEL_CHOICE, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_POWER, LEVEL_WORD } Level;

/* What an index stands for, inside the scopes around it. */
typedef struct IndexNames IndexNames;
struct IndexNames {
    const IndexNames *outer;
    const Variable *index;
    Affine value;
};

typedef struct {
    Page *page;
    Text *text;
    const IndexNames *scope;
    int groups;
} NumberWriter;

static void add_number(NumberWriter writer, const Expr *number, Level least);

static Affine placed(NumberWriter writer, Affine a) {
    for (const IndexNames *scope = writer.scope; scope; scope = scope->outer)
        a = affine_substitute(writer.page->ctx, a, scope->index, scope->value);
    return a;
}

static const char *integer_string(NumberWriter writer, Affine a) {
    return page_affine(writer.page, placed(writer, a));
}

static void add_word(NumberWriter writer, const char *text, const char *latex) {
    text_add(writer.text, "%s", page_spell(writer.page, text, latex));
}

static void add_group(NumberWriter writer, const Expr *number, Level in_text) {
    writer.groups++;
    add_word(writer, "", "{");
    add_number(writer, number, writer.page->notation->is_latex ? LEVEL_CHOICE : in_text);
    add_word(writer, "", "}");
}

/* A matrix is its name, or else program text, after which come the indices it may use. */
static const char *matrix_string(NumberWriter writer, const Expr *matrix) {
    Page *page = writer.page;
    while (matrix->kind == EXPR_STORED && !matrix->name &&
           matrix->operand->structure.kind == STRUCTURE_GENERAL)
        matrix = matrix->args[0];
    if (matrix->name) return page_name(page, matrix->name);
    if (matrix->kind == EXPR_OPERAND) return page_name(page, matrix->operand->name);
    Text text = {.ctx = page->ctx};
    text_add(&text, "(%s", page_verbatim(page, expr_string(page->ctx, matrix)));
    for (const IndexNames *scope = matrix->is_local ? writer.scope : NULL; scope;
         scope = scope->outer)
        text_add(&text, "; %s := %s", page_name(page, scope->index->name),
                 page_affine(page, scope->value));
    text_add(&text, ")");
    return text_string(&text);
}

static void add_choice(NumberWriter writer, const Expr *choice) {
    Context *ctx = writer.page->ctx;
    const Condition *condition = choice->condition;
    for (const IndexNames *scope = writer.scope; scope; scope = scope->outer)
        condition = condition_substitute(ctx, condition, scope->index, scope->value);
    add_number(writer, choice->args[0], LEVEL_SUM);
    add_word(writer, " if ", "\\text{ if }");
    text_add(writer.text, "%s", page_verbatim(writer.page, condition_string(ctx, condition)));
    add_word(writer, " else ", "\\text{ else }");
    add_number(writer, choice->args[1], LEVEL_CHOICE);
}

/* Its index gets a name that nothing around it has. */
static void add_loop(NumberWriter writer, const Expr *loop) {
    Page *page = writer.page;
    const char *from = integer_string(writer, loop->from), *to = integer_string(writer, loop->to);
    const char *name = page_take_name(page, loop->index->name);
    const char *word = loop->kind == EXPR_SUM_OVER ? "sum" : "prod";
    IndexNames scope = {writer.scope, loop->index,
                        affine_variable(page->ctx, variable_new(page->ctx, name, false))};
    writer.scope = &scope;
    if (page->notation->is_latex) {
        text_add(writer.text, "\\%s_{%s \\le %s < %s} ", word, from, page_name(page, name), to);
        add_number(writer, loop->args[0], LEVEL_PRODUCT);
    } else {
        text_add(writer.text, "%s(", word);
        add_number(writer, loop->args[0], LEVEL_CHOICE);
        text_add(writer.text, " for %s in %s:%s)", name, from, to);
    }
    page_release_name(page, name);
}

static void add_quotient(NumberWriter writer, const Expr *quotient) {
    add_word(writer, "", "\\frac");
    add_group(writer, quotient->args[0], LEVEL_PRODUCT);
    add_word(writer, " / ", "");
    add_group(writer, quotient->args[1], LEVEL_POWER);
}

static void add_binary(NumberWriter writer, const Expr *number, const char *sign, Level left,
                       Level right) {
    add_number(writer, number->args[0], left);
    text_add(writer.text, "%s", sign);
    add_number(writer, number->args[1], right);
}

static void add_function(NumberWriter writer, const Expr *call) {
    Page *page = writer.page;
    const char *name = elementary_name(call->function);
    text_add(writer.text,
             page_spell(page, "%s", call->arg_count == 0 ? "\\%s " : "\\operatorname{%s}"), name);
    for (int a = 0; a < call->arg_count; a++) {
        text_add(writer.text, a == 0 ? "(" : ", ");
        add_number(writer, call->args[a], LEVEL_CHOICE);
    }
    if (call->arg_count > 0) text_add(writer.text, ")");
}

static void add_sum_of_matrix(NumberWriter writer, const Expr *number) {
    text_add(writer.text,
             number->is_unordered ? page_spell(writer.page, "trace(%s)", "\\operatorname{tr}(%s)")
                                  : page_spell(writer.page, "norm(%s)", "\\lVert %s \\rVert"),
             matrix_string(writer, summed_matrix(number)));
}

static void add_operation(NumberWriter writer, const Expr *number) {
    Page *page = writer.page;
    Text *text = writer.text;
    switch (number->kind) {
    case EXPR_NUMBER: text_add(text, "%s", rational_string(page->ctx, number->number)); break;
    case EXPR_INTEGER: text_add(text, "%s", integer_string(writer, number->row)); break;
    case EXPR_SCALAR: text_add(text, "%s", page_name(page, number->scalar->name)); break;
    case EXPR_ENTRY:
        text_add(text, "%s",
                 page_entry(page, matrix_string(writer, number->args[0]),
                            affine_compare(number->args[0]->cols, affine_constant(1)) == 0,
                            (Corner){placed(writer, number->row), placed(writer, number->col)}));
        break;
    case EXPR_CHOICE: add_choice(writer, number); break;
    case EXPR_FACTORIAL:
        text_add(text, page_spell(page, "factorial(%s)", "(%s)!"),
                 integer_string(writer, number->row));
        break;
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER: add_loop(writer, number); break;
    case EXPR_RAISE:
        add_number(writer, number->args[0], LEVEL_WORD);
        text_add(text, "^");
        add_group(writer, number->args[1], LEVEL_WORD);
        break;
    case EXPR_FUNCTION: add_function(writer, number); break;
    case EXPR_LOGDET:
        text_add(text, page_spell(page, "logdet(%s)", "\\operatorname{logdet}(%s)"),
                 matrix_string(writer, number->args[0]));
        break;
    case EXPR_ADD: add_binary(writer, number, " + ", LEVEL_SUM, LEVEL_PRODUCT); break;
    case EXPR_SUBTRACT: add_binary(writer, number, " - ", LEVEL_SUM, LEVEL_PRODUCT); break;
    case EXPR_SCALE:
        add_binary(writer, number, page_spell(page, " * ", " \\cdot "), LEVEL_PRODUCT,
                   LEVEL_PRODUCT);
        break;
    case EXPR_DIVIDE: add_quotient(writer, number); break;
    case EXPR_NEGATE:
        text_add(text, "-");
        add_number(writer, number->args[0], LEVEL_PRODUCT);
        break;
    default: text_add(text, page->notation->determinant, matrix_string(writer, number->args[0]));
    }
}

static Level level_of_integer(Affine a) {
    if (a.count == 0) return a.constant < 0 ? LEVEL_SUM : LEVEL_WORD;
    return a.count == 1 && a.terms[0].coefficient == 1 && a.constant == 0 ? LEVEL_WORD : LEVEL_SUM;
}

static Level level_of(NumberWriter writer, const Expr *number) {
    switch (number->kind) {
    case EXPR_NUMBER:
        return mpq_sgn(number->number) >= 0 && mpz_cmp_si(mpq_denref(number->number), 1) == 0
                   ? LEVEL_WORD
                   : LEVEL_SUM;
    case EXPR_INTEGER: return level_of_integer(placed(writer, number->row));
    case EXPR_CHOICE: return LEVEL_CHOICE;
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER:
    case EXPR_DET: return writer.page->notation->is_latex ? LEVEL_SUM : LEVEL_WORD;
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE: return LEVEL_SUM;
    case EXPR_SCALE:
    case EXPR_DIVIDE: return LEVEL_PRODUCT;
    case EXPR_RAISE: return LEVEL_POWER;
    default: return LEVEL_WORD;
    }
}

static void add_number(NumberWriter writer, const Expr *number, Level least) {
    if (writer.groups > MAX_GROUPS || writer.text->length > MAX_NUMBER_BYTES)
        fail_at(writer.page->ctx, FAILURE_LIMIT, number->place,
                "this is part of a formula too large to show: over %d KiB, or %d nested "
                "fractions and powers",
                MAX_NUMBER_BYTES >> 10, MAX_GROUPS);
    if (number->name) {
        text_add(writer.text, "%s", page_name(writer.page, number->name));
        return;
    }
    bool is_bracketed = level_of(writer, number) < least;
    if (is_bracketed) text_add(writer.text, "(");
    (summed_matrix(number) ? add_sum_of_matrix : add_operation)(writer, number);
    if (is_bracketed) text_add(writer.text, ")");
}

static const char *written(Page *page, const Expr *number, const IndexNames *scope, Level least) {
    Text text = {.ctx = page->ctx};
    add_number((NumberWriter){page, &text, scope, 0}, number, least);
    return text_string(&text);
}

const char *number_string(Page *page, const Expr *number, const Expr *formula, Corner place) {
    if (!formula) return written(page, number, NULL, LEVEL_PRODUCT);
    IndexNames row = {NULL, formula->index, place.row}, col = {&row, formula->col_index, place.col};
    return written(page, number, formula->is_column ? &row : &col, LEVEL_PRODUCT);
}

const char *divisor_string(Page *page, const Expr *number) {
    return written(page, number, NULL, LEVEL_POWER);
}
