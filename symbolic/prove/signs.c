#include "symbolic/prove/signs.h"

#include "symbolic/entry/simplify.h"
#include "symbolic/entry/symbol.h"

enum { MAX_SIGN_CASES = 64 };

/* A set of possible signs. */
typedef unsigned Signs;
enum { NEGATIVE = 1, ZERO = 2, POSITIVE = 4, NOT_ZERO = 5, ANY_SIGN = 7 };

static Signs add_signs(Signs a, Signs b) {
    if (a == ZERO || b == ZERO) return a == ZERO ? b : a;
    Signs sides = (a | b) & NOT_ZERO;
    return sides == NOT_ZERO ? ANY_SIGN : sides | (a & b & ZERO);
}

static Signs multiply_signs(Signs a, Signs b) {
    Signs turned = (b & NEGATIVE ? POSITIVE : 0) | (b & POSITIVE ? NEGATIVE : 0);
    return ((a | b) & ZERO) | (a & POSITIVE ? b & NOT_ZERO : 0) | (a & NEGATIVE ? turned : 0);
}

static Signs affine_signs(Algebra *algebra, const Facts *facts, Affine a) {
    static const Signs OF_SIDE[] = {ZERO, NEGATIVE, POSITIVE};
    Guard sides = constraint_alternatives(algebra->ctx, (Constraint){a, true});
    Signs signs = 0;
    for (int k = 0; k < COUNT_OF(OF_SIDE); k++)
        if (guard_is_possible(algebra, facts, (Guard){&sides.items[k], 1, 1})) signs |= OF_SIDE[k];
    return signs;
}

typedef Signs CaseRule(Algebra *algebra, const Facts *facts, Sum sum);
static CaseRule signs_of_case;

static Signs signs_by_cases(Algebra *algebra, const Facts *facts, Sum sum, CaseRule *rule) {
    Cases cases;
    if (!guard_is_possible(algebra, facts, (Guard){0})) return 0;
    if (!sum_cases(algebra, facts, sum, MAX_SIGN_CASES, &cases)) return ANY_SIGN;
    budget_descend(algebra->ctx, &algebra->budget);
    Signs signs = 0;
    for (int k = 0; k < cases.count; k++)
        signs |=
            rule(algebra, guard_assume(algebra, facts, cases.items[k].guard), cases.items[k].value);
    budget_ascend(&algebra->budget);
    return signs;
}

static Signs base_signs(Algebra *algebra, const Facts *facts, Atom atom) {
    Context *ctx = algebra->ctx;
    if (atom.symbol->has_data) return POSITIVE;
    switch (atom.symbol->kind) {
    case SYMBOL_INTEGER: return affine_signs(algebra, facts, atom.args[0]);
    case SYMBOL_SIGN: return NOT_ZERO;
    case SYMBOL_GROUP:
        return signs_by_cases(algebra, facts, atom_body(algebra, atom), signs_of_case);
    case SYMBOL_POWER:
        return sum_is_positive(algebra, facts, atom_body(algebra, atom)) ? POSITIVE : ANY_SIGN;
    case SYMBOL_FUNCTION:
        if (atom.symbol->function == ELEMENTARY_ABS) return ZERO | POSITIVE;
        return atom.symbol->function == ELEMENTARY_PI || atom.symbol->function == ELEMENTARY_EXP
                   ? POSITIVE
                   : ANY_SIGN;
    case SYMBOL_RUN: {
        Affine k = affine_variable(ctx, variable_new(ctx, "k", false));
        facts = guard_assume(algebra, facts, guard_range(ctx, k, (Affine){0}, atom.args[0]));
        return POSITIVE | base_signs(algebra, facts, run_factor(ctx, atom, k));
    }
    default: return ANY_SIGN;
    }
}

/* Where the term's guard has a solution; NULL if that is not known exactly. */
static const Condition *support_of(Algebra *algebra, const Facts *facts, Term term) {
    IndexList indices;
    Guard guard = term_open(algebra, term, &indices).guard;
    const Condition *support = guard_condition(algebra->ctx, guard);
    bool is_exact = true;
    for (int k = indices.count - 1; k >= 0 && is_exact; k--) {
        guard_charge(algebra, 3 * guard.count);
        support = facts_project(algebra->ctx, facts, support, indices.items[k], &is_exact);
    }
    return is_exact ? support : NULL;
}

