/* Matrices given entry by entry. Every slice, product and cost would go through all of their
 * pieces, so the pieces are closed in a FORM_TABLE, which shows only its support. */
#include "symbolic/form/store.h"

enum {
    MOST_LOOSE_PIECES = 32,    /* up to here, code for each piece is fast and short */
    MOST_MEAN_AREA = 16,       /* larger pieces are better read where they lie */
    MOST_AREA_PER_PIECE = 128, /* with the zeros that the table holds */
    FEWEST_SPARED_DIAGONALS = 24,
};

/* From `from` up to, but without, `to`, along rows, columns and diagonals. */
typedef struct {
    int64_t from[AXIS_ANTIDIAGONAL], to[AXIS_ANTIDIAGONAL];
} Hull;

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static Hull hull_of_region(Context *ctx, Region region) {
    Hull hull;
    for (Axis axis = 0; axis < AXIS_ANTIDIAGONAL; axis++) {
        hull.from[axis] = cuts_largest(ctx, region.spans[axis].from, &(Valuation){0});
        hull.to[axis] = cuts_smallest(ctx, region.spans[axis].to, &(Valuation){0});
    }
    hull.from[AXIS_DIAGONAL] =
        larger(hull.from[AXIS_DIAGONAL], hull.from[AXIS_ROW] - hull.to[AXIS_COL] + 1);
    hull.to[AXIS_DIAGONAL] =
        smaller(hull.to[AXIS_DIAGONAL], hull.to[AXIS_ROW] - hull.from[AXIS_COL]);
    return hull;
}

static Hull hull_of_pieces(Context *ctx, Pieces pieces) {
    Hull hull = hull_of_region(ctx, pieces.items[0].region);
    for (int p = 1; p < pieces.count; p++) {
        Hull next = hull_of_region(ctx, pieces.items[p].region);
        for (Axis axis = 0; axis < AXIS_ANTIDIAGONAL; axis++) {
            hull.from[axis] = smaller(hull.from[axis], next.from[axis]);
            hull.to[axis] = larger(hull.to[axis], next.to[axis]);
        }
    }
    return hull;
}

/* Dense code is faster than banded code, so a side has a bound only if that spares a good part. */
static Region support_of(Forms *forms, Pieces pieces) {
    Context *ctx = forms->ctx;
    Hull hull = hull_of_pieces(ctx, pieces);
    int64_t top = hull.from[AXIS_ROW], bottom = hull.to[AXIS_ROW];
    int64_t left = hull.from[AXIS_COL], right = hull.to[AXIS_COL];
    int64_t first = hull.from[AXIS_DIAGONAL], end = hull.to[AXIS_DIAGONAL];
    int64_t enough = larger(larger(bottom - top, right - left) * 3 / 4, FEWEST_SPARED_DIAGONALS);
    Region support = region_rectangle(ctx, affine_constant(top), affine_constant(bottom),
                                      affine_constant(left), affine_constant(right));
    if (first >= 0 || first - (top - right + 1) >= enough)
        support = region_from(ctx, forms->facts, support, AXIS_DIAGONAL, affine_constant(first));
    if (end <= 1 || bottom - left - end >= enough)
        support = region_to(ctx, forms->facts, support, AXIS_DIAGONAL, affine_constant(end));
    return region_simplify(ctx, forms->facts, support);
}

/* The entries that it takes to store the region, as a rectangle or as a band. */
static double stored_area(Context *ctx, Region region) {
    Hull hull = hull_of_region(ctx, region);
    int64_t cols = smaller(hull.to[AXIS_COL] - hull.from[AXIS_COL],
                           hull.to[AXIS_DIAGONAL] - hull.from[AXIS_DIAGONAL]);
    return (double)(hull.to[AXIS_ROW] - hull.from[AXIS_ROW]) * (double)cols;
}

const Form *form_of_table(Forms *forms, const Form *entries) {
    if (entries->kind != FORM_PIECES || form_is_zero(entries)) return entries;
    const Form **only = NEW(forms->ctx, const Form *);
    *only = entries;
    const Form *table = form_intern(forms, (Form){.kind = FORM_TABLE,
                                                  .rows = entries->rows,
                                                  .cols = entries->cols,
                                                  .factors = {only, 1, 1}});
    FormNode *node = form_node(table);
    if (node->support) return table;
    Region *support = NEW(forms->ctx, Region);
    *support = support_of(forms, entries->pieces);
    node->support = support;
    node->weight = 1;
    node->has_product = form_node(entries)->has_product;
    return table;
}

