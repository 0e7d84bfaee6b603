/* A temporary that is copied to or from another buffer may lie in that buffer, its host, as long as
 * neither needs an entry that the other has overwritten. The copies between them then go. */
#include "codegen/schedule/scheduler.h"

enum { MAX_STEPS = 256, MAX_LOST_REGIONS = 24 };
typedef enum { GUEST, HOST } Party;

typedef struct {
    Scheduler *scheduler;
    Buffer *guest, *host;
    IndexMap map;    /* from the guest's places to the host's */
    Regions lost[2]; /* by Party, in the host's places: where memory holds the other's entries */
    bool has_written[2];
} Sharing;

static bool takes_part(const Sharing *sharing, const Block *block) {
    return block->buffer == sharing->guest || block->buffer == sharing->host;
}

static Party party_of(const Sharing *sharing, const Block *block) {
    return block->buffer == sharing->guest ? GUEST : HOST;
}

static Block hosted(const Sharing *sharing, Block block) {
    if (block.buffer != sharing->guest) return block;
    block.buffer = sharing->host;
    block.map = index_map_compose(sharing->scheduler->ctx, sharing->map, block.map);
    return block;
}

/* Whether the step would copy entries onto themselves. */
static bool is_idle(const Sharing *sharing, const Step *step) {
    Context *ctx = sharing->scheduler->ctx;
    if (!step_is_copy(step) || !takes_part(sharing, &step->target) ||
        !takes_part(sharing, step->a.items) || step->a.items->buffer == step->target.buffer)
        return false;
    Block to = hosted(sharing, step->target), from = hosted(sharing, step->a.items[0]);
    bool is_either_side = buffer_is_inout(sharing->host) && buffer_is_symmetric(sharing->host) &&
                          !sharing->has_written[GUEST] && !sharing->has_written[HOST];
    if (index_map_compare(to.map, from.map) == 0) return is_either_side || !step->has_image;
    return is_either_side &&
           index_map_compare(to.map, index_map_compose(ctx, MIRRORED_PLACE, from.map)) == 0;
}

static bool is_lost(const Sharing *sharing, const Block *read) {
    const Scheduler *scheduler = sharing->scheduler;
    if (!takes_part(sharing, read)) return false;
    Regions lost = sharing->lost[party_of(sharing, read)];
    Block block = hosted(sharing, *read);
    for (int r = 0; r < lost.count; r++)
        if (block_touches(scheduler->ctx, scheduler->facts, &block,
                          &(Block){sharing->host, SAME_PLACE, lost.items[r]}))
            return true;
    return false;
}

/* Whether the step would overwrite what it is still to read from the other party. */
static bool clashes(const Sharing *sharing, const Step *step, const Block *read, Block written) {
    const Scheduler *scheduler = sharing->scheduler;
    if (!takes_part(sharing, read) || read->buffer == written.buffer) return false;
    Block from = hosted(sharing, *read), to = hosted(sharing, written);
    if (is_read_entrywise(step, read) && !step->has_image &&
        block_is_at(scheduler->ctx, scheduler->facts, &from, &to))
        return false;
    return block_touches(scheduler->ctx, scheduler->facts, &from, &to);
}

static void note_write(Sharing *sharing, Block written, bool changes) {
    Context *ctx = sharing->scheduler->ctx;
    Party party = party_of(sharing, &written);
    Block block = hosted(sharing, written);
    Region region = region_behind(ctx, block.region, rigid_inverse(ctx, block.map));
    Regions still = {0};
    for (int r = 0; r < sharing->lost[party].count; r++)
        region_subtract(ctx, sharing->scheduler->facts, sharing->lost[party].items[r], region,
                        &still);
    sharing->lost[party] = still;
    if (!changes) return;
    PUSH(ctx, sharing->lost[party == GUEST ? HOST : GUEST], region);
    sharing->has_written[party] = true;
}

/* Some steps count on where in its buffer their target lies, or on its being a temporary. */
static bool may_move(const Sharing *sharing, const Step *step) {
    if (step->kind == STEP_ENTRIES || step->kind == STEP_CONSTANTS) return false;
    if (step->kind == STEP_FACTOR && sharing->host->operand) return false;
    return !(step->has_image || step->kind == STEP_FACTOR) ||
           index_map_compare(sharing->map, SAME_PLACE) == 0;
}

