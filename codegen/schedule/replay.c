/* A mirror moves memory across its lines, which costs more than a sum or a thin product does. Where
 * a triangle is made of such steps alone, the other triangle repeats them instead. They are written
 * with the same operations in the same order, so the result is still exactly symmetric. */
#include "codegen/schedule/scheduler.h"

enum { MAX_THIN_INNER = 6, MAX_REPLAYED_STEPS = 4 };

static bool covers(Scheduler *scheduler, Blocks factor, Axis outer, const Step *step) {
    Region needed = region_of_shape(scheduler->ctx, step->inner, step->inner);
    needed.spans[outer] = step->target.region.spans[outer];
    return factor.count == 1 &&
           region_contains(scheduler->ctx, scheduler->facts, factor.items[0].region, needed);
}

static bool is_cheap_twice(Scheduler *scheduler, const Step *step) {
    if (step->kind == STEP_PRODUCT)
        return affine_is_constant(step->inner) && step->inner.constant > 0 &&
               step->inner.constant <= MAX_THIN_INNER &&
               covers(scheduler, step->a, AXIS_ROW, step) &&
               covers(scheduler, step->b, AXIS_COL, step);
    for (int t = 0; t < step->a.count; t++) {
        const Block *term = &step->a.items[t];
        bool is_own = block_is_at(scheduler->ctx, scheduler->facts, term, &step->target);
        if (term->entry || (term->buffer && !is_own && !buffer_is_symmetric(term->buffer)))
            return false;
    }
    return step->kind == STEP_PASS;
}

static bool may_replay(Scheduler *scheduler, Steps steps, const Step *mirror) {
    Context *ctx = scheduler->ctx;
    Region source = region_transpose(ctx, mirror->target.region);
    int writers = 0;
    for (const Step *step = steps.items; step < steps.items + steps.count; step++) {
        if (step == mirror || step->target.buffer != mirror->target.buffer) continue;
        if (step > mirror && step->kind != STEP_MIRROR) continue;
        if (++writers > MAX_REPLAYED_STEPS || !is_cheap_twice(scheduler, step)) return false;
        Region stored =
            region_behind(ctx, step->target.region, rigid_inverse(ctx, step->target.map));
        Region above = region_to(ctx, scheduler->facts, stored, AXIS_DIAGONAL, affine_constant(0));
        Region below =
            region_from(ctx, scheduler->facts, stored, AXIS_DIAGONAL, affine_constant(1));
        if (!region_is_empty(ctx, scheduler->facts, above) ||
            !region_contains(ctx, scheduler->facts, source, below))
            return false;
    }
    return index_map_compare(mirror->target.map, SAME_PLACE) == 0;
}

/* Both triangles load a factor along its long side, which only a temporary can be made to allow. */
static void prepare_factor(Scheduler *scheduler, Step *step, Block *factor, Steps *steps) {
    Context *ctx = scheduler->ctx;
    step->alpha = coefficient_multiply(ctx, step->alpha, factor->coefficient);
    factor->coefficient = coefficient_of(ctx, 1);
    const Operand *operand = factor->buffer ? factor->buffer->operand : NULL;
    if (!operand || operand->is_column) return;
    Step copy = {STEP_PASS, new_temporary(scheduler, factor->region)};
    PUSH(ctx, copy.a, *factor);
    PUSH(ctx, *steps, copy);
    *factor = copy.target;
}

static void make_thin(Scheduler *scheduler, Step *step, Steps *steps) {
    step->kind = STEP_THIN_PRODUCT;
    prepare_factor(scheduler, step, step->a.items, steps);
    prepare_factor(scheduler, step, step->b.items, steps);
}

static Steps replace_mirror(Scheduler *scheduler, Steps steps, const Step *mirror) {
    Context *ctx = scheduler->ctx;
    Steps result = {0};
    for (const Step *next = steps.items; next < steps.items + steps.count; next++) {
        if (next == mirror) continue;
        Step step = *next;
        if (next < mirror && step.target.buffer == mirror->target.buffer) {
            step.has_image = true;
            if (step.kind == STEP_PRODUCT) make_thin(scheduler, &step, &result);
        }
        PUSH(ctx, result, step);
    }
    return result;
}

void replay_for_mirrors(Scheduler *scheduler) {
    Steps *steps = &scheduler->schedule.steps;
    for (int s = 0; s < steps->count; s++)
        if (steps->items[s].kind == STEP_MIRROR && may_replay(scheduler, *steps, &steps->items[s]))
            *steps = replace_mirror(scheduler, *steps, &steps->items[s]);
}
