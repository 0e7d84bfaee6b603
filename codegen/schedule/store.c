/* Computes a value into a given place, from its parts. A whole or a product works in place where
 * nothing came before it. */
#include "codegen/schedule/scheduler.h"
#include "symbolic/hybrid/refinement.h"

#include <limits.h>

typedef struct {
    Scheduler *scheduler;
    Block target;
    bool lasts;
    Parts parts;
    Blocks blocks;
    Regions seeded; /* where one has set the target and the rest is still to be added */
    Regions done;   /* where a product or a whole has set the target */
} Store;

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

static const Bracket *nested(Context *ctx, const Bracket *outer, const Bracket *inner) {
    if (!outer || !inner) return outer ? outer : inner;
    Bracket *copy = NEW(ctx, Bracket);
    *copy = (Bracket){outer->serial, outer->coefficient, nested(ctx, outer->inner, inner)};
    return copy;
}

static void add_view(Store *store, const Part *whole) {
    Blocks blocks = view_through(store->scheduler, (Use){whole->task, false}, whole->frame);
    scale_blocks(store->scheduler, blocks, whole->frame.coefficient);
    for (int b = 0; b < blocks.count; b++) {
        Block block = blocks.items[b];
        block.bracket = nested(store->scheduler->ctx, whole->frame.bracket, block.bracket);
        add_block(store, block);
    }
}

/* The part's share of the target, in the rows and columns of its task. */
static Block target_of_part(const Store *store, Part part) {
    Context *ctx = store->scheduler->ctx;
    Block target = store->target;
    target.region = part.frame.region;
    return block_through(ctx, target, rigid_inverse(ctx, part.frame.map));
}

static void store_solve(Scheduler *scheduler, const Plan *plan, Block target, Coefficient alpha) {
    prepare_coefficient(scheduler, plan->gate);
    alpha = coefficient_multiply(scheduler->ctx, alpha, plan->gate);
    Use matrix = plan->terms.items[0].use;
    Blocks blocks = view(scheduler, (Use){matrix.task, false});
    store(scheduler, plan->terms.items[1].use, target, alpha, false);
    /* b inv(a) is the transpose of inv(a') b'. */
    if (plan->from_right) target = block_through(scheduler->ctx, target, MIRRORED_PLACE);
    const Factors *factors = scheduler->views[matrix.task->serial].factors;
    add_step(scheduler,
             (Step){STEP_SOLVE, target, blocks, .alpha = alpha, .factors = factors,
                    .transposed = (matrix.transposed != plan->from_right) != factors->is_turned});
}

void store_mirror(Scheduler *scheduler, Block target, Region changed) {
    Context *ctx = scheduler->ctx;
    changed = region_from(ctx, scheduler->facts, changed, AXIS_DIAGONAL, affine_constant(1));
    if (region_is_empty(ctx, scheduler->facts, changed)) return;
    target.region = region_transpose(ctx, region_simplify(ctx, scheduler->facts, changed));
    add_step(scheduler, (Step){STEP_MIRROR, target});
}

static void finish(Store *store);

static void store_plan(Scheduler *scheduler, Task *task, Block target, Coefficient coefficient,
                       bool lasts) {
    const Plan *plan = chosen_plan(scheduler, task);
    if (plan->kind == PLAN_SOLVE) {
        store_solve(scheduler, plan, target, coefficient);
    } else if (plan->kind == PLAN_MIRROR) {
        target.region = region_from(scheduler->ctx, scheduler->facts, target.region, AXIS_DIAGONAL,
                                    affine_constant(0));
        store(scheduler, plan->terms.items[0].use, target, coefficient, lasts);
        store_mirror(scheduler, target, target.region);
    } else {
        Block frame = {NULL, SAME_PLACE, target.region, coefficient};
        finish(&(Store){scheduler, target, lasts, parts_of_plan(scheduler, task, frame)});
    }
}

static bool meets_any(const Store *store, Region region, Regions regions) {
    for (int r = 0; r < regions.count; r++)
        if (regions_overlap(store->scheduler, region, regions.items[r])) return true;
    return false;
}

static bool is_alone(const Store *store, const Part *whole) {
    Parts parts = store->parts;
    for (const Part *other = parts.items; other < parts.items + parts.count; other++)
        if (other != whole &&
            regions_overlap(store->scheduler, whole->frame.region, other->frame.region))
            return false;
    return !whole->frame.bracket;
}

/* Whether a part may set the region now and have the rest added to it. An inout target may not, for
 * a pass that reads it is taken to mean its value on entry. */
static bool may_seed(const Store *store, Region region) {
    return !buffer_is_inout(store->target.buffer) && !meets_any(store, region, store->seeded) &&
           !meets_any(store, region, store->done);
}

/* The frame has the region, and what is still to be done to it. */
static void note_seeded(Store *store, Block frame) {
    frame.buffer = store->target.buffer;
    frame.map = store->target.map;
    PUSH(store->scheduler->ctx, store->blocks, frame);
    PUSH(store->scheduler->ctx, store->seeded, frame.region);
}

