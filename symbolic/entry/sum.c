#include "symbolic/entry/sum.h"

#include <stdlib.h>

void sum_push(Algebra *algebra, Sum *sum, Term term) {
    if (term_normalise(algebra, &term)) PUSH(algebra->ctx, *sum, term);
}

void sum_append(Algebra *algebra, Sum *sum, Sum more) {
    algebra_spend(algebra, more.count);
    for (int k = 0; k < more.count; k++) PUSH(algebra->ctx, *sum, more.items[k]);
}

int term_compare(Term a, Term b) {
    int order = 0;
    for (int k = 0; !order && k < a.atoms.count && k < b.atoms.count; k++) {
        order = atom_compare(a.atoms.items[k], b.atoms.items[k]);
        if (!order) order = b.atoms.items[k].power - a.atoms.items[k].power;
    }
    if (!order) order = b.atoms.count - a.atoms.count;
    if (!order) order = a.bound - b.bound;
    return order ? order : guard_compare(a.guard, b.guard);
}

static int compare_terms(const void *a, const void *b) {
    return term_compare(*(const Term *)a, *(const Term *)b);
}

Sum sum_collect(Algebra *algebra, Sum sum) {
    if (sum.count < 2) return sum;
    algebra_spend(algebra, 2 * sum.count);
    qsort(sum.items, (size_t)sum.count, sizeof(Term), compare_terms);
    int kept = 0;
    for (int k = 0; k < sum.count;) {
        Term term = sum.items[k++];
        for (; k < sum.count && term_compare(term, sum.items[k]) == 0; k++)
            term.coefficient =
                rational_add(algebra->ctx, term.coefficient, sum.items[k].coefficient);
        if (term_has_pole(term)) term.coefficient = rational_of(algebra->ctx, 1, 1);
        if (mpq_sgn(term.coefficient)) sum.items[kept++] = term;
    }
    sum.count = kept;
    return sum;
}

Sum sum_of_term(Algebra *algebra, Term term) {
    Sum sum = {0};
    sum_push(algebra, &sum, term);
    return sum;
}

Sum sum_of_rational(Algebra *algebra, Rational value) {
    return sum_of_term(algebra, (Term){.coefficient = value});
}

Sum sum_of_atom(Algebra *algebra, Atom atom) {
    Term term = {.coefficient = rational_of(algebra->ctx, 1, 1), .atoms = {&atom, 1, 1}};
    return sum_of_term(algebra, term);
}

Sum sum_of_affine(Algebra *algebra, Affine value) {
    return sum_of_atom(algebra, atom_new(algebra->ctx, algebra->integer, &value, 1));
}

Sum sum_one(Algebra *algebra) {
    return sum_of_affine(algebra, affine_constant(1));
}

Sum sum_sign(Algebra *algebra, Affine exponent) {
    return sum_of_atom(algebra, atom_new(algebra->ctx, algebra->sign, &exponent, 1));
}

Sum sum_add(Algebra *algebra, Sum a, Sum b) {
    Sum sum = {0};
    sum_append(algebra, &sum, a);
    sum_append(algebra, &sum, b);
    return sum_collect(algebra, sum);
}

static Rational times(Algebra *algebra, Rational a, Rational b) {
    algebra_spend(algebra, rational_steps(a, b));
    return rational_multiply(algebra->ctx, a, b);
}

Sum sum_scale(Algebra *algebra, Sum a, Rational factor) {
    Sum scaled = {0};
    if (mpq_sgn(factor)) sum_append(algebra, &scaled, a);
    for (int k = 0; k < scaled.count; k++)
        scaled.items[k].coefficient = times(algebra, scaled.items[k].coefficient, factor);
    return scaled;
}

Sum sum_negate(Algebra *algebra, Sum a) {
    return sum_scale(algebra, a, rational_of(algebra->ctx, -1, 1));
}

Sum sum_subtract(Algebra *algebra, Sum a, Sum b) {
    return sum_add(algebra, a, sum_negate(algebra, b));
}

/* Has the term bind the indices too. The substitution does not touch those it binds already. */
static Substitution bind_more(Algebra *algebra, Term *term, const Variable *const *indices,
                              int count) {
    Context *ctx = algebra->ctx;
    if (term->bound + count > MAX_BOUND)
        fail(ctx, FAILURE_LIMIT, "a term of the entry form sums over more than %d indices",
             MAX_BOUND);
    Substitution renaming = {0};
    for (int k = 0; k < count; k++)
        PUSH(ctx, renaming,
             (Replacement){indices[k], affine_variable(ctx, algebra->bound[term->bound++])});
    return renaming;
}

static Term multiply_terms(Algebra *algebra, Term a, Term b) {
    Context *ctx = algebra->ctx;
    Term product = {.coefficient = times(algebra, a.coefficient, b.coefficient), .bound = a.bound};
    b = term_substitute(algebra, b, bind_more(algebra, &product, algebra->bound, b.bound));
    product.guard = guard_join(ctx, a.guard, b.guard);
    for (int k = 0; k < a.atoms.count; k++) PUSH(ctx, product.atoms, a.atoms.items[k]);
    for (int k = 0; k < b.atoms.count; k++) PUSH(ctx, product.atoms, b.atoms.items[k]);
    return product;
}

