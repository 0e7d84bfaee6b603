/* A factor with one value at every entry is a column of ones times a row of them.
 * The chain can then be ordered around the thin middle. */
#include "codegen/plan/strategies/strategies.h"

static bool is_one(Affine extent) {
    return affine_compare(extent, affine_constant(1)) == 0;
}

static bool is_constant_matrix(Planner *planner, const Form *form) {
    Context *ctx = planner->ctx;
    if (form->kind != FORM_PIECES || form->pieces.count != 1 || is_one(form->rows) ||
        is_one(form->cols))
        return false;
    const Piece *piece = form->pieces.items;
    return piece->kind == PIECE_ONES &&
           region_compare(piece->region, region_of_shape(ctx, form->rows, form->cols)) == 0;
}

void plan_outer_product(Planner *planner, Problem *problem) {
    if (problem->form->kind != FORM_PRODUCT) return;
    Chain chain = chain_of(planner->ctx, problem->form);
    const Affine one = affine_constant(1);
    for (int f = 0; f < chain.count; f++) {
        const Form *factor = chain.items[f];
        if (!is_constant_matrix(planner, factor)) continue;
        const Form *outer = form_multiply(planner->forms, ones_of(planner, factor->rows, one),
                                          ones_of(planner, one, factor->cols));
        outer = form_scale(planner->forms, factor->pieces.items[0].coefficient, outer);
        planner_rewrite(planner, problem, chain_replace(planner, chain, f, f + 1, outer));
        return;
    }
}
