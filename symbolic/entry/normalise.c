/* The normal form of one term. */
#include "symbolic/entry/guard.h"

#include <stdlib.h>

enum { MAX_POWER = 1 << 20, MAX_UNROLLED_RUN = 8, MAX_FOLDED_RUN = 4096 };

static Term replace(Algebra *algebra, Term term, Replacement replacement) {
    return term_substitute(algebra, term, (Substitution){&replacement, 1, 1});
}

/* An equation fixes a bound index, which then goes, or a free variable, which then occurs only in
 * the equation. */
static bool use_equation(Algebra *algebra, Term *term, int place) {
    Context *ctx = algebra->ctx;
    Constraint equation = term->guard.items[place];
    for (int k = 0; k < equation.value.count; k++) {
        AffineTerm part = equation.value.terms[k];
        if (algebra_bound_place(algebra, part.variable) >= 0 && llabs(part.coefficient) == 1) {
            *term = replace(algebra, *term, solve_for(ctx, equation.value, part.variable));
            return true;
        }
    }
    const Variable *pivot = pivot_of(equation.value);
    if (!pivot || algebra_innermost(algebra, equation.value) >= 0) return false;
    Term rest = *term;
    rest.guard = guard_without(ctx, term->guard, place);
    if (!term_mentions(rest, pivot)) return false;
    *term = replace(algebra, rest, solve_for(ctx, equation.value, pivot));
    term->guard = guard_with(ctx, term->guard, equation);
    return true;
}

static bool use_equations(Algebra *algebra, Term *term) {
    for (bool changed = true; changed;) {
        if (!guard_normalise(algebra->ctx, &term->guard)) return false;
        changed = false;
        for (int k = 0; !changed && k < term->guard.count && term->guard.items[k].is_equality; k++)
            changed = use_equation(algebra, term, k);
    }
    return true;
}

/* A product of atoms while it is being folded. */
typedef struct {
    Algebra *algebra;
    Rational coefficient;
    Affine sign; /* the exponent of -1 */
    Atoms atoms;
    bool has_pole;
} Folding;

static int checked_power(Context *ctx, int64_t power) {
    if (llabs(power) > MAX_POWER) fail(ctx, FAILURE_LIMIT, "an exponent is over %d", MAX_POWER);
    return (int)power;
}

static void keep(Folding *folding, Atom atom) {
    Context *ctx = folding->algebra->ctx;
    for (int k = 0; k < folding->atoms.count; k++) {
        Atom *same = &folding->atoms.items[k];
        if (atom_compare(*same, atom)) continue;
        same->power = checked_power(ctx, (int64_t)same->power + atom.power);
        if (same->power == 0) *same = folding->atoms.items[--folding->atoms.count];
        return;
    }
    PUSH(ctx, folding->atoms, atom);
}

static void fold_constant(Folding *folding, int64_t base, int power) {
    Context *ctx = folding->algebra->ctx;
    if (base == 0 && power < 0) folding->has_pole = true;
    if (base == 1 || folding->has_pole) return;
    Rational factor = power > 0 ? rational_of(ctx, base, 1) : rational_of(ctx, 1, base);
    for (int exponent = abs(power); exponent; exponent /= 2) {
        if (exponent % 2)
            folding->coefficient = rational_multiply(ctx, folding->coefficient, factor);
        if (exponent > 1) factor = rational_multiply(ctx, factor, factor);
        algebra_spend(folding->algebra, rational_steps(folding->coefficient, factor));
    }
}

static void fold_integer(Folding *folding, Atom atom) {
    Context *ctx = folding->algebra->ctx;
    Affine value = atom.args[0];
    if (affine_is_constant(value)) {
        fold_constant(folding, value.constant, atom.power);
        return;
    }
    int64_t content = affine_content(value, value.constant);
    value = affine_divide_down(ctx, value, content);
    if (value.terms[0].coefficient < 0) {
        value = affine_scale(ctx, value, -1);
        content = -content;
    }
    fold_constant(folding, content, atom.power);
    keep(folding, content == 1 ? atom : atom_new(ctx, atom.symbol, &value, atom.power));
}

