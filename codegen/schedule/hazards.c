/* Makes updates in place safe. If need be, the steps that write inout operands go after all others;
 * what they would then still read too late is copied first. */
#include "codegen/schedule/scheduler.h"

static bool is_overwritten(Scheduler *scheduler, const Block *read, Blocks written) {
    if (!buffer_is_inout(read->buffer)) return false;
    for (int w = 0; w < written.count; w++)
        if (block_touches(scheduler->ctx, scheduler->facts, read, &written.items[w])) return true;
    return false;
}

static void note_writes(Scheduler *scheduler, const Step *step, Blocks *written) {
    Blocks own = step_writes(scheduler, step);
    for (int w = 0; w < own.count; w++) PUSH(scheduler->ctx, *written, own.items[w]);
}

static bool must_precede(Scheduler *scheduler, Step *step, Blocks written) {
    if (written.count > 0 && step->kind == STEP_FACTOR) return true;
    Reads reads = step_reads(scheduler->ctx, step);
    for (int r = 0; r < reads.count; r++)
        if (is_overwritten(scheduler, reads.items[r], written)) return true;
    return false;
}

/* Nothing reads what such a step writes, so it can always wait. */
static void delay_inout_steps(Scheduler *scheduler) {
    Steps steps = scheduler->schedule.steps, delayed = {0};
    Blocks written = {0};
    bool is_needed = false;
    for (int s = 0; s < steps.count && !is_needed; s++) {
        is_needed = must_precede(scheduler, &steps.items[s], written);
        if (buffer_is_inout(steps.items[s].target.buffer))
            note_writes(scheduler, &steps.items[s], &written);
    }
    if (!is_needed) return;
    for (int s = 0; s < steps.count; s++)
        if (!buffer_is_inout(steps.items[s].target.buffer))
            PUSH(scheduler->ctx, delayed, steps.items[s]);
    int first = delayed.count;
    for (int s = 0; s < steps.count; s++)
        if (buffer_is_inout(steps.items[s].target.buffer))
            PUSH(scheduler->ctx, delayed, steps.items[s]);
    order_updates(scheduler, (Steps){delayed.items + first, delayed.count - first});
    scheduler->schedule.steps = delayed;
}

static bool is_among(const Block *block, Blocks blocks) {
    for (int t = 0; t < blocks.count; t++)
        if (block == &blocks.items[t]) return true;
    return false;
}

bool is_read_entrywise(const Step *step, const Block *read) {
    return (step->kind == STEP_PASS || step->kind == STEP_SWEEP || step->kind == STEP_SCALE) &&
           is_among(read, step->a);
}

/* What is written ends with the step's own target, and it may read each entry just before it writes
 * it. */
static bool is_read_too_late(Scheduler *scheduler, const Step *step, const Block *read,
                             Blocks written) {
    if (is_read_entrywise(step, read) &&
        block_is_at(scheduler->ctx, scheduler->facts, read, &step->target))
        written.count--;
    return is_overwritten(scheduler, read, written);
}

/* Adds a step to the copies, unless they hold the same entries already. */
static void read_from_copy(Scheduler *scheduler, Block *read, Steps *copies) {
    Context *ctx = scheduler->ctx;
    bool is_rigid = map_is_rigid(read->map);
    IndexMap map = is_rigid ? read->map : SAME_PLACE; /* from the reader to the copy */
    Block source = block_through(ctx, *read, rigid_inverse(ctx, map));
    source.coefficient = coefficient_of(ctx, 1);
    source.bracket = NULL;
    int c = 0;
    for (; c < copies->count; c++) {
        const Block *copied = copies->items[c].a.items;
        if (copied->buffer == source.buffer && index_map_compare(copied->map, source.map) == 0 &&
            region_contains(ctx, scheduler->facts, copied->region, source.region))
            break;
    }
    if (c == copies->count) {
        Step copy = {STEP_PASS, new_temporary(scheduler, source.region)};
        PUSH(ctx, copy.a, source);
        PUSH(ctx, *copies, copy);
    }
    read->buffer = copies->items[c].target.buffer;
    read->map = map;
}

/* A symmetric operand may still hold the entries across its diagonal, but to load vectors from
 * there would cost more than a copy. */
static void protect_reads(Scheduler *scheduler, Step *step, Blocks written, Steps *copies) {
    Reads reads = step_reads(scheduler->ctx, step);
    for (int r = 0; r < reads.count; r++) {
        Block *read = reads.items[r], mirrored = *read;
        if (!is_read_too_late(scheduler, step, read, written)) continue;
        if (step_is_shift(step) &&
            !is_overwritten(scheduler, read, (Blocks){written.items, written.count - 1})) {
            step->kind = STEP_MOVE;
            return;
        }
        mirrored.map = index_map_compose(scheduler->ctx, MIRRORED_PLACE, read->map);
        bool may_turn =
            step->kind != STEP_PRODUCT || !is_among(read, loaded_factor(scheduler->ctx, step));
        if (may_turn && buffer_is_symmetric(read->buffer) &&
            !is_overwritten(scheduler, &mirrored, written))
            *read = mirrored;
        else
            read_from_copy(scheduler, read, copies);
    }
}

void remove_hazards(Scheduler *scheduler) {
    Context *ctx = scheduler->ctx;
    delay_inout_steps(scheduler);
    Steps steps = scheduler->schedule.steps, copies = {0}, safe = {0};
    Blocks written = {0};
    int first_writer = steps.count;
    for (int s = 0; s < steps.count; s++) {
        if (!buffer_is_inout(steps.items[s].target.buffer)) continue;
        if (written.count == 0) first_writer = s;
        note_writes(scheduler, &steps.items[s], &written);
        protect_reads(scheduler, &steps.items[s], written, &copies);
    }
    for (int s = 0; s < steps.count; s++) {
        for (int c = 0; s == first_writer && c < copies.count; c++)
            PUSH(ctx, safe, copies.items[c]);
        PUSH(ctx, safe, steps.items[s]);
    }
    scheduler->schedule.steps = safe;
}