Sum sum_multiply(Algebra *algebra, Sum a, Sum b) {
    Sum product = {0};
    for (int x = 0; x < a.count; x++)
        for (int y = 0; y < b.count; y++)
            sum_push(algebra, &product, multiply_terms(algebra, a.items[x], b.items[y]));
    return sum_collect(algebra, product);
}

Sum sum_where(Algebra *algebra, Sum a, Guard guard) {
    Sum result = {0};
    for (int k = 0; k < a.count; k++) {
        Term term = a.items[k];
        term.guard = guard_join(algebra->ctx, term.guard, guard);
        sum_push(algebra, &result, term);
    }
    return sum_collect(algebra, result);
}

Sum sum_unless(Algebra *algebra, Sum a, Guard guard) {
    Sum result = {0};
    for (int k = 0; k < guard.count; k++) {
        Guard sides = constraint_alternatives(algebra->ctx, guard.items[k]);
        Guard earlier = {.items = guard.items, .count = k};
        for (int side = 1; side < sides.count; side++)
            sum_append(algebra, &result,
                       sum_where(algebra, a, guard_with(algebra->ctx, earlier, sides.items[side])));
    }
    return sum_collect(algebra, result);
}

Sum sum_if(Algebra *algebra, Sum a, Constraint constraint) {
    return sum_where(algebra, a, (Guard){&constraint, 1, 1});
}

Sum sum_substitute(Algebra *algebra, Sum a, Substitution substitution) {
    Sum result = {0};
    for (int k = 0; k < a.count; k++)
        sum_push(algebra, &result, term_substitute(algebra, a.items[k], substitution));
    return sum_collect(algebra, result);
}

Sum sum_replace(Algebra *algebra, Sum a, const Variable *variable, Affine value) {
    return sum_substitute(algebra, a, (Substitution){&(Replacement){variable, value}, 1, 1});
}

Sum sum_bind(Algebra *algebra, Sum a, IndexList indices) {
    Sum result = {0};
    for (int k = 0; k < a.count; k++) {
        Term term = a.items[k];
        Substitution renaming = bind_more(algebra, &term, indices.items, indices.count);
        sum_push(algebra, &result, term_substitute(algebra, term, renaming));
    }
    return sum_collect(algebra, result);
}

Sum sum_over(Algebra *algebra, Sum a, const Variable *index, Affine from, Affine to) {
    Guard range = guard_range(algebra->ctx, affine_variable(algebra->ctx, index), from, to);
    return sum_bind(algebra, sum_where(algebra, a, range), (IndexList){&index, 1, 1});
}

Term term_open(Algebra *algebra, Term term, IndexList *indices) {
    Context *ctx = algebra->ctx;
    Substitution freeing = {0};
    *indices = (IndexList){0};
    for (int k = 0; k < term.bound; k++) {
        PUSH(ctx, *indices, variable_new(ctx, "k", false));
        PUSH(ctx, freeing,
             (Replacement){algebra->bound[k], affine_variable(ctx, indices->items[k])});
    }
    term.bound = 0;
    return term_substitute(algebra, term, freeing);
}

Sum term_rewrite_atom(Algebra *algebra, Term term, int place, AtomRule *rule, const void *data) {
    IndexList indices;
    term = term_open(algebra, term, &indices);
    Sum value = rule(algebra, term.atoms.items[place], data);
    Term rest = term_without_atom(algebra->ctx, term, place);
    return sum_bind(algebra, sum_multiply(algebra, (Sum){&rest, 1, 1}, value), indices);
}

bool sum_is_affine(Algebra *algebra, Sum a, Affine *value) {
    *value = affine_constant(0);
    for (int k = 0; k < a.count; k++) {
        Term term = a.items[k];
        if (term.guard.count || term.atoms.count > 1 ||
            mpz_cmp_ui(mpq_denref(term.coefficient), 1) != 0 ||
            !mpz_fits_sint_p(mpq_numref(term.coefficient)))
            return false;
        Affine part = affine_constant(1);
        if (term.atoms.count) {
            Atom atom = term.atoms.items[0];
            if (atom.symbol != algebra->integer || atom.power != 1) return false;
            part = atom.args[0];
        }
        part = affine_scale(algebra->ctx, part, mpz_get_si(mpq_numref(term.coefficient)));
        *value = affine_add(algebra->ctx, *value, part);
    }
    return true;
}

Rational sum_constant(Algebra *algebra, Sum a) {
    if (a.count == 0) return rational_of(algebra->ctx, 0, 1);
    bool is_constant = a.count == 1 && !a.items[0].guard.count && !a.items[0].atoms.count;
    return is_constant ? a.items[0].coefficient : NULL;
}

bool sum_has_data(Sum a) {
    for (int k = 0; k < a.count; k++)
        if (term_has_data(a.items[k])) return true;
    return false;
}

bool sum_has_symbol(Sum a, const Symbol *symbol) {
    for (int k = 0; k < a.count; k++)
        if (term_find_symbol(a.items[k], symbol) >= 0) return true;
    return false;
}
