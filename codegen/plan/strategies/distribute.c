/* A (B + C) D is A B D + A C D, which is cheaper where a term has structure or the ends are thin.
 * Only the first sum is opened; the terms meet this strategy again. */
#include "codegen/plan/strategies/strategies.h"

enum { MAX_TERMS = 8 };

void plan_distribute(Planner *planner, Problem *problem) {
    Forms *forms = planner->forms;
    if (problem->form->kind != FORM_PRODUCT) return;
    Chain chain = chain_of(planner->ctx, problem->form);
    for (int f = 0; f < chain.count; f++) {
        const Form *factor = chain.items[f], *sum = NULL;
        if (factor->kind != FORM_SUM || factor->terms.count > MAX_TERMS) continue;
        for (int t = 0; t < factor->terms.count; t++) {
            FormTerm term = factor->terms.items[t];
            const Form *product = form_scale(forms, term.coefficient,
                                             chain_replace(planner, chain, f, f + 1, term.form));
            sum = sum ? form_add(forms, sum, product) : product;
        }
        planner_rewrite(planner, problem, sum);
        return;
    }
}
