/* The routine that computes a `task` of product.h: a chain of tests, each leading to one way of
 * multiplying. Tests that the product's shape already decides are left out, and with them the
 * code that they lead to. */
#ifndef CODEGEN_LEAVES_ROUTE_H
#define CODEGEN_LEAVES_ROUTE_H

#include "codegen/leaves/function.h"
#include "codegen/leaves/offer.h"

typedef struct {
    const char *name;  /* of void f(task *t, byte *work, int cap) */
    LeafReport report; /* of its routes beside the engine */
} Router;

/* For the tasks of this product. With `whole`, there is just one, of the product's own sizes. */
Router define_router(const Emitter *emitter, const Product *product, const Offer *offer,
                     bool whole);

/* The longest side of a band that is not split in search of dense parts for a named scheme. */
enum { GRAIN_FORCED = 8 };

#endif