static void fold(Folding *folding, Atom atom);

static void fold_run(Folding *folding, Atom run) {
    Context *ctx = folding->algebra->ctx;
    int64_t count = run.args[0].constant;
    bool is_power = run_is_power(run.symbol);
    bool is_number = run.symbol->factor->kind == SYMBOL_INTEGER && affine_is_constant(run.args[1]);
    if (!affine_is_constant(run.args[0]) ||
        count > (is_power || is_number ? MAX_FOLDED_RUN : MAX_UNROLLED_RUN)) {
        keep(folding, run);
    } else if (is_power && count > 0) {
        run.power = checked_power(ctx, count * run.power);
        fold(folding, run_factor(ctx, run, affine_constant(0)));
    } else {
        for (int64_t k = 0; k < count; k++) fold(folding, run_factor(ctx, run, affine_constant(k)));
    }
}

static void fold(Folding *folding, Atom atom) {
    algebra_spend(folding->algebra, 1 + folding->atoms.count / 8);
    switch (atom.symbol->kind) {
    case SYMBOL_INTEGER: fold_integer(folding, atom); break;
    case SYMBOL_RUN: fold_run(folding, atom); break;
    case SYMBOL_SIGN:
        if (atom.power % 2)
            folding->sign = affine_add(folding->algebra->ctx, folding->sign, atom.args[0]);
        break;
    default: keep(folding, atom);
    }
}

/* Only the parity of the exponent counts. */
static void fold_sign(Folding *folding) {
    Context *ctx = folding->algebra->ctx;
    Affine odd = {0};
    for (int k = 0; k < folding->sign.count; k++)
        if (folding->sign.terms[k].coefficient % 2)
            odd = affine_add(ctx, odd, affine_variable(ctx, folding->sign.terms[k].variable));
    if (folding->sign.constant % 2) fold_constant(folding, -1, 1);
    if (odd.count) keep(folding, atom_new(ctx, folding->algebra->sign, &odd, 1));
}

/* Gives the term a list of atoms of its own. */
static bool fold_atoms(Algebra *algebra, Term *term) {
    Context *ctx = algebra->ctx;
    Folding folding = {.algebra = algebra, .coefficient = term->coefficient};
    for (int k = 0; k < term->atoms.count; k++) fold(&folding, term->atoms.items[k]);
    fold_sign(&folding);
    if (folding.has_pole) {
        folding.coefficient = rational_of(ctx, 1, 1);
        PUSH(ctx, folding.atoms, atom_new(ctx, algebra->integer, &(Affine){0}, -1));
    }
    term->coefficient = folding.coefficient;
    term->atoms = folding.atoms;
    return mpq_sgn(term->coefficient) != 0;
}

/* Atoms are put in order one at a time, each time the one that is best tied to those before, and
 * the bound indices are named as they turn up. A wrong guess between equals costs only time,
 * because the test for zero does not depend on the order. */

static bool is_unnamed(const Algebra *algebra, const Variable *variable) {
    int64_t place = variable->serial - algebra->unnamed[0]->serial;
    return place >= 0 && place < MAX_BOUND;
}

static int count_unnamed(const Algebra *algebra, Atom atom) {
    int count = 0;
    for (int a = 0; a < atom.symbol->arity; a++)
        for (int k = 0; k < atom.args[a].count; k++)
            count += is_unnamed(algebra, atom.args[a].terms[k].variable);
    return count;
}

/* Which indices an argument has, whatever its offset, and with all unnamed ones alike. */
static int64_t shape_of(const Algebra *algebra, Affine a) {
    int64_t shape = 0;
    for (int k = 0; k < a.count; k++) {
        const Variable *variable = a.terms[k].variable;
        if (!variable->is_size)
            shape += is_unnamed(algebra, variable) ? INT32_MAX : variable->serial + 1;
    }
    return shape;
}

