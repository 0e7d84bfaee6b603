/* The arithmetic of a kernel's type, imitated in long double. Each operation takes NULL for long
 * double's own. */
#ifndef TESTS_SUPPORT_ROUNDING_H
#define TESTS_SUPPORT_ROUNDING_H

#include "tests/support/test.h"

#include <float.h>
#include <math.h>

/* An evaluation that rounds to nearest can be lucky. One that is shaken shows what error the same
 * operations usually make: each result that the type cannot hold is moved by a random fraction of
 * the unit round-off (Monte Carlo arithmetic). */
typedef struct {
    bool is_single, is_shaken;
    bool swaps_columns; /* to pivot; `A \ B` does not say which it is */
    Random random;
    bool overflowed;
} Rounding;

static inline long double unit_roundoff(bool is_single) {
    return (is_single ? FLT_EPSILON : DBL_EPSILON) / 2;
}

/* The error that rounding a value may make, subnormal ones included. */
static inline long double roundoff_of(bool is_single, long double value) {
    return (fabsl(value) + (is_single ? FLT_MIN : DBL_MIN)) * unit_roundoff(is_single);
}

static inline long double nearest(bool is_single, long double value) {
    return is_single ? (float)value : (double)value;
}

/* `is_exact`: long double has not rounded the value already. */
static inline long double rounded(Rounding *r, long double value, bool is_exact) {
    if (!r) return value;
    long double held = nearest(r->is_single, value);
    r->overflowed |= !isfinite(held);
    if (!r->is_shaken || (is_exact && held == value)) return held;
    return value + roundoff_of(r->is_single, value) * random_real(&r->random);
}

static inline long double rounded_sum(Rounding *r, long double a, long double b) {
    long double sum = a + b;
    return rounded(r, sum, r && sum - a == b && sum - b == a);
}

/* fmal is slow, so it is asked only where the answer matters. */
static inline bool is_product(const Rounding *r, long double a, long double b, long double result,
                              long double product) {
    return r && r->is_shaken && nearest(r->is_single, result) == result &&
           fmal(a, b, -product) == 0;
}

static inline long double rounded_product(Rounding *r, long double a, long double b) {
    return rounded(r, a * b, is_product(r, a, b, a * b, a * b));
}

static inline long double rounded_quotient(Rounding *r, long double a, long double b) {
    return rounded(r, a / b, is_product(r, a / b, b, a / b, a));
}

#endif
