#include "codegen/block/block.h"

const IndexMap SAME_PLACE = {.row_by_i = 1, .col_by_j = 1};
const IndexMap MIRRORED_PLACE = {.row_by_j = 1, .col_by_i = 1};

int bracket_end(Context *ctx, Blocks blocks, int first, Blocks *inside) {
    const Bracket *bracket = blocks.items[first].bracket;
    *inside = (Blocks){0};
    for (int b = first; bracket && b < blocks.count; b++) {
        Block block = blocks.items[b];
        if (!block.bracket || block.bracket->serial != bracket->serial) break;
        block.bracket = block.bracket->inner;
        PUSH(ctx, *inside, block);
    }
    return first + (bracket ? inside->count : 1);
}

bool map_is_rigid(IndexMap map) {
    return index_map_is_block(map) || index_map_is_transposed(map);
}

IndexMap rigid_inverse(Context *ctx, IndexMap map) {
    bool is_block = index_map_is_block(map);
    IndexMap inverse = map;
    inverse.row = affine_scale(ctx, is_block ? map.row : map.col, -1);
    inverse.col = affine_scale(ctx, is_block ? map.col : map.row, -1);
    return inverse;
}

Region region_behind(Context *ctx, Region region, IndexMap map) {
    region =
        region_shift(ctx, region, affine_scale(ctx, map.row, -1), affine_scale(ctx, map.col, -1));
    return index_map_is_block(map) ? region : region_transpose(ctx, region);
}

bool region_has_antidiagonal(Region region) {
    Span span = region.spans[AXIS_ANTIDIAGONAL];
    return span.from.count > 0 || span.to.count > 0;
}

Block block_through(Context *ctx, Block block, IndexMap map) {
    block.region = region_behind(ctx, block.region, map);
    block.map = index_map_compose(ctx, block.map, map);
    return block;
}

Blocks blocks_through(Context *ctx, Blocks blocks, IndexMap map) {
    Blocks moved = {0};
    for (int t = 0; t < blocks.count; t++)
        PUSH(ctx, moved, block_through(ctx, blocks.items[t], map));
    return moved;
}

Block block_image(Context *ctx, const Facts *facts, Block block) {
    Region stored = region_behind(ctx, block.region, rigid_inverse(ctx, block.map));
    stored = region_from(ctx, facts, stored, AXIS_DIAGONAL, affine_constant(1));
    block.region = region_behind(ctx, stored, block.map);
    block.map = index_map_compose(ctx, MIRRORED_PLACE, block.map);
    return block;
}

Corner block_corner(const Block *block) {
    const Span *spans = block->region.spans;
    return (Corner){spans[AXIS_ROW].from.items[0], spans[AXIS_COL].from.items[0]};
}

Corner any_entry(Context *ctx) {
    Affine i = affine_variable(ctx, variable_new(ctx, "i", false));
    return (Corner){i, affine_variable(ctx, variable_new(ctx, "j", false))};
}

bool block_is_at(Context *ctx, const Facts *facts, const Block *reader, const Block *other) {
    if (reader->buffer != other->buffer) return false;
    if (index_map_compare(reader->map, other->map) == 0) return true;
    Corner at = any_entry(ctx), a = index_map_apply(ctx, reader->map, at.row, at.col);
    Corner b = index_map_apply(ctx, other->map, at.row, at.col);
    const Condition *same =
        condition_and(ctx, condition_equal(ctx, a.row, b.row), condition_equal(ctx, a.col, b.col));
    const Condition *inside = region_condition(ctx, reader->region, at.row, at.col);
    return !facts_allow(ctx, facts, condition_and(ctx, inside, condition_not(ctx, same)));
}

bool block_touches(Context *ctx, const Facts *facts, const Block *reader, const Block *other) {
    if (!reader->buffer || reader->buffer != other->buffer) return false;
    Corner at = any_entry(ctx), place = index_map_apply(ctx, reader->map, at.row, at.col);
    Region covered = region_behind(ctx, other->region, rigid_inverse(ctx, other->map));
    return facts_allow(ctx, facts,
                       condition_and(ctx, region_condition(ctx, reader->region, at.row, at.col),
                                     region_condition(ctx, covered, place.row, place.col)));
}

bool buffer_is_inout(const Buffer *buffer) {
    return buffer && buffer->operand && buffer->operand->access == ACCESS_INOUT;
}

bool buffer_is_symmetric(const Buffer *buffer) {
    if (!buffer || !buffer->operand) return false;
    StructureKind kind = buffer->operand->structure.kind;
    return kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD;
}
