#include "symbolic/base/rational.h"

#include "symbolic/base/text.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_EXPONENT_DIGITS = 4 };

static const char DIGITS[] = "0123456789";

static void freeze(mpz_ptr frozen, mp_limb_t *limbs, mpz_srcptr value) {
    size_t count = mpz_size(value);
    memcpy(limbs, mpz_limbs_read(value), count * sizeof *limbs);
    mpz_roinit_n(frozen, limbs, mpz_sgn(value) * (mp_size_t)count);
}

static Rational freeze_into(mpq_ptr frozen, mp_limb_t *limbs, mpq_srcptr value) {
    freeze(mpq_denref(frozen), limbs, mpq_denref(value));
    freeze(mpq_numref(frozen), limbs + mpz_size(mpq_denref(value)), mpq_numref(value));
    return frozen;
}

static size_t limb_count(mpq_srcptr value) {
    return mpz_size(mpq_numref(value)) + mpz_size(mpq_denref(value));
}

/* GMP may read the first limb of a zero, hence one to spare. */
static mpq_ptr room_for(Context *ctx, size_t limbs) {
    return context_allocate(ctx, 1, sizeof(mpq_t) + (limbs + 1) * sizeof(mp_limb_t));
}

Rational rational_copy(Context *ctx, mpq_srcptr value) {
    mpq_ptr copy = room_for(ctx, limb_count(value));
    return freeze_into(copy, (mp_limb_t *)(copy + 1), value);
}

static void clear(void *variable) {
    mpq_clear(variable);
}

mpq_ptr rational_variable(Context *ctx) {
    mpq_ptr variable = context_allocate(ctx, 1, sizeof(mpq_t));
    mpq_init(variable);
    return context_own(ctx, variable, clear);
}

/* The room is taken first, so that nothing can fail while GMP holds memory. A sum's numerator and
 * denominator may each repeat the operands' denominators. */
static Rational combine(Context *ctx, void (*operation)(mpq_ptr, mpq_srcptr, mpq_srcptr),
                        Rational a, Rational b) {
    size_t denominators = mpz_size(mpq_denref(a)) + mpz_size(mpq_denref(b));
    mpq_ptr result = room_for(ctx, limb_count(a) + limb_count(b) + denominators);
    mpq_t value;
    mpq_init(value);
    operation(value, a, b);
    freeze_into(result, (mp_limb_t *)(result + 1), value);
    mpq_clear(value);
    return result;
}

static Rational integer_of(Context *ctx, int64_t value) {
    mpq_ptr result = room_for(ctx, 2);
    mp_limb_t *limbs = (mp_limb_t *)(result + 1);
    _Static_assert(sizeof *limbs >= sizeof value, "a limb holds a 64-bit integer");
    limbs[0] = value < 0 ? -(mp_limb_t)value : (mp_limb_t)value;
    limbs[1] = 1;
    mpz_roinit_n(mpq_numref(result), limbs, value < 0 ? -1 : 1);
    mpz_roinit_n(mpq_denref(result), limbs + 1, 1);
    return result;
}

Rational rational_of(Context *ctx, int64_t numerator, int64_t denominator) {
    Rational whole = integer_of(ctx, numerator);
    return denominator == 1 ? whole : rational_divide(ctx, whole, integer_of(ctx, denominator));
}

Rational rational_divide(Context *ctx, Rational a, Rational divisor) {
    if (mpq_sgn(divisor) == 0) fail(ctx, FAILURE_INPUT, "division by zero");
    return combine(ctx, mpq_div, a, divisor);
}

Rational rational_add(Context *ctx, Rational a, Rational b) {
    return combine(ctx, mpq_add, a, b);
}

Rational rational_subtract(Context *ctx, Rational a, Rational b) {
    return combine(ctx, mpq_sub, a, b);
}

Rational rational_multiply(Context *ctx, Rational a, Rational b) {
    return combine(ctx, mpq_mul, a, b);
}

Rational rational_negate(Context *ctx, Rational a) {
    mpq_ptr result = room_for(ctx, 0);
    mpz_srcptr numerator = mpq_numref(a);
    *mpq_denref(result) = *mpq_denref(a);
    mpz_roinit_n(mpq_numref(result), mpz_limbs_read(numerator),
                 -mpz_sgn(numerator) * (mp_size_t)mpz_size(numerator));
    return rational_copy(ctx, result);
}

bool rational_is(Rational a, int64_t integer) {
    return mpq_cmp_si(a, integer, 1) == 0;
}

/* GMP truncates, so compare with the midpoint of the two neighbouring doubles. */
double rational_to_double(Rational a) {
    double inner = mpq_get_d(a);
    if (mpq_sgn(a) == 0 || fabs(inner) >= DBL_MAX) return inner;
    double outer = nextafter(inner, mpq_sgn(a) * DBL_MAX);
    mpq_t middle, other;
    mpq_inits(middle, other, NULL);
    mpq_set_d(middle, inner);
    mpq_set_d(other, outer);
    mpq_add(middle, middle, other);
    mpq_div_2exp(middle, middle, 1);
    int side = mpq_cmp(a, middle);
    mpq_clears(middle, other, NULL);
    uint64_t bits = 0;
    memcpy(&bits, &inner, sizeof bits);
    bool outwards = side == 0 ? bits % 2 == 1 : (side > 0) == (mpq_sgn(a) > 0);
    return outwards ? outer : inner;
}

const char *rational_string(Context *ctx, Rational a) {
    size_t digits = mpz_sizeinbase(mpq_numref(a), 10) + mpz_sizeinbase(mpq_denref(a), 10);
    return mpq_get_str(context_allocate(ctx, digits + 3, 1), 10, a);
}

/* Moves past an exponent such as "e-3", if there is one. False if it is too long. */
static bool read_exponent(const char **cursor, long *exponent) {
    const char *at = *cursor;
    if (*at != 'e' && *at != 'E') return true;
    const char *first = at + 1 + (at[1] == '-' || at[1] == '+');
    size_t count = strspn(first, DIGITS);
    if (count == 0 || count > MAX_EXPONENT_DIGITS) return count == 0;
    *exponent = strtol(at + 1, NULL, 10);
    *cursor = first + count;
    return true;
}

Rational rational_read_decimal(Context *ctx, const char **cursor) {
    size_t whole = strspn(*cursor, DIGITS);
    const char *fraction = *cursor + whole + ((*cursor)[whole] == '.');
    size_t places = strspn(fraction, DIGITS);
    const char *end = fraction + places;
    long exponent = 0;
    if (whole + places == 0 || !read_exponent(&end, &exponent)) return NULL;
    exponent -= (long)places;

    Text digits = {.ctx = ctx};
    text_add_bytes(&digits, *cursor, whole);
    text_add_bytes(&digits, fraction, places);
    /* A decimal digit takes less than four bits. */
    mpq_ptr result =
        room_for(ctx, (digits.length + (size_t)labs(exponent)) * 4 / GMP_NUMB_BITS + 2);
    mpq_t value;
    mpq_init(value);
    mpz_set_str(mpq_numref(value), digits.bytes, 10);
    mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
    if (exponent > 0) {
        mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
        mpz_set_ui(mpq_denref(value), 1);
    }
    mpq_canonicalize(value);
    freeze_into(result, (mp_limb_t *)(result + 1), value);
    mpq_clear(value);
    *cursor = end;
    return result;
}
