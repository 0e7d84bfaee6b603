/* Of a result known to be symmetric, the lower triangle is computed and then mirrored. */
#include "codegen/plan/strategies/strategies.h"

void plan_symmetric(Planner *planner, Task *task) {
    const Form *form = task->form;
    if ((form->kind != FORM_PRODUCT && form->kind != FORM_SUM) ||
        !region_is_rectangle(task->wanted) || !form_is_symmetric(planner->forms, form) ||
        !region_is_rectangle(form_support(planner->forms, form)))
        return;
    Region lower = structure_region(planner->forms, (Structure){.kind = STRUCTURE_LOWER},
                                    form->rows, form->cols);
    Plan plan = {.kind = PLAN_MIRROR, .cost = estimate_mirror(planner->ctx, lower)};
    plan_add_term(planner, &plan,
                  planner_need_diagonals(planner, form, lower.spans[AXIS_DIAGONAL]));
    planner_offer(planner, task, plan);
}
