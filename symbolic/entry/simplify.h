/* Simplification of entry forms. Each result equals the argument wherever the facts hold. */
#ifndef SYMBOLIC_ENTRY_SIMPLIFY_H
#define SYMBOLIC_ENTRY_SIMPLIFY_H

#include "symbolic/entry/sum.h"

/* Drops the terms whose guard never holds, and does the sums that have a closed form. */
Sum sum_simplify(Algebra *algebra, const Facts *facts, Sum sum);
/* Also drops constraints that always hold, and merges terms that meet at a cut. */
Sum sum_tidy(Algebra *algebra, const Facts *facts, Sum sum);

/* One that mentions no bound index, or NULL. */
const Constraint *sum_free_constraint(const Algebra *algebra, Sum sum);

typedef struct {
    Guard guard;
    Sum value; /* guarded only by the ranges of its sums */
} Case;
typedef LIST(Case) Cases;

/* Disjoint cases that together always hold; false if there are more than `most`. */
bool sum_cases(Algebra *algebra, const Facts *facts, Sum sum, int most, Cases *cases);

#endif
