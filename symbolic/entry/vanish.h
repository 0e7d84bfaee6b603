/* The test for zero, for all sizes at once.
 *
 * A sum is a polynomial in the entries of its symbols. Giving every argument of every atom a
 * variable of its own, a slot, takes the place of the bound indices, and leaves the coefficient
 * of one monomial as a piecewise function of sizes, indices and slots. The sum is zero if each
 * such function, summed over the symmetries of its monomial, is zero on each of its cells. */
#ifndef SYMBOLIC_ENTRY_VANISH_H
#define SYMBOLIC_ENTRY_VANISH_H

#include "symbolic/entry/coefficient.h"

/* True only if the sum is zero wherever the facts hold. If not, and `doubts` is not NULL, it
 * gains a few cells in which to look for a counterexample. */
bool sum_vanishes(Algebra *algebra, const Facts *facts, Sum sum, Cells *doubts);

#endif
