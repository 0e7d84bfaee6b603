/* Products over ranges that overlap, such as factorial(n + 1) and factorial(n). */
#ifndef SYMBOLIC_PROVE_RUNS_H
#define SYMBOLIC_PROVE_RUNS_H

#include "symbolic/entry/sum.h"

/* Cuts runs where others of the sum begin or end, so that equal parts become equal atoms, and drops
 * the empty ones. */
Sum runs_align(Algebra *algebra, const Facts *facts, Sum sum);

#endif
