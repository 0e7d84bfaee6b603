/* The top of a form as a sum of layers, each a set of disjoint pieces. */
#ifndef SYMBOLIC_HYBRID_LAYERS_H
#define SYMBOLIC_HYBRID_LAYERS_H

#include "symbolic/form/form.h"
#include "symbolic/hybrid/refinement.h"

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

/* The common refinement of a sum. */
Refinement layers_refine(Context *ctx, const Facts *facts, const Layers *sum);

#endif
