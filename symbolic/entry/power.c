#include "symbolic/entry/power.h"

#include "symbolic/entry/determinant.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/symbol.h"

#include <stdlib.h>

enum { MAX_DIVISOR_CASES = 32, MAX_EXPANDED_POWER = 64, MAX_SPLIT_PRIME = 100 };

/* As one product of atoms, without a guard. The sum is not empty. */
static Term as_monomial(Algebra *algebra, Sum a) {
    if (a.count == 1 && a.items[0].guard.count == 0) return a.items[0];
    Term monomial = {.coefficient = rational_of(algebra->ctx, 1, 1)};
    Affine value;
    PUSH(algebra->ctx, monomial.atoms,
         sum_is_affine(algebra, a, &value) ? atom_new(algebra->ctx, algebra->integer, &value, 1)
                                           : atom_of_group(algebra, a));
    return monomial;
}

static Sum reciprocal_of_case(Algebra *algebra, Sum a) {
    Context *ctx = algebra->ctx;
    if (a.count == 0)
        return sum_of_atom(algebra, atom_new(ctx, algebra->integer, &(Affine){0}, -1));
    Term term = term_substitute(algebra, as_monomial(algebra, a), (Substitution){0});
    if (term_has_pole(term)) return a;
    term.coefficient = rational_divide(ctx, rational_of(ctx, 1, 1), term.coefficient);
    for (int k = 0; k < term.atoms.count; k++) term.atoms.items[k].power *= -1;
    return sum_of_term(algebra, term);
}

Sum sum_reciprocal(Algebra *algebra, Sum a) {
    Cases cases;
    if (!sum_cases(algebra, algebra->kernel->facts, a, MAX_DIVISOR_CASES, &cases))
        return reciprocal_of_case(algebra, a);
    Sum result = {0};
    for (int k = 0; k < cases.count; k++)
        sum_append(algebra, &result,
                   sum_where(algebra, reciprocal_of_case(algebra, cases.items[k].value),
                             cases.items[k].guard));
    return sum_collect(algebra, result);
}

static Sum integer_power(Algebra *algebra, Sum base, int64_t exponent) {
    if (exponent < 0) base = sum_reciprocal(algebra, base);
    Sum result = sum_one(algebra);
    for (int64_t k = llabs(exponent); k > 0; k--)
        result = sum_simplify(algebra, algebra->kernel->facts, sum_multiply(algebra, result, base));
    return result;
}

static Sum repeated_product(Algebra *algebra, Sum base, Affine count) {
    const Variable *index = variable_new(algebra->ctx, "k", false);
    return sum_product_over(algebra, base, index, affine_constant(0), count);
}

Sum sum_raise(Algebra *algebra, Sum base, Sum exponent) {
    Context *ctx = algebra->ctx;
    Affine count;
    if (!sum_is_affine(algebra, exponent, &count))
        return sum_of_atom(algebra, atom_of_power(algebra, base, exponent));
    Rational constant = sum_constant(algebra, base);
    if (constant && rational_is(constant, -1)) return sum_sign(algebra, count);
    if (affine_is_constant(count) && count.constant >= -MAX_EXPANDED_POWER &&
        count.constant <= MAX_EXPANDED_POWER)
        return integer_power(algebra, base, count.constant);

    Constraint upwards = {count, false};
    Sum result = repeated_product(algebra, base, count);
    if (guard_implies(algebra, algebra->kernel->facts, (Guard){0}, upwards)) return result;
    Sum downwards =
        repeated_product(algebra, sum_reciprocal(algebra, base), affine_scale(ctx, count, -1));
    return sum_add(algebra, sum_if(algebra, result, upwards),
                   sum_if(algebra, downwards, constraint_negate(ctx, upwards)));
}

typedef struct {
    const Variable *index;
    Affine from, to;
} Range;

/* Small primes get runs of their own, so that 4^n and 2^n * 2^n meet. */
static void add_number_factors(Algebra *algebra, Atoms *factors, mpz_srcptr number, int power) {
    Context *ctx = algebra->ctx;
    mpq_ptr rest = rational_variable(ctx);
    mpz_abs(mpq_numref(rest), number);
    for (int prime = 2; prime < MAX_SPLIT_PRIME; prime++) {
        int times = 0;
        for (; mpz_divisible_ui_p(mpq_numref(rest), (unsigned)prime); times++) {
            algebra_spend(algebra, 1 + (int64_t)mpz_size(mpq_numref(rest)) / 8);
            mpz_divexact_ui(mpq_numref(rest), mpq_numref(rest), (unsigned)prime);
        }
        if (times)
            PUSH(ctx, *factors,
                 atom_new(ctx, algebra->integer, &(Affine){.constant = prime}, times * power));
    }
    if (rational_is(rest, 1)) return;
    Atom large = atom_of_group(algebra, sum_of_rational(algebra, rest));
    large.power = power;
    PUSH(ctx, *factors, large);
}

static Sum product_of_monomial(Algebra *algebra, Term monomial, Range range) {
    Context *ctx = algebra->ctx;
    Atoms factors = {0};
    add_number_factors(algebra, &factors, mpq_numref(monomial.coefficient), 1);
    add_number_factors(algebra, &factors, mpq_denref(monomial.coefficient), -1);
    for (int k = 0; k < monomial.atoms.count; k++) PUSH(ctx, factors, monomial.atoms.items[k]);
    for (int k = 0; k < factors.count; k++)
        factors.items[k] =
            atom_of_run(algebra, factors.items[k], range.index, range.from, range.to);
    Sum product =
        sum_of_term(algebra, (Term){.coefficient = rational_of(ctx, 1, 1), .atoms = factors});
    if (mpq_sgn(monomial.coefficient) > 0) return product;

    Constraint counted = constraint_at_most(ctx, range.from, range.to);
    Sum sign = sum_sign(algebra, counted.value);
    return sum_add(algebra, sum_if(algebra, sum_multiply(algebra, sign, product), counted),
                   sum_if(algebra, sum_one(algebra), constraint_negate(ctx, counted)));
}

