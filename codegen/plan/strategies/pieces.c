/* Whoever needs a matrix of pieces reads them where they lie; only a table is assembled. */
#include "codegen/plan/strategies/strategies.h"

/* The diagonals of a piece's form that are read from inside the region. */
static Span diagonals_read(Context *ctx, IndexMap map, Region region) {
    Span diagonals = {0};
    if (map.row_by_i == map.col_by_i && map.row_by_j == map.col_by_j) {
        Affine only = affine_subtract(ctx, map.row, map.col);
        PUSH(ctx, diagonals.from, only);
        PUSH(ctx, diagonals.to, affine_offset(ctx, only, 1));
        return diagonals;
    }
    if (index_map_is_transposed(map))
        region = region_transpose(ctx, region);
    else if (!index_map_is_block(map))
        return diagonals;
    return region_shift(ctx, region, map.row, map.col).spans[AXIS_DIAGONAL];
}

void plan_pieces(Planner *planner, Task *task) {
    Context *ctx = planner->ctx;
    const Form *form = task->form;
    Plan plan = {.kind = form->kind == FORM_TABLE ? PLAN_TABLE : PLAN_PIECES};
    if (form->kind == FORM_TABLE && !region_is_rectangle(task->wanted)) {
        plan.kind = PLAN_SUM; /* one array serves whatever diagonals are wanted */
        plan_add_term(planner, &plan, planner_need(planner, form));
    } else if (form->kind == FORM_TABLE) {
        form = form->factors.items[0];
    } else if (form->kind != FORM_PIECES) {
        return;
    }
    for (int p = 0; p < form->pieces.count; p++) {
        const Piece *piece = &form->pieces.items[p];
        Region region = piece->region;
        if (!region_is_rectangle(task->wanted)) {
            region = region_intersect(ctx, planner->facts, region, task->wanted);
            if (region_is_empty(ctx, planner->facts, region)) continue;
        }
        PlanTerm term = {.coefficient = piece->coefficient, .piece = piece};
        if (piece->kind == PIECE_FORM)
            term.use = planner_need_diagonals(planner, piece->form,
                                              diagonals_read(ctx, piece->map, region));
        if (piece->kind == PIECE_FORMULA) cost_add_traffic(ctx, &plan.cost, 4, region);
        PUSH(ctx, plan.terms, term);
    }
    planner_offer(planner, task, plan);
}
