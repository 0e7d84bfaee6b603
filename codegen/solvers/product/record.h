/* Products that fixed routines compute. Such a product is recorded in a `Product`, and goes to a
 * function `void f(Product *p, byte *work, i64 cap)` that tries the solvers of records. Its extents
 * and steps are then fields of p, of which all is known that was known of their values.
 *
 * A record is either one view by another, not idle, and trimmed to its bands; or `is_chained`, and
 * then a and b only tell what kinds of block its chains hold. */
#ifndef CODEGEN_SOLVERS_PRODUCT_RECORD_H
#define CODEGEN_SOLVERS_PRODUCT_RECORD_H

#include "codegen/solvers/product/product.h"
#include "codegen/solvers/view.h"

/* Names that function for the product, or with `is_part` set for any product that lies like it and
 * is no larger. It must have the rows of c contiguous if it is to be fast. */
const char *define_multiplier(const Emitter *e, const Problem *product, Report *report);

/* For the solvers of records. */

/* Writes a call of the solver's routine on p. */
Report emit_routine(const Emitter *e, const Problem *p, const Solver *self);

#define ROUTINE(offer) OPERATION_PRODUCT, offer, emit_routine, .takes_records = true

/* How a routine spends its time: on flops at so many times a tile's price, and on moving each
 * operand so many times. */
typedef struct {
    double slowness, passes;
} Pace;
/* It declines chains. */
Offer offer_routine(const Emitter *e, const Problem *p, Test when, Pace pace);

Test is_dense(const Emitter *e, const Problem *p);
Test runs_on_one_thread(const Emitter *e, const Problem *p);
Test sides_at_most(const Emitter *e, const Problem *p, int64_t limit);
/* Whether this extent is 1. Thin parts of a bound product are not worth routines of their own, so
 * it takes the product's own extent too. */
Test is_single(const Emitter *e, Affine extent, Affine outer_extent);
Test is_vector(const Emitter *e, const Problem *p);
/* Whether BLAS may be called, and has a call for such a product. */
Test suits_blas(const Emitter *e, const Problem *p);

/* Bands are halved down to these sides. Tiles are as fast as BLAS but use one thread. */
enum { GRAIN_ALONE = 768, GRAIN_THREADED = 192, GRAIN_COPIED = 48, GRAIN_FORCED = 8 };
/* halving.c */
bool may_be_halved(const Emitter *e, const Problem *p);
/* scheme.c. Whether the engine may take dense parts of it. */
bool may_use_engine(const Emitter *e, const Problem *p);

#endif
