/* What can be told of the sign of a sum wherever the facts hold. False means only "not shown". */
#ifndef SYMBOLIC_PROVE_SIGNS_H
#define SYMBOLIC_PROVE_SIGNS_H

#include "symbolic/entry/sum.h"

/* Symbols with data count as independent positive numbers. */
bool sum_is_positive(Algebra *algebra, const Facts *facts, Sum sum);
bool sum_is_nonnegative(Algebra *algebra, const Facts *facts, Sum sum);
/* With data: whether it is other than zero as a polynomial in those symbols. */
bool sum_is_nonzero(Algebra *algebra, const Facts *facts, Sum sum);
/* Whether some term's guard always has a solution. */
bool sum_has_term(Algebra *algebra, const Facts *facts, Sum sum);

#endif
