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
    cost_add_arithmetic(ctx, &plan.cost, 1.0 / 3, n, n, n);
    cost_add_traffic(ctx, &plan.cost, 3, lower);
    cost_add_overhead(ctx, &plan.cost, 2);
    planner_offer(planner, task, plan);
}
