/* Computes a value into a given place. Nested sums and blocks are flattened into parts: blocks,
 * which one pass adds; products, which accumulate; and wholes, which work in place where nothing
 * came before them, and else become blocks. */
#include "codegen/schedule/scheduler.h"
#include "symbolic/hybrid/refinement.h"

#include <limits.h>

/* Inside the region, entry (i, j) gets the coefficient times the problem at the mapped place. */
typedef struct {
    Problem *problem;
    IndexMap map; /* rigid */
    Region region;
    Coefficient coefficient;
} Part;
typedef LIST(Part) Parts;

typedef struct {
    Scheduler *scheduler;
    Block target;
    bool lasts;
    Blocks blocks;
    Parts products, wholes;
    Regions seeded; /* where one has set the target and the rest is still to be added */
    Regions done;   /* where a product or a whole has set the target */
} Store;

static void gather_plan(Store *store, Part part);

static bool meet(const Store *store, Region a, Region b) {
    const Scheduler *scheduler = store->scheduler;
    Region both = region_intersect(scheduler->ctx, scheduler->facts, a, b);
    return !region_is_empty(scheduler->ctx, scheduler->facts, both);
}

/* A symmetric target's old value is also read from across the diagonal; use its own place. */
static void add_block(Store *store, Block block) {
    Context *ctx = store->scheduler->ctx;
    if (buffer_is_inout(store->target.buffer) && buffer_is_symmetric(block.buffer)) {
        Block mirrored = block;
        mirrored.map = index_map_compose(ctx, MIRRORED_PLACE, block.map);
        if (block_is_at(ctx, store->scheduler->facts, &mirrored, &store->target)) block = mirrored;
    }
    PUSH(ctx, store->blocks, block);
}

static void add_view(Store *store, Use use, Block frame) {
    Blocks blocks = view_through(store->scheduler, use, frame);
    for (int t = 0; t < blocks.count; t++) add_block(store, blocks.items[t]);
}

/* The frame has the map, region and coefficient of the part. */
static void gather(Store *store, Use use, Block frame) {
    Scheduler *scheduler = store->scheduler;
    if (!map_is_rigid(frame.map) || region_has_antidiagonal(frame.region)) {
        add_view(store, use, frame);
        return;
    }
    prepare_coefficient(scheduler, frame.coefficient);
    Part part = {use.problem, frame.map, frame.region, frame.coefficient};
    if (use.transposed) part.map = index_map_compose(scheduler->ctx, MIRRORED_PLACE, part.map);
    PlanKind kind = chosen_plan(scheduler, use.problem)->kind;
    if (is_shared(scheduler, use.problem) || kind == PLAN_SOLVE || kind == PLAN_MIRROR ||
        kind == PLAN_FACTOR)
        PUSH(scheduler->ctx, store->wholes, part);
    else
        gather_plan(store, part);
}

static void gather_plan(Store *store, Part part) {
    Scheduler *scheduler = store->scheduler;
    Context *ctx = scheduler->ctx;
    const Plan *plan = chosen_plan(scheduler, part.problem);
    if (plan->kind == PLAN_PRODUCT) {
        PUSH(ctx, store->products, part);
        return;
    }
    for (int t = 0; t < plan->terms.count; t++) {
        PlanTerm term = plan->terms.items[t];
        Block block = {NULL, part.map, part.region};
        if (term.piece) {
            block = block_through(ctx, block_of_piece(scheduler, term.piece), part.map);
            block.region = region_intersect(ctx, scheduler->facts, block.region, part.region);
            if (region_is_empty(ctx, scheduler->facts, block.region)) continue;
            block.region = region_simplify(ctx, scheduler->facts, block.region);
        }
        block.coefficient = coefficient_multiply(ctx, part.coefficient, term.coefficient);
        if (term.use.problem)
            gather(store, term.use, block);
        else
            add_block(store, block);
    }
}

/* The part's share of the target, in the rows and columns of its problem. */
static Block target_of_part(const Store *store, Part part) {
    Context *ctx = store->scheduler->ctx;
    Block target = store->target;
    target.region = part.region;
    return block_through(ctx, target, rigid_inverse(ctx, part.map));
}

