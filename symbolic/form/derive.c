/* From the expressions of a program to forms. */
#include "symbolic/form/store.h"

static const char NUMBERS_MERGED[] = "numbers merged";

static const Form *argument(const Forms *forms, const Expr *expr, int index) {
    return forms->derived[expr->args[index]->serial];
}

static const Form *of_piece(Forms *forms, const Expr *expr, Piece piece) {
    return form_of_pieces(forms, expr->rows, expr->cols, &piece, 1);
}

static Region region_of(Forms *forms, const Expr *expr, StructureKind kind) {
    return structure_region(forms, (Structure){.kind = kind}, expr->rows, expr->cols);
}

static Piece unit_piece(Forms *forms, PieceKind kind, Region region) {
    return (Piece){.kind = kind,
                   .region = region,
                   .coefficient = coefficient_of(forms->ctx, 1),
                   .map = {.row_by_i = 1, .col_by_j = 1}};
}

const Form *form_of_operand(Forms *forms, const Operand *operand) {
    Region region = structure_region(forms, operand->structure, operand->rows, operand->cols);
    Piece piece = unit_piece(forms, PIECE_OPERAND, region);
    piece.operand = operand;
    return form_of_pieces(forms, operand->rows, operand->cols, &piece, 1);
}

static const Form *derive_stored(Forms *forms, const Expr *expr) {
    Context *ctx = forms->ctx;
    const Form *value = argument(forms, expr, 0);
    Structure structure = expr->operand->structure;
    if (structure.kind == STRUCTURE_GENERAL) return value;
    if (structure.kind != STRUCTURE_SYMMETRIC && structure.kind != STRUCTURE_SPD)
        return form_restrict(forms, value,
                             structure_region(forms, structure, expr->rows, expr->cols));
    if (form_is_symmetric(forms, value)) return value;
    Piece halves[2];
    halves[0] = unit_piece(forms, PIECE_FORM, region_of(forms, expr, STRUCTURE_LOWER));
    halves[0].form = value;
    halves[1] = piece_transpose(ctx, halves[0]);
    halves[1].region =
        region_to(ctx, forms->facts, halves[1].region, AXIS_DIAGONAL, affine_constant(0));
    const Form *mirrored = form_of_pieces(forms, expr->rows, expr->cols, halves, 2);
    /* Its pieces do not show it, as the diagonal belongs to one of them. */
    form_node(mirrored)->transpose = mirrored;
    return mirrored;
}

static const Form *derive_blocks(Forms *forms, const Expr *expr) {
    Piece *pieces = NEW_ARRAY(forms->ctx, Piece, expr->arg_count);
    for (int b = 0; b < expr->arg_count; b++) {
        Corner corner = expr->corners[b];
        if (expr->args[b]->is_matrix) {
            pieces[b] = piece_of_form(forms->ctx, argument(forms, expr, b), corner.row, corner.col);
            continue;
        }
        Affine one = affine_constant(1);
        Piece number = unit_piece(forms, PIECE_ONES, region_of_shape(forms->ctx, one, one));
        number.coefficient = coefficient_derive(forms, expr->args[b]);
        pieces[b] = piece_shift(forms->ctx, number, corner.row, corner.col);
    }
    const Form *literal = form_of_pieces(forms, expr->rows, expr->cols, pieces, expr->arg_count);
    return forms->is_rounded ? form_with_table(forms, literal) : literal;
}

static const Form *derive_diag(Forms *forms, const Expr *expr) {
    bool is_column = expr->kind == EXPR_DIAGONAL_OF;
    Region region = region_of(forms, expr, is_column ? STRUCTURE_GENERAL : STRUCTURE_DIAGONAL);
    Piece piece = unit_piece(forms, PIECE_FORM, region);
    piece.form = argument(forms, expr, 0);
    piece.map = (IndexMap){.row_by_i = 1, .col_by_i = is_column};
    return of_piece(forms, expr, piece);
}

static const Form *derive_minor(Forms *forms, const Expr *expr) {
    const Affine rows[] = {{0}, expr->row, expr->rows}, cols[] = {{0}, expr->col, expr->cols};
    Piece quarters[4];
    for (int q = 0; q < 4; q++) {
        int r = q / 2, c = q % 2;
        Region region = region_rectangle(forms->ctx, rows[r], rows[r + 1], cols[c], cols[c + 1]);
        quarters[q] = unit_piece(forms, PIECE_FORM, region);
        quarters[q].form = argument(forms, expr, 0);
        quarters[q].map.row = affine_constant(r);
        quarters[q].map.col = affine_constant(c);
    }
    return form_of_pieces(forms, expr->rows, expr->cols, quarters, 4);
}

static const Form *derive_scaled(Forms *forms, const Expr *expr) {
    bool divides = expr->kind == EXPR_DIVIDE;
    const Form *a = argument(forms, expr, divides ? 0 : 1);
    Coefficient coefficient = divides ? coefficient_reciprocal(forms, expr->args[1])
                                      : coefficient_derive(forms, expr->args[0]);
    if (forms->rewrite == REWRITE_ANY && a->kind == FORM_SUM && a->sum_kind == SUM_FREE &&
        !coefficient_is_sign(coefficient))
        forms_note(forms, form_is_scaled(a) ? NUMBERS_MERGED : "number distributed over a sum");
    return form_scale(forms, coefficient, a);
}

