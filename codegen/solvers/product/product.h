/* The shapes, parts and prices of products, by which their solvers judge them. */
#ifndef CODEGEN_SOLVERS_PRODUCT_PRODUCT_H
#define CODEGEN_SOLVERS_PRODUCT_PRODUCT_H

#include "codegen/solvers/solver.h"

/* What a solver is given. Blocks are clipped, and none is known to be empty or zero; a lone block's
 * coefficient has gone into alpha; two lone blocks that span c also span the inner index. */
Problem product_tidied(const Emitter *e, Problem p);
/* c' = alpha b' a' + beta c' */
Problem product_turned(Context *ctx, Problem p);
/* What blocks a and b add to c, as a part with a beta of 1. */
Problem product_of_pair(const Emitter *e, const Problem *p, Block a, Block b);
/* c = beta c, with the means of that problem. */
Problem scaling_of(Context *ctx, const Problem *parent, Block c, Affine m, Affine n,
                   Coefficient beta);

/* Whether each factor is one block that spans it. */
bool product_is_lone(const Emitter *e, const Problem *p);
bool product_is_banded(const Problem *p);
/* Whether its extents and the bounds of all its blocks are constants. */
bool product_is_bound(const Problem *p);
/* Whether code for this very shape may be written in place of calls. */
bool product_is_small(const Emitter *e, const Problem *p);
/* Of the classical method, estimated where there are bands; negative unless it is bound. */
double product_flops(Context *ctx, const Problem *p);

/* Such as "multiply_3x4x5", for a bound product. */
const char *product_name(Context *ctx, const char *stem, const Problem *p);
/* An offer of code for one small shape, which takes so many cycles; HUGE_VAL declines. */
Offer offer_in_cycles(const Emitter *e, const Problem *p, double cycles);

#endif
