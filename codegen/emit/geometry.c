#include "codegen/emit/geometry.h"

static const Affine ZERO = {0};

static Affine offset_in(Context *ctx, const Buffer *buffer, Corner place) {
    return affine_add(ctx, int_product(ctx, place.row, buffer->row_step),
                      int_product(ctx, place.col, buffer->col_step));
}

Affine block_step(Context *ctx, const Block *block, int64_t by_i, int64_t by_j) {
    if (!block->buffer) return ZERO;
    IndexMap steps = block->map;
    steps.row = steps.col = ZERO;
    return offset_in(ctx, block->buffer,
                     index_map_apply(ctx, steps, affine_constant(by_i), affine_constant(by_j)));
}

static Affine offset_of(Context *ctx, const Block *block, Affine i, Affine j) {
    Corner place = index_map_apply(ctx, block->map, i, j), origin = block->buffer->origin;
    return offset_in(ctx, block->buffer,
                     (Corner){affine_subtract(ctx, place.row, origin.row),
                              affine_subtract(ctx, place.col, origin.col)});
}

const char *block_address(Context *ctx, const Block *block, Affine i, Affine j) {
    if (!block->buffer) return "ALL_ONES";
    Affine offset = offset_of(ctx, block, i, j);
    if (int_is(offset, 0)) return block->buffer->start;
    return string_format(ctx, "(%s + %s)", block->buffer->start, spell_int(ctx, offset));
}

const char *block_entry(Context *ctx, const Block *block, Affine i, Affine j) {
    if (!block->buffer) return "1.0";
    return string_format(ctx, "%s[%s]", block->buffer->start,
                         spell_int(ctx, offset_of(ctx, block, i, j)));
}

Block block_rebased(Context *ctx, Block block, const char *start, Affine row, Affine col) {
    Buffer *buffer = NEW(ctx, Buffer);
    *buffer = (Buffer){.start = start,
                       .origin = {row, col},
                       .row_step = block_step(ctx, &block, 1, 0),
                       .col_step = block_step(ctx, &block, 0, 1),
                       .is_mixed = block.buffer && block.buffer->is_mixed};
    block.buffer = buffer;
    block.map = SAME_PLACE;
    return block;
}

/* With a buffer of its own, which starts at its corner. */
static Block from_corner(Context *ctx, Block block) {
    Affine row = block_first(&block, AXIS_ROW), col = block_first(&block, AXIS_COL);
    return block_rebased(ctx, block, block_address(ctx, &block, row, col), row, col);
}

Block block_settled(Context *ctx, Block block) {
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Span span = block.region.spans[axis];
        if (span.from.count > 1) block_set_first(ctx, &block, axis, int_largest(ctx, span.from));
        if (span.to.count > 1) block_set_end(ctx, &block, axis, int_smallest(ctx, span.to));
    }
    return from_corner(ctx, block);
}

Block block_at(Context *ctx, const char *start, Affine row_step, Affine col_step, Affine rows,
               Affine cols) {
    Buffer *buffer = NEW(ctx, Buffer);
    *buffer = (Buffer){.start = start, .row_step = row_step, .col_step = col_step};
    return (Block){buffer, SAME_PLACE, region_of_shape(ctx, rows, cols), coefficient_of(ctx, 1)};
}

bool block_has_first(const Block *block, Axis axis) {
    return block->region.spans[axis].from.count > 0;
}

bool block_has_end(const Block *block, Axis axis) {
    return block->region.spans[axis].to.count > 0;
}

Affine block_first(const Block *block, Axis axis) {
    return block->region.spans[axis].from.items[0];
}

Affine block_end(const Block *block, Axis axis) {
    return block->region.spans[axis].to.items[0];
}

Affine block_length(Context *ctx, const Block *block, Axis axis) {
    return affine_subtract(ctx, block_end(block, axis), block_first(block, axis));
}

void block_set_first(Context *ctx, Block *block, Axis axis, Affine first) {
    block->region.spans[axis].from = cuts_of(ctx, first);
}

void block_set_end(Context *ctx, Block *block, Axis axis, Affine end) {
    block->region.spans[axis].to = cuts_of(ctx, end);
}

Block block_unbanded(Block block) {
    block.region.spans[AXIS_DIAGONAL] = (Span){0};
    return block;
}

/* The first column of row i that lies above this diagonal. */
static Affine col_past(Context *ctx, Affine i, Affine diagonal) {
    return affine_offset(ctx, affine_subtract(ctx, i, diagonal), 1);
}

Affine block_first_col(const Emitter *e, const Block *block, Affine i) {
    Affine first = block_first(block, AXIS_COL);
    if (!block_has_end(block, AXIS_DIAGONAL)) return first;
    return int_max(e, first, col_past(e->ctx, i, block_end(block, AXIS_DIAGONAL)));
}

Affine block_end_col(const Emitter *e, const Block *block, Affine i) {
    Affine end = block_end(block, AXIS_COL);
    if (!block_has_first(block, AXIS_DIAGONAL)) return end;
    return int_min(e, end, col_past(e->ctx, i, block_first(block, AXIS_DIAGONAL)));
}

bool block_has_rows(Context *ctx, const Block *block) {
    return int_is(block_step(ctx, block, 0, 1), 1);
}

