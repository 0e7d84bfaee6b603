/* Clearing the denominators that are sums. */
#ifndef SYMBOLIC_PROVE_DIVISORS_H
#define SYMBOLIC_PROVE_DIVISORS_H

#include "symbolic/entry/term.h"

/* The sum times something that is not zero where the facts hold and the sum has a value. */
Sum divisors_clear(Algebra *algebra, const Facts *facts, Sum sum);

#endif