static bool has_number(const Form *a) {
    return form_is_scaled(a) && !coefficient_is_sign(a->terms.items[0].coefficient);
}

static const Form *unscaled(const Form *a) {
    while (form_is_scaled(a)) a = a->terms.items[0].form;
    return a;
}

static const Form *derive_product(Forms *forms, const Form *a, const Form *b) {
    if (forms->rewrite == REWRITE_ANY && (has_number(a) || has_number(b)))
        forms_note(forms, has_number(a) && has_number(b) ? NUMBERS_MERGED : NUMBER_MOVED);
    const Form *product = form_multiply(forms, a, b), *front = unscaled(a);
    form_node(unscaled(product))->written_fronts |=
        1 << (front->kind == FORM_PRODUCT ? front->factors.count : 1);
    return product;
}

bool form_is_written_as(Forms *forms, const Form *product, int count) {
    int turned = form_node(form_transpose(forms, product))->written_fronts;
    return (form_node(product)->written_fronts >> count |
            turned >> (product->factors.count - count)) &
           1;
}

/* The number in alpha * A * B is one of the chain's factors, and is applied last, as in BLAS. */
static const Form *derive_link(Forms *forms, const Expr *expr) {
    const Form *a = argument(forms, expr, 0), *b = argument(forms, expr, 1);
    if (forms->rewrite != REWRITE_SAFE || !expr->args[0]->is_open || !has_number(a) ||
        expr->args[0]->kind == EXPR_DIVIDE || a->terms.items[0].coefficient.divisors.count > 0)
        return derive_product(forms, a, b);
    forms_note(forms, NUMBER_MOVED);
    FormTerm term = a->terms.items[0];
    return form_scale(forms, term.coefficient, derive_product(forms, term.form, b));
}

/* The forms of the arguments are known. */
static const Form *derive_node(Forms *forms, const Expr *expr) {
    const Form *a = expr->arg_count > 0 ? argument(forms, expr, 0) : NULL;
    switch (expr->kind) {
    case EXPR_ADD:
    case EXPR_SUBTRACT: return form_of_addition(forms, expr, a, argument(forms, expr, 1));
    case EXPR_NEGATE: return form_scale(forms, coefficient_of(forms->ctx, -1), a);
    case EXPR_SCALE:
    case EXPR_DIVIDE: return derive_scaled(forms, expr);
    case EXPR_OPERAND: return form_of_operand(forms, expr->operand);
    case EXPR_STORED: return derive_stored(forms, expr);
    case EXPR_PRODUCT: return derive_link(forms, expr);
    case EXPR_TRANSPOSE: return form_transpose(forms, a);
    case EXPR_BLOCKS: return derive_blocks(forms, expr);
    case EXPR_EYE:
        return of_piece(forms, expr,
                        unit_piece(forms, PIECE_ONES, region_of(forms, expr, STRUCTURE_DIAGONAL)));
    case EXPR_ZEROS: return form_zero(forms, expr->rows, expr->cols);
    case EXPR_ONES:
        return of_piece(forms, expr,
                        unit_piece(forms, PIECE_ONES, region_of(forms, expr, STRUCTURE_GENERAL)));
    case EXPR_DIAGONAL_MATRIX:
    case EXPR_DIAGONAL_OF: return derive_diag(forms, expr);
    case EXPR_TRIL: return form_restrict(forms, a, region_of(forms, expr, STRUCTURE_LOWER));
    case EXPR_TRIU: return form_restrict(forms, a, region_of(forms, expr, STRUCTURE_UPPER));
    case EXPR_SLICE:
        return form_slice(forms, a, (Corner){expr->row, expr->col}, expr->rows, expr->cols);
    case EXPR_MINOR: return derive_minor(forms, expr);
    case EXPR_FORMULA: return form_of_formula(forms, expr);
    case EXPR_SOLVE: return derive_product(forms, form_inverse(forms, a), argument(forms, expr, 1));
    case EXPR_INVERSE: return form_inverse(forms, a);
    case EXPR_CHOLESKY: return form_cholesky(forms, a);
    default: fail(forms->ctx, FAILURE_INTERNAL, "a number has no generic form");
    }
}

static const Form *derive_value(Forms *forms, const Expr *expr) {
    const Form *form = derive_node(forms, expr);
    if (expr->is_kept && forms->is_rounded) return form_keep(forms, form);
    return forms->is_corrected && forms->is_corrected[expr->serial] ? form_formed(forms, form)
                                                                    : form;
}

/* With a stack of its own, since a long sum or a long chain of lets is a deep expression. */
const Form *form_derive(Forms *forms, const Expr *matrix) {
    LIST(const Expr *) waiting = {0};
    if (!forms->derived[matrix->serial]) PUSH(forms->ctx, waiting, matrix);
    while (waiting.count > 0) {
        int before = waiting.count;
        const Expr *expr = waiting.items[before - 1];
        for (int a = expr->arg_count - 1; a >= 0; a--)
            if (expr->args[a]->is_matrix && !argument(forms, expr, a))
                PUSH(forms->ctx, waiting, expr->args[a]);
        if (waiting.count > before) continue;
        if (!forms->derived[expr->serial]) forms->derived[expr->serial] = derive_value(forms, expr);
        waiting.count--;
    }
    return forms->derived[matrix->serial];
}
