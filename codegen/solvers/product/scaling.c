/* A product without terms only scales c. */
#include "codegen/solvers/product/product.h"
#include "codegen/solvers/view.h"

static Offer offer_scaling(const Emitter *e, const Problem *p) {
    bool is_idle = p->a.count == 0 || p->b.count == 0 || coefficient_is(p->alpha, 0);
    return (Offer){test_known(is_idle || block_is_empty(e, &p->c))};
}

static Report emit_scaling(const Emitter *e, const Problem *p, const Solver *self) {
    if (coefficient_is(p->beta, 1) || block_is_empty(e, &p->c)) return (Report){"nothing"};
    ir_include(e->module, self->header);
    const char *c = declare_view(e, &p->c);
    EMIT(e, "scale_view(&%s, %s, %s, %s);\n", c, spell_int(e->ctx, p->m), spell_int(e->ctx, p->n),
         spell_real(e->ctx, p->beta));
    return (Report){coefficient_is(p->beta, 0) ? "clearing" : "scaling"};
}

const Solver SCALING_SOLVER = {OPERATION_PRODUCT, offer_scaling, emit_scaling,
                               .header = "view/update.h"};