static Sum product_over(Algebra *algebra, const Facts *facts, Sum a, Range range);

/* The product where the guard holds, in two parts if there is a cut. */
static Sum product_where(Algebra *algebra, const Facts *facts, Guard guard, Sum a, Range range,
                         const Affine *cut) {
    if (!guard_is_possible(algebra, facts, guard)) return (Sum){0};
    facts = guard_assume(algebra, facts, guard);
    Sum product =
        cut ? sum_multiply(algebra,
                           product_over(algebra, facts, a, (Range){range.index, range.from, *cut}),
                           product_over(algebra, facts, a, (Range){range.index, *cut, range.to}))
            : product_over(algebra, facts, a, range);
    return sum_where(algebra, product, guard);
}

static Sum product_by_cases(Algebra *algebra, const Facts *facts, Sum a, Range range,
                            Constraint constraint) {
    Guard sides = constraint_alternatives(algebra->ctx, constraint);
    Sum result = {0};
    for (int k = 0; k < sides.count; k++)
        sum_append(algebra, &result,
                   product_where(algebra, facts, (Guard){&sides.items[k], 1, 1}, a, range, NULL));
    return sum_collect(algebra, result);
}

static Sum product_across(Algebra *algebra, const Facts *facts, Sum a, Range range, Affine cut) {
    Context *ctx = algebra->ctx;
    Constraint sides[] = {
        constraint_less(ctx, cut, range.from), constraint_less(ctx, range.to, cut),
        constraint_at_most(ctx, range.from, cut), constraint_at_most(ctx, cut, range.to)};
    Sum before = product_where(algebra, facts, (Guard){sides, 1, 1}, a, range, NULL);
    Sum after = product_where(algebra, facts, (Guard){sides + 1, 2, 2}, a, range, NULL);
    Sum inside = product_where(algebra, facts, (Guard){sides + 2, 2, 2}, a, range, &cut);
    return sum_add(algebra, sum_add(algebra, before, after), inside);
}

/* The next value of the index at which the constraint changes. */
static Affine cut_of(Algebra *algebra, const Facts *inside, Constraint constraint,
                     const Variable *index) {
    Context *ctx = algebra->ctx;
    Affine root = solve_for(ctx, constraint.value, index).value;
    bool is_after = constraint.is_equality
                        ? guard_implies(algebra, inside, (Guard){0},
                                        constraint_at_most(ctx, root, affine_variable(ctx, index)))
                        : affine_coefficient(constraint.value, index) < 0;
    return affine_offset(ctx, root, is_after);
}

static Sum product_over(Algebra *algebra, const Facts *facts, Sum a, Range range) {
    Context *ctx = algebra->ctx;
    Guard within = guard_range(ctx, affine_variable(ctx, range.index), range.from, range.to);
    const Facts *inside = guard_assume(algebra, facts, within);
    a = sum_tidy(algebra, inside, a);
    if (a.count == 0)
        return sum_if(algebra, sum_one(algebra), constraint_at_most(ctx, range.to, range.from));
    const Constraint *constraint = sum_free_constraint(algebra, a);
    int64_t slope = constraint ? affine_coefficient(constraint->value, range.index) : 0;
    if (!constraint || llabs(slope) > 1)
        return product_of_monomial(algebra, as_monomial(algebra, a), range);

    budget_descend(ctx, &algebra->budget);
    Sum product = slope ? product_across(algebra, facts, a, range,
                                         cut_of(algebra, inside, *constraint, range.index))
                        : product_by_cases(algebra, facts, a, range, *constraint);
    budget_ascend(&algebra->budget);
    return product;
}

Sum sum_product_over(Algebra *algebra, Sum a, const Variable *index, Affine from, Affine to) {
    const Facts *facts = algebra->kernel->facts;
    return sum_tidy(algebra, facts, product_over(algebra, facts, a, (Range){index, from, to}));
}

static bool is_at_sizes(Atom atom) {
    for (int a = 0; a < atom.symbol->arity; a++)
        for (int k = 0; k < atom.args[a].count; k++)
            if (!atom.args[a].terms[k].variable->is_size) return false;
    return atom.symbol->arity > 0;
}

static bool can_unfold(Atom atom) {
    switch (atom.symbol->kind) {
    case SYMBOL_GROUP: return atom.power > 0 || is_at_sizes(atom);
    case SYMBOL_POWER:
    case SYMBOL_DETERMINANT: return is_at_sizes(atom);
    default: return false;
    }
}

static Sum unfold(Algebra *algebra, Atom atom, const void *unused) {
    (void)unused;
    Sum value = atom.symbol->kind == SYMBOL_DETERMINANT
                    ? lambda_determinant(algebra, atom_matrix(algebra, atom))
                    : atom_body(algebra, atom);
    if (atom.symbol->kind == SYMBOL_POWER)
        value = sum_raise(algebra, value, atom_exponent(algebra, atom));
    return integer_power(algebra, value, atom.power);
}

bool term_unfold(Algebra *algebra, Term term, Sum *result) {
    for (int k = 0; k < term.atoms.count; k++) {
        if (!can_unfold(term.atoms.items[k])) continue;
        budget_descend(algebra->ctx, &algebra->budget);
        *result = term_rewrite_atom(algebra, term, k, unfold, NULL);
        budget_ascend(&algebra->budget);
        return true;
    }
    return false;
}