static int compare_shapes(const Algebra *algebra, Affine a, Affine b) {
    int64_t x = shape_of(algebra, a), y = shape_of(algebra, b);
    return (x > y) - (x < y);
}

static Atom orient(Algebra *algebra, Atom atom) {
    if (!atom.symbol->is_symmetric) return atom;
    int order = compare_shapes(algebra, atom.args[0], atom.args[1]);
    if ((order ? order : affine_compare(atom.args[0], atom.args[1])) <= 0) return atom;
    return atom_transpose(algebra->ctx, atom);
}

static bool comes_first(const Algebra *algebra, Atom a, Atom b) {
    int unnamed_a = count_unnamed(algebra, a), unnamed_b = count_unnamed(algebra, b);
    /* Indices take their offsets from operands where they can, and not from a weight. */
    int order = (unnamed_a && !a.symbol->has_data) - (unnamed_b && !b.symbol->has_data);
    if (!order) order = unnamed_a - unnamed_b;
    if (!order) order = a.symbol->serial - b.symbol->serial;
    if (!order) order = a.power - b.power;
    for (int k = 0; !order && k < a.symbol->arity; k++)
        order = compare_shapes(algebra, a.args[k], b.args[k]);
    return (order ? order : atom_compare(a, b)) < 0;
}

/* Names one unnamed index of `value`. With `shift`, it moves so as to become `value` itself. */
static bool name_index(Algebra *algebra, Term *term, Affine value, bool shift) {
    Context *ctx = algebra->ctx;
    for (int k = value.count - 1; k >= 0; k--) {
        AffineTerm part = value.terms[k];
        if (!is_unnamed(algebra, part.variable)) continue;
        Replacement named = {part.variable, affine_variable(ctx, algebra->bound[term->bound++])};
        if (shift && llabs(part.coefficient) == 1)
            named = solve_for(ctx, affine_subtract(ctx, value, named.value), part.variable);
        *term = replace(algebra, *term, named);
        return true;
    }
    return false;
}

static void place_next_atom(Algebra *algebra, Term *term, int place) {
    Atom *atoms = term->atoms.items;
    algebra_spend(algebra, (term->atoms.count - place) / 2);
    int best = place;
    for (int k = place; k < term->atoms.count; k++) {
        atoms[k] = orient(algebra, atoms[k]);
        if (k > place && comes_first(algebra, atoms[k], atoms[best])) best = k;
    }
    Atom next = atoms[best];
    atoms[best] = atoms[place];
    atoms[place] = next;
    for (int a = 0; a < next.symbol->arity;)
        if (!name_index(algebra, term, term->atoms.items[place].args[a],
                        next.symbol->kind != SYMBOL_SIGN))
            a++;
}

static void put_in_order(Algebra *algebra, Term *term) {
    Substitution unname = {0};
    for (int k = 0; k < term->bound; k++)
        PUSH(algebra->ctx, unname,
             (Replacement){algebra->bound[k], affine_variable(algebra->ctx, algebra->unnamed[k])});
    if (unname.count) *term = term_substitute(algebra, *term, unname);
    term->bound = 0;
    for (int place = 0; place < term->atoms.count; place++) place_next_atom(algebra, term, place);
    for (int k = 0; k < term->guard.count;)
        if (!name_index(algebra, term, term->guard.items[k].value, false)) k++;
}

bool term_normalise(Algebra *algebra, Term *term) {
    algebra_spend(algebra, 4 + term->guard.count);
    if (!use_equations(algebra, term) || !fold_atoms(algebra, term)) return false;
    put_in_order(algebra, term);
    /* Naming may have turned signs, and orienting may have made atoms equal. */
    return guard_normalise(algebra->ctx, &term->guard) && fold_atoms(algebra, term);
}
