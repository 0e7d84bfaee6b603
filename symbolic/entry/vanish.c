#include "symbolic/entry/vanish.h"

#include "symbolic/entry/simplify.h"

#include <stdlib.h>

enum { MAX_REPEATED_FACTOR = 6, MAX_SYMMETRISED_TERMS = 2000 };

/* The factors of a monomial, whose arguments are slots, and its coefficient. */
typedef struct {
    Atoms factors;
    int free_sums; /* indices that no argument fixes, which are compared value by value */
    Sum coefficient;
} Group;

typedef struct {
    Algebra *algebra;
    IndexList slots, spare_slots;
    LIST(Group) groups;
} Grouping;

static Affine slot_at(Context *ctx, IndexList *slots, int place) {
    while (slots->count <= place) PUSH(ctx, *slots, variable_new(ctx, "s", false));
    return affine_variable(ctx, slots->items[place]);
}

static int compare_factors(Atom a, Atom b) {
    return a.symbol != b.symbol ? a.symbol->serial - b.symbol->serial : a.power - b.power;
}

/* Keeps the term's order among factors of one kind. */
static void insert_factor(Context *ctx, Atoms *factors, Atom factor) {
    PUSH(ctx, *factors, factor);
    int place = factors->count - 1;
    for (; place > 0 && compare_factors(factors->items[place - 1], factor) > 0; place--)
        factors->items[place] = factors->items[place - 1];
    factors->items[place] = factor;
}

/* Takes the factors out of the term. A low power counts as several, so that x[i] * x[j] and
 * x[i]^2 can meet. */
static Atoms take_factors(Context *ctx, Term *term) {
    Atoms factors = {0}, rest = {0};
    for (int k = 0; k < term->atoms.count; k++) {
        Atom atom = term->atoms.items[k];
        if (symbol_is_coefficient(atom.symbol)) {
            PUSH(ctx, rest, atom);
            continue;
        }
        int copies = abs(atom.power) <= MAX_REPEATED_FACTOR ? abs(atom.power) : 1;
        atom.power /= copies;
        while (copies--) insert_factor(ctx, &factors, atom);
    }
    term->atoms = rest;
    return factors;
}

static Group *group_of(Grouping *grouping, Group wanted) {
    algebra_spend(grouping->algebra, grouping->groups.count / 8);
    for (int g = 0; g < grouping->groups.count; g++) {
        Group *group = &grouping->groups.items[g];
        bool same =
            group->factors.count == wanted.factors.count && group->free_sums == wanted.free_sums;
        for (int k = 0; same && k < wanted.factors.count; k++)
            same = compare_factors(group->factors.items[k], wanted.factors.items[k]) == 0;
        if (same) return group;
    }
    PUSH(grouping->algebra->ctx, grouping->groups, wanted);
    return &grouping->groups.items[grouping->groups.count - 1];
}

static void add_to_group(Grouping *grouping, Term term) {
    Algebra *algebra = grouping->algebra;
    Context *ctx = algebra->ctx;
    Atoms factors = take_factors(ctx, &term);
    term.guard = guard_join(ctx, term.guard, (Guard){0});
    int used = 0;
    for (int k = 0; k < factors.count; k++) {
        Atom *factor = &factors.items[k];
        Affine *slots = NEW_ARRAY(ctx, Affine, factor->symbol->arity);
        for (int a = 0; a < factor->symbol->arity; a++) {
            slots[a] = slot_at(ctx, &grouping->slots, used++);
            PUSH(ctx, term.guard, constraint_equal(ctx, slots[a], factor->args[a]));
        }
        factor->args = slots;
    }
    if (!term_normalise(algebra, &term)) return;

    Group *group = group_of(grouping, (Group){.factors = factors, .free_sums = term.bound});
    Substitution freeing = {0};
    for (int k = 0; k < term.bound; k++)
        PUSH(ctx, freeing,
             (Replacement){algebra->bound[k], slot_at(ctx, &grouping->spare_slots, k)});
    term.bound = 0;
    sum_push(algebra, &group->coefficient, term_substitute(algebra, term, freeing));
}

static Sum swap_slots(Algebra *algebra, Sum sum, const Affine *a, const Affine *b, int count) {
    Substitution swap = {0};
    for (int k = 0; k < count; k++) {
        PUSH(algebra->ctx, swap, (Replacement){a[k].terms[0].variable, b[k]});
        PUSH(algebra->ctx, swap, (Replacement){b[k].terms[0].variable, a[k]});
    }
    return sum_substitute(algebra, sum, swap);
}

/* The number of ways to write the monomial, or some number past MAX_SYMMETRISED_TERMS. */
static int count_symmetries(Atoms factors) {
    int count = 1, alike = 0;
    for (int k = 0; k < factors.count && count <= MAX_SYMMETRISED_TERMS; k++) {
        alike = k && !compare_factors(factors.items[k - 1], factors.items[k]) ? alike + 1 : 1;
        count *= factors.items[k].symbol->is_symmetric ? 2 * alike : alike;
    }
    return count;
}

/* The sum of the coefficient over all those ways. Every order of k + 1 factors is an order of k
 * of them, and then at most one swap with the last. */
static Sum symmetrise(Algebra *algebra, Group group) {
    Sum sum = group.coefficient;
    for (int k = 0; k < group.factors.count; k++) {
        Atom factor = group.factors.items[k];
        if (factor.symbol->is_symmetric)
            sum = sum_add(algebra, sum, swap_slots(algebra, sum, factor.args, factor.args + 1, 1));
        Sum before = sum;
        for (int e = k - 1; e >= 0 && !compare_factors(group.factors.items[e], factor); e--)
            sum = sum_add(algebra, sum,
                          swap_slots(algebra, before, factor.args, group.factors.items[e].args,
                                     factor.symbol->arity));
    }
    return sum;
}

static bool has_one_sign(Sum sum) {
    for (int k = 0; k < sum.count; k++)
        if (sum.items[k].atoms.count ||
            mpq_sgn(sum.items[k].coefficient) != mpq_sgn(sum.items[0].coefficient))
            return false;
    return true;
}

/* The normal form of terms mostly lines the factors up, which spares us the symmetries. */
static bool group_vanishes(Algebra *algebra, const Facts *facts, Group group, Cells *doubts) {
    group.coefficient = sum_collect(algebra, group.coefficient);
    int64_t symmetries = count_symmetries(group.factors);
    if (symmetries == 1 || symmetries * group.coefficient.count > MAX_SYMMETRISED_TERMS ||
        has_one_sign(group.coefficient))
        return coefficient_vanishes(algebra, facts, group.coefficient, doubts);
    return coefficient_vanishes(algebra, facts, group.coefficient, NULL) ||
           coefficient_vanishes(algebra, facts, symmetrise(algebra, group), doubts);
}

bool sum_vanishes(Algebra *algebra, const Facts *facts, Sum sum, Cells *doubts) {
    sum = sum_simplify(algebra, facts, sum);
    Grouping grouping = {.algebra = algebra};
    for (int k = 0; k < sum.count; k++) add_to_group(&grouping, sum.items[k]);
    bool vanishes = true;
    for (int g = 0; g < grouping.groups.count && (vanishes || wants_doubts(doubts)); g++)
        if (!group_vanishes(algebra, facts, grouping.groups.items[g], doubts)) vanishes = false;
    return vanishes;
}
