/* A chain of factors is the product of a front and a back part. Offering every split makes the
 * choice of plans the classical search for the best order, with structure counted. */
#include "codegen/plan/strategies/strategies.h"

enum { MAX_PRICED_PAIRS = 1024 };

static const char SYMMETRIC_UPDATE[] = "X inv(S) X' as one triangular solve and a symmetric update";

/* An inverse that would have to be formed. A diagonal one is only a vector, but it can overflow
 * where the quotients do not. */
static bool is_only_inverses(Planner *planner, Chain chain, int from, int to) {
    for (int f = from; f < to; f++) {
        const Form *factor = chain.items[f];
        if (factor->kind != FORM_INVERSE ||
            (planner->rewrite == REWRITE_ANY &&
             solve_kind_of(planner, factor->factors.items[0]) == SOLVE_DIAGONAL))
            return false;
    }
    return true;
}

static Regions hull_of(Planner *planner, const Form *form) {
    Regions hull = {0};
    PUSH(planner->ctx, hull, form_support(planner->forms, form));
    return hull;
}

static Cost product_cost(Planner *planner, const Task *task, const Form *a, const Form *b) {
    Context *ctx = planner->ctx;
    Regions left = footprint_of(planner, a), right = footprint_of(planner, b);
    if (left.count * right.count > MAX_PRICED_PAIRS) {
        left = hull_of(planner, a);
        right = hull_of(planner, b);
    }
    Region support = form_support(planner->forms, task->form);
    return estimate_product(&planner->estimator, left, right, task->wanted,
                            region_intersect(ctx, planner->facts, support, task->wanted));
}

static void offer_split(Planner *planner, Task *task, Chain chain, int split) {
    const Form *front = chain_product(planner, chain, 0, split);
    const Form *back = chain_product(planner, chain, split, chain.count);
    Plan plan = {.kind = PLAN_PRODUCT,
                 .cost = product_cost(planner, task, front, back),
                 .is_rewrite = chain_is_reordered(planner, task->form, split)};
    Use a = planner_need(planner, front), b = planner_need(planner, back);
    plan_add_term(planner, &plan, a);
    plan_add_term(planner, &plan, b);
    if (a.task == b.task && a.transposed != b.transposed) {
        /* Its two factors are one matrix, which is read once. */
        cost_add_traffic(planner->ctx, &plan.cost, -0.5, footprint_of(planner, back).items[0]);
        if (chain.items[split]->kind == FORM_INVERSE) plan.strategy = SYMMETRIC_UPDATE;
    }
    planner_offer(planner, task, plan);
}

/* Where the chain is thinnest at one sample, its two ends included. */
static int likeliest_split(Planner *planner, Chain chain) {
    const Valuation *sizes = &planner->samples.items[0];
    int64_t least = affine_evaluate(planner->ctx, chain.items[0]->rows, sizes);
    int split = chain.count - 1;
    for (int f = 0; f < chain.count; f++) {
        int64_t width = affine_evaluate(planner->ctx, chain.items[f]->cols, sizes);
        if (width >= least) continue;
        least = width;
        split = f + 1 < chain.count ? f + 1 : 1;
    }
    return split;
}

void plan_chain(Planner *planner, Task *task) {
    if (task->form->kind != FORM_PRODUCT) return;
    Chain chain = chain_of(planner->ctx, task->form);
    int only = planner_may_explore(planner) ? 0 : likeliest_split(planner, chain);
    bool is_formed_anyway = is_only_inverses(planner, chain, 0, chain.count);
    for (int split = chain.count - 1; split > 0; split--) {
        bool forms_inverse = is_only_inverses(planner, chain, 0, split) ||
                             is_only_inverses(planner, chain, split, chain.count);
        if ((only == 0 || split == only) && (is_formed_anyway || !forms_inverse))
            offer_split(planner, task, chain, split);
    }
}

/* A number would otherwise make its chain be formed, however thin the factors around it are. */
void plan_scaled_chain(Planner *planner, Task *task) {
    Chain chain = chain_of(planner->ctx, task->form);
    for (int f = 0; chain.count > 1 && f < chain.count; f++) {
        const Form *joined = form_is_scaled(chain.items[f]) ? chain_join(planner, chain, f) : NULL;
        if (!joined) continue;
        planner_take_liberty(planner, task, joined);
        return;
    }
}
