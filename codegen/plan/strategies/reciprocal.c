/* The inverse of a diagonal matrix is diag(D \ ones), which takes n divisions and n entries. */
#include "codegen/plan/strategies/strategies.h"

void plan_reciprocal(Planner *planner, Task *task) {
    Context *ctx = planner->ctx;
    const Form *inverse = task->form;
    if (inverse->kind != FORM_INVERSE ||
        solve_kind_of(planner, inverse->factors.items[0]) != SOLVE_DIAGONAL)
        return;
    Affine n = inverse->rows;
    const Form *column = ones_of(planner, n, affine_constant(1));
    Piece diagonal = {
        PIECE_FORM, structure_region(planner->forms, (Structure){.kind = STRUCTURE_DIAGONAL}, n, n),
        coefficient_of(ctx, 1), .map = {.row_by_i = 1},
        .form = form_multiply(planner->forms, inverse, column)};
    planner_rewrite(planner, task, form_of_pieces(planner->forms, n, n, &diagonal, 1));
}
