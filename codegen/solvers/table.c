#include "codegen/solvers/solver.h"

#include "codegen/solvers/product/product.h"
#include "symbolic/base/table.h"

#include <math.h>

/* Each operation's solvers, from the most particular to one that takes any problem. */
#define SOLVERS(X)                                                                                 \
    X(SCALING_SOLVER)                                                                              \
    X(REGISTER_SOLVER)                                                                             \
    X(STRIP_SOLVER)                                                                                \
    X(DOTS_SOLVER)                                                                                 \
    X(FEW_PAIRS_SOLVER)                                                                            \
    X(CHUNK_SOLVER)                                                                                \
    X(RECORD_SOLVER)                                                                               \
    X(SCHEME_SOLVER)                                                                               \
    X(QUARTER_SOLVER)                                                                              \
    X(EVERY_PAIR_SOLVER)                                                                           \
    X(CONVOLUTION_SOLVER)                                                                          \
    X(SCALED_VECTOR_SOLVER)                                                                        \
    X(DOT_SOLVER)                                                                                  \
    X(ONE_DIAGONAL_SOLVER)                                                                         \
    X(IN_PLACE_SOLVER)                                                                             \
    X(GEMV_SOLVER)                                                                                 \
    X(ROW_SOLVER)                                                                                  \
    X(DIAGONAL_SOLVER)                                                                             \
    X(SYRK_SOLVER)                                                                                 \
    X(TRMM_SOLVER)                                                                                 \
    X(HALVING_SOLVER)                                                                              \
    X(DENSE_SOLVER)                                                                                \
    X(GER_SOLVER)                                                                                  \
    X(GEMM_SOLVER)                                                                                 \
    X(ONE_PANEL_SOLVER)                                                                            \
    X(PANEL_SOLVER)                                                                                \
    X(COPIED_GEMM_SOLVER)                                                                          \
    X(ENTRY_SOLVER)                                                                                \
    X(FACTOR_SOLVER)                                                                               \
    X(SMALL_FACTOR_SOLVER)                                                                         \
    X(POTRF_SOLVER)                                                                                \
    X(HALVED_FACTOR_SOLVER)                                                                        \
    X(SOLVE_SOLVER)                                                                                \
    X(SMALL_SOLVE_SOLVER)                                                                          \
    X(PIVOTED_SOLVER)                                                                              \
    X(BAND_SOLVER)                                                                                 \
    X(TRSM_SOLVER)                                                                                 \
    X(HALVED_SOLVE_SOLVER)                                                                         \
    X(MIRROR_SOLVER)                                                                               \
    X(TRANSPOSE_SOLVER)

#define DECLARATION(solver) extern const Solver solver;
#define ADDRESS(solver) &(solver),
SOLVERS(DECLARATION)
static const Solver *const TABLE[] = {SOLVERS(ADDRESS)};

typedef struct {
    const Solver *solver;
    Offer offer;
} Bid;

/* The bids that the code tries in turn. */
typedef struct {
    Problem problem;
    LIST(Bid) bids;
} Ranking;

static void add_bid(Context *ctx, Ranking *ranking, Bid bid) {
    PUSH(ctx, ranking->bids, bid);
    Bid *at = &ranking->bids.items[ranking->bids.count - 1];
    for (; at > ranking->bids.items && at[-1].offer.price > bid.offer.price; at--) *at = at[-1];
    *at = bid;
}

/* Nothing follows a sure bid. One that seldom refuses is followed by the last, which is the least
 * code. */
static void drop_unreached(Ranking *ranking) {
    Bid *bids = ranking->bids.items;
    for (int b = 0; b + 1 < ranking->bids.count; b++) {
        Refusal refusal = bids[b].solver->refusal;
        if (!test_always(bids[b].offer.when) || refusal == REFUSES_OFTEN) continue;
        bids[b + 1] = bids[ranking->bids.count - 1];
        ranking->bids.count = b + 1 + (refusal == REFUSES_RARELY);
    }
}

static Ranking ranking_of(const Emitter *e, Problem problem) {
    Ranking ranking = {problem};
    for (int s = 0; s < COUNT_OF(TABLE); s++) {
        const Solver *solver = TABLE[s];
        if (solver->operation != problem.operation || solver->stack > problem.means.stack ||
            solver->takes_records != problem.is_recorded ||
            (problem.addend.buffer && !solver->takes_addend))
            continue;
        Offer offer = solver->offer(e, &problem);
        if (!test_never(offer.when)) add_bid(e->ctx, &ranking, (Bid){solver, offer});
    }
    drop_unreached(&ranking);
    return ranking;
}

static double price_of(Ranking ranking) {
    return ranking.bids.count > 0 ? ranking.bids.items[0].offer.price : HUGE_VAL;
}

/* A product is turned so that the rows of c are contiguous; a vector may be taken either way. */
static Ranking best_ranking(const Emitter *e, const Problem *problem) {
    if (problem->operation != OPERATION_PRODUCT || problem->is_recorded)
        return ranking_of(e, *problem);
    Problem p = product_tidied(e, *problem);
    if (!block_has_cols(e->ctx, &p.c)) return ranking_of(e, p);
    Ranking turned = ranking_of(e, product_turned(e->ctx, p));
    if (!block_has_rows(e->ctx, &p.c)) return turned;
    Ranking plain = ranking_of(e, p);
    return price_of(turned) < price_of(plain) ? turned : plain;
}

double solver_price(const Emitter *e, const Problem *problem) {
    return price_of(best_ranking(e, problem));
}

static Report write_bid(const Emitter *e, const Problem *problem, Bid bid, bool is_last) {
    if (bid.offer.when.text) EMIT(e, "if (%s) {\n", bid.offer.when.text);
    Report report = bid.solver->emit(e, problem, bid.solver);
    bool is_done = !is_last && bid.solver->refusal == REFUSES_NEVER;
    if (is_done && problem->is_recorded) EMIT(e, "return;\n");
    if (bid.offer.when.text) EMIT(e, problem->is_recorded ? "}\n" : "} else {\n");
    return report;
}

Report solve(const Emitter *e, const Problem *problem) {
    Context *ctx = e->ctx;
    Ranking ranking = best_ranking(e, problem);
    if (ranking.bids.count == 0) fail(ctx, FAILURE_INTERNAL, "no solver takes a problem");
    Report all = {.flops = -1, .growth = 1};
    Text words = {.ctx = ctx};
    Table workspaces = {0};
    const char *joint = "";
    for (int b = 0; b < ranking.bids.count; b++) {
        Bid bid = ranking.bids.items[b];
        Report one = write_bid(e, &ranking.problem, bid, b + 1 == ranking.bids.count);
        if (all.flops < 0) all.flops = one.flops;
        all.growth = fmax(all.growth, one.growth);
        if (table_add(ctx, &workspaces, spell_int(ctx, one.workspace)))
            all.workspace = int_max(e, all.workspace, one.workspace);
        if (!one.description) continue;
        text_add(&words, "%s%s", joint, one.description);
        joint = bid.solver == &SCHEME_SOLVER ? "; otherwise " : " or ";
    }
    for (int b = 1; !problem->is_recorded && b < ranking.bids.count; b++) EMIT(e, "}\n");
    all.description = words.length > 0 ? text_string(&words) : "loops";
    return all;
}
