/* The memory of a FORM_TABLE. Its constants are data of the compiled code; if it has other entries,
 * they go on top of a copy. It is filled when a step first reads it, for a sparse product takes
 * only the entries that are there. */
#include "codegen/schedule/scheduler.h"

#include <stdlib.h>

enum {
    MOST_LISTED_AREA = 16, /* a larger block is copied by a pass */
    /* A sparse product costs, for each entry, what a dense one does for so many. */
    SPARSE_PRICE = 5,
    STRIDED_SPARSE_PRICE = 24,
};

typedef struct {
    Block whole;
    Blocks entries;
    bool is_filled;
} Contents;

static void **contents_slot(Scheduler *scheduler, const Buffer *buffer) {
    return table_slot(scheduler->ctx, &scheduler->tables, &buffer, sizeof(buffer));
}

Block new_table(Scheduler *scheduler, Region region, Blocks entries) {
    Contents *contents = NEW(scheduler->ctx, Contents);
    *contents = (Contents){new_temporary(scheduler, region), entries};
    *contents_slot(scheduler, contents->whole.buffer) = contents;
    return contents->whole;
}

static double area_of(Context *ctx, Region region) {
    return region_area(ctx, region, &(Valuation){0});
}

/* Whether a STEP_ENTRIES can have it. */
static bool is_listed(Context *ctx, const Block *block) {
    Coefficient coefficient = block->coefficient;
    return !block->entry && !block->bracket && region_is_rectangle(block->region) &&
           region_is_bound(block->region) && area_of(ctx, block->region) <= MOST_LISTED_AREA &&
           affine_is_constant(block->map.row) && affine_is_constant(block->map.col) &&
           coefficient.divisors.count == 0 && (!block->buffer || coefficient.factors.count == 0);
}

static void add_entries_of(Context *ctx, Block block, Blocks *entries) {
    const Span rows = block.region.spans[AXIS_ROW], cols = block.region.spans[AXIS_COL];
    for (int64_t i = rows.from.items->constant; i < rows.to.items->constant; i++)
        for (int64_t j = cols.from.items->constant; j < cols.to.items->constant; j++) {
            block.region = region_rectangle(ctx, affine_constant(i), affine_constant(i + 1),
                                            affine_constant(j), affine_constant(j + 1));
            PUSH(ctx, *entries, block);
        }
}

static int source_number(const Buffer *buffer) {
    return !buffer ? 0 : buffer->operand ? -1 - buffer->operand->position : 1 + buffer->number;
}

static int compare_sources(const Block *a, const Block *b) {
    int order = source_number(a->buffer) - source_number(b->buffer);
    return order != 0 ? order : coefficient_compare_symbols(a->coefficient, b->coefficient);
}

static int compare_entries(const void *left, const void *right) {
    const Block *a = left, *b = right;
    int order = compare_sources(a, b);
    return order != 0 ? order : region_compare(a->region, b->region);
}

static void add_entry_steps(Scheduler *scheduler, Block whole, Blocks entries) {
    if (entries.count > 1)
        qsort(entries.items, (size_t)entries.count, sizeof(Block), compare_entries);
    for (int e = 0, count; e < entries.count; e += count) {
        Block *first = &entries.items[e];
        for (count = 1; e + count < entries.count && compare_sources(first, first + count) == 0;)
            count++;
        add_step(scheduler, (Step){STEP_ENTRIES, whole, {first, count, count}});
    }
}

static void fill(Scheduler *scheduler, const Contents *contents) {
    Context *ctx = scheduler->ctx;
    Block whole = contents->whole;
    Blocks constants = {0}, entries = {0}, others = {0}, start = {0};
    for (int b = 0; b < contents->entries.count; b++) {
        Block block = contents->entries.items[b];
        if (!is_listed(ctx, &block))
            PUSH(ctx, others, block);
        else
            add_entries_of(ctx, block,
                           block.buffer || block.coefficient.factors.count > 0 ? &entries
                                                                               : &constants);
    }
    if (constants.count > 0) {
        Block data =
            entries.count + others.count > 0 ? new_temporary(scheduler, whole.region) : whole;
        data.buffer->is_constant = true;
        add_step(scheduler, (Step){STEP_CONSTANTS, data, constants});
        PUSH(ctx, start, data);
    }
    if (!region_is_rectangle(whole.region) || entries.count < area_of(ctx, whole.region))
        add_passes(scheduler, whole, start);
    add_entry_steps(scheduler, whole, entries);
    for (int b = 0; b < others.count; b++) {
        whole.region = others.items[b].region;
        add_passes(scheduler, whole, (Blocks){&others.items[b], 1, 1});
    }
}

