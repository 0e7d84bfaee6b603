#include "symbolic/prove/induction.h"

#include "symbolic/entry/lambda.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/vanish.h"
#include "symbolic/prove/runs.h"

/* A definition may mention sizes, which a substitution would not reach. */
static bool has_definition(const Symbol *symbol) {
    if (symbol->kind == SYMBOL_RUN) return has_definition(symbol->factor);
    return symbol->kind != SYMBOL_INTEGER && symbol->kind != SYMBOL_SIGN &&
           symbol->kind != SYMBOL_SCALAR && symbol->kind != SYMBOL_OPERAND;
}

static bool is_suited(Sum sum) {
    bool has_sum = false;
    for (int t = 0; t < sum.count; t++) {
        has_sum |= sum.items[t].bound > 0;
        for (int k = 0; k < sum.items[t].atoms.count; k++)
            if (has_definition(sum.items[t].atoms.items[k].symbol)) return false;
    }
    return has_sum;
}

static bool sum_mentions(Sum sum, const Variable *variable) {
    for (int t = 0; t < sum.count; t++)
        if (term_mentions(sum.items[t], variable)) return true;
    return false;
}

/* Where the goal is to hold, in terms of the sizes that it mentions; NULL if that is not known. */
static const Condition *range_of(Algebra *algebra, Lambda goal) {
    Context *ctx = algebra->ctx;
    const Kernel *kernel = algebra->kernel;
    Guard guard = lambda_range(algebra, goal);
    for (int k = 0; k < kernel->sizes.count; k++)
        PUSH(ctx, guard, (Constraint){affine_variable(ctx, kernel->sizes.items[k]), false});
    const Condition *range = guard_condition(ctx, guard);
    for (int k = 0; k < kernel->requirements.count; k++) {
        guard_charge(algebra, k);
        range = condition_and(ctx, range, kernel->requirements.items[k].condition);
    }
    bool is_exact = true;
    for (int k = 0; k < kernel->sizes.count && is_exact; k++) {
        if (sum_mentions(goal.entry, kernel->sizes.items[k])) continue;
        guard_charge(algebra, 3 * guard.count);
        range = facts_project(ctx, facts_none(ctx), range, kernel->sizes.items[k], &is_exact);
    }
    return is_exact ? range : NULL;
}

/* Adds the term, cut where `other`, a guard on the term's own bound indices, begins and ends. */
static void add_parts(Algebra *algebra, Sum *parts, Term term, Guard other) {
    sum_append(algebra, parts, sum_where(algebra, (Sum){&term, 1, 1}, other));
    sum_append(algebra, parts, sum_unless(algebra, (Sum){&term, 1, 1}, other));
}

/* The sum less its value one size earlier, with what the ranges have in common cancelled. */
static Sum increment(Algebra *algebra, Sum sum, Replacement earlier) {
    Sum parts = {0};
    for (int t = 0; t < sum.count; t++) {
        Term now = sum.items[t];
        Term before = term_substitute(algebra, now, (Substitution){&earlier, 1, 1});
        before.coefficient = rational_negate(algebra->ctx, before.coefficient);
        add_parts(algebra, &parts, now, before.guard);
        add_parts(algebra, &parts, before, now.guard);
    }
    return sum_collect(algebra, parts);
}

static bool vanishes_where(Algebra *algebra, const Facts *facts, const Condition *condition,
                           Sum sum) {
    facts = facts_with(algebra->ctx, facts, condition);
    sum = runs_align(algebra, facts, sum_simplify(algebra, facts, sum));
    return sum_vanishes(algebra, facts, sum, NULL);
}

bool vanishes_by_induction(Algebra *algebra, Lambda goal) {
    Context *ctx = algebra->ctx;
    if (algebra->kernel->has_derived_sizes) return false; /* a step would leave those behind */
    const Condition *range = is_suited(goal.entry) ? range_of(algebra, goal) : NULL;
    for (int k = 0; range && k < algebra->kernel->sizes.count; k++) {
        const Variable *size = algebra->kernel->sizes.items[k];
        if (!sum_mentions(goal.entry, size)) continue;
        Replacement earlier = {size, affine_offset(ctx, affine_variable(ctx, size), -1)};
        const Condition *has_earlier = condition_substitute(ctx, range, size, earlier.value);
        const Facts *facts = lambda_facts(algebra, goal);
        if (vanishes_where(algebra, facts, condition_not(ctx, has_earlier), goal.entry) &&
            vanishes_where(algebra, facts, has_earlier, increment(algebra, goal.entry, earlier)))
            return true;
    }
    return false;
}
