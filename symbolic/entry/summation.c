#include "symbolic/entry/summation.h"

#include <stdlib.h>

enum { MAX_DEGREE = 24, MAX_UNROLLED_SUM = 32 };

IndexRange index_range(Context *ctx, Guard guard, const Variable *index) {
    IndexRange range = {.is_exact = true};
    for (int k = 0; k < guard.count; k++) {
        Constraint constraint = guard.items[k];
        int64_t coefficient = affine_coefficient(constraint.value, index);
        if (llabs(coefficient) != 1 || constraint.is_equality) {
            PUSH(ctx, range.others, constraint);
            if (coefficient) range.is_exact = false;
            continue;
        }
        Affine end = solve_for(ctx, constraint.value, index).value;
        if (coefficient > 0)
            PUSH(ctx, range.from, end);
        else
            PUSH(ctx, range.to, affine_offset(ctx, end, 1));
    }
    if (!range.from.count || !range.to.count) range.is_exact = false;
    return range;
}

/* -1 if the summand is no polynomial in the index. */
static int degree_in(Term term, const Variable *index) {
    int degree = 0;
    for (int k = 0; k < term.atoms.count; k++) {
        Atom atom = term.atoms.items[k];
        if (!atom_mentions(atom, index)) continue;
        if (atom.symbol->kind != SYMBOL_INTEGER || atom.power < 0) return -1;
        degree += atom.power;
        if (degree > MAX_DEGREE) return -1;
    }
    return degree;
}

/* What multiplies each power of the index in the summand. */
static Sum *coefficients_in(Algebra *algebra, Term term, const Variable *index, int degree) {
    Context *ctx = algebra->ctx;
    Sum *coefficients = NEW_ARRAY(ctx, Sum, degree + 1);
    coefficients[0] = sum_of_rational(algebra, term.coefficient);
    for (int k = 0; k < term.atoms.count; k++) {
        Atom atom = term.atoms.items[k];
        bool is_linear = atom_mentions(atom, index);
        Rational slope =
            rational_of(ctx, is_linear ? affine_coefficient(atom.args[0], index) : 0, 1);
        Sum rest = is_linear ? sum_of_affine(algebra, affine_substitute(ctx, atom.args[0], index,
                                                                        affine_constant(0)))
                             : sum_of_atom(algebra, atom);
        for (int times = is_linear ? atom.power : 1; times > 0; times--)
            for (int d = degree; d >= 0; d--)
                coefficients[d] =
                    sum_add(algebra, sum_multiply(algebra, coefficients[d], rest),
                            d ? sum_scale(algebra, coefficients[d - 1], slope) : (Sum){0});
    }
    return coefficients;
}

/* The sums of k^0 .. k^degree over from:to, which follow from summing (k + 1)^(d + 1) - k^(d + 1).
 */
static Sum *power_sums(Algebra *algebra, Affine from, Affine to, int degree) {
    Context *ctx = algebra->ctx;
    Sum *sums = NEW_ARRAY(ctx, Sum, degree + 1);
    sums[0] = sum_of_affine(algebra, affine_subtract(ctx, to, from));
    for (int d = 1; d <= degree; d++) {
        Sum total =
            sum_subtract(algebra, sum_of_atom(algebra, atom_new(ctx, algebra->integer, &to, d + 1)),
                         sum_of_atom(algebra, atom_new(ctx, algebra->integer, &from, d + 1)));
        int64_t binomial = 1;
        for (int lower = 0; lower < d; lower++) {
            Sum part = sum_scale(algebra, sums[lower], rational_of(ctx, binomial, 1));
            total = sum_subtract(algebra, total, part);
            binomial = binomial * (d + 1 - lower) / (lower + 1);
        }
        sums[d] = sum_scale(algebra, total, rational_of(ctx, 1, d + 1));
    }
    return sums;
}

