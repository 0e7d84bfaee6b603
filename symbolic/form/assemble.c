/* The normal form of a matrix made of pieces. */
#include "symbolic/form/store.h"

#include <stdlib.h>

/* Other steps that read the same places along a line of entries through (i, j). */
static IndexMap with_steps(Context *ctx, IndexMap map, IndexMap steps, Affine i, Affine j) {
    Corner wanted = index_map_apply(ctx, map, i, j), reached = index_map_apply(ctx, steps, i, j);
    steps.row = affine_subtract(ctx, wanted.row, reached.row);
    steps.col = affine_subtract(ctx, wanted.col, reached.col);
    return steps;
}

/* Steps for a single row or column that moves by (rows, cols): a block's, where there are such. */
static IndexMap line_steps(Axis fixed, int64_t rows, int64_t cols) {
    bool is_unit = (rows == 1 && cols == 0) || (rows == 0 && cols == 1);
    int64_t other_rows = is_unit ? cols : 0, other_cols = is_unit ? rows : 0;
    if (fixed == AXIS_COL) return (IndexMap){rows, other_rows, cols, other_cols, {0}, {0}};
    return (IndexMap){other_rows, rows, other_cols, cols, {0}, {0}};
}

/* On a single row, column or diagonal many maps read the same places; this picks one. */
static IndexMap plain_map(Context *ctx, IndexMap map, Region region) {
    Affine i = {0}, j = {0};
    bool one_row = span_is_single(ctx, region.spans[AXIS_ROW], &i);
    bool one_col = span_is_single(ctx, region.spans[AXIS_COL], &j);
    IndexMap steps = {.row_by_i = 1, .col_by_j = 1};
    if (one_row && !one_col) steps = line_steps(AXIS_ROW, map.row_by_j, map.col_by_j);
    if (one_col && !one_row) steps = line_steps(AXIS_COL, map.row_by_i, map.col_by_i);
    if (!one_row && !one_col) {
        if (!span_is_single(ctx, region.spans[AXIS_DIAGONAL], &i)) return map;
        steps.row_by_i = checked_add(ctx, map.row_by_i, map.row_by_j);
        steps.col_by_j = checked_add(ctx, map.col_by_i, map.col_by_j);
    }
    return with_steps(ctx, map, steps, i, j);
}

/* The map into the transpose of the piece's source. */
static IndexMap mirrored_map(Context *ctx, const Piece *piece) {
    IndexMap swap = {.row_by_j = 1, .col_by_i = 1};
    return plain_map(ctx, index_map_compose(ctx, swap, piece->map), piece->region);
}

/* Of a source and its transpose the older is read, so that it is computed once. A symmetric source
 * is read as a block rather than as a transposed one. */
static Piece oriented(Forms *forms, Piece piece) {
    bool is_symmetric = false;
    if (piece.kind == PIECE_OPERAND) {
        StructureKind kind = piece.operand->structure.kind;
        is_symmetric = kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD;
    } else if (piece.kind == PIECE_FORM) {
        const Form *transpose = form_transpose(forms, piece.form);
        is_symmetric = transpose == piece.form;
        if (transpose->serial < piece.form->serial) {
            piece.map = mirrored_map(forms->ctx, &piece);
            piece.form = transpose;
        }
    }
    if (is_symmetric && index_map_compare(mirrored_map(forms->ctx, &piece), piece.map) > 0)
        piece.map = mirrored_map(forms->ctx, &piece);
    return piece;
}

bool region_pull_back(Forms *forms, Region source, IndexMap map, Region *region) {
    Context *ctx = forms->ctx;
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        IndexMap along = {.row_by_i = axis_by_i(axis), .row_by_j = axis_by_j(axis)};
        along = index_map_compose(ctx, along, map);
        Span span = source.spans[axis];
        for (int c = 0; c < span.from.count; c++)
            if (!region_constrain(ctx, forms->facts, region, along.row_by_i, along.row_by_j,
                                  affine_subtract(ctx, along.row, span.from.items[c])))
                return false;
        for (int c = 0; c < span.to.count; c++) {
            Affine room = affine_subtract(ctx, span.to.items[c], affine_offset(ctx, along.row, 1));
            if (!region_constrain(ctx, forms->facts, region,
                                  checked_multiply(ctx, along.row_by_i, -1),
                                  checked_multiply(ctx, along.row_by_j, -1), room))
                return false;
        }
    }
    return true;
}

/* The pieces of outer's form, as seen through outer. False if some have no region there. */
static bool inner_pieces(Forms *forms, const Piece *outer, Pieces *inner) {
    Context *ctx = forms->ctx;
    for (int p = 0; p < outer->form->pieces.count; p++) {
        Piece piece = outer->form->pieces.items[p];
        Region region = outer->region;
        if (!coefficients_may_merge(forms, outer->coefficient, piece.coefficient) ||
            !region_pull_back(forms, piece.region, outer->map, &region))
            return false;
        piece.region = region;
        piece.coefficient = coefficient_multiply(ctx, outer->coefficient, piece.coefficient);
        piece.map = index_map_compose(ctx, piece.map, outer->map);
        PUSH(ctx, *inner, piece);
    }
    return true;
}

