#include "symbolic/hybrid/layers.h"

#include <stdlib.h>

enum { MAX_OVERLAPS = 128 };

typedef struct {
    int64_t starts[AXIS_COUNT];
    int position;
} ReadingPlace;

static int compare_places(const void *left, const void *right) {
    const ReadingPlace *a = left, *b = right;
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (a->starts[axis] != b->starts[axis]) return a->starts[axis] < b->starts[axis] ? -1 : 1;
    return a->position - b->position;
}

static Pieces layer_of(Context *ctx, Forms *forms, FormTerm term, const Valuation *guess) {
    Piece whole = piece_of_form(ctx, term.form, affine_constant(0), affine_constant(0));
    Pieces pieces = term.form->kind == FORM_PIECES ? term.form->pieces : (Pieces){&whole, 1, 1};
    ReadingPlace *places = NEW_ARRAY(ctx, ReadingPlace, pieces.count);
    for (int p = 0; p < pieces.count; p++) {
        places[p].position = p;
        for (Axis axis = 0; axis < AXIS_COUNT; axis++)
            places[p].starts[axis] =
                cuts_largest(ctx, pieces.items[p].region.spans[axis].from, guess);
    }
    qsort(places, (size_t)pieces.count, sizeof *places, compare_places);
    Pieces layer = {0};
    for (int p = 0; p < pieces.count; p++) {
        Piece piece = pieces.items[places[p].position];
        piece.coefficient = coefficient_multiply(ctx, term.coefficient, piece.coefficient);
        piece.region = piece_support(forms, &piece);
        PUSH(ctx, layer, piece);
    }
    return layer;
}

static Layers one_layer(Context *ctx, Forms *forms, const Form *form, const Valuation *guess) {
    Layers single = {.rows = form->rows, .cols = form->cols};
    PUSH(ctx, single.layers, layer_of(ctx, forms, (FormTerm){coefficient_of(ctx, 1), form}, guess));
    return single;
}

Layers layers_of_sum(Context *ctx, Forms *forms, const Form *form, const Valuation *guess) {
    if (form->kind != FORM_SUM) return one_layer(ctx, forms, form, guess);
    Layers sum = {.rows = form->rows, .cols = form->cols};
    for (int t = 0; t < form->terms.count; t++)
        PUSH(ctx, sum.layers, layer_of(ctx, forms, form->terms.items[t], guess));
    return sum;
}

void layers_of_product(Context *ctx, Forms *forms, const Form *product, const Valuation *guess,
                       Layers *left, Layers *right) {
    int last = product->factors.count - 1;
    const Form *prefix = product->factors.items[0];
    for (int f = 1; f < last; f++) prefix = form_multiply(forms, prefix, product->factors.items[f]);
    *left = one_layer(ctx, forms, prefix, guess);
    *right = one_layer(ctx, forms, product->factors.items[last], guess);
}

/* False if it has too many parts. */
static bool complement(Context *ctx, const Facts *facts, Region frame, Pieces layer,
                       Regions *rest) {
    PUSH(ctx, *rest, frame);
    for (int p = 0; p < layer.count && rest->count <= MAX_OVERLAPS; p++) {
        Regions smaller = {0};
        for (int r = 0; r < rest->count; r++)
            region_subtract(ctx, facts, rest->items[r], layer.items[p].region, &smaller);
        *rest = smaller;
    }
    return rest->count <= MAX_OVERLAPS;
}

static bool add_layer(Context *ctx, const Facts *facts, Region frame, Pieces layer,
                      Overlaps *overlaps) {
    Regions zeros = {0};
    if ((int64_t)overlaps->count * layer.count > MAX_OVERLAPS ||
        !complement(ctx, facts, frame, layer, &zeros))
        return false;
    Overlaps finer = {0};
    for (int o = 0; o < overlaps->count && finer.count <= MAX_OVERLAPS; o++)
        for (int p = 0; p < layer.count + zeros.count; p++) {
            const Overlap *old = &overlaps->items[o];
            Region part = p < layer.count ? layer.items[p].region : zeros.items[p - layer.count];
            Overlap overlap = {.region = region_intersect(ctx, facts, old->region, part)};
            if (region_is_empty(ctx, facts, overlap.region)) continue;
            for (int q = 0; q < old->pieces.count; q++)
                PUSH(ctx, overlap.pieces, old->pieces.items[q]);
            if (p < layer.count) PUSH(ctx, overlap.pieces, &layer.items[p]);
            PUSH(ctx, finer, overlap);
        }
    *overlaps = finer;
    return finer.count <= MAX_OVERLAPS;
}

static void list_pieces(Context *ctx, const Facts *facts, const Layers *sum, Overlaps *overlaps) {
    for (int l = 0; l < sum->layers.count; l++)
        for (int p = 0; p < sum->layers.items[l].count; p++) {
            const Piece *piece = &sum->layers.items[l].items[p];
            Overlap alone = {.region = piece->region};
            PUSH(ctx, alone.pieces, piece);
            if (!region_is_empty(ctx, facts, alone.region)) PUSH(ctx, *overlaps, alone);
        }
}

bool layers_overlap(Context *ctx, const Facts *facts, const Layers *sum, Overlaps *overlaps) {
    Region frame = region_of_shape(ctx, sum->rows, sum->cols);
    Overlaps parts = {0};
    PUSH(ctx, parts, (Overlap){.region = frame});
    bool is_cut_up = sum->layers.count > 1;
    for (int l = 0; is_cut_up && l < sum->layers.count; l++)
        is_cut_up = add_layer(ctx, facts, frame, sum->layers.items[l], &parts);
    if (!is_cut_up) {
        list_pieces(ctx, facts, sum, overlaps);
        return sum->layers.count == 1;
    }
    for (int o = 0; o < parts.count; o++)
        if (parts.items[o].pieces.count > 0) PUSH(ctx, *overlaps, parts.items[o]);
    return true;
}
