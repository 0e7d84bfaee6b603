/* Induction on a size, for sums that telescope. */
#ifndef SYMBOLIC_PROVE_INDUCTION_H
#define SYMBOLIC_PROVE_INDUCTION_H

#include "symbolic/entry/term.h"

/* True only if the matrix is zero for all sizes. It must have a value at all of them. */
bool vanishes_by_induction(Algebra *algebra, Lambda goal);

#endif
