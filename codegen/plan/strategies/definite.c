/* The inverse of a definite matrix is inv(L') inv(L), with L its Cholesky factor. As two factors of
 * the chain they can go separate ways, so that E inv(C) E' becomes W' W with W = inv(L) E'. */
#include "codegen/plan/strategies/strategies.h"

/* Blocks on a diagonal are better solved one by one, and a diagonal needs no factors. */
static bool wants_cholesky(Planner *planner, const Form *matrix) {
    return matrix->pieces.count <= 1 && form_is_semidefinite(planner->forms, matrix) &&
           solve_kind_of(planner, matrix) == SOLVE_LU;
}

void plan_definite(Planner *planner, Task *task) {
    Forms *forms = planner->forms;
    Chain chain = chain_of(planner->ctx, task->form);
    for (int f = 0; f < chain.count; f++) {
        const Form *factor = chain.items[f];
        if (factor->kind != FORM_INVERSE || !wants_cholesky(planner, factor->factors.items[0]))
            continue;
        const Form *half = form_inverse(forms, form_cholesky(forms, factor->factors.items[0]));
        const Form *inverse = form_multiply(forms, form_transpose(forms, half), half);
        planner_rewrite(planner, task, chain_replace(planner, chain, f, f + 1, inverse));
        return;
    }
}
