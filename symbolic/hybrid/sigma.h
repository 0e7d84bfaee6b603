/* The sigma form of Sexton, Sorge and Watt. sigma(x, y) is 1 if x <= y and else 0, so a product of
 * sigmas is a convex region, and a matrix is a sum of such products times what lies there. */
#ifndef SYMBOLIC_HYBRID_SIGMA_H
#define SYMBOLIC_HYBRID_SIGMA_H

#include "symbolic/hybrid/layers.h"

/* The product of sigma(0, x) over its items. Writing sigma(x, y) as sigma(0, y - x) makes the laws
 * of shifting and negating both arguments hold by construction. */
typedef Cuts Sigmas;

/* The same product without the sigmas that the facts or the others make 1. */
Sigmas sigmas_minimal(Context *ctx, const Facts *facts, Sigmas sigmas);

typedef struct {
    Sigmas region;
    /* In a sum, these are added at (i, j). In a product they are two, at (i, k) and at (k, j), and
     * their product is summed over k in `inner`. */
    LIST(const Piece *) pieces;
    Span inner;
} SigmaTerm;

/* It speaks only of the entries of the matrix. */
typedef struct {
    LIST(SigmaTerm) terms;
    bool is_disjoint; /* known to be */
} SigmaForm;

/* A term for each overlap of the sum's reduction that is not zero, or, if those are too many, for
 * each piece. */
SigmaForm sigma_sum(Context *ctx, const Facts *facts, const Layers *sum, Affine i, Affine j);
/* Fails with FAILURE_LIMIT if sigma_product cannot take factors of so many pieces. */
void sigma_check_pairs(Context *ctx, int left_blocks, int right_blocks);
/* A term for each pair of pieces that can meet, on the region that is left when k is projected
 * out. A sigma on sizes alone is left out if it is 1 under the `usual` facts: without it the sum
 * over k is merely empty. */
SigmaForm sigma_product(Context *ctx, const Facts *facts, const Facts *usual, const Layers *left,
                        const Layers *right, Affine i, Affine j);

#endif