bool block_has_cols(Context *ctx, const Block *block) {
    return int_is(block_step(ctx, block, 1, 0), 1);
}

bool block_is_banded(const Block *block) {
    return block_has_first(block, AXIS_DIAGONAL) || block_has_end(block, AXIS_DIAGONAL);
}

bool blocks_are_banded(Blocks blocks) {
    for (int b = 0; b < blocks.count; b++)
        if (block_is_banded(&blocks.items[b])) return true;
    return false;
}

/* The diagonals [first, end) that its rectangle meets. */
static Affine first_met(Context *ctx, const Block *block) {
    return col_past(ctx, block_first(block, AXIS_ROW), block_end(block, AXIS_COL));
}

static Affine end_met(Context *ctx, const Block *block) {
    return affine_subtract(ctx, block_end(block, AXIS_ROW), block_first(block, AXIS_COL));
}

bool block_is_empty(const Emitter *e, const Block *block) {
    for (Axis axis = AXIS_ROW; axis <= AXIS_DIAGONAL; axis++)
        if (block_has_first(block, axis) && block_has_end(block, axis) &&
            int_at_most(e, block_end(block, axis), block_first(block, axis)))
            return true;
    return (block_has_first(block, AXIS_DIAGONAL) &&
            int_at_most(e, end_met(e->ctx, block), block_first(block, AXIS_DIAGONAL))) ||
           (block_has_end(block, AXIS_DIAGONAL) &&
            int_at_most(e, block_end(block, AXIS_DIAGONAL), first_met(e->ctx, block)));
}

bool block_spans(const Emitter *e, const Block *block, Affine rows, Affine cols) {
    return int_at_most(e, block_first(block, AXIS_ROW), ZERO) &&
           int_at_most(e, block_first(block, AXIS_COL), ZERO) &&
           int_at_most(e, rows, block_end(block, AXIS_ROW)) &&
           int_at_most(e, cols, block_end(block, AXIS_COL));
}

bool block_is_bound(const Block *block) {
    return region_is_bound(block->region);
}

static double triangle(double side) {
    return side > 0 ? side * (side + 1) / 2 : 0;
}

/* The entries (i, j) of rows x cols from (0, 0) that have i - j >= diagonal. */
static double area_below(double rows, double cols, double diagonal) {
    double side = rows - diagonal;
    return triangle(side) - triangle(side - rows) - triangle(side - cols) +
           triangle(side - rows - cols);
}

double block_area(const Block *block) {
    double row = (double)block_first(block, AXIS_ROW).constant;
    double col = (double)block_first(block, AXIS_COL).constant;
    double rows = (double)block_end(block, AXIS_ROW).constant - row;
    double cols = (double)block_end(block, AXIS_COL).constant - col;
    if (rows <= 0 || cols <= 0) return 0;
    double area = rows * cols;
    if (block_has_first(block, AXIS_DIAGONAL))
        area = area_below(rows, cols,
                          (double)block_first(block, AXIS_DIAGONAL).constant - (row - col));
    if (block_has_end(block, AXIS_DIAGONAL))
        area -=
            area_below(rows, cols, (double)block_end(block, AXIS_DIAGONAL).constant - (row - col));
    return area > 0 ? area : 0;
}

Block block_transposed(Context *ctx, Block block) {
    return block_through(ctx, block, MIRRORED_PLACE);
}

Block block_moved(Context *ctx, Block block, Affine row, Affine col) {
    IndexMap shift = SAME_PLACE;
    shift.row = row;
    shift.col = col;
    return block_through(ctx, block, shift);
}

static void clip(const Emitter *e, Block *block, Axis axis, Affine length) {
    if (int_at_most(e, block_first(block, axis), ZERO)) block_set_first(e->ctx, block, axis, ZERO);
    if (int_at_most(e, length, block_end(block, axis))) block_set_end(e->ctx, block, axis, length);
}

Block block_clipped(const Emitter *e, Block block, Affine rows, Affine cols) {
    Context *ctx = e->ctx;
    clip(e, &block, AXIS_ROW, rows);
    clip(e, &block, AXIS_COL, cols);
    Span *band = &block.region.spans[AXIS_DIAGONAL];
    if (band->from.count > 0 && int_at_most(e, band->from.items[0], first_met(ctx, &block)))
        band->from = (Cuts){0};
    if (band->to.count > 0 && int_at_most(e, end_met(ctx, &block), band->to.items[0]))
        band->to = (Cuts){0};
    block = from_corner(ctx, block);
    /* The step along a single row or column is never taken, so it may be the one that helps. */
    if (int_is(block_length(ctx, &block, AXIS_COL), 1)) block.buffer->col_step = affine_constant(1);
    if (int_is(block_length(ctx, &block, AXIS_ROW), 1)) block.buffer->row_step = affine_constant(1);
    return block;
}

Block block_sized(const Emitter *e, Block block, Affine rows, Affine cols) {
    Span band = block.region.spans[AXIS_DIAGONAL];
    block.region = region_of_shape(e->ctx, rows, cols);
    block.region.spans[AXIS_DIAGONAL] = band;
    return block_clipped(e, block, rows, cols);
}
