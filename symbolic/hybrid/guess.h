/* A guess at the order of the cuts is a choice of sizes. */
#ifndef SYMBOLIC_HYBRID_GUESS_H
#define SYMBOLIC_HYBRID_GUESS_H

#include "symbolic/lang/program.h"

/* The kernel's facts and an order such as "q<s, t<=r+1<m", which may be NULL. Fails if the order
 * cannot be read, or no sizes meet it. */
const Facts *facts_with_order(Context *ctx, const Kernel *kernel, const char *order);
/* The facts with every size and every extent of an operand at least `least`, or at least 1, as far
 * as they allow that. */
const Facts *facts_with_room(Context *ctx, const Kernel *kernel, const Facts *facts, int least);
/* Small sizes that meet the facts, which must allow some. */
Valuation guess_sizes(Context *ctx, const Kernel *kernel, const Facts *facts);

#endif
