#include "codegen/solvers/estimate.h"

#include "codegen/engine/machine.h"
#include "codegen/solvers/product/product.h"

#include <math.h>

/* Prices on this grid add up exactly, so plans that do the same work tie. */
enum { STEPS_OF_A_NANOSECOND = 64 };
/* The table is not asked about more pairs of blocks than this. */
enum { MOST_ASKED_PAIRS = 64 };

Estimator estimator_of(Context *ctx, const CodegenOptions *options, const Facts *facts) {
    Estimator estimator = {{ctx, NULL, options, widest_target(options), .facts = facts}};
    estimator.offers = NEW(ctx, Table);
    estimator.means = means_of_small_kernel(&estimator.emitter);
    estimator.means.tiles = options->leaf != LEAF_BLAS;
    const Machine *machine = estimator.means.machine;
    estimator.unit_prices[UNIT_FLOP] = machine->prices[EXPENSE_FLOPS];
    estimator.unit_prices[UNIT_ENTRY] = machine->prices[EXPENSE_SUMS] * real_bytes(options->type);
    estimator.unit_prices[UNIT_CYCLE] = machine_cycle(machine, options->type);
    return estimator;
}

double estimate_price(const Estimator *estimator, Cost cost, const Valuation *sizes) {
    double price = 0;
    for (const CostTerm *term = cost.items; term && term < cost.items + cost.count; term++)
        price += estimator->unit_prices[term->unit] *
                 cost_term_evaluate(estimator->emitter.ctx, term, sizes);
    return round(price * STEPS_OF_A_NANOSECOND) / STEPS_OF_A_NANOSECOND;
}

static bool is_constant(Cost cost) {
    for (int t = 0; t < cost.count; t++)
        if (cost.items[t].extent_count > 0) return false;
    return true;
}

/* As if its rows were contiguous. */
static Block block_in(Context *ctx, Region region) {
    Affine zero = affine_constant(0);
    Block block = block_at(ctx, "at", int_unknown(ctx, "ld"), affine_constant(1), zero, zero);
    block.region = region;
    block.region.spans[AXIS_ANTIDIAGONAL] = (Span){0};
    return block_settled(ctx, block);
}

/* 0 unless the product is small and bound. */
static double offered_price(const Estimator *estimator, Regions a, Regions b, Region wanted) {
    const Emitter *e = &estimator->emitter;
    Context *ctx = e->ctx;
    Problem p = {OPERATION_PRODUCT, estimator->means, .alpha = coefficient_of(ctx, 1),
                 coefficient_of(ctx, 0), .c = block_in(ctx, wanted)};
    p.m = block_end(&p.c, AXIS_ROW);
    p.n = block_end(&p.c, AXIS_COL);
    for (int r = 0; r < b.count; r++) PUSH(ctx, p.b, block_in(ctx, b.items[r]));
    for (int l = 0; l < a.count; l++) {
        PUSH(ctx, p.a, block_in(ctx, a.items[l]));
        p.k = int_max(e, p.k, block_end(&p.a.items[l], AXIS_COL));
    }
    double price = product_is_small(e, &p) ? solver_price(e, &p) : 0;
    return price < UNPRICED ? price : 0;
}

typedef LIST(int64_t) OfferKey;

static void add_to_key(Context *ctx, OfferKey *key, Region region) {
    for (int side = 0; side < 2 * AXIS_COUNT; side++) {
        Cuts cuts = side % 2 ? region.spans[side / 2].to : region.spans[side / 2].from;
        PUSH(ctx, *key, cuts.count);
        for (const Affine *cut = cuts.items; cut && cut < cuts.items + cuts.count; cut++) {
            PUSH(ctx, *key, cut->constant);
            PUSH(ctx, *key, cut->count);
            for (int t = 0; t < cut->count; t++) {
                PUSH(ctx, *key, cut->terms[t].coefficient);
                PUSH(ctx, *key, (int64_t)(intptr_t)cut->terms[t].variable);
            }
        }
    }
}

/* A formula of blocks asks about the same few shapes thousands of times. */
static double remembered_price(const Estimator *estimator, Regions a, Regions b, Region wanted) {
    Context *ctx = estimator->emitter.ctx;
    OfferKey key = {0};
    PUSH(ctx, key, a.count);
    for (int l = 0; l < a.count; l++) add_to_key(ctx, &key, a.items[l]);
    for (int r = 0; r < b.count; r++) add_to_key(ctx, &key, b.items[r]);
    add_to_key(ctx, &key, wanted);
    void **known = table_slot(ctx, estimator->offers, key.items, key.count * sizeof *key.items);
    if (!*known) {
        double *price = *known = NEW(ctx, double);
        *price = offered_price(estimator, a, b, wanted);
    }
    return *(double *)*known;
}

Cost estimate_product(const Estimator *estimator, Regions a, Regions b, Region wanted,
                      Region filled) {
    Context *ctx = estimator->emitter.ctx;
    Cost cost = {0};
    for (int l = 0; l < a.count; l++) {
        cost_add_traffic(ctx, &cost, 1, a.items[l]);
        for (int r = 0; r < b.count; r++)
            cost_add_product(ctx, &cost, a.items[l], b.items[r], wanted);
    }
    for (int r = 0; r < b.count; r++) cost_add_traffic(ctx, &cost, 1, b.items[r]);
    cost_add_traffic(ctx, &cost, 1, filled);
    cost_add_overhead(ctx, &cost, (a.count + b.count) / 2.0);
    bool asks = is_constant(cost) && a.count * b.count <= MOST_ASKED_PAIRS;
    double offered = asks ? remembered_price(estimator, a, b, wanted) : 0;
    if (offered == 0) return cost;
    double excess = offered - estimate_price(estimator, cost, &(Valuation){0});
    cost_collect(ctx, &cost, (CostTerm){excess / estimator->unit_prices[UNIT_CYCLE], UNIT_CYCLE});
    return cost;
}

Cost estimate_factoring(Context *ctx, SolveKind kind, Affine n, Region region) {
    Cost cost = {0};
    cost_add_arithmetic(ctx, &cost, (kind == SOLVE_LU ? 2.0 : 1.0) / 3, n, n, n);
    cost_add_traffic(ctx, &cost, 3, region);
    cost_add_overhead(ctx, &cost, kind == SOLVE_LU ? 3 : 2);
    return cost;
}

Cost estimate_solve(Context *ctx, Region factors, Region sides, bool from_right) {
    Cost cost = {0};
    cost_add_product(ctx, &cost, from_right ? sides : factors, from_right ? factors : sides, sides);
    cost_add_traffic(ctx, &cost, 1, factors);
    cost_add_traffic(ctx, &cost, 3, sides);
    cost_add_overhead(ctx, &cost, 2);
    return cost;
}

Cost estimate_mirror(Context *ctx, Region lower) {
    Cost cost = {0};
    cost_add_traffic(ctx, &cost, 5, lower);
    cost_add_overhead(ctx, &cost, 2);
    return cost;
}
