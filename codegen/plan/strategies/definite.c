/* The inverse of a definite matrix is inv(L') inv(L), with L its Cholesky factor. As two factors of
 * the chain they can go separate ways, so that E inv(C) E' becomes W' W with W = inv(L) E'. */
#include "codegen/plan/strategies/strategies.h"

enum { MAX_DEPTH = 6 };

static bool is_semidefinite(Planner *planner, const Form *form, int depth);

static bool is_positive(Coefficient coefficient) {
    for (int d = 0; d < coefficient.divisors.count; d++) {
        const Expr *divisor = coefficient.divisors.items[d];
        if (divisor->kind != EXPR_NUMBER || mpq_sgn(divisor->number) <= 0) return false;
    }
    return mpq_sgn(coefficient.constant) > 0 && coefficient.factors.count == 0;
}

/* A square on the main diagonal, holding ones or such a square of a semidefinite matrix. */
static bool is_semidefinite_block(Planner *planner, const Piece *piece, int depth) {
    Context *ctx = planner->ctx;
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
    if (piece->kind == PIECE_FORM) return is_semidefinite(planner, piece->form, depth + 1);
    return piece->kind == PIECE_OPERAND && piece->operand->structure.kind == STRUCTURE_SPD;
}

static void add_factors(Context *ctx, Chain *chain, const Form *form, int depth) {
    if (form->kind != FORM_PRODUCT || depth > MAX_DEPTH) {
        PUSH(ctx, *chain, form);
        return;
    }
    for (int f = 0; f < form->factors.count; f++)
        add_factors(ctx, chain, form->factors.items[f], depth + 1);
}

/* X' X, or X' M X with M semidefinite. */
static bool is_semidefinite_product(Planner *planner, const Form *form, int depth) {
    Chain chain = {0};
    add_factors(planner->ctx, &chain, form, 0);
    for (int f = 0; f < chain.count / 2; f++)
        if (form_transpose(planner->forms, chain.items[f]) != chain.items[chain.count - 1 - f])
            return false;
    return chain.count % 2 == 0 ||
           is_semidefinite(planner, chain.items[chain.count / 2], depth + 1);
}

/* That is enough: a semidefinite matrix which has an inverse is definite. */
static bool is_semidefinite(Planner *planner, const Form *form, int depth) {
    if (depth > MAX_DEPTH || form->kind == FORM_CHOLESKY) return false;
    if (form->kind == FORM_PRODUCT) return is_semidefinite_product(planner, form, depth);
    if (form->kind == FORM_INVERSE || form->kind == FORM_TABLE)
        return is_semidefinite(planner, form->factors.items[0], depth + 1);
    for (int p = 0; p < form->pieces.count; p++)
        if (!is_semidefinite_block(planner, &form->pieces.items[p], depth)) return false;
    for (int t = 0; t < form->terms.count; t++)
        if (!is_positive(form->terms.items[t].coefficient) ||
            !is_semidefinite(planner, form->terms.items[t].form, depth + 1))
            return false;
    return true;
}

bool is_known_semidefinite(Planner *planner, const Form *matrix) {
    return is_semidefinite(planner, matrix, 0);
}

/* Blocks on a diagonal are better solved one by one, and a diagonal needs no factors. */
static bool wants_cholesky(Planner *planner, const Form *matrix) {
    return matrix->pieces.count <= 1 && is_semidefinite(planner, matrix, 0) &&
           solve_kind_of(planner, matrix) == SOLVE_LU;
}

void plan_definite(Planner *planner, Task *task) {
    Forms *forms = planner->forms;
    Chain chain = chain_of(planner->ctx, task->form);
    for (int f = 0; f < chain.count; f++) {
        const Form *factor = chain.items[f];
        if (factor->kind != FORM_INVERSE || !wants_cholesky(planner, factor->factors.items[0]))
            continue;
        const Form *half = form_inverse(forms, form_cholesky(forms, factor->factors.items[0]));
        const Form *inverse = form_multiply(forms, form_transpose(forms, half), half);
        planner_rewrite(planner, task, chain_replace(planner, chain, f, f + 1, inverse));
        return;
    }
}
