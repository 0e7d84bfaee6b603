/* The top of a form as a sum of layers, each a set of disjoint pieces. */
#ifndef SYMBOLIC_HYBRID_LAYERS_H
#define SYMBOLIC_HYBRID_LAYERS_H

#include "symbolic/form/form.h"

typedef struct {
    Affine rows, cols;
    LIST(Pieces) layers;
} Layers;

/* A layer for each term of a sum; any other form is one layer. Pieces come in reading order at the
 * guessed sizes. A product, inverse or Cholesky factor is a single PIECE_FORM. */
Layers layers_of_sum(Context *ctx, Forms *forms, const Form *form, const Valuation *guess);
/* The two factors of the last multiplication in a product, each as one layer. */
void layers_of_product(Context *ctx, Forms *forms, const Form *product, const Valuation *guess,
                       Layers *left, Layers *right);

/* A convex part of a sum, with the pieces that are added there. */
typedef struct {
    Region region;
    LIST(const Piece *) pieces;
} Overlap;
typedef LIST(Overlap) Overlaps;

/* The disjoint regions in which the sum is not zero, for all orders that the facts allow. They can
 * be exponentially many; then this gives the pieces themselves, which overlap, and false. */
bool layers_overlap(Context *ctx, const Facts *facts, const Layers *sum, Overlaps *overlaps);

#endif
