/* The engine, as the run-time routines of one product call it. */
#ifndef CODEGEN_LEAVES_OFFER_H
#define CODEGEN_LEAVES_OFFER_H

#include "codegen/leaves/strategy.h"

typedef struct {
    const char *multiply; /* NULL if nothing is ever offered */
    int smallest;         /* a product with a size below this is not offered */
    bool whole_only;      /* it is made for the whole product, and takes no part of it */
    LeafReport report;
} Offer;

Offer offer_for(const Emitter *emitter, const Problem *problem);
/* The report of a product that is offered first, and otherwise computed as `fallback` says. */
LeafReport offer_report(Context *ctx, const Offer *offer, const Product *product,
                        LeafReport fallback);

#endif
