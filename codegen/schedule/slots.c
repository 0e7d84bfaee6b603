/* Temporaries whose lives do not overlap share a slot. Those that the facts keep small go on
 * the stack. */
#include "codegen/schedule/scheduler.h"

/* The stack allowance, in entries: for one temporary, and for all. */
enum { MAX_STACK_BUFFER = 64 * 64, MAX_STACK_TOTAL = 2 * MAX_STACK_BUFFER };

typedef struct {
    Scheduler *scheduler;
    int *last_use;        /* by Buffer.number */
    LIST(int) free_after; /* by slot */
    int64_t stack_total;
} Allocator;

typedef LIST(Buffer *) Buffers;

static Buffers temporaries_of(Context *ctx, Step *step) {
    Buffers all = {0}, temporaries = {0};
    Reads reads = step_reads(ctx, step);
    PUSH(ctx, all, step->target.buffer);
    if (step->factors) PUSH(ctx, all, step->factors->pivots);
    for (int r = 0; r < step->readings.count; r++) PUSH(ctx, all, step->readings.items[r].pivots);
    for (int r = 0; r < reads.count; r++) PUSH(ctx, all, reads.items[r]->buffer);
    for (int b = 0; b < all.count; b++)
        if (all.items[b] && !all.items[b]->operand && !all.items[b]->is_panel)
            PUSH(ctx, temporaries, all.items[b]);
    return temporaries;
}

/* A bound on the length for all sizes, or -1 if there is no small one. */
static int64_t small_length(Scheduler *scheduler, Span span) {
    int64_t least = -1, most;
    for (int f = 0; f < span.from.count; f++) {
        for (int t = 0; t < span.to.count; t++) {
            Affine length = affine_subtract(scheduler->ctx, span.to.items[t], span.from.items[f]);
            if (facts_maximum(scheduler->ctx, scheduler->facts, length, &most) &&
                most <= MAX_STACK_BUFFER && (least < 0 || most < least))
                least = most > 0 ? most : 1;
        }
    }
    return least;
}

int64_t stack_entries(Scheduler *scheduler, const Buffer *buffer) {
    int64_t rows = small_length(scheduler, buffer->region.spans[AXIS_ROW]);
    int64_t cols = small_length(scheduler, buffer->region.spans[AXIS_COL]);
    return rows > 0 && cols > 0 && rows * cols <= MAX_STACK_BUFFER ? rows * cols : 0;
}

/* Starts each line on a vector's boundary, and returns the entries that it then takes. The lines of
 * a band lie closer than they are long. */
static int64_t pad_lines(Scheduler *scheduler, Buffer *buffer, int64_t entries) {
    enum { VECTOR_BYTES = 32 };
    int64_t unit = VECTOR_BYTES / real_bytes(scheduler->planner->estimator.emitter.options->type);
    int64_t length = small_length(scheduler, buffer->region.spans[buffer->inner_axis]);
    Span band = buffer->region.spans[AXIS_DIAGONAL];
    if (length < unit || length == entries || buffer->is_constant ||
        (band.from.count > 0 && band.to.count > 0))
        return entries;
    buffer->padded_line = (length + unit - 1) / unit * unit;
    return entries / length * buffer->padded_line;
}

static double typical_area(Scheduler *scheduler, const Buffer *buffer) {
    Region box = {.spans = {buffer->region.spans[AXIS_ROW], buffer->region.spans[AXIS_COL]}};
    return region_area(scheduler->ctx, box, &scheduler->planner->samples.items[0]);
}

/* The free slot of the same kind whose first buffer is nearest in size, or -1. */
static int best_free_slot(Allocator *allocator, const Buffer *buffer, int step, bool on_stack) {
    Scheduler *scheduler = allocator->scheduler;
    double area = typical_area(scheduler, buffer), least = 0;
    int best = -1;
    for (int s = 0; s < allocator->free_after.count; s++) {
        const Slot *slot = &scheduler->schedule.slots.items[s];
        if (allocator->free_after.items[s] >= step || (slot->stack_entries > 0) != on_stack ||
            slot->buffers.items[0]->is_pivots != buffer->is_pivots)
            continue;
        double gap = typical_area(scheduler, slot->buffers.items[0]) - area;
        if (best >= 0 && gap * gap >= least) continue;
        best = s;
        least = gap * gap;
    }
    return best;
}

static void assign(Allocator *allocator, Buffer *buffer, int step) {
    Scheduler *scheduler = allocator->scheduler;
    int64_t entries = stack_entries(scheduler, buffer);
    if (entries > 0) entries = pad_lines(scheduler, buffer, entries);
    buffer->slot = best_free_slot(allocator, buffer, step, entries > 0);
    int64_t held =
        buffer->slot < 0 ? 0 : scheduler->schedule.slots.items[buffer->slot].stack_entries;
    if (allocator->stack_total + entries - held > MAX_STACK_TOTAL) {
        entries = buffer->padded_line = 0;
        buffer->slot = best_free_slot(allocator, buffer, step, false);
    }
    if (buffer->slot < 0) {
        buffer->slot = allocator->free_after.count;
        PUSH(scheduler->ctx, scheduler->schedule.slots, (Slot){0});
        PUSH(scheduler->ctx, allocator->free_after, 0);
    }
    Slot *slot = &scheduler->schedule.slots.items[buffer->slot];
    PUSH(scheduler->ctx, slot->buffers, buffer);
    allocator->free_after.items[buffer->slot] = allocator->last_use[buffer->number];
    if (entries <= slot->stack_entries) return;
    allocator->stack_total += entries - slot->stack_entries;
    slot->stack_entries = entries;
}

void assign_slots(Scheduler *scheduler) {
    Context *ctx = scheduler->ctx;
    Schedule *schedule = &scheduler->schedule;
    Allocator allocator = {scheduler, NEW_ARRAY(ctx, int, schedule->temporaries.count)};
    Buffers *used = NEW_ARRAY(ctx, Buffers, schedule->steps.count);
    for (int s = 0; s < schedule->steps.count; s++) {
        used[s] = temporaries_of(ctx, &schedule->steps.items[s]);
        for (int b = 0; b < used[s].count; b++) {
            allocator.last_use[used[s].items[b]->number] = s;
            used[s].items[b]->slot = -1;
        }
    }
    /* Numbered afresh, in the order of their first use. */
    schedule->temporaries.count = 0;
    for (int s = 0; s < schedule->steps.count; s++) {
        for (int b = 0; b < used[s].count; b++) {
            Buffer *buffer = used[s].items[b];
            if (buffer->slot >= 0) continue;
            buffer->slot = 0;
            if (!buffer->is_constant) assign(&allocator, buffer, s);
            buffer->number = schedule->temporaries.count;
            PUSH(ctx, schedule->temporaries, buffer);
        }
    }
}
