/* Single pieces and their index maps. */
#include "symbolic/form/store.h"

static Affine combine(Context *ctx, int64_t by_i, Affine i, int64_t by_j, Affine j, Affine offset) {
    Affine steps = affine_add(ctx, affine_scale(ctx, i, by_i), affine_scale(ctx, j, by_j));
    return affine_add(ctx, steps, offset);
}

Corner index_map_apply(Context *ctx, IndexMap map, Affine i, Affine j) {
    return (Corner){combine(ctx, map.row_by_i, i, map.row_by_j, j, map.row),
                    combine(ctx, map.col_by_i, i, map.col_by_j, j, map.col)};
}

bool index_map_is_block(IndexMap map) {
    return map.row_by_i == 1 && map.row_by_j == 0 && map.col_by_i == 0 && map.col_by_j == 1;
}

bool index_map_is_transposed(IndexMap map) {
    return map.row_by_i == 0 && map.row_by_j == 1 && map.col_by_i == 1 && map.col_by_j == 0;
}

static int64_t dot(Context *ctx, int64_t a, int64_t x, int64_t b, int64_t y) {
    return checked_add(ctx, checked_multiply(ctx, a, x), checked_multiply(ctx, b, y));
}

IndexMap index_map_compose(Context *ctx, IndexMap inner, IndexMap outer) {
    Corner origin = index_map_apply(ctx, inner, outer.row, outer.col);
    return (IndexMap){dot(ctx, inner.row_by_i, outer.row_by_i, inner.row_by_j, outer.col_by_i),
                      dot(ctx, inner.row_by_i, outer.row_by_j, inner.row_by_j, outer.col_by_j),
                      dot(ctx, inner.col_by_i, outer.row_by_i, inner.col_by_j, outer.col_by_i),
                      dot(ctx, inner.col_by_i, outer.row_by_j, inner.col_by_j, outer.col_by_j),
                      origin.row,
                      origin.col};
}

int index_map_compare(IndexMap a, IndexMap b) {
    const int64_t x[] = {a.row_by_i, a.row_by_j, a.col_by_i, a.col_by_j};
    const int64_t y[] = {b.row_by_i, b.row_by_j, b.col_by_i, b.col_by_j};
    for (int s = 0; s < COUNT_OF(x); s++)
        if (x[s] != y[s]) return x[s] < y[s] ? -1 : 1;
    int order = affine_compare(a.row, b.row);
    return order != 0 ? order : affine_compare(a.col, b.col);
}

Piece piece_of_form(Context *ctx, const Form *a, Affine row, Affine col) {
    Piece piece = {.kind = PIECE_FORM,
                   .region = region_of_shape(ctx, a->rows, a->cols),
                   .coefficient = coefficient_of(ctx, 1),
                   .map = {.row_by_i = 1, .col_by_j = 1},
                   .form = a};
    return piece_shift(ctx, piece, row, col);
}

Piece piece_of_diagonal(Forms *forms, Affine rows, Affine cols, Affine diagonal) {
    Context *ctx = forms->ctx;
    Structure band = {STRUCTURE_BAND, diagonal, affine_scale(ctx, diagonal, -1)};
    return (Piece){.kind = PIECE_ONES,
                   .region = structure_region(forms, band, rows, cols),
                   .coefficient = coefficient_of(ctx, 1)};
}

Piece piece_shift(Context *ctx, Piece piece, Affine rows, Affine cols) {
    IndexMap back = {1, 0, 0, 1, affine_scale(ctx, rows, -1), affine_scale(ctx, cols, -1)};
    piece.region = region_shift(ctx, piece.region, rows, cols);
    piece.map = index_map_compose(ctx, piece.map, back);
    return piece;
}

Piece piece_transpose(Context *ctx, Piece piece) {
    piece.region = region_transpose(ctx, piece.region);
    piece.map = index_map_compose(ctx, piece.map, (IndexMap){.row_by_j = 1, .col_by_i = 1});
    return piece;
}

static int source_serial(const Piece *piece) {
    switch (piece->kind) {
    case PIECE_OPERAND: return piece->operand->position;
    case PIECE_FORM: return piece->form->serial;
    case PIECE_FORMULA: return piece->entry->serial;
    default: return 0;
    }
}

int piece_compare(const Piece *a, const Piece *b) {
    int order = (int)a->kind - (int)b->kind;
    if (order == 0) order = source_serial(a) - source_serial(b);
    if (order == 0 && a->kind == PIECE_FORMULA) order = a->formula->serial - b->formula->serial;
    if (order == 0) order = region_compare(a->region, b->region);
    if (order == 0) order = index_map_compare(a->map, b->map);
    return order != 0 ? order : coefficient_compare(a->coefficient, b->coefficient);
}

Region structure_region(Forms *forms, Structure structure, Affine rows, Affine cols) {
    Context *ctx = forms->ctx;
    StructureKind kind = structure.kind;
    Region region = region_of_shape(ctx, rows, cols);
    Affine below = kind == STRUCTURE_BAND ? structure.below : affine_constant(0);
    Affine above = kind == STRUCTURE_BAND ? structure.above : affine_constant(0);
    bool is_banded = kind == STRUCTURE_BAND || kind == STRUCTURE_DIAGONAL;
    if (is_banded || kind == STRUCTURE_LOWER)
        region =
            region_from(ctx, forms->facts, region, AXIS_DIAGONAL, affine_scale(ctx, above, -1));
    if (is_banded || kind == STRUCTURE_UPPER)
        region = region_to(ctx, forms->facts, region, AXIS_DIAGONAL, affine_offset(ctx, below, 1));
    return region;
}
