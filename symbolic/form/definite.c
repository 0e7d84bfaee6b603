/* Forms that are positive semidefinite whatever their operands hold. */
#include "symbolic/form/store.h"

enum { MAX_DEPTH = 6 };

static bool is_semidefinite(Forms *forms, const Form *form, int depth);

typedef LIST(const Form *) FlatProduct;

static bool is_never_negative(const Expr *number, int depth) {
    const Expr *const *args = number->args;
    if (depth > MAX_DEPTH) return false;
    switch (number->kind) {
    case EXPR_NUMBER: return mpq_sgn(number->number) >= 0;
    case EXPR_FUNCTION:
        return number->function == ELEMENTARY_PI || number->function == ELEMENTARY_SQRT ||
               number->function == ELEMENTARY_NORM || number->function == ELEMENTARY_ABS ||
               number->function == ELEMENTARY_EXP;
    case EXPR_RAISE: return args[1]->kind == EXPR_NUMBER && rational_is(args[1]->number, 2);
    case EXPR_ADD:
    case EXPR_SCALE:
    case EXPR_DIVIDE:
        return (number->kind == EXPR_SCALE && args[0] == args[1]) ||
               (is_never_negative(args[0], depth + 1) && is_never_negative(args[1], depth + 1));
    default: return false;
    }
}

/* Or 0. Equal factors stand side by side, and make a square. */
static bool is_positive(Coefficient coefficient) {
    for (int d = 0; d < coefficient.divisors.count; d++)
        if (!is_never_negative(coefficient.divisors.items[d], 0)) return false;
    const Expr *const *factors = coefficient.factors.items;
    for (int f = 0; f < coefficient.factors.count; f++) {
        if (f + 1 < coefficient.factors.count && factors[f] == factors[f + 1])
            f++;
        else if (!is_never_negative(factors[f], 0))
            return false;
    }
    return mpq_sgn(coefficient.constant) > 0;
}

/* A square on the main diagonal, holding ones or such a square of a semidefinite matrix. */
static bool is_semidefinite_block(Forms *forms, const Piece *piece, int depth) {
    Context *ctx = forms->ctx;
    Affine diagonal;
    if (!is_positive(piece->coefficient) ||
        region_compare(piece->region, region_transpose(ctx, piece->region)) != 0)
        return false;
    bool is_square = region_is_rectangle(piece->region);
    if (piece->kind == PIECE_ONES)
        return is_square || span_is_single(ctx, piece->region.spans[AXIS_DIAGONAL], &diagonal);
    if (!is_square || affine_compare(piece->map.row, piece->map.col) != 0 ||
        !(index_map_is_block(piece->map) || index_map_is_transposed(piece->map)))
        return false;
    if (piece->kind == PIECE_FORM) return is_semidefinite(forms, piece->form, depth + 1);
    return piece->kind == PIECE_OPERAND && piece->operand->structure.kind == STRUCTURE_SPD;
}

static void add_factors(Context *ctx, FlatProduct *chain, const Form *form, int depth) {
    if (form->kind != FORM_PRODUCT || depth > MAX_DEPTH) {
        PUSH(ctx, *chain, form);
        return;
    }
    for (int f = 0; f < form->factors.count; f++)
        add_factors(ctx, chain, form->factors.items[f], depth + 1);
}

/* X' X, or X' M X with M semidefinite. */
static bool is_semidefinite_product(Forms *forms, const Form *form, int depth) {
    FlatProduct chain = {0};
    add_factors(forms->ctx, &chain, form, 0);
    for (int f = 0; f < chain.count / 2; f++)
        if (form_transpose(forms, chain.items[f]) != chain.items[chain.count - 1 - f]) return false;
    return chain.count % 2 == 0 || is_semidefinite(forms, chain.items[chain.count / 2], depth + 1);
}

/* That is enough: a semidefinite matrix which has an inverse is definite. */
static bool is_semidefinite(Forms *forms, const Form *form, int depth) {
    if (depth > MAX_DEPTH || form->kind == FORM_CHOLESKY) return false;
    if (form->kind == FORM_PRODUCT) return is_semidefinite_product(forms, form, depth);
    if (form->kind == FORM_INVERSE || form->kind == FORM_TABLE)
        return is_semidefinite(forms, form->factors.items[0], depth + 1);
    for (int p = 0; p < form->pieces.count; p++)
        if (!is_semidefinite_block(forms, &form->pieces.items[p], depth)) return false;
    for (int t = 0; t < form->terms.count; t++)
        if (!is_positive(form->terms.items[t].coefficient) ||
            !is_semidefinite(forms, form->terms.items[t].form, depth + 1))
            return false;
    return true;
}

bool form_is_semidefinite(Forms *forms, const Form *a) {
    return is_semidefinite(forms, a, 0);
}
