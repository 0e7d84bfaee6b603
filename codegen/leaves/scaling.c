/* A product without terms only scales c. */
#include "codegen/leaves/function.h"
#include "codegen/leaves/strategy.h"

static double scaling_cost(const Emitter *emitter, const Problem *problem) {
    (void)emitter;
    const Product *p = &problem->product;
    bool idle = p->a.count == 0 || p->b.count == 0 || real_is_zero(p->alpha);
    return idle || window_is_empty(&p->c) ? 0 : DECLINED;
}

static LeafReport emit_scaling(const Emitter *emitter, const Problem *problem) {
    const Product *p = &problem->product;
    if (real_is_one(p->beta) || window_is_empty(&p->c))
        return plain_report(emitter->ctx, "nothing", 0);
    ir_include(emitter->module, "view/update.h");
    const char *c = declare_view(emitter, &p->c);
    text_add(emitter->body, "scale_view(&%s, %s, %s, %s);\n", c, p->m.text, p->n.text, p->beta);
    return plain_report(emitter->ctx, real_is_zero(p->beta) ? "clearing" : "scaling", 0);
}

const Strategy SCALING_STRATEGY = {scaling_cost, emit_scaling};
