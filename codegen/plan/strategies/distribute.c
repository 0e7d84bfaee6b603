/* A (B + C) D is A B D + A C D, which is cheaper where a term has structure or the ends are thin.
 * Only the first sum is opened; the terms meet this strategy again. If the terms overlap, it loses
 * every digit that they cancel, so then it takes REWRITE_ANY. */
#include "codegen/plan/strategies/strategies.h"

enum { MAX_TERMS = 8 };

static bool terms_overlap(Planner *planner, const Form *sum) {
    for (int t = 0; t < sum->terms.count; t++)
        for (int s = 0; s < t; s++) {
            Region both = region_intersect(planner->ctx, planner->facts,
                                           form_support(planner->forms, sum->terms.items[t].form),
                                           form_support(planner->forms, sum->terms.items[s].form));
            if (!region_is_empty(planner->ctx, planner->facts, both)) return true;
        }
    return false;
}

void plan_distribute(Planner *planner, Task *task) {
    Forms *forms = planner->forms;
    if (task->form->kind != FORM_PRODUCT) return;
    Chain chain = chain_of(planner->ctx, task->form);
    for (int f = 0; f < chain.count; f++) {
        const Form *factor = chain.items[f], *sum = NULL;
        if (factor->terms.count < 2 || factor->terms.count > MAX_TERMS) continue;
        bool overlaps = terms_overlap(planner, factor);
        if (overlaps && planner->rewrite != REWRITE_ANY) continue;
        for (int t = 0; t < factor->terms.count; t++) {
            FormTerm term = factor->terms.items[t];
            const Form *product = chain_replace(planner, chain, f, f + 1,
                                                form_scale(forms, term.coefficient, term.form));
            sum = sum ? form_add(forms, sum, product) : product;
        }
        (overlaps ? planner_take_liberty : planner_rewrite)(planner, task, sum);
        return;
    }
}
