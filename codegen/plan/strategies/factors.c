/* A diagonal or triangular matrix is its own factor; any other gets LU with pivoting. */
#include "codegen/plan/strategies/strategies.h"

void plan_factors(Planner *planner, Task *task) {
    Context *ctx = planner->ctx;
    const Form *matrix = task->form;
    Plan plan = {.kind = PLAN_FACTOR, .solve = solve_kind_of(planner, matrix)};
    plan.is_definite = plan.solve == SOLVE_DIAGONAL && form_is_semidefinite(planner->forms, matrix);
    plan_add_term(planner, &plan, planner_need(planner, matrix));
    const Operand *operand = matrix->pieces.count == 1 ? matrix->pieces.items->operand : NULL;
    plan.is_given = operand && operand->is_factored && plan.solve == SOLVE_LU;
    if (plan.solve == SOLVE_LU && !plan.is_given) {
        plan.cost = estimate_factoring(ctx, SOLVE_LU, matrix->rows, task->wanted);
    } else if (footprint_of(planner, matrix).count > 1) {
        cost_add_traffic(ctx, &plan.cost, 2, form_support(planner->forms, matrix));
    }
    planner_offer(planner, task, plan);
}
