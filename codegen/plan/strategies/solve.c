/* An inverse at either end of a chain is a solve. One that stands alone solves for the identity. */
#include "codegen/plan/strategies/strategies.h"

static Cost solve_cost(Planner *planner, const Form *matrix, const Form *rest, bool from_right) {
    Context *ctx = planner->ctx;
    Region all = region_of_shape(ctx, rest->rows, rest->cols);
    Region factors = solve_kind_of(planner, matrix) == SOLVE_LU
                         ? region_of_shape(ctx, matrix->rows, matrix->cols)
                         : form_support(planner->forms, matrix);
    return estimate_solve(ctx, factors, all, from_right);
}

static void offer_solve(Planner *planner, Task *task, const Form *inverse, const Form *rest,
                        bool from_right) {
    const Form *matrix = inverse->factors.items[0];
    int split = from_right ? task->form->factors.count - 1 : 1;
    Plan plan = {.kind = PLAN_SOLVE,
                 .is_rewrite = chain_is_reordered(planner, task->form, split),
                 .from_right = from_right,
                 .cost = solve_cost(planner, matrix, rest, from_right)};
    plan_add_term(planner, &plan, planner_need_factors(planner, matrix));
    plan_add_term(planner, &plan, planner_need(planner, rest));
    planner_offer(planner, task, plan);
}

void plan_solve(Planner *planner, Task *task) {
    Chain chain = chain_of(planner->ctx, task->form);
    const Form *first = chain.items[0], *last = chain.items[chain.count - 1];
    if (first->kind == FORM_INVERSE)
        offer_solve(planner, task, first,
                    chain.count > 1 ? chain_product(planner, chain, 1, chain.count)
                                    : identity_of(planner, first->rows),
                    false);
    if (last->kind == FORM_INVERSE && chain.count > 1)
        offer_solve(planner, task, last, chain_product(planner, chain, 0, chain.count - 1), true);
}