/* A multiple of an operand's entry as a piece of that operand, which can be copied in a loop. */
static Piece as_operand_piece(Forms *forms, Piece piece) {
    Coefficient coefficient = piece.coefficient;
    if (piece.kind != PIECE_ONES || coefficient.factors.count != 1 ||
        coefficient.divisors.count > 0)
        return piece;
    const Expr *entry = coefficient.factors.items[0];
    if (entry->kind != EXPR_ENTRY || entry->args[0]->kind != EXPR_OPERAND) return piece;
    return (Piece){PIECE_FORM,
                   piece.region,
                   {coefficient.constant},
                   .map = {.row = entry->row, .col = entry->col},
                   .form = form_derive(forms, entry->args[0])};
}

static bool suits_table(Forms *forms, Pieces bound) {
    Context *ctx = forms->ctx;
    if (bound.count <= MOST_LOOSE_PIECES) return false;
    double area = 0;
    for (int p = 0; p < bound.count; p++) area += stored_area(ctx, bound.items[p].region);
    return area <= (double)MOST_MEAN_AREA * bound.count &&
           stored_area(ctx, support_of(forms, bound)) <= (double)MOST_AREA_PER_PIECE * bound.count;
}

static Piece moved_back(Context *ctx, Piece piece, Corner origin) {
    return piece_shift(ctx, piece, affine_scale(ctx, origin.row, -1),
                       affine_scale(ctx, origin.col, -1));
}

/* The corner of the middle one of the pieces whose extents are constant. If a large group of pieces
 * lie at constant distances from each other, it is likely to be among them. */
static Corner likely_origin(Context *ctx, Pieces pieces) {
    LIST(Corner) corners = {0};
    for (const Piece *piece = pieces.items; piece < pieces.items + pieces.count; piece++) {
        const Span *spans = piece->region.spans;
        Corner corner = {spans[AXIS_ROW].from.items[0], spans[AXIS_COL].from.items[0]};
        if (region_is_bound(moved_back(ctx, *piece, corner).region)) PUSH(ctx, corners, corner);
    }
    return corners.count > 0 ? corners.items[corners.count / 2] : (Corner){0};
}

/* The pieces, which are placed from `origin`, as one piece that reads a table. */
static Piece piece_of_table(Forms *forms, Pieces pieces, Corner origin) {
    Context *ctx = forms->ctx;
    Hull frame = hull_of_pieces(ctx, pieces);
    Corner first = {affine_constant(frame.from[AXIS_ROW]), affine_constant(frame.from[AXIS_COL])};
    for (int p = 0; p < pieces.count; p++)
        pieces.items[p] = moved_back(ctx, as_operand_piece(forms, pieces.items[p]), first);
    Affine rows = affine_constant(frame.to[AXIS_ROW] - frame.from[AXIS_ROW]);
    Affine cols = affine_constant(frame.to[AXIS_COL] - frame.from[AXIS_COL]);
    const Form *table =
        form_of_table(forms, form_of_pieces(forms, rows, cols, pieces.items, pieces.count));
    Piece whole = piece_of_form(ctx, table, affine_add(ctx, origin.row, first.row),
                                affine_add(ctx, origin.col, first.col));
    whole.region = piece_support(forms, &whole);
    return whole;
}

const Form *form_with_table(Forms *forms, const Form *literal) {
    Context *ctx = forms->ctx;
    if (literal->pieces.count <= MOST_LOOSE_PIECES) return literal;
    Corner origin = likely_origin(ctx, literal->pieces);
    Pieces bound = {0}, others = {0};
    for (int p = 0; p < literal->pieces.count; p++) {
        Piece moved = moved_back(ctx, literal->pieces.items[p], origin);
        if (region_is_bound(moved.region))
            PUSH(ctx, bound, moved);
        else
            PUSH(ctx, others, literal->pieces.items[p]);
    }
    if (!suits_table(forms, bound)) return literal;
    Piece table = piece_of_table(forms, bound, origin);
    for (int p = 0; p < others.count; p++) {
        Region both = region_intersect(ctx, forms->facts, table.region, others.items[p].region);
        if (!region_is_empty(ctx, forms->facts, both)) return literal;
    }
    PUSH(ctx, others, table);
    return form_of_pieces(forms, literal->rows, literal->cols, others.items, others.count);
}
