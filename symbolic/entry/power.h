/* Quotients, powers and products over an index. Each divisor must not be zero where it is used. */
#ifndef SYMBOLIC_ENTRY_POWER_H
#define SYMBOLIC_ENTRY_POWER_H

#include "symbolic/entry/sum.h"

Sum sum_reciprocal(Algebra *algebra, Sum a);
/* 0^0 is 1. */
Sum sum_raise(Algebra *algebra, Sum base, Sum exponent);
/* Over from:to; 1 if that is empty. */
Sum sum_product_over(Algebra *algebra, Sum a, const Variable *index, Affine from, Affine to);

/* Puts the definition in place of an atom that need no longer be one: a group that is multiplied
 * by, or a definition whose parameters have become sizes. False if the term has none. */
bool term_unfold(Algebra *algebra, Term term, Sum *result);

#endif
