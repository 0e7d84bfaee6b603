/* Exact rational functions, as immutable polynomials in numbered indeterminates.
 *
 * The reciprocal of a polynomial is one more indeterminate, and only the test for zero clears
 * denominators, so no greatest common divisor is ever needed. */
#ifndef SYMBOLIC_ENTRY_POLYNOMIAL_H
#define SYMBOLIC_ENTRY_POLYNOMIAL_H

#include "symbolic/base/rational.h"
#include "symbolic/entry/budget.h"

typedef struct Monomial Monomial;

/* Passed by value; zero when zeroed. */
typedef struct {
    const Monomial *monomials;
    int count;
} Polynomial;

typedef struct Ring Ring;

Ring *ring_new(Context *ctx, Budget *budget);
Context *ring_context(const Ring *ring);
void ring_spend(Ring *ring, int64_t steps);
Polynomial ring_indeterminate(Ring *ring);

Polynomial polynomial_constant(Ring *ring, Rational value);
Polynomial polynomial_integer(Ring *ring, int64_t value);
/* NULL unless a is a constant as written. */
Rational polynomial_value(const Ring *ring, Polynomial a);

Polynomial polynomial_add(Ring *ring, Polynomial a, Polynomial b);
Polynomial polynomial_negate(Ring *ring, Polynomial a);
Polynomial polynomial_subtract(Ring *ring, Polynomial a, Polynomial b);
Polynomial polynomial_multiply(Ring *ring, Polynomial a, Polynomial b);
/* The sum of a[k] * b[k]. */
Polynomial polynomial_dot(Ring *ring, const Polynomial *a, const Polynomial *b, int count);
/* With a negative exponent, a must not be zero. 0^0 is 1. */
Polynomial polynomial_power(Ring *ring, Polynomial a, int64_t exponent);
/* Whether a is zero wherever its denominators are not. */
bool polynomial_is_zero(Ring *ring, Polynomial a);

/* Of a number that is not negative; NULL if it is irrational. */
Rational rational_root(Context *ctx, Rational a, unsigned long degree);

#endif
