/* A B + A C is A (B + C), and likewise from the right. The factor that most terms share goes first;
 * what is left meets this strategy again. */
#include "codegen/plan/strategies/strategies.h"

/* NULL for a term that is no product. */
static const Form *outer_factor(const Form *term, bool on_right) {
    if (term->kind != FORM_PRODUCT) return NULL;
    return term->factors.items[on_right ? term->factors.count - 1 : 0];
}

static const Form *commonest_factor(const Form *sum, bool on_right) {
    const Form *commonest = NULL;
    int most = 1;
    for (int t = 0; t < sum->terms.count; t++) {
        const Form *factor = outer_factor(sum->terms.items[t].form, on_right);
        int count = 0;
        for (int s = t; factor && s < sum->terms.count; s++)
            count += outer_factor(sum->terms.items[s].form, on_right) == factor;
        if (count <= most) continue;
        commonest = factor;
        most = count;
    }
    return commonest;
}

static void accumulate(Forms *forms, const Form **sum, Coefficient coefficient, const Form *term) {
    term = form_scale(forms, coefficient, term);
    *sum = *sum ? form_add(forms, *sum, term) : term;
}

static void take_out(Planner *planner, Problem *problem, const Form *common, bool on_right) {
    Forms *forms = planner->forms;
    const Form *inner = NULL, *others = NULL;
    for (int t = 0; t < problem->form->terms.count; t++) {
        FormTerm term = problem->form->terms.items[t];
        if (outer_factor(term.form, on_right) != common) {
            accumulate(forms, &others, term.coefficient, term.form);
            continue;
        }
        Chain chain = chain_of(planner->ctx, term.form);
        accumulate(forms, &inner, term.coefficient,
                   chain_product(planner, chain, !on_right, chain.count - on_right));
    }
    const Form *product =
        form_multiply(forms, on_right ? inner : common, on_right ? common : inner);
    planner_rewrite(planner, problem, others ? form_add(forms, others, product) : product);
}

void plan_common_factor(Planner *planner, Problem *problem) {
    for (int on_right = 0; on_right < 2; on_right++) {
        const Form *common = commonest_factor(problem->form, on_right);
        if (common) take_out(planner, problem, common, on_right);
    }
}
