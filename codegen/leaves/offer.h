/* The engine, as the run-time routines of one product call it. */
#ifndef CODEGEN_LEAVES_OFFER_H
#define CODEGEN_LEAVES_OFFER_H

#include "codegen/leaves/function.h"
#include "codegen/leaves/strategy.h"

typedef struct {
    const char *multiply; /* NULL if nothing is ever offered */
    int smallest;         /* a product with a size below this is not offered */
    bool whole_only;      /* it is made for the whole product, and takes no part of it */
    LeafReport report;
} Offer;

Offer offer_for(const Emitter *emitter, const Problem *problem);
/* Adds the parameters `work` and `cap`, if there is an engine. Returns them as further arguments
 * of a call. */
const char *offer_parameters(Function *function, const Offer *offer);
/* The report of a product that is offered first, and otherwise computed as `fallback` says. */
LeafReport offer_report(Context *ctx, const Offer *offer, const Product *product,
                        const char *fallback);

#endif