/* False if sharing would change what the step does. */
static bool follow(Sharing *sharing, Step *step) {
    Context *ctx = sharing->scheduler->ctx;
    if (step->kind == STEP_FACTOR && buffer_is_inout(sharing->host) && sharing->has_written[GUEST])
        return false;
    Reads reads = step_reads(ctx, step);
    for (int r = 0; r < reads.count; r++)
        if (is_lost(sharing, reads.items[r])) return false;
    if (!takes_part(sharing, &step->target)) return true;
    if (step->guards.count > 0 ||
        (step->target.buffer == sharing->guest && !may_move(sharing, step)))
        return false;
    Blocks kept = step_own_reads(sharing->scheduler, step);
    for (int k = 0; k < kept.count; k++)
        if (is_lost(sharing, &kept.items[k])) return false;
    bool changes = !is_idle(sharing, step);
    Blocks written = step_writes(sharing->scheduler, step);
    for (int w = 0; w < written.count; w++) {
        for (int r = 0; changes && r < reads.count; r++)
            if (clashes(sharing, step, reads.items[r], written.items[w])) return false;
        note_write(sharing, written.items[w], changes);
    }
    return sharing->lost[GUEST].count + sharing->lost[HOST].count <= MAX_LOST_REGIONS;
}

static Axis contiguous_axis(Context *ctx, const Buffer *buffer) {
    Affine only;
    if (span_is_single(ctx, buffer->region.spans[AXIS_COL], &only)) return AXIS_ROW;
    return !buffer->operand && span_is_single(ctx, buffer->region.spans[AXIS_ROW], &only)
               ? AXIS_COL
               : buffer->inner_axis;
}

/* A copy that turns its matrix was worth it to orient_buffers. */
static bool fits(const Sharing *sharing) {
    Context *ctx = sharing->scheduler->ctx;
    const Buffer *guest = sharing->guest, *host = sharing->host;
    if (guest == host || guest->operand || guest->is_constant || host->is_constant ||
        (host->operand && host->operand->access == ACCESS_IN))
        return false;
    return (contiguous_axis(ctx, guest) == contiguous_axis(ctx, host)) ==
               index_map_is_block(sharing->map) &&
           region_contains(ctx, sharing->scheduler->facts,
                           region_behind(ctx, host->region, sharing->map), guest->region);
}

static void move_in(const Sharing *sharing, const bool *goes) {
    Context *ctx = sharing->scheduler->ctx;
    Schedule *schedule = &sharing->scheduler->schedule;
    int kept = 0;
    for (int s = 0; s < schedule->steps.count; s++) {
        Step step = schedule->steps.items[s];
        if (goes[s]) continue;
        Reads reads = step_reads(ctx, &step);
        for (int r = 0; r < reads.count; r++) *reads.items[r] = hosted(sharing, *reads.items[r]);
        step.target = hosted(sharing, step.target);
        schedule->steps.items[kept++] = step;
    }
    schedule->steps.count = kept;
    schedule->temporaries.count--;
    for (int t = sharing->guest->number; t < schedule->temporaries.count; t++) {
        schedule->temporaries.items[t] = schedule->temporaries.items[t + 1];
        schedule->temporaries.items[t]->number = t;
    }
}

/* The blocks are the two sides of a copy. */
static bool coalesce(Scheduler *scheduler, Block guest, Block host) {
    Context *ctx = scheduler->ctx;
    Steps steps = scheduler->schedule.steps;
    Sharing sharing = {scheduler, guest.buffer, host.buffer,
                       index_map_compose(ctx, host.map, rigid_inverse(ctx, guest.map))};
    if (!fits(&sharing)) return false;
    bool *goes = NEW_ARRAY(ctx, bool, steps.count);
    for (int s = 0; s < steps.count; s++) {
        goes[s] = is_idle(&sharing, &steps.items[s]);
        if (!follow(&sharing, &steps.items[s])) return false;
    }
    if (host.buffer->operand && sharing.lost[HOST].count > 0) return false;
    move_in(&sharing, goes);
    return true;
}

void coalesce_buffers(Scheduler *scheduler) {
    const Steps *steps = &scheduler->schedule.steps;
    for (int s = steps->count - 1; s >= 0 && steps->count <= MAX_STEPS; s--) {
        if (s >= steps->count || !step_is_copy(&steps->items[s])) continue;
        Block to = steps->items[s].target, from = steps->items[s].a.items[0];
        if (!coalesce(scheduler, to, from)) coalesce(scheduler, from, to);
    }
}