/* Slices the form of a piece down to the block that is read, where that has plain bounds. */
static void narrow(Forms *forms, Piece *piece) {
    Context *ctx = forms->ctx;
    const Form *form = piece->form;
    Span down = piece->region.spans[AXIS_ROW], across = piece->region.spans[AXIS_COL];
    bool is_transposed = index_map_is_transposed(piece->map);
    if (form->kind == FORM_PIECES || form->kind == FORM_CHOLESKY || form->kind == FORM_TABLE ||
        form->sum_kind == SUM_KEPT || !form_is_light(form) || !region_is_rectangle(piece->region) ||
        !(is_transposed || index_map_is_block(piece->map)) ||
        down.from.count + down.to.count + across.from.count + across.to.count != 4)
        return;
    Corner first = index_map_apply(ctx, piece->map, down.from.items[0], across.from.items[0]);
    Corner end = index_map_apply(ctx, piece->map, down.to.items[0], across.to.items[0]);
    const Affine zero = {0};
    const Affine chains[2][4] = {{zero, first.row, end.row, form->rows},
                                 {zero, first.col, end.col, form->cols}};
    for (int c = 0; c < 2; c++)
        for (int s = 0; s < 3; s++)
            if (!facts_at_most(ctx, forms->facts, chains[c][s], chains[c][s + 1])) return;
    piece->form = form_slice(forms, form, first, affine_subtract(ctx, end.row, first.row),
                             affine_subtract(ctx, end.col, first.col));
    piece->map.row = affine_subtract(ctx, piece->map.row, first.row);
    piece->map.col = affine_subtract(ctx, piece->map.col, first.col);
}

/* Takes the coefficient of a scaled form into the piece. */
static void unscale(Forms *forms, Piece *piece) {
    if (!form_is_scaled(piece->form)) return;
    FormTerm term = piece->form->terms.items[0];
    if (!coefficients_may_merge(forms, piece->coefficient, term.coefficient)) return;
    piece->coefficient = coefficient_multiply(forms->ctx, piece->coefficient, term.coefficient);
    piece->form = term.form;
}

typedef struct {
    Forms *forms;
    Pieces pieces;
    int room; /* for further pieces from flattening */
} Assembly;

static void add_piece(Assembly *assembly, Piece piece) {
    Forms *forms = assembly->forms;
    Context *ctx = forms->ctx;
    if (coefficient_is(piece.coefficient, 0) || region_is_empty(ctx, forms->facts, piece.region))
        return;
    piece.region = region_simplify(ctx, forms->facts, piece.region);
    piece.map = piece.kind == PIECE_ONES ? (IndexMap){0} : plain_map(ctx, piece.map, piece.region);
    if (piece.kind == PIECE_FORM) {
        narrow(forms, &piece);
        unscale(forms, &piece);
        Pieces inner = {0};
        if (piece.form->kind == FORM_PIECES && piece.form->pieces.count - 1 <= assembly->room &&
            inner_pieces(forms, &piece, &inner)) {
            assembly->room -= inner.count - 1;
            for (int p = 0; p < inner.count; p++) add_piece(assembly, inner.items[p]);
            return;
        }
    }
    PUSH(ctx, assembly->pieces, oriented(forms, piece));
}

/* The form that the piece is all of, or NULL. */
static const Form *whole_form(Forms *forms, Affine rows, Affine cols, const Piece *piece) {
    bool is_transposed = index_map_is_transposed(piece->map);
    if (piece->kind != PIECE_FORM || !(is_transposed || index_map_is_block(piece->map)))
        return NULL;
    const Form *form = is_transposed ? form_transpose(forms, piece->form) : piece->form;
    const Affine zero = {0};
    bool is_whole = affine_compare(piece->map.row, zero) == 0 &&
                    affine_compare(piece->map.col, zero) == 0 &&
                    affine_compare(form->rows, rows) == 0 && affine_compare(form->cols, cols) == 0;
    return is_whole && region_contains(forms->ctx, forms->facts, piece->region,
                                       form_support(forms, form))
               ? form
               : NULL;
}

static const Form *form_of_one_piece(Forms *forms, Affine rows, Affine cols, Piece piece) {
    Coefficient coefficient = piece.coefficient;
    piece.coefficient = coefficient_of(forms->ctx, 1);
    const Form *form = whole_form(forms, rows, cols, &piece);
    return form_scale(forms, coefficient,
                      form ? form : form_of_piece_as_is(forms, rows, cols, piece));
}

static int compare_pieces(const void *a, const void *b) {
    return piece_compare(a, b);
}

const Form *form_of_pieces(Forms *forms, Affine rows, Affine cols, const Piece *pieces, int count) {
    Context *ctx = forms->ctx;
    Assembly assembly = {.forms = forms, .room = count < FLAT_PIECES ? FLAT_PIECES - count : 0};
    Region all = region_of_shape(ctx, rows, cols);
    forms->pieces_assembled += count;
    for (int p = 0; p < count; p++) {
        Piece piece = pieces[p];
        piece.region = region_intersect(ctx, forms->facts, piece.region, all);
        add_piece(&assembly, piece);
    }
    Pieces kept = assembly.pieces;
    if (kept.count == 0) return form_zero(forms, rows, cols);
    if (kept.count == 1) return form_of_one_piece(forms, rows, cols, kept.items[0]);
    qsort(kept.items, (size_t)kept.count, sizeof(Piece), compare_pieces);
    return form_intern(forms, (Form){.kind = FORM_PIECES,
                                     .rows = rows,
                                     .cols = cols,
                                     .pieces = {kept.items, kept.count, kept.count}});
}
