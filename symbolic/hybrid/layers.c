#include "symbolic/hybrid/layers.h"

#include <stdlib.h>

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

Refinement layers_refine(Context *ctx, const Facts *facts, const Layers *sum) {
    RegionLayers layers = {0};
    for (int l = 0; l < sum->layers.count; l++) {
        Regions regions = {0};
        for (int p = 0; p < sum->layers.items[l].count; p++)
            PUSH(ctx, regions, sum->layers.items[l].items[p].region);
        PUSH(ctx, layers, regions);
    }
    return refinement_of(ctx, facts, region_of_shape(ctx, sum->rows, sum->cols), layers);
}