/* Where from[first] and to[last] are the range's ends, ties going to the earlier. */
static Guard where_ends_are(Context *ctx, IndexRange range, int first, int last) {
    Affine from = range.from.items[first], to = range.to.items[last];
    Guard guard = guard_with(ctx, range.others, constraint_at_most(ctx, from, to));
    for (int k = 0; k < range.from.count; k++) {
        Affine other = affine_offset(ctx, range.from.items[k], k < first);
        PUSH(ctx, guard, constraint_at_most(ctx, other, from));
    }
    for (int k = 0; k < range.to.count; k++) {
        Affine other = affine_offset(ctx, range.to.items[k], -(k < last));
        PUSH(ctx, guard, constraint_at_most(ctx, to, other));
    }
    return guard;
}

static bool divides(Term term) {
    for (int k = 0; k < term.atoms.count; k++)
        if (term.atoms.items[k].power < 0) return true;
    return false;
}

static Sum sum_polynomial(Algebra *algebra, const Facts *facts, Term term, const Variable *index) {
    IndexRange range = index_range(algebra->ctx, term.guard, index);
    int degree = degree_in(term, index);
    Sum *coefficients = coefficients_in(algebra, term, index, degree);
    Sum result = {0};
    for (int first = 0; first < range.from.count; first++)
        for (int last = 0; last < range.to.count; last++) {
            Guard guard = where_ends_are(algebra->ctx, range, first, last);
            /* An empty sum is 0 even if its summand would divide by zero. */
            if (divides(term))
                PUSH(algebra->ctx, guard,
                     constraint_less(algebra->ctx, range.from.items[first], range.to.items[last]));
            if (!guard_is_possible(algebra, facts, guard)) continue;
            Sum *sums = power_sums(algebra, range.from.items[first], range.to.items[last], degree);
            for (int d = 0; d <= degree; d++)
                sum_append(
                    algebra, &result,
                    sum_where(algebra, sum_multiply(algebra, coefficients[d], sums[d]), guard));
        }
    return result;
}

/* How many values the index has at most, counted from *start; 0 if they are not few. */
static int short_length(Context *ctx, IndexRange range, Affine *start) {
    for (int first = 0; first < range.from.count; first++)
        for (int last = 0; last < range.to.count; last++) {
            *start = range.from.items[first];
            Affine length = affine_subtract(ctx, range.to.items[last], *start);
            if (affine_is_constant(length) && length.constant > 0 &&
                length.constant <= MAX_UNROLLED_SUM)
                return (int)length.constant;
        }
    return 0;
}

static Sum sum_one_by_one(Algebra *algebra, Term term, const Variable *index) {
    Affine start;
    int length = short_length(algebra->ctx, index_range(algebra->ctx, term.guard, index), &start);
    Sum result = {0};
    for (int k = 0; k < length; k++)
        sum_append(
            algebra, &result,
            sum_replace(algebra, (Sum){&term, 1, 1}, index, affine_offset(algebra->ctx, start, k)));
    return result;
}

bool term_sum_out(Algebra *algebra, const Facts *facts, Term term, Sum *result) {
    Context *ctx = algebra->ctx;
    for (int place = term.bound - 1; place >= 0; place--) {
        bool is_polynomial = degree_in(term, algebra->bound[place]) >= 0;
        if (!is_polynomial && term_has_data(term)) continue;
        IndexRange range = index_range(ctx, term.guard, algebra->bound[place]);
        is_polynomial = is_polynomial && range.is_exact;
        if (!is_polynomial && !short_length(ctx, range, &(Affine){0})) continue;

        IndexList indices;
        Term summand = term_open(algebra, term, &indices);
        const Variable *index = indices.items[place];
        indices.items[place] = indices.items[--indices.count];
        Sum done = is_polynomial ? sum_polynomial(algebra, facts, summand, index)
                                 : sum_one_by_one(algebra, summand, index);
        *result = sum_bind(algebra, done, indices);
        return true;
    }
    return false;
}
