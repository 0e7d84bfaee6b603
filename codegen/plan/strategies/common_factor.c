/* A B + A C is A (B + C), and likewise from the right. The factor that most terms share goes first;
 * what is left meets this strategy again. */
#include "codegen/plan/strategies/strategies.h"

/* NULL for a term that is no product, or whose divisor would have to move. */
static const Form *outer_factor(const Planner *planner, FormTerm term, bool on_right) {
    if (term.form->kind != FORM_PRODUCT ||
        (term.coefficient.divisors.count > 0 && planner->rewrite != REWRITE_ANY))
        return NULL;
    return term.form->factors.items[on_right ? term.form->factors.count - 1 : 0];
}

static const Form *commonest_factor(const Planner *planner, const Form *sum, bool on_right) {
    const Form *commonest = NULL;
    int most = 1;
    for (int t = 0; t < sum->terms.count; t++) {
        const Form *factor = outer_factor(planner, sum->terms.items[t], on_right);
        int count = 0;
        for (int s = t; factor && s < sum->terms.count; s++)
            count += outer_factor(planner, sum->terms.items[s], on_right) == factor;
        if (count <= most) continue;
        commonest = factor;
        most = count;
    }
    return commonest;
}

/* The product takes the place of its last term. Adding the others later costs no more than their
 * own rounding errors; adding one earlier could lose it among terms that cancel. */
static void take_out(Planner *planner, Task *task, const Form *common, bool on_right) {
    Context *ctx = planner->ctx;
    Forms *forms = planner->forms;
    LIST(FormTerm) inner = {0}, outer = {0};
    int last = 0;
    for (int t = 0; t < task->form->terms.count; t++) {
        FormTerm term = task->form->terms.items[t];
        if (outer_factor(planner, term, on_right) == common) {
            Chain chain = chain_of(ctx, term.form);
            term.form = chain_product(planner, chain, !on_right, chain.count - on_right);
            PUSH(ctx, inner, term);
            term = (FormTerm){coefficient_of(ctx, 0), task->form};
            last = t;
        }
        PUSH(ctx, outer, term);
    }
    const Form *sum = form_sum(forms, inner.items, inner.count);
    outer.items[last] =
        (FormTerm){coefficient_of(ctx, 1),
                   form_multiply(forms, on_right ? sum : common, on_right ? common : sum)};
    planner_take_liberty(planner, task, form_sum(forms, outer.items, outer.count));
}

void plan_common_factor(Planner *planner, Task *task) {
    for (int on_right = 0; on_right < 2; on_right++) {
        const Form *common = commonest_factor(planner, task->form, on_right);
        if (common) take_out(planner, task, common, on_right);
    }
}
