/* Blocks of an inout operand that only move need no copy: both triangles of a symmetric one move
 * along their own lines, and each step goes before those that overwrite what it reads. */
#include "codegen/schedule/scheduler.h"

#include <string.h>

/* More steps than this keep their order, as every pair of them is compared. */
enum { MAX_ORDERED_STEPS = 48 };

bool step_is_shift(const Step *step) {
    const Block *from = step->a.items;
    return step_is_copy(step) && !step->has_image && from->buffer == step->target.buffer &&
           index_map_is_block(from->map) == index_map_is_block(step->target.map) &&
           !region_has_antidiagonal(step->target.region);
}

static bool any_touches(const Scheduler *scheduler, const Block *reader, Blocks written) {
    for (int w = 0; w < written.count; w++)
        if (block_touches(scheduler->ctx, scheduler->facts, reader, &written.items[w])) return true;
    return false;
}

/* NULL unless one pass alone, a move or a clearing, writes what the mirror reads. */
static Step *sole_source(Scheduler *scheduler, const Step *mirror) {
    Steps steps = scheduler->schedule.steps;
    Block source = step_own_reads(scheduler, mirror).items[0];
    Step *found = NULL;
    for (Step *step = steps.items; step < mirror; step++) {
        if (!block_touches(scheduler->ctx, scheduler->facts, &source, &step->target)) continue;
        bool is_plain = (step->kind == STEP_PASS && step->a.count == 0) ||
                        (step_is_copy(step) && step->a.items->buffer == source.buffer);
        if (found || !is_plain) return NULL;
        found = step;
    }
    return found;
}

/* The same pass in the places of its buffer, reading along the lines that it writes. */
static Step upright(Context *ctx, Step pass) {
    IndexMap inverse = rigid_inverse(ctx, pass.target.map);
    pass.target = block_through(ctx, pass.target, inverse);
    pass.a = blocks_through(ctx, pass.a, inverse);
    if (pass.a.count > 0 && !index_map_is_block(pass.a.items->map))
        pass.a.items->map = index_map_compose(ctx, MIRRORED_PLACE, pass.a.items->map);
    return pass;
}

static Step with_region(Context *ctx, Step pass, Region region) {
    pass.target.region = region;
    pass.a = blocks_through(ctx, pass.a, SAME_PLACE);
    if (pass.a.count > 0) pass.a.items->region = region;
    return pass;
}

/* Makes the mirror a pass like its source, which takes over the rest of its own rectangle if it
 * can. True if that leaves the mirror nothing. */
static bool unfold(Scheduler *scheduler, Step *source, Step *mirror) {
    Context *ctx = scheduler->ctx;
    const Facts *facts = scheduler->facts;
    Step below = upright(ctx, *source);
    Region above = mirror->target.region, whole = below.target.region;
    if (!region_contains(ctx, facts, whole, region_transpose(ctx, above))) return false;
    Step image = with_region(ctx, below, region_transpose(ctx, above));
    image.target.map = MIRRORED_PLACE;
    *source = below;
    *mirror = upright(ctx, image);
    if (below.a.count > 0 && index_map_compare(below.a.items->map, mirror->a.items->map) != 0)
        return false;
    whole.spans[AXIS_DIAGONAL] = (Span){0};
    Regions gained = {0}, left = {0};
    region_subtract(ctx, facts, whole, below.target.region, &gained);
    region_subtract(ctx, facts, above, whole, &left);
    if (gained.count != 1 || !region_contains(ctx, facts, above, gained.items[0]) || left.count > 1)
        return false;
    *source = with_region(ctx, below, whole);
    if (left.count == 0) return true;
    *mirror = with_region(ctx, *mirror, region_simplify(ctx, facts, left.items[0]));
    return false;
}

void unfold_mirrors(Scheduler *scheduler) {
    Steps *steps = &scheduler->schedule.steps;
    for (Step *step = steps->items; step < steps->items + steps->count; step++) {
        bool may_unfold = step->kind == STEP_MIRROR && buffer_is_inout(step->target.buffer) &&
                          buffer_is_symmetric(step->target.buffer) &&
                          index_map_compare(step->target.map, SAME_PLACE) == 0;
        Step *source = may_unfold ? sole_source(scheduler, step) : NULL;
        if (!source || !unfold(scheduler, source, step)) continue;
        steps->count--;
        memmove(step, step + 1, (size_t)(steps->items + steps->count - step) * sizeof(Step));
        step--;
    }
}

/* Whether one of them builds on, or replaces, what the other writes. */
static bool keep_their_order(Scheduler *scheduler, const Step *first, const Step *second) {
    Blocks writes = step_writes(scheduler, second), reads = step_own_reads(scheduler, second);
    Blocks earlier = step_writes(scheduler, first), needed = step_own_reads(scheduler, first);
    for (int w = 0; w < writes.count; w++)
        if (any_touches(scheduler, &writes.items[w], earlier) ||
            any_touches(scheduler, &writes.items[w], needed))
            return true;
    for (int r = 0; r < reads.count; r++)
        if (any_touches(scheduler, &reads.items[r], earlier)) return true;
    return false;
}

static bool overwrites_input(Scheduler *scheduler, const Step *writer, Step *reader) {
    Reads reads = step_reads(scheduler->ctx, reader);
    Blocks written = step_writes(scheduler, writer);
    for (int r = 0; r < reads.count; r++)
        if (any_touches(scheduler, reads.items[r], written)) return true;
    return false;
}

/* Of those not yet placed, the first that waits for none; in a circle, just the first. */
static int next_step(const bool *waits, const bool *is_placed, int count) {
    int first = -1;
    for (int s = 0; s < count; s++) {
        if (is_placed[s]) continue;
        int other = 0;
        while (other < count && (is_placed[other] || !waits[s * count + other])) other++;
        if (other == count) return s;
        if (first < 0) first = s;
    }
    return first;
}

void order_updates(Scheduler *scheduler, Steps updates) {
    Context *ctx = scheduler->ctx;
    int count = updates.count;
    if (count > MAX_ORDERED_STEPS) return;
    Step *given = NEW_ARRAY(ctx, Step, count);
    bool *waits = NEW_ARRAY(ctx, bool, count *count), *is_placed = NEW_ARRAY(ctx, bool, count);
    for (int s = 0; s < count; s++) given[s] = updates.items[s];
    for (int s = 0; s < count; s++)
        for (int t = 0; t < count; t++)
            waits[s * count + t] =
                t != s && (overwrites_input(scheduler, &given[s], &given[t]) ||
                           (t < s && keep_their_order(scheduler, &given[t], &given[s])));
    for (int s = 0; s < count; s++) {
        int next = next_step(waits, is_placed, count);
        is_placed[next] = true;
        updates.items[s] = given[next];
    }
}
