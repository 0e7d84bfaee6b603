/* A Cholesky factor overwrites a copy of the lower triangle. */
#include "codegen/plan/strategies/strategies.h"

void plan_cholesky(Planner *planner, Task *task) {
    Context *ctx = planner->ctx;
    const Form *form = task->form;
    if (form->kind != FORM_CHOLESKY) return;
    if (!region_is_rectangle(task->wanted)) {
        Plan whole = {.kind = PLAN_SUM};
        plan_add_term(planner, &whole, planner_need(planner, form));
        planner_offer(planner, task, whole);
        return;
    }
    Affine n = form->rows;
    Region lower = structure_region(planner->forms, (Structure){.kind = STRUCTURE_LOWER}, n, n);
    Plan plan = {.kind = PLAN_FACTOR, .solve = SOLVE_CHOLESKY};
    plan_add_term(
        planner, &plan,
        planner_need_diagonals(planner, form->factors.items[0], lower.spans[AXIS_DIAGONAL]));
    plan.cost = estimate_factoring(ctx, SOLVE_CHOLESKY, n, lower);
    planner_offer(planner, task, plan);
}