static void store_solve(Scheduler *scheduler, const Plan *plan, Block target, Coefficient alpha) {
    prepare_coefficient(scheduler, plan->gate);
    alpha = coefficient_multiply(scheduler->ctx, alpha, plan->gate);
    Use matrix = plan->terms.items[0].use;
    Blocks blocks = view(scheduler, (Use){matrix.problem, false});
    store(scheduler, plan->terms.items[1].use, target, alpha, false);
    /* b inv(a) is the transpose of inv(a') b'. */
    if (plan->from_right) target = block_through(scheduler->ctx, target, MIRRORED_PLACE);
    add_step(scheduler, (Step){STEP_SOLVE, target, blocks, .alpha = alpha,
                               .factors = scheduler->views[matrix.problem->serial].factors,
                               .transposed = matrix.transposed != plan->from_right});
}

void store_mirror(Scheduler *scheduler, Block target, Region changed) {
    Context *ctx = scheduler->ctx;
    changed = region_from(ctx, scheduler->facts, changed, AXIS_DIAGONAL, affine_constant(1));
    if (region_is_empty(ctx, scheduler->facts, changed)) return;
    target.region = region_transpose(ctx, region_simplify(ctx, scheduler->facts, changed));
    add_step(scheduler, (Step){STEP_MIRROR, target});
}

static void finish(Store *store);

static void store_plan(Scheduler *scheduler, Problem *problem, Block target,
                       Coefficient coefficient, bool lasts) {
    const Plan *plan = chosen_plan(scheduler, problem);
    if (plan->kind == PLAN_SOLVE) {
        store_solve(scheduler, plan, target, coefficient);
    } else if (plan->kind == PLAN_MIRROR) {
        target.region = region_from(scheduler->ctx, scheduler->facts, target.region, AXIS_DIAGONAL,
                                    affine_constant(0));
        store(scheduler, plan->terms.items[0].use, target, coefficient, lasts);
        store_mirror(scheduler, target, target.region);
    } else {
        Store store = {scheduler, target, lasts};
        gather_plan(&store, (Part){problem, SAME_PLACE, target.region, coefficient});
        finish(&store);
    }
}

static bool meets_any(const Store *store, Region region, Regions regions) {
    for (int r = 0; r < regions.count; r++)
        if (meet(store, region, regions.items[r])) return true;
    return false;
}

static bool is_alone(const Store *store, const Part *whole) {
    for (int t = 0; t < store->blocks.count; t++)
        if (meet(store, whole->region, store->blocks.items[t].region)) return false;
    for (int p = 0; p < store->products.count; p++)
        if (meet(store, whole->region, store->products.items[p].region)) return false;
    for (const Part *other = store->wholes.items; other < store->wholes.items + store->wholes.count;
         other++)
        if (other != whole && meet(store, whole->region, other->region)) return false;
    return true;
}

/* Whether a part may set the region now and have the rest added to it. An inout target may not, for
 * a pass that reads it is taken to mean its value on entry. */
static bool may_seed(const Store *store, Region region) {
    return !buffer_is_inout(store->target.buffer) && !meets_any(store, region, store->seeded) &&
           !meets_any(store, region, store->done);
}

static void note_seeded(Store *store, Region region) {
    Block seed = store->target;
    seed.region = region;
    PUSH(store->scheduler->ctx, store->blocks, seed);
    PUSH(store->scheduler->ctx, store->seeded, region);
}

/* A factorization has a place of its own, as it may fail half way. */
static bool fits_in_place(const Store *store, const Part *whole, Block target) {
    Scheduler *scheduler = store->scheduler;
    return !scheduler->views[whole->problem->serial].is_ready &&
           chosen_plan(scheduler, whole->problem)->kind != PLAN_FACTOR &&
           region_contains(scheduler->ctx, scheduler->facts, target.region,
                           computed_region(scheduler, whole->problem));
}

