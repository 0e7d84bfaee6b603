/* What a product may do for the steps around it: take over the copy that starts its sum, and write
 * whole vectors across a diagonal beyond which nothing is lost. */
#include "codegen/schedule/scheduler.h"

#include <string.h>

/* So many steps are searched for a product's neighbours. */
enum { REACH = 12 };

static bool reads_from(Scheduler *scheduler, Step *step, const Block *block) {
    Reads reads = step_reads(scheduler->ctx, step);
    for (int r = 0; r < reads.count; r++)
        if (block_touches(scheduler->ctx, scheduler->facts, reads.items[r], block)) return true;
    return false;
}

static Region stored_region(Context *ctx, const Block *block) {
    return region_behind(ctx, block->region, rigid_inverse(ctx, block->map));
}

static const Step *end_of_reach(const Scheduler *scheduler, const Step *step) {
    Steps steps = scheduler->schedule.steps;
    ptrdiff_t left = steps.items + steps.count - step;
    return step + (left < REACH ? left : REACH);
}

static int diagonal_count(Region region) {
    return region.spans[AXIS_DIAGONAL].from.count + region.spans[AXIS_DIAGONAL].to.count;
}

static bool is_ever_written(Scheduler *scheduler, const Block *block) {
    Steps steps = scheduler->schedule.steps;
    for (const Step *step = steps.items; step < steps.items + steps.count; step++)
        if (step->target.buffer == block->buffer &&
            (step->has_image ||
             block_touches(scheduler->ctx, scheduler->facts, &step->target, block)))
            return true;
    return false;
}

/* The rest of a triangle's rectangle either holds no value, or is about to be mirrored. */
static bool may_spill(Scheduler *scheduler, Step *step) {
    Context *ctx = scheduler->ctx;
    const Facts *facts = scheduler->facts;
    const Buffer *buffer = step->target.buffer;
    if (step->kind != STEP_PRODUCT || diagonal_count(step->target.region) != 1) return false;
    Block beyond = step->target;
    Span band = beyond.region.spans[AXIS_DIAGONAL];
    beyond.region.spans[AXIS_DIAGONAL] = (Span){band.to, band.from};
    Region stored = stored_region(ctx, &beyond);
    Region box = {.spans = {buffer->region.spans[AXIS_ROW], buffer->region.spans[AXIS_COL]}};
    if (diagonal_count(buffer->region) > 1 || !region_contains(ctx, facts, box, stored))
        return false;
    if (!buffer->operand && !is_ever_written(scheduler, &beyond)) return true;
    for (Step *later = step + 1; later < end_of_reach(scheduler, step); later++) {
        if (later->kind == STEP_MIRROR && later->target.buffer == buffer &&
            later->guards.count == 0 &&
            region_contains(ctx, facts, stored_region(ctx, &later->target), stored))
            return true;
        if (reads_from(scheduler, later, &beyond) ||
            block_touches(ctx, facts, &later->target, &beyond))
            return false;
    }
    return false;
}

/* Of an input, any entry of whose array may be read. */
static bool is_plain_copy(const Step *step) {
    const Block *from = step->a.items;
    if (step->kind != STEP_PASS || step->a.count != 1 || step->has_image ||
        step->guards.count > 0 || from->bracket || !from->buffer ||
        !coefficient_is(from->coefficient, 1))
        return false;
    const Operand *operand = from->buffer->operand;
    return operand && operand->access == ACCESS_IN && map_is_rigid(from->map) &&
           (operand->structure.kind == STRUCTURE_GENERAL || buffer_is_symmetric(from->buffer));
}

/* The next step to touch the copy's buffer, if it is a product that adds to just that copy. */
static Step *next_addition(Scheduler *scheduler, Step *copy) {
    const Block *target = &copy->target;
    for (Step *later = copy + 1; later < end_of_reach(scheduler, copy); later++) {
        if (reads_from(scheduler, later, target)) return NULL;
        if (later->target.buffer != target->buffer) continue;
        bool adds = later->kind == STEP_PRODUCT && coefficient_is(later->beta, 1) &&
                    later->guards.count == 0 && later->packing.count == 0 &&
                    index_map_compare(later->target.map, target->map) == 0 &&
                    region_compare(later->target.region, target->region) == 0;
        return adds ? later : NULL;
    }
    return NULL;
}

void find_fusions(Scheduler *scheduler) {
    Steps steps = scheduler->schedule.steps;
    for (int s = steps.count - 1; s >= 0; s--) {
        Step copy = steps.items[s];
        Step *product = is_plain_copy(&copy) ? next_addition(scheduler, &steps.items[s]) : NULL;
        if (!product) continue;
        memmove(&steps.items[s], &steps.items[s + 1],
                (product - 1 - &steps.items[s]) * sizeof copy);
        copy.is_addend = true;
        product[-1] = copy;
    }
    for (int s = 0; s < steps.count; s++)
        steps.items[s].may_spill = may_spill(scheduler, &steps.items[s]);
}
