/* A large triangle or band is halved until dense parts appear. Each half is a product like it. */
#include "codegen/solvers/product/record.h"

static Affine grain_of(const Emitter *e, const Problem *p) {
    if (scheme_is_forced(e)) return affine_constant(GRAIN_FORCED);
    if (!p->means.tiles) return affine_constant(GRAIN_COPIED);
    Test alone = runs_on_one_thread(e, p);
    if (!alone.text) return affine_constant(alone.value ? GRAIN_ALONE : GRAIN_THREADED);
    return int_between(
        e->ctx, string_format(e->ctx, "(%s ? %d : %d)", alone.text, GRAIN_ALONE, GRAIN_THREADED),
        affine_constant(GRAIN_THREADED), affine_constant(GRAIN_ALONE));
}

bool may_be_halved(const Emitter *e, const Problem *p) {
    Affine grain = grain_of(e, p);
    return product_is_banded(p) && !(int_at_most(e, p->m, grain) && int_at_most(e, p->n, grain) &&
                                     int_at_most(e, p->k, grain));
}

static Offer offer_halving(const Emitter *e, const Problem *p) {
    return (Offer){test_known(!p->is_chained && may_be_halved(e, p)), UNPRICED};
}

static Report emit_halving(const Emitter *e, const Problem *p, const Solver *self) {
    EMIT(e,
         "Product rest;\nif (split_product(p, %s, &rest)) {\n"
         "@(p, work, cap);\n@(&rest, work, cap);\nreturn;\n}\n",
         spell_int(e->ctx, grain_of(e, p)));
    return (Report){self->description, -1};
}

const Solver HALVING_SOLVER = {OPERATION_PRODUCT,     offer_halving, emit_halving,
                               .takes_records = true, REFUSES_OFTEN, .description = "splitting"};
