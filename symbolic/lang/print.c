/* Expressions as text that parses back to the same value. */
#include "symbolic/base/text.h"
#include "symbolic/lang/program.h"

enum { MAX_TEXT_BYTES = 64 << 10 };

/* From the loosest to the tightest. */
typedef enum { CHOICE, SUM, PRODUCT, SIGNED, POSTFIX, PRIMARY } Precedence;

static void add_expr(Text *text, const Expr *expr, Precedence least);

static Precedence precedence_of_integer(Affine a) {
    if (a.count + (a.constant != 0) > 1) return SUM;
    int64_t coefficient = a.count > 0 ? a.terms[0].coefficient : 1;
    return coefficient == 1 ? PRIMARY : coefficient == -1 ? SIGNED : PRODUCT;
}

static Precedence precedence_of(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_NUMBER:
        if (mpz_cmp_si(mpq_denref(expr->number), 1) != 0) return PRODUCT;
        return mpq_sgn(expr->number) < 0 ? SIGNED : PRIMARY;
    case EXPR_INTEGER: return precedence_of_integer(expr->row);
    case EXPR_CHOICE: return CHOICE;
    case EXPR_ADD:
    case EXPR_SUBTRACT: return SUM;
    case EXPR_SCALE:
    case EXPR_DIVIDE:
    case EXPR_PRODUCT:
    case EXPR_SOLVE: return PRODUCT;
    case EXPR_NEGATE: return SIGNED;
    case EXPR_RAISE:
    case EXPR_TRANSPOSE: return POSTFIX;
    default: return PRIMARY;
    }
}

static void add_binary(Text *text, const Expr *expr, const char *sign) {
    Precedence own = precedence_of(expr);
    add_expr(text, expr->args[0], own);
    text_add(text, "%s", sign);
    add_expr(text, expr->args[1], own == SUM ? PRODUCT : own == PRODUCT ? SIGNED : PRIMARY);
}

static void add_enclosed(Text *text, const char *before, const Expr *expr, const char *after) {
    text_add(text, "%s", before);
    add_expr(text, expr, CHOICE);
    text_add(text, "%s", after);
}

static const char *pair_string(Context *ctx, Affine a, const char *between, Affine b) {
    return string_format(ctx, "%s%s%s", affine_string(ctx, a), between, affine_string(ctx, b));
}

static const char *cut_string(Context *ctx, Affine first, Affine count, Affine extent) {
    Affine end = affine_add(ctx, first, count);
    bool is_whole = affine_compare(first, (Affine){0}) == 0 && affine_compare(end, extent) == 0;
    return is_whole ? ":" : pair_string(ctx, first, ":", end);
}

static bool is_one(Affine a) {
    return affine_compare(a, affine_constant(1)) == 0;
}

static void add_subscripted(Text *text, const Expr *expr) {
    Context *ctx = text->ctx;
    const Expr *a = expr->args[0];
    add_expr(text, a, a->kind == EXPR_TRANSPOSE ? POSTFIX : PRIMARY);
    if (expr->kind == EXPR_SLICE)
        text_add(text, "[%s, %s]", cut_string(ctx, expr->row, expr->rows, a->rows),
                 cut_string(ctx, expr->col, expr->cols, a->cols));
    else if (is_one(a->cols))
        text_add(text, "[%s]", affine_string(ctx, expr->row));
    else
        text_add(text, "[%s]", pair_string(ctx, expr->row, ", ", expr->col));
}

static void add_operand(Text *text, const Expr *expr) {
    Context *ctx = text->ctx;
    const Operand *operand = expr->operand;
    text_add(text, "%s", operand->name);
    if (operand->is_stack) text_add(text, "[%s]", affine_string(ctx, expr->member));
    if (affine_compare(expr->rows, operand->rows) != 0 ||
        affine_compare(expr->cols, operand->cols) != 0)
        text_add(text, "[%s, %s]", cut_string(ctx, expr->row, expr->rows, operand->rows),
                 cut_string(ctx, expr->col, expr->cols, operand->cols));
}

static void add_loop(Text *text, const char *before, const Variable *index, Affine from,
                     Affine to) {
    text_add(text, "%s%s in %s", before, index->name, pair_string(text->ctx, from, ":", to));
}

static void add_formula(Text *text, const Expr *expr) {
    add_enclosed(text, "[", expr->args[0], "");
    add_loop(text, " for ", expr->index, (Affine){0}, expr->rows);
    if (!expr->is_column) add_loop(text, ", ", expr->col_index, (Affine){0}, expr->cols);
    text_add(text, "]");
}

static void add_blocks(Text *text, const Expr *expr) {
    text_add(text, "%s", expr->row_starts ? "[" : "blkdiag(");
    for (int i = 0; i < expr->arg_count; i++) {
        bool starts_row = expr->row_starts && expr->row_starts[i];
        add_enclosed(text, i == 0 ? "" : starts_row ? "; " : ", ", expr->args[i], "");
    }
    text_add(text, "%s", expr->row_starts ? "]" : ")");
}

static void add_stored(Text *text, const Expr *expr) {
    Context *ctx = text->ctx;
    const Expr *a = expr->args[0];
    Structure structure = expr->operand->structure;
    switch (structure.kind) {
    case STRUCTURE_GENERAL: add_expr(text, a, CHOICE); break;
    case STRUCTURE_UPPER: add_enclosed(text, "triu(", a, ")"); break;
    case STRUCTURE_LOWER: add_enclosed(text, "tril(", a, ")"); break;
    case STRUCTURE_DIAGONAL: add_enclosed(text, "tril(triu(", a, "))"); break;
    case STRUCTURE_BAND:
        add_enclosed(text, "tril(triu(", a, ", ");
        text_add(text, "%s)",
                 pair_string(ctx, affine_scale(ctx, structure.below, -1), "), ", structure.above));
        break;
    default: add_enclosed(text, "(tril(", a, ")"); add_enclosed(text, " + tril(", a, ", -1)')");
    }
}

