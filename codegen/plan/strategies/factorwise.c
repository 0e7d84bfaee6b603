/* inv(A B) is inv(B) inv(A) if A and B are square, and inv(inv(A)) is A. Forming A B would multiply
 * their condition numbers, and would lose their structure. */
#include "codegen/plan/strategies/strategies.h"

static const Form *inverse_of(Planner *planner, const Form *matrix) {
    return matrix->kind == FORM_INVERSE ? matrix->factors.items[0]
                                        : form_inverse(planner->forms, matrix);
}

/* NULL unless the matrix is an inverse, or a chain that is square up to some factor. */
static const Form *inverse_by_factors(Planner *planner, const Form *matrix) {
    if (matrix->kind == FORM_INVERSE) return inverse_of(planner, matrix);
    FormTerm term = {coefficient_of(planner->ctx, 1), matrix};
    if (form_is_scaled(matrix)) term = matrix->terms.items[0];
    Chain chain = chain_of(planner->ctx, term.form);
    for (int split = 1; split < chain.count; split++) {
        if (!facts_equal(planner->ctx, planner->facts, chain.items[split]->rows, matrix->rows))
            continue;
        const Form *front =
            form_scale(planner->forms, term.coefficient, chain_product(planner, chain, 0, split));
        const Form *back = chain_product(planner, chain, split, chain.count);
        return form_multiply(planner->forms, inverse_of(planner, back), inverse_of(planner, front));
    }
    return NULL;
}

void plan_factorwise(Planner *planner, Task *task) {
    Chain chain = chain_of(planner->ctx, task->form);
    for (int f = 0; f < chain.count; f++) {
        if (chain.items[f]->kind != FORM_INVERSE) continue;
        const Form *inverse = inverse_by_factors(planner, chain.items[f]->factors.items[0]);
        if (!inverse) continue;
        planner_take_liberty(planner, task, chain_replace(planner, chain, f, f + 1, inverse));
        return;
    }
}
