/* Entry-wise sums. Each overlap in the reduction of a sum's hybrid form is a pass, which is empty
 * at run time if the cuts fall otherwise. Where those are too many, a sweep reduces at run time. */
#include "codegen/schedule/scheduler.h"
#include "symbolic/hybrid/refinement.h"

#include <limits.h>

enum { MAX_PASSES = 20, MAX_PASSES_WITH_BOUND_SIZES = 96, MAX_FUSED_BLOCKS = 16 };

static bool find_overlaps(Scheduler *scheduler, Region frame, Blocks blocks, Overlaps *overlaps) {
    Context *ctx = scheduler->ctx;
    int most =
        scheduler->planner->kernel->sizes.count > 0 ? MAX_PASSES : MAX_PASSES_WITH_BOUND_SIZES;
    Regions regions = {0};
    for (int b = 0; b < blocks.count; b++) PUSH(ctx, regions, blocks.items[b].region);
    RegionLayers layers = {0};
    if (!layers_of_regions(ctx, scheduler->facts, regions, most, &layers)) return false;
    Refinement refinement = refinement_of(ctx, scheduler->facts, frame, layers);
    return refinement_reduce(ctx, scheduler->facts, &refinement,
                             (ReductionLimits){most, MAX_FUSED_BLOCKS, INT_MAX}, overlaps);
}

static void add_pass(Scheduler *scheduler, Block target, const Block *blocks, Overlap overlap) {
    Context *ctx = scheduler->ctx;
    target.region = region_simplify(ctx, scheduler->facts, overlap.region);
    Step step = {STEP_PASS, target};
    for (int a = 0; a < overlap.arguments.count; a++) {
        Block block = blocks[overlap.arguments.members[a].element];
        block.region = target.region;
        PUSH(ctx, step.a, block);
    }
    bool stays = step.a.count == 1 && !step.a.items[0].bracket &&
                 coefficient_is(step.a.items[0].coefficient, 1) &&
                 block_is_at(ctx, scheduler->facts, &step.a.items[0], &target);
    if (!stays) add_step(scheduler, step);
}

static Blocks blocks_inside(Scheduler *scheduler, Blocks blocks, Region frame) {
    Context *ctx = scheduler->ctx;
    Blocks inside = {NEW_ARRAY(ctx, Block, blocks.count), 0, blocks.count};
    for (int b = 0; b < blocks.count; b++) {
        Block block = blocks.items[b];
        block.region = region_intersect(ctx, scheduler->facts, block.region, frame);
        if (!region_is_empty(ctx, scheduler->facts, block.region)) PUSH(ctx, inside, block);
    }
    return inside;
}

/* A sweep knows neither formulas, brackets nor divisions, so passes come before it. */
static Blocks plain_blocks(Scheduler *scheduler, Region frame, Blocks blocks) {
    Blocks plain = {0}, inside;
    for (int b = 0, end; b < blocks.count; b = end) {
        Block block = blocks.items[b];
        end = bracket_end(scheduler->ctx, blocks, b, &inside);
        if (block.bracket) {
            Coefficient coefficient = block.bracket->coefficient;
            block = new_temporary(scheduler, end == b + 1 ? block.region : frame);
            add_passes(scheduler, block, inside);
            block.coefficient = coefficient;
        }
        if (block.entry || block.coefficient.divisors.count > 0)
            block = block_copy(scheduler, block);
        PUSH(scheduler->ctx, plain, block);
    }
    return plain;
}

void add_passes(Scheduler *scheduler, Block target, Blocks blocks) {
    if (region_is_empty(scheduler->ctx, scheduler->facts, target.region)) return;
    blocks = blocks_inside(scheduler, blocks, target.region);
    Overlaps overlaps;
    if (find_overlaps(scheduler, target.region, blocks, &overlaps)) {
        for (int o = 0; o < overlaps.count; o++)
            add_pass(scheduler, target, blocks.items, overlaps.items[o]);
        return;
    }
    add_step(scheduler, (Step){STEP_SWEEP, target, plain_blocks(scheduler, target.region, blocks)});
}

Block block_copy(Scheduler *scheduler, Block block) {
    Block copy = new_temporary(scheduler, block.region);
    add_pass(scheduler, copy, &block, (Overlap){block.region, hybrid_single(scheduler->ctx, 0)});
    return copy;
}
