/* Products as BLAS calls. A call refuses what BLAS cannot address. */
#include "codegen/engine/machine.h"
#include "codegen/micro/transpose.h"
#include "codegen/solvers/product/record.h"

enum {
    SYRK_DEPTH = 256,
    SYRK_SIDE = 1280, /* a longer triangle has a dense quarter that the engine gains on */
    TRMM_SIDE = 1536, /* likewise */
};

/* A level-3 call reads each operand, and packs it or updates it. */
static Offer offer_call(const Emitter *e, const Problem *p, Test when, double passes) {
    const Machine *machine = p->means.machine;
    return offer_routine(e, p, when,
                         (Pace){machine->blas_flop / machine->prices[EXPENSE_FLOPS], passes});
}

static Offer offer_gemv(const Emitter *e, const Problem *p) {
    return offer_call(e, p, TEST_ALL(e->ctx, is_vector(e, p), suits_blas(e, p)), 1);
}

const Solver GEMV_SOLVER = {ROUTINE(offer_gemv), REFUSES_RARELY, .description = "gemv",
                            "product/calls.h", "call_gemv"};

static Offer offer_ger(const Emitter *e, const Problem *p) {
    Test adds = coefficient_is(p->beta, 0) && !product_is_banded(p) ? test_known(false)
                                                                    : test_of("p->beta == 1");
    return offer_call(e, p,
                      TEST_ALL(e->ctx, is_single(e, p->k, p->outer->k), suits_blas(e, p), adds), 2);
}

const Solver GER_SOLVER = {ROUTINE(offer_ger), REFUSES_RARELY, .description = "ger",
                           "product/calls.h", "call_ger"};

static Offer offer_gemm(const Emitter *e, const Problem *p) {
    return offer_call(e, p, suits_blas(e, p), 2);
}

const Solver GEMM_SOLVER = {ROUTINE(offer_gemm), REFUSES_RARELY, .description = "gemm",
                            "product/calls.h", "call_gemm"};

static Offer offer_syrk(const Emitter *e, const Problem *p) {
    if (!p->outer->gram || !block_is_banded(&p->c)) return (Offer){0};
    Test is_leaf = scheme_is_forced(e)    ? test_at_most(e, p->m, GRAIN_FORCED)
                   : may_use_engine(e, p) ? test_at_most(e, p->m, SYRK_SIDE)
                                          : test_known(true);
    Test is_deep = test_at_least(e, p->k, p->means.tiles ? SYRK_DEPTH : 1);
    return offer_call(e, p,
                      TEST_ALL(e->ctx, is_leaf, is_deep, test_of("is_gram(p)"), p->means.blas), 2);
}

const Solver SYRK_SOLVER = {ROUTINE(offer_syrk), REFUSES_RARELY, .description = "syrk",
                            "product/calls.h", "call_syrk"};

/* On one thread tiles are faster. */
static Offer offer_trmm(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    bool is_triangular = blocks_are_banded(p->a) || blocks_are_banded(p->b);
    if (!is_triangular || coefficient_is(p->beta, 1) || scheme_is_forced(e)) return (Offer){0};
    Test is_leaf = may_use_engine(e, p) ? test_at_most(e, p->k, TRMM_SIDE) : test_known(true);
    Test beats_tiles = TEST_ALL(ctx, test_at_least(e, p->k, GRAIN_THREADED + 1),
                                test_not(ctx, runs_on_one_thread(e, p)));
    return offer_call(e, p,
                      TEST_ALL(ctx, test_has_rows(e, &p->c), test_of("p->beta == 0"), is_leaf,
                               p->means.tiles ? beats_tiles : test_known(true), p->means.blas),
                      2);
}

const Solver TRMM_SOLVER = {ROUTINE(offer_trmm), REFUSES_OFTEN, .description = "trmm",
                            "product/calls.h", "call_trmm"};

/* Without tiles, what BLAS cannot address is multiplied in small dense copies. */
static Offer offer_copies(const Emitter *e, const Problem *p) {
    return offer_call(e, p, TEST_ALL(e->ctx, test_known(!p->means.tiles), test_has_rows(e, &p->c)),
                      3);
}

static Report emit_copies(const Emitter *e, const Problem *p, const Solver *self) {
    define_transpose_tile(e, widest_lanes(e));
    return emit_routine(e, p, self);
}

const Solver COPIED_GEMM_SOLVER = {OPERATION_PRODUCT,     offer_copies,      emit_copies,
                                   .takes_records = true, .stack = 56 << 10, "gemm on copies",
                                   "product/copies.h",    "multiply_copies"};
