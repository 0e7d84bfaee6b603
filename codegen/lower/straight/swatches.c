/* Reads and writes the entries of blocks. */
#include "codegen/lower/straight/unrolling.h"

Swatch swatch_new(Unrolling *u, int64_t row0, int64_t col0, int64_t rows, int64_t cols) {
    /* To touch an entry takes less than to make an op. */
    enum { ENTRIES_FOR_AN_OP = 4 };
    if (rows <= 0 || cols <= 0 || !dataflow_spend(u->flow, rows * cols / ENTRIES_FOR_AN_OP))
        rows = cols = 0;
    return (Swatch){row0, col0, rows, cols, NEW_ARRAY(u->ctx, Lane, rows * cols)};
}

Swatch swatch_around(Unrolling *u, Region region) {
    if (!region_is_bound(region)) {
        dataflow_give_up(u->flow);
        return (Swatch){0};
    }
    Span rows = region.spans[AXIS_ROW], cols = region.spans[AXIS_COL];
    int64_t row0 = cuts_largest(u->ctx, rows.from, &u->indices);
    int64_t col0 = cuts_largest(u->ctx, cols.from, &u->indices);
    return swatch_new(u, row0, col0, cuts_smallest(u->ctx, rows.to, &u->indices) - row0,
                      cuts_smallest(u->ctx, cols.to, &u->indices) - col0);
}

Lane *swatch_at(Swatch swatch, int64_t i, int64_t j) {
    i -= swatch.row0;
    j -= swatch.col0;
    if (i < 0 || i >= swatch.rows || j < 0 || j >= swatch.cols) return NULL;
    return &swatch.lanes[i * swatch.cols + j];
}

Lane swatch_entry(const Unrolling *u, Swatch swatch, int64_t i, int64_t j) {
    const Lane *lane = swatch_at(swatch, i, j);
    return lane && lane->op ? *lane : (Lane){u->flow->zero};
}

static Home home_of(Unrolling *u, const Buffer *buffer) {
    if (buffer->operand) return u->homes[buffer->operand->position];
    void **grid = table_slot(u->ctx, &u->temporaries, &buffer, sizeof(buffer));
    if (!*grid) *grid = grid_new(u->flow, (Grid){0});
    return (Home){*grid};
}

static Lane formula_lane(Unrolling *u, const Block *block, int64_t row, int64_t col) {
    int count = u->indices.count;
    PUSH(u->ctx, u->indices, (VariableValue){block->formula->index, row});
    if (block->formula->col_index)
        PUSH(u->ctx, u->indices, (VariableValue){block->formula->col_index, col});
    Op *value = number_op(u, block->entry);
    u->indices.count = count;
    return lane_of(u->flow, value, 0);
}

static int64_t mapped_row(Unrolling *u, IndexMap map, int64_t i, int64_t j) {
    return map.row_by_i * i + map.row_by_j * j + known_int(u, map.row);
}

static int64_t mapped_col(Unrolling *u, IndexMap map, int64_t i, int64_t j) {
    return map.col_by_i * i + map.col_by_j * j + known_int(u, map.col);
}

static Op *buffer_place(Unrolling *u, const Buffer *buffer, int64_t row, int64_t col) {
    Home home = home_of(u, buffer);
    return place_of(u->flow, home.grid, home.row + row, home.col + col);
}

Lane block_lane(Unrolling *u, const Block *block, int64_t i, int64_t j) {
    if (!block->buffer && !block->entry) return (Lane){u->flow->one};
    int64_t row = mapped_row(u, block->map, i, j), col = mapped_col(u, block->map, i, j);
    if (block->entry) return formula_lane(u, block, row, col);
    return place_read(u->flow, buffer_place(u, block->buffer, row, col));
}

void swatch_read(Unrolling *u, Swatch swatch, const Block *block) {
    if (!region_is_bound(block->region)) dataflow_give_up(u->flow);
    for (int64_t i = swatch.row0; i < swatch.row0 + swatch.rows && u->flow->effort >= 0; i++)
        for (int64_t j = swatch.col0; j < swatch.col0 + swatch.cols; j++)
            if (region_holds(block->region, i, j))
                *swatch_at(swatch, i, j) = block_lane(u, block, i, j);
}

void swatch_write(Unrolling *u, Swatch swatch, const Block *block, bool has_image) {
    for (int64_t i = swatch.row0; i < swatch.row0 + swatch.rows; i++)
        for (int64_t j = swatch.col0; j < swatch.col0 + swatch.cols; j++) {
            Lane lane = *swatch_at(swatch, i, j);
            if (!lane.op || !region_holds(block->region, i, j)) continue;
            int64_t r = mapped_row(u, block->map, i, j), c = mapped_col(u, block->map, i, j);
            place_write(u->flow, buffer_place(u, block->buffer, r, c), lane);
            if (has_image) place_write(u->flow, buffer_place(u, block->buffer, c, r), lane);
        }
}
