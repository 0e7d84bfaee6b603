/* (I - U V) Y is Y - U (V Y), which is how reflectors and gains are applied by hand. Both terms
 * read one Y, so that its rounding errors are multiplied by I - U V, as they are in the formula. */
#include "codegen/plan/strategies/strategies.h"

/* NULL unless the chain starts with an identity plus a product. */
static const Form *applied(Planner *planner, const Form *product) {
    Forms *forms = planner->forms;
    Chain chain = chain_of(planner->ctx, product);
    const Form *sum = chain.items[0];
    for (int t = 0; chain.count > 1 && sum->terms.count == 2 && t < 2; t++) {
        FormTerm identity = sum->terms.items[t], update = sum->terms.items[1 - t];
        if (!form_is_identity(forms, identity.form) || !coefficient_is_sign(identity.coefficient))
            continue;
        const Form *y = form_formed(forms, chain_product(planner, chain, 1, chain.count));
        const Form *uv = form_scale(forms, update.coefficient, update.form);
        const Form *uvy = chain_join(planner, (Chain){(const Form *[]){uv, y}, 2}, 0);
        FormTerm terms[] = {{identity.coefficient, y}, {coefficient_of(planner->ctx, 1), uvy}};
        if (uvy) return form_sum(forms, terms, 2);
    }
    return NULL;
}

void plan_reflector(Planner *planner, Task *task) {
    Forms *forms = planner->forms;
    if (planner->rewrite != REWRITE_SAFE || task->form->kind != FORM_PRODUCT) return;
    const Form *equal = applied(planner, task->form);
    if (equal) planner_take_liberty(planner, task, equal);
    equal = applied(planner, form_transpose(forms, task->form));
    if (equal) planner_take_liberty(planner, task, form_transpose(forms, equal));
}
