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

void plan_outer_product(Planner *planner, Task *task) {
    if (task->form->kind != FORM_PRODUCT) return;
    Chain chain = chain_of(planner->ctx, task->form);
    const Affine one = affine_constant(1);
    for (int f = 0; f < chain.count; f++) {
        FormTerm term = {coefficient_of(planner->ctx, 1), chain.items[f]};
        if (form_is_scaled(term.form)) term = term.form->terms.items[0];
        if (!is_constant_matrix(planner, term.form)) continue;
        const Form *row =
            form_scale(planner->forms, term.coefficient, ones_of(planner, one, term.form->cols));
        const Form *outer =
            form_multiply(planner->forms, ones_of(planner, term.form->rows, one), row);
        planner_take_liberty(planner, task, chain_replace(planner, chain, f, f + 1, outer));
        return;
    }
}
