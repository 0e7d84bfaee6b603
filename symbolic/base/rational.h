/* Exact rationals as immutable values in a Context's pool. A Rational can be passed to any GMP
 * function that only reads it, such as mpq_sgn, mpq_cmp or mpq_equal. */
#ifndef SYMBOLIC_BASE_RATIONAL_H
#define SYMBOLIC_BASE_RATIONAL_H

#include "symbolic/base/context.h"

#include <gmp.h>

typedef mpq_srcptr Rational;

Rational rational_copy(Context *ctx, mpq_srcptr value);
/* A writable zero that is cleared with the context, for loops that would fill the pool. */
mpq_ptr rational_variable(Context *ctx);

/* The denominator and the divisor must not be zero. */
Rational rational_of(Context *ctx, int64_t numerator, int64_t denominator);
Rational rational_divide(Context *ctx, Rational a, Rational divisor);
Rational rational_add(Context *ctx, Rational a, Rational b);
Rational rational_subtract(Context *ctx, Rational a, Rational b);
Rational rational_multiply(Context *ctx, Rational a, Rational b);
Rational rational_negate(Context *ctx, Rational a);

bool rational_is(Rational a, int64_t integer);
/* Rounded to nearest. */
double rational_to_double(Rational a);
/* "3" or "-1/2". */
const char *rational_string(Context *ctx, Rational a);
/* The exact value of an unsigned decimal such as "12", ".5" or "2.5e-3" at *cursor, which moves
 * past it. NULL, with the cursor unmoved, if there is none or its exponent has over four digits. */
Rational rational_read_decimal(Context *ctx, const char **cursor);

#endif
