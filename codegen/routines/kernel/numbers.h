// Functions of numbers, and what keeps norms and determinants in range.
#pragma once

#include "codegen/routines/prelude.h"

extern real libm_exp(real x) LINKED_AS("exp", "expf");
extern real libm_log(real x) LINKED_AS("log", "logf");
extern real libm_sin(real x) LINKED_AS("sin", "sinf");
extern real libm_cos(real x) LINKED_AS("cos", "cosf");
extern real libm_tan(real x) LINKED_AS("tan", "tanf");
extern real libm_atan2(real y, real x) LINKED_AS("atan2", "atan2f");

/// No square has overflowed, and those that underflowed are lost in its rounding.
static inline bool squares_are_in_range(real sum) {
    return sum >= REAL_MIN / REAL_EPSILON && sum <= REAL_MAX;
}

/// Where they are not, they are after each entry is multiplied by this.
static inline real scale_for_squares(real sum) {
    real up = (real)(REAL_BYTES == 8 ? 0x1p600 : 0x1p90);
    return sum > 1 ? 1 / up : up;
}

/// fraction * WIDE_BASE^exponent, where two fractions can be multiplied safely.
typedef struct {
    real fraction;
    i64 exponent;
} WideReal;

static const f64 WIDE_BASE = 0x1p40, LOG_OF_WIDE_BASE = 27.725887222397812;

static inline void wide_normalise(WideReal *a) {
    for (; abs(a->fraction) > (real)WIDE_BASE && abs(a->fraction) <= REAL_MAX; a->exponent++)
        a->fraction /= (real)WIDE_BASE;
    for (; abs(a->fraction) < 1 / (real)WIDE_BASE && a->fraction != 0; a->exponent--)
        a->fraction *= (real)WIDE_BASE;
}

static inline void wide_multiply(WideReal *a, real x) {
    WideReal factor = {x, 0};
    wide_normalise(&factor);
    a->fraction *= factor.fraction;
    a->exponent += factor.exponent;
    wide_normalise(a);
}

static inline real wide_value(const WideReal *a) {
    real value = a->fraction;
    for (i64 e = 0; e < a->exponent; e++) value *= (real)WIDE_BASE;
    for (i64 e = 0; e > a->exponent; e--) value /= (real)WIDE_BASE;
    return value;
}

static inline real wide_logarithm(const WideReal *a) {
    return (real)(libm_log(abs(a->fraction)) + (f64)a->exponent * LOG_OF_WIDE_BASE);
}