static void store_whole(Store *store, const Part *whole) {
    Scheduler *scheduler = store->scheduler;
    Context *ctx = scheduler->ctx;
    Block target = target_of_part(store, *whole);
    bool fits = fits_in_place(store, whole, target), alone = fits && is_alone(store, whole);
    bool shared = is_shared(scheduler, whole->problem);
    bool in_place = shared ? alone && store->lasts && coefficient_is(whole->coefficient, 1)
                           : alone || (fits && may_seed(store, whole->region));
    if (!in_place) {
        add_view(store, (Use){whole->problem, false},
                 (Block){NULL, whole->map, whole->region, whole->coefficient});
        return;
    }
    target.region = computed_region(scheduler, whole->problem);
    store_plan(scheduler, whole->problem, target, whole->coefficient, store->lasts && alone);
    Region written = region_behind(ctx, target.region, whole->map);
    if (alone)
        PUSH(ctx, store->done, written);
    else
        note_seeded(store, written);
    if (!shared) return;
    View *view = &scheduler->views[whole->problem->serial];
    view->is_ready = true;
    PUSH(ctx, view->blocks, target);
}

static void store_product(Store *store, Part part, Coefficient beta) {
    add_product(store->scheduler, part.problem, target_of_part(store, part), part.coefficient,
                beta);
}

/* Whether the product can set its region without a pass before it: nothing else is there, or only
 * *beta times what the target holds. */
static bool can_go_first(const Store *store, Region region, Coefficient *beta) {
    const Scheduler *scheduler = store->scheduler;
    *beta = coefficient_of(scheduler->ctx, 0);
    if (meets_any(store, region, store->done)) return false;
    for (int t = 0; t < store->blocks.count; t++) {
        const Block *block = &store->blocks.items[t];
        if (!meet(store, region, block->region)) continue;
        if (!coefficient_is(*beta, 0) ||
            !block_is_at(scheduler->ctx, scheduler->facts, block, &store->target) ||
            !region_contains(scheduler->ctx, scheduler->facts, block->region, region))
            return false;
        *beta = block->coefficient;
    }
    return true;
}

/* If one does, a pass sets all of the region anyway, and a product may as well accumulate. */
static bool block_covers(const Store *store, Region region) {
    for (int t = 0; t < store->blocks.count; t++)
        if (region_contains(store->scheduler->ctx, store->scheduler->facts,
                            store->blocks.items[t].region, region))
            return true;
    return false;
}

static void pass_over_the_rest(Store *store) {
    Regions rest;
    regions_around(store->scheduler->ctx, store->scheduler->facts, store->target.region,
                   store->done, INT_MAX, &rest);
    for (int r = 0; r < rest.count; r++) {
        Block target = store->target;
        target.region = rest.items[r];
        add_passes(store->scheduler, target, store->blocks);
    }
}

static void finish(Store *store) {
    Context *ctx = store->scheduler->ctx;
    for (int w = 0; w < store->wholes.count; w++) store_whole(store, &store->wholes.items[w]);
    Parts later = {0};
    for (int p = 0; p < store->products.count; p++) {
        Part part = store->products.items[p];
        Coefficient beta;
        if (can_go_first(store, part.region, &beta)) {
            store_product(store, part, beta);
            PUSH(ctx, store->done, part.region);
        } else if (may_seed(store, part.region) && !block_covers(store, part.region)) {
            store_product(store, part, coefficient_of(ctx, 0));
            note_seeded(store, part.region);
        } else {
            PUSH(ctx, later, part);
        }
    }
    pass_over_the_rest(store);
    for (int p = 0; p < later.count; p++)
        store_product(store, later.items[p], coefficient_of(ctx, 1));
}

void store(Scheduler *scheduler, Use use, Block target, Coefficient coefficient, bool lasts) {
    Store store = {scheduler, target, lasts};
    gather(&store, use, (Block){NULL, SAME_PLACE, target.region, coefficient});
    finish(&store);
}

void store_anew(Scheduler *scheduler, Problem *problem, Block target) {
    store_plan(scheduler, problem, target, coefficient_of(scheduler->ctx, 1), false);
}
