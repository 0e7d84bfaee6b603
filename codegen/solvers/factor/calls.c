/* Systems that one routine takes whole: LAPACK's or BLAS's where that is faster than halving, and
 * plain loops for a band. getrf is never called, since it spoils a matrix that has a
 * subnormal pivot, and nothing tells beforehand. */
#include "codegen/micro/stage.h"
#include "codegen/solvers/factor/system.h"

enum {
    /* Halves gain by the fast product above this order, and from so many right-hand sides. */
    CALLED_ORDER = 2560,
    FAST_SIDES = 1024,
    FEW_SIDES = 16, /* would leave the vectors of a small solve partly empty */
};

/* Until the products are fast ones, a call wins wherever our base cases are the weaker: they use
 * one thread, need tiles, and lose to OpenBLAS's trsm in f32. */
static Offer offer_call(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    if (!p->outer || p->kind == SOLVE_LU || blocks_are_banded(p->a)) return (Offer){0};
    bool solves = p->operation == OPERATION_SOLVE;
    Test faster = test_either(ctx, test_at_most(e, p->m, CALLED_ORDER),
                              test_at_most(e, p->n, FAST_SIDES - 1));
    if (scheme_is_forced(e)) faster = test_at_most(e, p->m, p->means.tiles ? 0 : SMALL_SIDE);
    if (p->means.tiles && !(solves && e->options->type == REAL_F32))
        faster = TEST_ALL(ctx, test_not(ctx, runs_on_one_thread(e, p)), faster);
    if (solves) faster = test_either(ctx, test_at_most(e, p->n, FEW_SIDES - 1), faster);
    return (Offer){TEST_ALL(ctx, faster, p->means.blas), UNPRICED};
}

static Offer offer_loops(const Emitter *e, const Problem *p) {
    (void)e;
    return (Offer){test_known(p->outer && blocks_are_banded(p->a)), UNPRICED};
}

static Report emit_call(const Emitter *e, const Problem *p, const Solver *self) {
    ir_include(e->module, self->header);
    EMIT(e, "%s(&%s);\n", self->routine, declare_system(e, p));
    return (Report){self->description};
}

#define CALL(operation, offer, words) operation, offer, emit_call, .description = words

const Solver POTRF_SOLVER = {CALL(OPERATION_FACTOR, offer_call, "potrf"), "factor/lapack.h",
                             "call_potrf"};
const Solver TRSM_SOLVER = {CALL(OPERATION_SOLVE, offer_call, "trsm"), "factor/lapack.h",
                            "call_trsm"};
const Solver BAND_SOLVER = {CALL(OPERATION_SOLVE, offer_loops, "substitution within the band"),
                            "factor/substitute.h", "substitute"};
