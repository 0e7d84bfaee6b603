/* Entry-wise sums. The target is cut into cells, each the intersection of some tiles, which is
 * empty at run time if their cuts fall otherwise. Where that would give too many, a sweep finds the
 * cells at run time instead. */
#include "codegen/schedule/scheduler.h"

enum { MAX_CELLS = 20, MAX_CELLS_WITH_BOUND_SIZES = 96, MAX_FUSED_TILES = 16 };

typedef struct {
    Region region;
    Tiles tiles;
} Cell;
typedef LIST(Cell) Cells;

static void split_cell(Scheduler *scheduler, Cell cell, Tile tile, Cells *cells) {
    Context *ctx = scheduler->ctx;
    Regions outside = {0};
    region_subtract(ctx, scheduler->facts, cell.region, tile.region, &outside);
    Cell inside = {region_intersect(ctx, scheduler->facts, cell.region, tile.region)};
    if (!region_is_empty(ctx, scheduler->facts, inside.region)) {
        for (int t = 0; t < cell.tiles.count; t++) PUSH(ctx, inside.tiles, cell.tiles.items[t]);
        PUSH(ctx, inside.tiles, tile);
        PUSH(ctx, *cells, inside);
    }
    for (int o = 0; o < outside.count; o++) PUSH(ctx, *cells, (Cell){outside.items[o], cell.tiles});
}

static bool find_cells(Scheduler *scheduler, Region region, Tiles tiles, Cells *cells) {
    int most = scheduler->planner->kernel->sizes.count > 0 ? MAX_CELLS : MAX_CELLS_WITH_BOUND_SIZES;
    PUSH(scheduler->ctx, *cells, (Cell){.region = region});
    for (int t = 0; t < tiles.count; t++) {
        Cells finer = {0};
        for (int c = 0; c < cells->count; c++)
            split_cell(scheduler, cells->items[c], tiles.items[t], &finer);
        *cells = finer;
        if (finer.count > most) return false;
        for (int c = 0; c < finer.count; c++)
            if (finer.items[c].tiles.count > MAX_FUSED_TILES) return false;
    }
    return true;
}

static void add_cell(Scheduler *scheduler, Tile target, Cell cell) {
    Context *ctx = scheduler->ctx;
    target.region = region_simplify(ctx, scheduler->facts, cell.region);
    Step step = {STEP_PASS, target};
    for (int t = 0; t < cell.tiles.count; t++) {
        Tile tile = cell.tiles.items[t];
        tile.region = target.region;
        PUSH(ctx, step.a, tile);
    }
    bool stays = step.a.count == 1 && coefficient_is(step.a.items[0].coefficient, 1) &&
                 tile_is_at(ctx, scheduler->facts, &step.a.items[0], &target);
    if (!stays) add_step(scheduler, step);
}

static void add_sweep(Scheduler *scheduler, Tile target, Tiles tiles) {
    Context *ctx = scheduler->ctx;
    Step step = {STEP_SWEEP, target};
    for (int t = 0; t < tiles.count; t++) {
        Tile tile = tiles.items[t];
        tile.region = region_intersect(ctx, scheduler->facts, tile.region, target.region);
        if (region_is_empty(ctx, scheduler->facts, tile.region)) continue;
        PUSH(ctx, step.a, tile_in_memory(scheduler, tile));
    }
    add_step(scheduler, step);
}

void add_passes(Scheduler *scheduler, Tile target, Tiles tiles) {
    Cells cells = {0};
    if (region_is_empty(scheduler->ctx, scheduler->facts, target.region)) return;
    if (!find_cells(scheduler, target.region, tiles, &cells)) {
        add_sweep(scheduler, target, tiles);
        return;
    }
    for (int c = 0; c < cells.count; c++) add_cell(scheduler, target, cells.items[c]);
}

Tile tile_in_memory(Scheduler *scheduler, Tile tile) {
    if (!tile.entry) return tile;
    Tile copy = new_temporary(scheduler, tile.region);
    Coefficient coefficient = tile.coefficient;
    tile.coefficient = copy.coefficient;
    add_cell(scheduler, copy, (Cell){tile.region, {&tile, 1, 1}});
    copy.coefficient = coefficient;
    return copy;
}