void prepare_table(Scheduler *scheduler, const Buffer *buffer) {
    Contents *contents = *contents_slot(scheduler, buffer);
    if (!contents || contents->is_filled) return;
    contents->is_filled = true;
    fill(scheduler, contents);
}

static int compare_places(const void *left, const void *right) {
    return region_compare(((const Block *)left)->region, ((const Block *)right)->region);
}

/* The single entries of a factor that is part of a table, row by row. */
static bool list_entries(Scheduler *scheduler, Blocks all, Block factor, Blocks *entries) {
    Context *ctx = scheduler->ctx;
    for (int b = 0; b < all.count; b++) {
        Block block = block_through(ctx, all.items[b], factor.map);
        block.region = region_intersect(ctx, scheduler->facts, block.region, factor.region);
        if (region_is_empty(ctx, scheduler->facts, block.region)) continue;
        block.region = region_simplify(ctx, scheduler->facts, block.region);
        if (!is_listed(ctx, &block)) return false;
        add_entries_of(ctx, block, entries);
    }
    if (entries->count == 0) return false;
    qsort(entries->items, (size_t)entries->count, sizeof(Block), compare_places);
    return true;
}

/* The step's factor becomes a table of one column, and the places of its entries. */
static void compress(Scheduler *scheduler, Step *step, Blocks entries) {
    Context *ctx = scheduler->ctx;
    for (int e = 0; e < entries.count; e++) {
        Corner place = block_corner(&entries.items[e]);
        PUSH(ctx, step->places, place);
        IndexMap shift = {1, 0, 0, 1, affine_offset(ctx, place.row, -e), place.col};
        entries.items[e] = block_through(ctx, entries.items[e], shift);
    }
    Block values = new_table(
        scheduler, region_of_shape(ctx, affine_constant(entries.count), affine_constant(1)),
        entries);
    values.coefficient = step->a.items->coefficient;
    *step->a.items = values;
    step->kind = STEP_SPARSE_PRODUCT;
}

static bool lies_in_rows(const Block *block) {
    return map_is_rigid(block->map) &&
           (block->buffer->inner_axis == AXIS_COL) == index_map_is_block(block->map);
}

static bool find_sparse_left(Scheduler *scheduler, Step *step) {
    Context *ctx = scheduler->ctx;
    const Block left = *step->a.items, *right = step->b.items;
    const Contents *contents = *contents_slot(scheduler, left.buffer);
    const Span *spans = step->target.region.spans;
    Region needed = region_of_shape(ctx, step->inner, step->inner);
    needed.spans[AXIS_COL] = spans[AXIS_COL];
    if (!contents || !map_is_rigid(left.map) || !right->buffer ||
        !region_is_bound((Region){.spans = {spans[AXIS_ROW]}}) ||
        !region_contains(ctx, scheduler->facts, right->region, needed))
        return false;
    Region box = contents->whole.region;
    box.spans[AXIS_DIAGONAL] = (Span){0};
    Affine only;
    bool is_column = span_is_single(ctx, spans[AXIS_COL], &only);
    bool is_strided = !is_column && !(lies_in_rows(&step->target) && lies_in_rows(right));
    double work = 0;
    for (int b = 0; b < contents->entries.count; b++)
        work += area_of(ctx, contents->entries.items[b].region);
    Blocks entries = {0};
    Block wanted = left;
    wanted.region =
        region_intersect(ctx, scheduler->facts, left.region, (Region){.spans = {spans[AXIS_ROW]}});
    if (work * (is_strided ? STRIDED_SPARSE_PRICE : SPARSE_PRICE) > area_of(ctx, box) ||
        !list_entries(scheduler, contents->entries, wanted, &entries))
        return false;
    compress(scheduler, step, entries);
    return true;
}

void find_sparse_product(Scheduler *scheduler, Step *step) {
    Context *ctx = scheduler->ctx;
    if (step->a.count != 1 || step->b.count != 1 || find_sparse_left(scheduler, step)) return;
    Step turned = *step;
    turned.target = block_through(ctx, step->target, MIRRORED_PLACE);
    turned.a = blocks_through(ctx, step->b, MIRRORED_PLACE);
    turned.b = blocks_through(ctx, step->a, MIRRORED_PLACE);
    if (find_sparse_left(scheduler, &turned)) *step = turned;
}