const Expr *norm_entry(const Expr *norm) {
    const Expr *sum_of_row = norm->args[0]->args[0];
    return sum_of_row->args[0]->args[0];
}

const Expr *summed_matrix(const Expr *number) {
    bool is_norm = number->function == ELEMENTARY_NORM;
    if (number->is_local || !(is_norm || number->is_unordered)) return NULL;
    const Expr *entry = is_norm ? norm_entry(number) : number->args[0];
    return entry->kind == EXPR_ENTRY && entry->is_local ? entry->args[0] : NULL;
}

static void add_function(Text *text, const Expr *expr) {
    text_add(text, "%s", elementary_name(expr->function));
    for (int a = 0; a < expr->arg_count; a++)
        add_enclosed(text, a == 0 ? "(" : ", ", expr->args[a], a + 1 < expr->arg_count ? "" : ")");
}

static void add_operation(Text *text, const Expr *expr) {
    Context *ctx = text->ctx;
    const Expr *const *args = expr->args;
    switch (expr->kind) {
    case EXPR_NUMBER: text_add(text, "%s", rational_string(ctx, expr->number)); break;
    case EXPR_INTEGER: text_add(text, "%s", affine_string(ctx, expr->row)); break;
    case EXPR_SCALAR: text_add(text, "%s", expr->scalar->name); break;
    case EXPR_OPERAND: add_operand(text, expr); break;
    case EXPR_ENTRY:
    case EXPR_SLICE: add_subscripted(text, expr); break;
    case EXPR_CHOICE:
        add_expr(text, args[0], SUM);
        text_add(text, " if %s else ", condition_string(ctx, expr->condition));
        add_expr(text, args[1], CHOICE);
        break;
    case EXPR_FACTORIAL: text_add(text, "factorial(%s)", affine_string(ctx, expr->row)); break;
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER:
        add_enclosed(text, expr->kind == EXPR_SUM_OVER ? "sum(" : "prod(", args[0], "");
        add_loop(text, " for ", expr->index, expr->from, expr->to);
        text_add(text, ")");
        break;
    case EXPR_RAISE: add_binary(text, expr, "^"); break;
    case EXPR_ADD: add_binary(text, expr, " + "); break;
    case EXPR_SUBTRACT: add_binary(text, expr, " - "); break;
    case EXPR_SCALE:
    case EXPR_PRODUCT: add_binary(text, expr, " * "); break;
    case EXPR_DIVIDE: add_binary(text, expr, " / "); break;
    case EXPR_SOLVE: add_binary(text, expr, " \\ "); break;
    case EXPR_NEGATE:
        text_add(text, "-");
        add_expr(text, args[0], POSTFIX);
        break;
    case EXPR_TRANSPOSE:
        add_expr(text, args[0], POSTFIX);
        text_add(text, "'");
        break;
    case EXPR_STORED: add_stored(text, expr); break;
    case EXPR_BLOCKS: add_blocks(text, expr); break;
    case EXPR_FORMULA: add_formula(text, expr); break;
    case EXPR_EYE: text_add(text, "eye(%s)", affine_string(ctx, expr->rows)); break;
    case EXPR_ZEROS:
    case EXPR_ONES:
        text_add(text, "%s(%s)", expr->kind == EXPR_ONES ? "ones" : "zeros",
                 pair_string(ctx, expr->rows, ", ", expr->cols));
        break;
    case EXPR_DIAGONAL_MATRIX:
    case EXPR_DIAGONAL_OF: add_enclosed(text, "diag(", args[0], ")"); break;
    case EXPR_TRIL: add_enclosed(text, "tril(", args[0], ")"); break;
    case EXPR_TRIU: add_enclosed(text, "triu(", args[0], ")"); break;
    case EXPR_MINOR:
        add_enclosed(text, "minor(", args[0], ", ");
        text_add(text, "%s)", pair_string(ctx, expr->row, ", ", expr->col));
        break;
    case EXPR_FUNCTION: add_function(text, expr); break;
    case EXPR_LOGDET: add_enclosed(text, "logdet(", args[0], ")"); break;
    case EXPR_DET: add_enclosed(text, "det(", args[0], ")"); break;
    case EXPR_INVERSE: add_enclosed(text, "inv(", args[0], ")"); break;
    case EXPR_CHOLESKY: add_enclosed(text, "chol(", args[0], ")"); break;
    }
}

static void add_node(Text *text, const Expr *expr) {
    if (expr->is_kept) text_add(text, "keep(");
    if (summed_matrix(expr))
        add_enclosed(text, expr->is_unordered ? "trace(" : "norm(", summed_matrix(expr), ")");
    else
        add_operation(text, expr);
    if (expr->is_kept) text_add(text, ")");
}

static void add_expr(Text *text, const Expr *expr, Precedence least) {
    if (text->length > MAX_TEXT_BYTES) return; /* shared nodes can double it at every level */
    if (expr->name) {
        text_add(text, "%s", expr->name);
        return;
    }
    bool bracketed = !expr->is_kept && precedence_of(expr) < least;
    if (bracketed) text_add(text, "(");
    add_node(text, expr);
    if (bracketed) text_add(text, ")");
}

const char *expr_string(Context *ctx, const Expr *expr) {
    Text text = {.ctx = ctx};
    add_node(&text, expr);
    if (text.length <= MAX_TEXT_BYTES) return text_string(&text);
    return string_format(ctx, "%.*s...", MAX_TEXT_BYTES, text_string(&text));
}
