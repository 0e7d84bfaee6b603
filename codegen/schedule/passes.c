/* Entry-wise sums. The target is cut into cells, each the intersection of some blocks, which is
 * empty at run time if their cuts fall otherwise. Where that would give too many, a sweep finds the
 * cells at run time instead. */
#include "codegen/schedule/scheduler.h"

enum { MAX_CELLS = 20, MAX_CELLS_WITH_BOUND_SIZES = 96, MAX_FUSED_BLOCKS = 16 };

typedef struct {
    Region region;
    Blocks blocks;
} Cell;
typedef LIST(Cell) Cells;

static void split_cell(Scheduler *scheduler, Cell cell, Block block, Cells *cells) {
    Context *ctx = scheduler->ctx;
    Regions outside = {0};
    region_subtract(ctx, scheduler->facts, cell.region, block.region, &outside);
    Cell inside = {region_intersect(ctx, scheduler->facts, cell.region, block.region)};
    if (!region_is_empty(ctx, scheduler->facts, inside.region)) {
        for (int t = 0; t < cell.blocks.count; t++) PUSH(ctx, inside.blocks, cell.blocks.items[t]);
        PUSH(ctx, inside.blocks, block);
        PUSH(ctx, *cells, inside);
    }
    for (int o = 0; o < outside.count; o++)
        PUSH(ctx, *cells, (Cell){outside.items[o], cell.blocks});
}

static bool find_cells(Scheduler *scheduler, Region region, Blocks blocks, Cells *cells) {
    int most = scheduler->planner->kernel->sizes.count > 0 ? MAX_CELLS : MAX_CELLS_WITH_BOUND_SIZES;
    PUSH(scheduler->ctx, *cells, (Cell){.region = region});
    for (int t = 0; t < blocks.count; t++) {
        Cells finer = {0};
        for (int c = 0; c < cells->count; c++)
            split_cell(scheduler, cells->items[c], blocks.items[t], &finer);
        *cells = finer;
        if (finer.count > most) return false;
        for (int c = 0; c < finer.count; c++)
            if (finer.items[c].blocks.count > MAX_FUSED_BLOCKS) return false;
    }
    return true;
}

static void add_cell(Scheduler *scheduler, Block target, Cell cell) {
    Context *ctx = scheduler->ctx;
    target.region = region_simplify(ctx, scheduler->facts, cell.region);
    Step step = {STEP_PASS, target};
    for (int t = 0; t < cell.blocks.count; t++) {
        Block block = cell.blocks.items[t];
        block.region = target.region;
        PUSH(ctx, step.a, block);
    }
    bool stays = step.a.count == 1 && coefficient_is(step.a.items[0].coefficient, 1) &&
                 block_is_at(ctx, scheduler->facts, &step.a.items[0], &target);
    if (!stays) add_step(scheduler, step);
}

static void add_sweep(Scheduler *scheduler, Block target, Blocks blocks) {
    Context *ctx = scheduler->ctx;
    Step step = {STEP_SWEEP, target};
    for (int t = 0; t < blocks.count; t++) {
        Block block = blocks.items[t];
        block.region = region_intersect(ctx, scheduler->facts, block.region, target.region);
        if (region_is_empty(ctx, scheduler->facts, block.region)) continue;
        PUSH(ctx, step.a, block_in_memory(scheduler, block));
    }
    add_step(scheduler, step);
}

void add_passes(Scheduler *scheduler, Block target, Blocks blocks) {
    Cells cells = {0};
    if (region_is_empty(scheduler->ctx, scheduler->facts, target.region)) return;
    if (!find_cells(scheduler, target.region, blocks, &cells)) {
        add_sweep(scheduler, target, blocks);
        return;
    }
    for (int c = 0; c < cells.count; c++) add_cell(scheduler, target, cells.items[c]);
}

Block block_in_memory(Scheduler *scheduler, Block block) {
    if (!block.entry) return block;
    Block copy = new_temporary(scheduler, block.region);
    Coefficient coefficient = block.coefficient;
    block.coefficient = copy.coefficient;
    add_cell(scheduler, copy, (Cell){block.region, {&block, 1, 1}});
    copy.coefficient = coefficient;
    return copy;
}
