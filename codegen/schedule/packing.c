/* A large sum that only one product reads needs no temporary: the passes that form it become part
 * of that product, which runs them on a panel at a time. */
#include "codegen/schedule/scheduler.h"

static bool reads(Context *ctx, Step *step, const Buffer *buffer) {
    Reads all = step_reads(ctx, step);
    for (int r = 0; r < all.count; r++)
        if (buffer && all.items[r]->buffer == buffer) return true;
    return false;
}

static bool is_dense_factor(Scheduler *scheduler, const Step *product, Blocks factor, Axis outer) {
    Region needed = region_of_shape(scheduler->ctx, product->inner, product->inner);
    needed.spans[outer] = product->target.region.spans[outer];
    return factor.count == 1 && region_is_rectangle(factor.items->region) &&
           region_contains(scheduler->ctx, scheduler->facts, factor.items->region, needed);
}

/* A vector is small beside the matrix that it meets. */
static bool is_large_temporary(Scheduler *scheduler, Block factor) {
    Affine only;
    return factor.buffer && !factor.buffer->operand && !factor.buffer->is_panel &&
           map_is_rigid(factor.map) && stack_entries(scheduler, factor.buffer) == 0 &&
           !span_is_single(scheduler->ctx, factor.region.spans[AXIS_ROW], &only) &&
           !span_is_single(scheduler->ctx, factor.region.spans[AXIS_COL], &only);
}

/* Whether only passes fill the buffer, from what stays as it is until the product is done. */
static bool is_sum_for(Context *ctx, Steps steps, const Step *product, const Buffer *buffer) {
    bool computes = false;
    for (Step *step = steps.items; step < steps.items + steps.count; step++) {
        if (step != product && reads(ctx, step, buffer)) return false;
        if (step->target.buffer != buffer) continue;
        if (step->kind != STEP_PASS || step->has_image || step->readings.count > 0) return false;
        for (const Step *later = step + 1; later <= product; later++)
            if (reads(ctx, step, later->target.buffer)) return false;
        computes = computes || step->a.count > 1 ||
                   (step->a.count == 1 && !coefficient_is_sign(step->a.items->coefficient));
    }
    return computes;
}

void pack_sums(Scheduler *scheduler) {
    Context *ctx = scheduler->ctx;
    Steps steps = scheduler->schedule.steps, rest = {0};
    for (Step *step = steps.items; step < steps.items + steps.count; step++) {
        if (step->kind != STEP_PRODUCT || !is_dense_factor(scheduler, step, step->a, AXIS_ROW) ||
            !is_dense_factor(scheduler, step, step->b, AXIS_COL))
            continue;
        for (int side = 0; side < 2; side++) {
            Block factor = (side == 0 ? step->a : step->b).items[0];
            if (!is_large_temporary(scheduler, factor) ||
                !is_sum_for(ctx, steps, step, factor.buffer))
                continue;
            factor.buffer->is_panel = true;
            factor.buffer->number = side;
            for (const Step *pass = steps.items; pass < step; pass++)
                if (pass->target.buffer == factor.buffer) PUSH(ctx, step->packing, *pass);
        }
    }
    for (const Step *step = steps.items; step < steps.items + steps.count; step++)
        if (!step->target.buffer || !step->target.buffer->is_panel) PUSH(ctx, rest, *step);
    scheduler->schedule.steps = rest;
}
