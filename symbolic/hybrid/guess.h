/* A guess at the order of the cuts is a choice of sizes. */
#ifndef SYMBOLIC_HYBRID_GUESS_H
#define SYMBOLIC_HYBRID_GUESS_H

#include "symbolic/form/region.h"
#include "symbolic/lang/program.h"

/* The kernel's facts and an order such as "q<s, t<=r+1<m", which may be NULL. Fails if the order
 * cannot be read, or no sizes meet it. */
const Facts *facts_with_order(Context *ctx, const Kernel *kernel, const char *order);
/* The sizes, and the rows and columns of the operands, that are not constants. */
Cuts kernel_extents(Context *ctx, const Kernel *kernel);
/* The facts with each extent at least `least`, or else a half or a quarter of it and so on, as far
 * as they allow that. */
const Facts *facts_with_room(Context *ctx, const Facts *facts, Cuts extents, int least);
/* Small sizes that meet the facts, which must allow some. */
Valuation guess_sizes(Context *ctx, const Kernel *kernel, const Facts *facts);

typedef struct {
    Valuation sizes;
    const Facts *usual; /* the kernel's, and that no block is empty; without the order */
} Guess;

/* `ordered` comes from facts_with_order. */
Guess guess_order(Context *ctx, const Kernel *kernel, const Facts *ordered);

#endif
