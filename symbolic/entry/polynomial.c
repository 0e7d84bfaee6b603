#include "symbolic/entry/polynomial.h"

#include <stdlib.h>

typedef struct {
    int indeterminate, exponent;
} Power;

/* Powers are in order of indeterminate, and a polynomial's monomials in compare_monomials' order.
 */
struct Monomial {
    Rational coefficient;
    const Power *powers;
    int count;
};
typedef LIST(Monomial) Monomials;

typedef struct {
    Polynomial divisor; /* in earlier indeterminates only */
    Polynomial value;
} Reciprocal;

struct Ring {
    Context *ctx;
    Budget *budget;
    int indeterminates;
    LIST(Reciprocal) reciprocals;
    Rational zero, one;
    mpq_ptr total, product;
};

enum { MAX_EXPONENT = 1 << 24, MONOMIAL_STEPS = 3 };

Ring *ring_new(Context *ctx, Budget *budget) {
    Ring *ring = NEW(ctx, Ring);
    *ring = (Ring){.ctx = ctx,
                   .budget = budget,
                   .zero = rational_of(ctx, 0, 1),
                   .one = rational_of(ctx, 1, 1),
                   .total = rational_variable(ctx),
                   .product = rational_variable(ctx)};
    return ring;
}

Context *ring_context(const Ring *ring) {
    return ring->ctx;
}

void ring_spend(Ring *ring, int64_t steps) {
    budget_spend(ring->ctx, ring->budget, steps);
}

static Polynomial single(Ring *ring, Monomial monomial) {
    Monomial *copy = NEW(ring->ctx, Monomial);
    *copy = monomial;
    return (Polynomial){copy, 1};
}

Polynomial ring_indeterminate(Ring *ring) {
    Power *power = NEW(ring->ctx, Power);
    *power = (Power){ring->indeterminates++, 1};
    return single(ring, (Monomial){ring->one, power, 1});
}

Polynomial polynomial_constant(Ring *ring, Rational value) {
    return mpq_sgn(value) ? single(ring, (Monomial){.coefficient = value}) : (Polynomial){0};
}

Polynomial polynomial_integer(Ring *ring, int64_t value) {
    return polynomial_constant(ring, rational_of(ring->ctx, value, 1));
}

Rational polynomial_value(const Ring *ring, Polynomial a) {
    if (a.count == 0) return ring->zero;
    return a.count == 1 && a.monomials[0].count == 0 ? a.monomials[0].coefficient : NULL;
}

static void charge(Ring *ring, Rational a, Rational b) {
    ring_spend(ring, rational_steps(a, b));
}

static int compare_monomials(const void *left, const void *right) {
    const Monomial *a = left, *b = right;
    for (int k = 0; k < a->count && k < b->count; k++) {
        Power x = a->powers[k], y = b->powers[k];
        if (x.indeterminate != y.indeterminate) return x.indeterminate - y.indeterminate;
        if (x.exponent != y.exponent) return x.exponent - y.exponent;
    }
    return a->count - b->count;
}

static Polynomial collect(Ring *ring, Monomials all) {
    if (all.count > 1) qsort(all.items, (size_t)all.count, sizeof(Monomial), compare_monomials);
    int kept = 0;
    for (int k = 0; k < all.count;) {
        Monomial sum = all.items[k++];
        for (; k < all.count && compare_monomials(&sum, &all.items[k]) == 0; k++) {
            charge(ring, sum.coefficient, all.items[k].coefficient);
            sum.coefficient = rational_add(ring->ctx, sum.coefficient, all.items[k].coefficient);
        }
        if (mpq_sgn(sum.coefficient)) all.items[kept++] = sum;
    }
    return (Polynomial){all.items, kept};
}

Polynomial polynomial_add(Ring *ring, Polynomial a, Polynomial b) {
    if (a.count == 0 || b.count == 0) return a.count ? a : b;
    ring_spend(ring, a.count + b.count);
    Monomials all = {.items = NEW_ARRAY(ring->ctx, Monomial, a.count + b.count)};
    for (int k = 0; k < a.count; k++) all.items[all.count++] = a.monomials[k];
    for (int k = 0; k < b.count; k++) all.items[all.count++] = b.monomials[k];
    return collect(ring, all);
}

Polynomial polynomial_negate(Ring *ring, Polynomial a) {
    Monomial *negated = NEW_ARRAY(ring->ctx, Monomial, a.count);
    for (int k = 0; k < a.count; k++) {
        negated[k] = a.monomials[k];
        charge(ring, negated[k].coefficient, ring->one);
        negated[k].coefficient = rational_negate(ring->ctx, negated[k].coefficient);
    }
    return (Polynomial){negated, a.count};
}

Polynomial polynomial_subtract(Ring *ring, Polynomial a, Polynomial b) {
    return polynomial_add(ring, a, polynomial_negate(ring, b));
}

static Monomial multiply_monomials(Ring *ring, Monomial a, Monomial b) {
    ring_spend(ring, MONOMIAL_STEPS + (a.count + b.count) / 8);
    Power *powers = NEW_ARRAY(ring->ctx, Power, a.count + b.count);
    int count = 0;
    for (int x = 0, y = 0; x < a.count || y < b.count;) {
        bool from_a =
            y == b.count || (x < a.count && a.powers[x].indeterminate < b.powers[y].indeterminate);
        Power next = from_a ? a.powers[x++] : b.powers[y++];
        if (count > 0 && powers[count - 1].indeterminate == next.indeterminate)
            next.exponent += powers[--count].exponent;
        powers[count++] = next;
        if (next.exponent > MAX_EXPONENT)
            fail(ring->ctx, FAILURE_LIMIT, "an exponent is over %d", MAX_EXPONENT);
    }
    return (Monomial){rational_multiply(ring->ctx, a.coefficient, b.coefficient), powers, count};
}

