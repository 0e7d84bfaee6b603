/* The products of a sum accumulate into it, and all other terms are added in one pass. */
#include "codegen/plan/strategies/strategies.h"

static void add_pass_cost(Planner *planner, Cost *cost, const Form *term, Span diagonals) {
    Regions footprint = footprint_of(planner, term);
    for (int r = 0; r < footprint.count; r++) {
        Region region = footprint.items[r];
        if (region_is_rectangle(region)) region.spans[AXIS_DIAGONAL] = diagonals;
        cost_add_traffic(planner->ctx, cost, 1.5, region);
    }
    cost_add_overhead(planner->ctx, cost, 0.5);
}

void plan_sum(Planner *planner, Task *task) {
    const Form *form = task->form;
    if (form->kind != FORM_SUM) return;
    Span diagonals = task->wanted.spans[AXIS_DIAGONAL];
    Plan plan = {.kind = PLAN_SUM};
    for (int t = 0; t < form->terms.count; t++) {
        FormTerm term = form->terms.items[t];
        PUSH(planner->ctx, plan.terms,
             (PlanTerm){planner_need_diagonals(planner, term.form, diagonals), term.coefficient});
        if (form->terms.count > 1 && term.form->kind != FORM_PRODUCT &&
            term.form->sum_kind != SUM_WRITTEN)
            add_pass_cost(planner, &plan.cost, term.form, diagonals);
    }
    planner_offer(planner, task, plan);
}

/* Parts of it are read from the whole, so that every use sees the same rounding errors. */
void plan_kept(Planner *planner, Task *task) {
    const Form *form = task->form;
    if (form->sum_kind != SUM_KEPT) return;
    Plan plan = {.kind = PLAN_SUM};
    bool is_whole = region_is_rectangle(task->wanted);
    plan_add_term(planner, &plan,
                  planner_need(planner, is_whole ? form->terms.items[0].form : form));
    planner_offer(planner, task, plan);
}
