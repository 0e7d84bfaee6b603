/* Factorisations and solves, and the steps around them that their tiles can take over: the copy and
 * the product that make their input, the solve back, and the copy of a factor to an operand. */
#include "codegen/lower/lowering.h"
#include "codegen/solvers/product/product.h"

#include <math.h>

static bool is_system(const Step *step) {
    return step->kind == STEP_FACTOR || step->kind == STEP_SOLVE;
}

static Problem system_of(Lowering *lowering, const Step *step) {
    const Factors *factors = step->factors;
    bool solves = step->kind == STEP_SOLVE;
    Step matrix = {.target = step->a.items[0]};
    Problem p = solves ? problem_of(lowering, step, OPERATION_SOLVE)
                       : problem_of(lowering, &matrix, OPERATION_FACTOR);
    p.m = factors->n;
    p.kind = factors->kind;
    p.may_be_singular = factors->kind == SOLVE_LU && !factors->is_solved_with;
    p.has_roots = factors->has_roots;
    p.is_definite = factors->is_definite;
    p.transposed = step->transposed;
    if (factors->pivots) p.pivots = factors->pivots->start;
    return p;
}

Report lower_system(Lowering *lowering, const Step *step) {
    Problem p = system_of(lowering, step);
    return solve(&lowering->emitter, &p);
}

static bool is_same(const Block *a, const Block *b) {
    return a->buffer == b->buffer && index_map_compare(a->map, b->map) == 0 &&
           region_compare(a->region, b->region) == 0;
}

/* Whether the block has just the entries of the target, and if so whether transposed. */
static bool matches(Context *ctx, Block block, const Block *target, bool *is_turned) {
    Block turned = block_transposed(ctx, block);
    *is_turned = !is_same(&block, target);
    return !*is_turned || is_same(&turned, target);
}

static bool is_copy(const Step *step) {
    const Block *from = step->a.items;
    return step->kind == STEP_PASS && step->a.count == 1 && !step->has_image && !from->bracket &&
           from->buffer && from->buffer != step->target.buffer && map_is_rigid(from->map) &&
           coefficient_is(from->coefficient, 1);
}

/* One side of a copy, over the copied entries. */
static Block side_of_copy(Lowering *lowering, const Step *copy, Block side, bool is_turned) {
    side.region = copy->target.region;
    return at_own_corner(lowering, is_turned ? block_transposed(lowering->ctx, side) : side);
}

/* Takes the steps [first, system) as the input of the system. */
static bool take_input(Lowering *lowering, const Step *first, const Step *system, Fusion *fusion) {
    Context *ctx = lowering->ctx;
    for (const Step *step = first; step < system; step++) {
        bool is_turned;
        if (step->guards.count > 0 || !matches(ctx, step->target, &system->target, &is_turned))
            return false;
        if (step == first && is_copy(step)) {
            fusion->source = side_of_copy(lowering, step, step->a.items[0], is_turned);
        } else if (step + 1 == system && step->kind == STEP_PRODUCT && step->packing.count == 0) {
            fusion->product = NEW(ctx, Problem);
            *fusion->product = product_of(lowering, step);
            if (is_turned) *fusion->product = product_turned(ctx, *fusion->product);
        } else {
            return false;
        }
    }
    return true;
}

/* A factor that fails may have been written, so it goes to an `out` operand only, and to none that
 * the fused steps from `first` on read. */
static bool take_sequel(Lowering *lowering, const Step *first, const Step *system, Fusion *fusion) {
    const Step *next = system + 1;
    if (next->guards.count > 0) return false;
    if (system->kind == STEP_SOLVE)
        return fusion->and_back = next->kind == STEP_SOLVE && next->factors == system->factors &&
                                  next->transposed != system->transposed &&
                                  is_same(&next->target, &system->target);
    const Buffer *out = next->target.buffer;
    if (!is_copy(next) || !out->operand || out->operand->access != ACCESS_OUT) return false;
    for (const Step *step = first; step < system; step++)
        for (int b = 0; b < step->a.count + step->b.count; b++)
            if ((b < step->a.count ? step->a.items[b] : step->b.items[b - step->a.count]).buffer ==
                out)
                return false;
    Block from = next->a.items[0];
    bool is_turned;
    from.region = next->target.region;
    if (!matches(lowering->ctx, from, &system->target, &is_turned)) return false;
    fusion->copy = side_of_copy(lowering, next, next->target, is_turned);
    return true;
}

static bool is_taken(const Emitter *e, Problem p, const Fusion *fusion) {
    p.fusion = fusion;
    return solver_price(e, &p) < HUGE_VAL;
}

int lower_fused_system(Lowering *lowering, const Step *first, int left, Report *reports) {
    enum { LONGEST_INPUT = 2 };
    const Emitter *e = &lowering->emitter;
    int before = 0;
    while (before < left && before <= LONGEST_INPUT && !is_system(&first[before])) before++;
    if (before == left || before > LONGEST_INPUT) return 0;
    const Step *system = first + before;
    Fusion fusion = {0};
    if (system->guards.count > 0 || !system->target.buffer ||
        !take_input(lowering, first, system, &fusion))
        return 0;
    Problem p = system_of(lowering, system);
    Fusion longer = fusion;
    bool goes_on = before + 1 < left && take_sequel(lowering, first, system, &longer) &&
                   is_taken(e, p, &longer);
    if (!goes_on && (before == 0 || !is_taken(e, p, &fusion))) return 0;
    int count = before + 1 + goes_on;
    for (int s = 0; s < count; s++) {
        EMIT(e, "/// %s\n", step_string(e->ctx, &first[s]));
        reports[s] = (Report){system->kind == STEP_SOLVE ? "in the tiles of the solve"
                                                         : "in the tiles of the factorisation"};
    }
    p.fusion = goes_on ? &longer : &fusion;
    reports[before] = solve(e, &p);
    if (fusion.product) reports[before - 1].flops = product_flops(e->ctx, fusion.product);
    if (p.fusion->and_back) reports[before + 1].flops = reports[before].flops;
    return count;
}