/* Products of constants, which is all that evaluation at a point has, stay out of the pool. */
static void add_product(Ring *ring, Monomials *all, Monomial a, Monomial b) {
    charge(ring, a.coefficient, b.coefficient);
    if (a.count || b.count) {
        PUSH(ring->ctx, *all, multiply_monomials(ring, a, b));
        return;
    }
    mpq_mul(ring->product, a.coefficient, b.coefficient);
    charge(ring, ring->total, ring->product);
    mpq_add(ring->total, ring->total, ring->product);
}

Polynomial polynomial_dot(Ring *ring, const Polynomial *a, const Polynomial *b, int count) {
    Monomials all = {0};
    mpq_set_ui(ring->total, 0, 1);
    for (int k = 0; k < count; k++)
        for (int x = 0; x < a[k].count; x++)
            for (int y = 0; y < b[k].count; y++)
                add_product(ring, &all, a[k].monomials[x], b[k].monomials[y]);
    Rational constant = rational_copy(ring->ctx, ring->total);
    if (all.count == 0) return polynomial_constant(ring, constant);
    PUSH(ring->ctx, all, (Monomial){.coefficient = constant});
    return collect(ring, all);
}

Polynomial polynomial_multiply(Ring *ring, Polynomial a, Polynomial b) {
    return polynomial_dot(ring, &a, &b, 1);
}

static bool written_alike(Polynomial a, Polynomial b) {
    for (int k = 0; k < a.count && k < b.count; k++)
        if (compare_monomials(&a.monomials[k], &b.monomials[k]) ||
            !mpq_equal(a.monomials[k].coefficient, b.monomials[k].coefficient))
            return false;
    return a.count == b.count;
}

static Polynomial reciprocal(Ring *ring, Polynomial a) {
    Rational value = polynomial_value(ring, a);
    if (value) return polynomial_constant(ring, rational_divide(ring->ctx, ring->one, value));
    ring_spend(ring, ring->reciprocals.count / 4);
    for (int k = 0; k < ring->reciprocals.count; k++)
        if (written_alike(ring->reciprocals.items[k].divisor, a))
            return ring->reciprocals.items[k].value;
    Polynomial fresh = ring_indeterminate(ring);
    PUSH(ring->ctx, ring->reciprocals, (Reciprocal){a, fresh});
    return fresh;
}

Polynomial polynomial_power(Ring *ring, Polynomial a, int64_t exponent) {
    if (exponent < 0) a = reciprocal(ring, a);
    Polynomial result = polynomial_constant(ring, ring->one);
    for (; exponent != 0; exponent /= 2) {
        if (exponent % 2) result = polynomial_multiply(ring, result, a);
        if (exponent / 2) a = polynomial_multiply(ring, a, a);
    }
    return result;
}

static int exponent_of(Monomial monomial, int indeterminate) {
    for (int k = 0; k < monomial.count; k++)
        if (monomial.powers[k].indeterminate == indeterminate) return monomial.powers[k].exponent;
    return 0;
}

/* What multiplies indeterminate^exponent in a. */
static Polynomial coefficient_at(Ring *ring, Polynomial a, int indeterminate, int exponent) {
    ring_spend(ring, a.count);
    Monomials all = {0};
    for (int k = 0; k < a.count; k++) {
        Monomial monomial = a.monomials[k];
        if (exponent_of(monomial, indeterminate) != exponent) continue;
        Power *powers = NEW_ARRAY(ring->ctx, Power, monomial.count);
        int count = 0;
        for (int p = 0; p < monomial.count; p++)
            if (monomial.powers[p].indeterminate != indeterminate)
                powers[count++] = monomial.powers[p];
        PUSH(ring->ctx, all, (Monomial){monomial.coefficient, powers, count});
    }
    return collect(ring, all);
}

/* a times the least power of the divisor that rids it of the reciprocal, by Horner's rule. */
static Polynomial clear(Ring *ring, Polynomial a, Reciprocal denominator) {
    int indeterminate = denominator.value.monomials[0].powers[0].indeterminate, degree = 0;
    ring_spend(ring, 1 + a.count / 4);
    for (int k = 0; k < a.count; k++) {
        int exponent = exponent_of(a.monomials[k], indeterminate);
        if (exponent > degree) degree = exponent;
    }
    if (degree == 0) return a;
    Polynomial result = {0};
    for (int exponent = 0; exponent <= degree; exponent++)
        result = polynomial_add(ring, polynomial_multiply(ring, result, denominator.divisor),
                                coefficient_at(ring, a, indeterminate, exponent));
    return result;
}

bool polynomial_is_zero(Ring *ring, Polynomial a) {
    for (int k = ring->reciprocals.count - 1; k >= 0 && !polynomial_value(ring, a); k--)
        a = clear(ring, a, ring->reciprocals.items[k]);
    return a.count == 0;
}

Rational rational_root(Context *ctx, Rational a, unsigned long degree) {
    mpq_ptr root = rational_variable(ctx);
    bool is_exact = mpz_root(mpq_numref(root), mpq_numref(a), degree) &&
                    mpz_root(mpq_denref(root), mpq_denref(a), degree);
    return is_exact ? root : NULL;
}
