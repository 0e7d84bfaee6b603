#include "symbolic/entry/simplify.h"

#include "symbolic/entry/power.h"
#include "symbolic/entry/summation.h"

/* Many terms share a guard, so the answers about one are kept. */
typedef struct {
    Guard guard, tidied;
    bool is_possible, is_tidied;
} Answer;

typedef struct {
    Algebra *algebra;
    const Facts *facts;
    LIST(Answer) answers;
} Simplifier;

static Answer *answer_for(Simplifier *simplifier, Guard guard) {
    Algebra *algebra = simplifier->algebra;
    algebra_spend(algebra, simplifier->answers.count / 8);
    for (int k = 0; k < simplifier->answers.count; k++)
        if (guard_compare(simplifier->answers.items[k].guard, guard) == 0)
            return &simplifier->answers.items[k];
    bool is_possible = guard.count == 0 || guard_is_possible(algebra, simplifier->facts, guard);
    PUSH(algebra->ctx, simplifier->answers, (Answer){.guard = guard, .is_possible = is_possible});
    return &simplifier->answers.items[simplifier->answers.count - 1];
}

static Sum simplify(Simplifier *simplifier, Sum sum) {
    Algebra *algebra = simplifier->algebra;
    Sum pending = {0}, done = {0};
    sum_append(algebra, &pending, sum);
    while (pending.count) {
        Term term = pending.items[--pending.count];
        if (!answer_for(simplifier, term.guard)->is_possible) continue;
        Sum simpler;
        if (term_unfold(algebra, term, &simpler) ||
            term_sum_out(algebra, simplifier->facts, term, &simpler))
            sum_append(algebra, &pending, simpler);
        else
            PUSH(algebra->ctx, done, term);
    }
    return sum_collect(algebra, done);
}

Sum sum_simplify(Algebra *algebra, const Facts *facts, Sum sum) {
    return simplify(&(Simplifier){.algebra = algebra, .facts = facts}, sum);
}

static Guard tidied(Simplifier *simplifier, Guard guard) {
    Answer *answer = answer_for(simplifier, guard);
    if (!answer->is_tidied)
        answer->tidied = guard_tidy(simplifier->algebra, simplifier->facts, guard);
    answer->is_tidied = true;
    return answer->tidied;
}

static bool implies_all(Simplifier *simplifier, Guard known, Guard asked) {
    for (int k = 0; k < asked.count; k++)
        if (!guard_implies(simplifier->algebra, simplifier->facts, known, asked.items[k]))
            return false;
    return true;
}

/* Whether a and b are one guard on the two sides of a cut. */
static bool unite(Simplifier *simplifier, Guard a, Guard b, Guard *whole) {
    Context *ctx = simplifier->algebra->ctx;
    for (int x = 0; x < a.count; x++) {
        if (a.items[x].is_equality) continue;
        Constraint opposite = constraint_negate(ctx, a.items[x]);
        for (int y = 0; y < b.count; y++) {
            if (constraint_compare(opposite, b.items[y])) continue;
            Guard rest_a = guard_without(ctx, a, x), rest_b = guard_without(ctx, b, y);
            *whole = guard_join(ctx, rest_a, rest_b);
            if (implies_all(simplifier, a, rest_b) && implies_all(simplifier, b, rest_a))
                return guard_normalise(ctx, whole);
        }
    }
    return false;
}

static bool have_same_summand(Term a, Term b) {
    a.guard = b.guard;
    return term_compare(a, b) == 0;
}

/* Terms with the same summand are neighbours. */
static bool merge_pair(Simplifier *simplifier, Sum *sum) {
    for (int x = 0; x < sum->count; x++) {
        Term *a = &sum->items[x];
        for (int y = x + 1; y < sum->count && have_same_summand(*a, sum->items[y]); y++) {
            Guard whole;
            algebra_spend(simplifier->algebra, a->guard.count);
            if (!mpq_equal(a->coefficient, sum->items[y].coefficient) ||
                !unite(simplifier, a->guard, sum->items[y].guard, &whole))
                continue;
            a->guard = tidied(simplifier, whole);
            sum->items[y] = sum->items[--sum->count];
            return true;
        }
    }
    return false;
}

Sum sum_tidy(Algebra *algebra, const Facts *facts, Sum sum) {
    Simplifier simplifier = {.algebra = algebra, .facts = facts};
    sum = simplify(&simplifier, sum);
    for (int k = 0; k < sum.count; k++)
        sum.items[k].guard = tidied(&simplifier, sum.items[k].guard);
    do sum = sum_collect(algebra, sum);
    while (merge_pair(&simplifier, &sum));
    return sum;
}

const Constraint *sum_free_constraint(const Algebra *algebra, Sum sum) {
    for (int t = 0; t < sum.count; t++)
        for (int k = 0; k < sum.items[t].guard.count; k++)
            if (algebra_innermost(algebra, sum.items[t].guard.items[k].value) < 0)
                return &sum.items[t].guard.items[k];
    return NULL;
}

static bool add_cases(Algebra *algebra, const Facts *facts, Case whole, int most, Cases *cases) {
    Context *ctx = algebra->ctx;
    if (whole.guard.count && !guard_is_possible(algebra, facts, whole.guard)) return true;
    Sum value = sum_tidy(algebra, guard_assume(algebra, facts, whole.guard), whole.value);
    const Constraint *cut = sum_free_constraint(algebra, value);
    if (!cut) {
        guard_normalise(ctx, &whole.guard);
        PUSH(ctx, *cases, (Case){guard_tidy(algebra, facts, whole.guard), value});
        return cases->count <= most;
    }
    budget_descend(ctx, &algebra->budget);
    Guard sides = constraint_alternatives(ctx, *cut);
    bool few = true;
    for (int k = 0; few && k < sides.count; k++) {
        Case part = {guard_with(ctx, whole.guard, sides.items[k]),
                     sum_if(algebra, value, sides.items[k])};
        few = add_cases(algebra, facts, part, most, cases);
    }
    budget_ascend(&algebra->budget);
    return few;
}

bool sum_cases(Algebra *algebra, const Facts *facts, Sum sum, int most, Cases *cases) {
    *cases = (Cases){0};
    return add_cases(algebra, facts, (Case){.value = sum}, most, cases);
}