bool sum_has_term(Algebra *algebra, const Facts *facts, Sum sum) {
    for (int k = 0; k < sum.count && guard_is_possible(algebra, facts, (Guard){0}); k++) {
        const Condition *support = support_of(algebra, facts, sum.items[k]);
        if (support) facts = facts_with(algebra->ctx, facts, condition_not(algebra->ctx, support));
    }
    return !guard_is_possible(algebra, facts, (Guard){0});
}

static Signs term_signs(Algebra *algebra, const Facts *facts, Term term) {
    IndexList indices;
    Term summand = term_open(algebra, term, &indices);
    const Facts *inside = guard_assume(algebra, facts, summand.guard);
    Signs signs = mpq_sgn(term.coefficient) < 0 ? NEGATIVE : POSITIVE;
    for (int k = 0; k < summand.atoms.count; k++) {
        Atom atom = summand.atoms.items[k];
        Signs base = base_signs(algebra, inside, atom);
        if (atom.power % 2 == 0 && base & NEGATIVE) base = (base & ZERO) | POSITIVE;
        signs = multiply_signs(signs, base);
    }
    if (term.bound) signs = add_signs(signs, signs);
    return term.guard.count && !sum_has_term(algebra, facts, (Sum){&term, 1, 1}) ? signs | ZERO
                                                                                 : signs;
}

static Signs signs_of_case(Algebra *algebra, const Facts *facts, Sum sum) {
    Affine value;
    if (sum_is_affine(algebra, sum, &value)) return affine_signs(algebra, facts, value);
    Signs signs = ZERO;
    for (int k = 0; k < sum.count; k++)
        signs = add_signs(signs, term_signs(algebra, facts, sum.items[k]));
    return signs;
}

static bool may_coincide(Algebra *algebra, const Facts *facts, Atom a, Atom b) {
    Guard same = {0};
    for (int k = 0; k < a.symbol->arity; k++)
        PUSH(algebra->ctx, same, constraint_equal(algebra->ctx, a.args[k], b.args[k]));
    return a.symbol->is_symmetric || guard_is_possible(algebra, facts, same);
}

/* Whether each symbol with data in a may also be in b. */
static bool is_covered(Algebra *algebra, const Facts *facts, Term a, Term b) {
    algebra_spend(algebra, 1 + a.atoms.count * b.atoms.count / 8);
    for (int x = 0; x < a.atoms.count; x++) {
        Atom atom = a.atoms.items[x];
        bool is_found = !atom.symbol->has_data;
        for (int y = 0; y < b.atoms.count && !is_found; y++)
            is_found = b.atoms.items[y].symbol == atom.symbol &&
                       (a.bound || b.bound || may_coincide(algebra, facts, atom, b.atoms.items[y]));
        if (!is_found) return false;
    }
    return true;
}

static int degree_of(Term term) {
    int degree = 0;
    for (int k = 0; k < term.atoms.count; k++)
        if (term.atoms.items[k].symbol->has_data) degree += term.atoms.items[k].power;
    return degree;
}

/* Only terms that may have a monomial in common can cancel. */
static Signs signs_of_polynomial(Algebra *algebra, const Facts *facts, Sum sum) {
    for (int x = 0; x < sum.count; x++) {
        Term a = sum.items[x];
        Sum alike = {0};
        for (int y = 0; y < sum.count; y++)
            if (degree_of(a) == degree_of(sum.items[y]) &&
                is_covered(algebra, facts, a, sum.items[y]) &&
                is_covered(algebra, facts, sum.items[y], a))
                PUSH(algebra->ctx, alike, sum.items[y]);
        const Condition *support = support_of(algebra, facts, a);
        if (!support ||
            signs_of_case(algebra, facts_with(algebra->ctx, facts, support), alike) & ZERO)
            continue;
        facts = facts_with(algebra->ctx, facts, condition_not(algebra->ctx, support));
        if (!guard_is_possible(algebra, facts, (Guard){0})) return NOT_ZERO;
    }
    return ANY_SIGN;
}

bool sum_is_positive(Algebra *algebra, const Facts *facts, Sum sum) {
    return !(signs_by_cases(algebra, facts, sum, signs_of_case) & (NEGATIVE | ZERO));
}

bool sum_is_nonnegative(Algebra *algebra, const Facts *facts, Sum sum) {
    return !(signs_by_cases(algebra, facts, sum, signs_of_case) & NEGATIVE);
}

bool sum_is_nonzero(Algebra *algebra, const Facts *facts, Sum sum) {
    return !(signs_by_cases(algebra, facts, sum, signs_of_polynomial) & ZERO);
}