/* Whether the whole's own steps may apply its coefficient. A solve scales its right side. */
static bool takes_coefficient(const Scheduler *scheduler, const Part *whole) {
    Coefficient coefficient = whole->frame.coefficient;
    PlanKind kind = chosen_plan(scheduler, whole->task)->kind;
    if (whole->task->form->sum_kind == SUM_KEPT ||
        (kind == PLAN_SOLVE && scheduler->planner->rewrite == REWRITE_NONE))
        return coefficient_is_sign(coefficient);
    return (kind != PLAN_SOLVE && kind != PLAN_PRODUCT) || serves_as_alpha(scheduler, coefficient);
}

/* Only the steps that fill a temporary can be left out when a later scalar is 0. */
static bool may_go_unread(Block frame) {
    for (const Bracket *bracket = frame.bracket; bracket; bracket = bracket->inner)
        if (bracket->coefficient.factors.count > 0) return true;
    return frame.coefficient.factors.count > 0;
}

/* A factorization has a place of its own, as it may fail half way. */
static bool fits_in_place(const Store *store, const Part *whole, Block target) {
    Scheduler *scheduler = store->scheduler;
    return !scheduler->views[whole->task->serial].is_ready &&
           chosen_plan(scheduler, whole->task)->kind != PLAN_FACTOR &&
           region_contains(scheduler->ctx, scheduler->facts, target.region,
                           computed_region(scheduler, whole->task));
}

static void store_whole(Store *store, const Part *whole) {
    Scheduler *scheduler = store->scheduler;
    Context *ctx = scheduler->ctx;
    Block target = target_of_part(store, *whole), rest = whole->frame;
    Coefficient own = coefficient_of(ctx, 1);
    if (takes_coefficient(scheduler, whole)) {
        own = rest.coefficient;
        rest.coefficient = coefficient_of(ctx, 1);
    }
    bool fits = fits_in_place(store, whole, target);
    bool alone = fits && coefficient_is(rest.coefficient, 1) && is_alone(store, whole);
    bool shared = is_shared(scheduler, whole->task);
    bool in_place = shared
                        ? alone && store->lasts && coefficient_is(own, 1)
                        : alone || (fits && may_seed(store, rest.region) && !may_go_unread(rest));
    if (!in_place) {
        add_view(store, whole);
        return;
    }
    target.region = computed_region(scheduler, whole->task);
    store_plan(scheduler, whole->task, target, own, store->lasts && alone);
    rest.region = region_behind(ctx, target.region, rest.map);
    if (alone)
        PUSH(ctx, store->done, rest.region);
    else
        note_seeded(store, rest);
    if (!shared) return;
    ViewedValue *view = &scheduler->views[whole->task->serial];
    view->is_ready = true;
    PUSH(ctx, view->blocks, target);
}

static void store_product(Store *store, Part part, Coefficient beta) {
    add_product(store->scheduler, part.task, target_of_part(store, part), part.frame.coefficient,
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
        if (!regions_overlap(store->scheduler, region, block->region)) continue;
        if (!coefficient_is(*beta, 0) || block->bracket ||
            !serves_as_alpha(scheduler, block->coefficient) ||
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

/* False if the product must wait for the pass. */
static bool store_early(Store *store, Part product) {
    Context *ctx = store->scheduler->ctx;
    Region region = product.frame.region;
    Coefficient beta;
    if (can_go_first(store, region, &beta)) {
        store_product(store, product, beta);
        PUSH(ctx, store->done, region);
        return true;
    }
    if (!may_seed(store, region) || block_covers(store, region)) return false;
    store_product(store, product, coefficient_of(ctx, 0));
    note_seeded(store, (Block){.region = region, .coefficient = coefficient_of(ctx, 1)});
    return true;
}

static void finish(Store *store) {
    Context *ctx = store->scheduler->ctx;
    Parts parts = store->parts, later = {0};
    Regions waiting = {0};
    for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
        if (part->kind == PART_BLOCK) add_block(store, part->frame);
        if (part->kind == PART_WHOLE) store_whole(store, part);
    }
    for (const Part *part = parts.items; part < parts.items + parts.count; part++) {
        if (part->kind != PART_PRODUCT ||
            (!meets_any(store, part->frame.region, waiting) && store_early(store, *part)))
            continue;
        PUSH(ctx, later, *part);
        PUSH(ctx, waiting, part->frame.region);
    }
    pass_over_the_rest(store);
    for (int p = 0; p < later.count; p++)
        store_product(store, later.items[p], coefficient_of(ctx, 1));
}

void store(Scheduler *scheduler, Use use, Block target, Coefficient coefficient, bool lasts) {
    Block frame = {NULL, SAME_PLACE, target.region, coefficient};
    finish(&(Store){scheduler, target, lasts, parts_of(scheduler, use, frame)});
}

void store_anew(Scheduler *scheduler, Task *task, Block target) {
    store_plan(scheduler, task, target, coefficient_of(scheduler->ctx, 1), false);
}
