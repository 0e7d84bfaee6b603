#include "symbolic/entry/guard.h"

#include <stdlib.h>

enum { QUESTION_STEPS = 300, CONSTRAINT_STEPS = 100 };

Constraint constraint_at_most(Context *ctx, Affine a, Affine b) {
    return (Constraint){affine_subtract(ctx, b, a), false};
}

Constraint constraint_less(Context *ctx, Affine a, Affine b) {
    return constraint_at_most(ctx, affine_offset(ctx, a, 1), b);
}

Constraint constraint_equal(Context *ctx, Affine a, Affine b) {
    return (Constraint){affine_subtract(ctx, a, b), true};
}

Constraint constraint_negate(Context *ctx, Constraint a) {
    return constraint_less(ctx, a.value, affine_constant(0));
}

Guard constraint_alternatives(Context *ctx, Constraint a) {
    Guard alternatives = {0};
    PUSH(ctx, alternatives, a);
    PUSH(ctx, alternatives, constraint_negate(ctx, a));
    if (a.is_equality) PUSH(ctx, alternatives, constraint_less(ctx, affine_constant(0), a.value));
    return alternatives;
}

int constraint_compare(Constraint a, Constraint b) {
    return a.is_equality != b.is_equality ? b.is_equality - a.is_equality
                                          : affine_compare(a.value, b.value);
}

const Condition *constraint_condition(Context *ctx, Constraint a) {
    Affine zero = affine_constant(0);
    return a.is_equality ? condition_equal(ctx, a.value, zero)
                         : condition_at_most(ctx, zero, a.value);
}

/* 1 or -1 if b is that times a, but for the constants; else 0. */
static int direction(Affine a, Affine b) {
    if (a.count != b.count || a.count == 0) return 0;
    int sign = (a.terms[0].coefficient > 0) == (b.terms[0].coefficient > 0) ? 1 : -1;
    for (int k = 0; k < a.count; k++)
        if (a.terms[k].variable != b.terms[k].variable ||
            a.terms[k].coefficient != (__int128_t)sign * b.terms[k].coefficient)
            return 0;
    return sign;
}

Truth constraint_decide(Constraint known, Constraint asked) {
    int sign = direction(known.value, asked.value);
    if (sign == 0) return TRUTH_OPEN;
    /* asked.value = sign * known.value + offset */
    __int128_t offset = asked.value.constant - (__int128_t)sign * known.value.constant;
    if (known.is_equality)
        return (asked.is_equality ? offset == 0 : offset >= 0) ? TRUTH_HOLDS : TRUTH_FAILS;
    if (asked.is_equality) return sign * offset > 0 ? TRUTH_FAILS : TRUTH_OPEN;
    if (sign > 0) return offset >= 0 ? TRUTH_HOLDS : TRUTH_OPEN;
    return offset < 0 ? TRUTH_FAILS : TRUTH_OPEN;
}

int64_t affine_content(Affine a, int64_t also) {
    mp_limb_t content = also < 0 ? -(mp_limb_t)also : (mp_limb_t)also;
    for (int k = 0; k < a.count && content != 1; k++) {
        int64_t coefficient = a.terms[k].coefficient;
        mp_limb_t size = coefficient < 0 ? -(mp_limb_t)coefficient : (mp_limb_t)coefficient;
        content = content ? mpn_gcd_1(&size, 1, content) : size;
    }
    return content == 0 || content > INT64_MAX ? 1 : (int64_t)content;
}

Affine affine_divide_down(Context *ctx, Affine a, int64_t divisor) {
    if (divisor == 1) return a;
    AffineTerm *terms = NEW_ARRAY(ctx, AffineTerm, a.count);
    for (int k = 0; k < a.count; k++)
        terms[k] = (AffineTerm){a.terms[k].variable, a.terms[k].coefficient / divisor};
    return (Affine){terms, a.count, a.constant / divisor - (a.constant % divisor < 0)};
}

Guard guard_join(Context *ctx, Guard a, Guard b) {
    int count = a.count + b.count;
    Guard joined = {NEW_ARRAY(ctx, Constraint, count), count, count};
    for (int k = 0; k < a.count; k++) joined.items[k] = a.items[k];
    for (int k = 0; k < b.count; k++) joined.items[a.count + k] = b.items[k];
    return joined;
}

Guard guard_with(Context *ctx, Guard guard, Constraint constraint) {
    return guard_join(ctx, guard, (Guard){&constraint, 1, 1});
}

Guard guard_without(Context *ctx, Guard guard, int place) {
    return guard_join(ctx, (Guard){.items = guard.items, .count = place},
                      (Guard){.items = guard.items + place + 1, .count = guard.count - place - 1});
}

static bool mentions_any(Affine a, IndexList indices) {
    for (int k = 0; k < indices.count; k++)
        if (affine_coefficient(a, indices.items[k])) return true;
    return false;
}

Guard guard_split(Context *ctx, Guard guard, IndexList indices, Guard *rest) {
    Guard outer = {0};
    *rest = (Guard){0};
    for (int k = 0; k < guard.count; k++) {
        Guard *side = mentions_any(guard.items[k].value, indices) ? rest : &outer;
        PUSH(ctx, *side, guard.items[k]);
    }
    return outer;
}

Guard guard_range(Context *ctx, Affine x, Affine from, Affine to) {
    Constraint lower = constraint_at_most(ctx, from, x);
    return guard_with(ctx, (Guard){&lower, 1, 1}, constraint_less(ctx, x, to));
}

int guard_compare(Guard a, Guard b) {
    int order = a.count - b.count;
    for (int k = 0; order == 0 && k < a.count; k++)
        order = constraint_compare(a.items[k], b.items[k]);
    return order;
}

const Condition *guard_condition(Context *ctx, Guard guard) {
    if (guard.count <= 1)
        return constraint_condition(ctx, guard.count ? guard.items[0] : (Constraint){0});
    int half = guard.count / 2;
    Guard first = {.items = guard.items, .count = half};
    Guard second = {.items = guard.items + half, .count = guard.count - half};
    return condition_and(ctx, guard_condition(ctx, first), guard_condition(ctx, second));
}

/* Brings a constraint to lowest terms. */
static Truth reduce(Context *ctx, Constraint *constraint) {
    Affine value = constraint->value;
    if (value.count == 0) {
        bool holds = constraint->is_equality ? value.constant == 0 : value.constant >= 0;
        return holds ? TRUTH_HOLDS : TRUTH_FAILS;
    }
    int64_t content = affine_content(value, 0);
    if (constraint->is_equality && value.constant % content) return TRUTH_FAILS;
    value = affine_divide_down(ctx, value, content);
    bool flip = constraint->is_equality && value.terms[0].coefficient < 0;
    constraint->value = flip ? affine_scale(ctx, value, -1) : value;
    return TRUTH_OPEN;
}

static bool pinch(Constraint a, Constraint b) {
    return !a.is_equality && !b.is_equality && direction(a.value, b.value) < 0 &&
           (__int128_t)a.value.constant + b.value.constant == 0;
}

/* The guard has room for one more. */
static bool insert(Context *ctx, Guard *guard, Constraint added) {
    Truth truth = reduce(ctx, &added);
    for (int k = 0; truth == TRUTH_OPEN && k < guard->count; k++)
        truth = constraint_decide(guard->items[k], added);
    if (truth != TRUTH_OPEN) return truth == TRUTH_HOLDS;
    for (int k = 0; k < guard->count; k++)
        if (pinch(guard->items[k], added))
            return insert(ctx, guard, (Constraint){added.value, true});
    int kept = 0;
    for (int k = 0; k < guard->count; k++)
        if (constraint_decide(added, guard->items[k]) != TRUTH_HOLDS)
            guard->items[kept++] = guard->items[k];
    guard->count = kept + 1;
    for (; kept > 0 && constraint_compare(guard->items[kept - 1], added) > 0; kept--)
        guard->items[kept] = guard->items[kept - 1];
    guard->items[kept] = added;
    return true;
}

bool guard_normalise(Context *ctx, Guard *guard) {
    Guard sorted = {.items = NEW_ARRAY(ctx, Constraint, guard->count)};
    for (int k = 0; k < guard->count; k++)
        if (!insert(ctx, &sorted, guard->items[k])) return false;
    sorted.capacity = sorted.count;
    *guard = sorted;
    return true;
}

void guard_charge(Algebra *algebra, int constraints) {
    int64_t size = constraints + algebra->kernel->sizes.count;
    algebra_spend(algebra, QUESTION_STEPS + CONSTRAINT_STEPS * size + 4 * size * size);
}

const Facts *guard_assume(Algebra *algebra, const Facts *facts, Guard guard) {
    if (guard.count == 0) return facts;
    guard_charge(algebra, guard.count);
    return facts_with(algebra->ctx, facts, guard_condition(algebra->ctx, guard));
}

bool guard_is_possible(Algebra *algebra, const Facts *facts, Guard guard) {
    algebra_spend(algebra, 1 + guard.count);
    if (!guard_normalise(algebra->ctx, &guard)) return false;
    guard_charge(algebra, guard.count);
    return facts_allow(algebra->ctx, facts, guard_condition(algebra->ctx, guard));
}

bool guard_implies(Algebra *algebra, const Facts *facts, Guard guard, Constraint constraint) {
    Guard alternatives = constraint_alternatives(algebra->ctx, constraint);
    for (int k = 1; k < alternatives.count; k++)
        if (guard_is_possible(algebra, facts,
                              guard_with(algebra->ctx, guard, alternatives.items[k])))
            return false;
    return true;
}

/* The other constraints that mention no index inside those of the one at `place`. */
static Guard outer_constraints(Algebra *algebra, Guard guard, int place) {
    int level = algebra_innermost(algebra, guard.items[place].value);
    Guard outer = {0};
    for (int k = 0; k < guard.count; k++)
        if (k != place && algebra_innermost(algebra, guard.items[k].value) <= level)
            PUSH(algebra->ctx, outer, guard.items[k]);
    return outer;
}

/* An index is bounded on each side, so a lone bound needs no question. */
static bool is_lone_bound(const Algebra *algebra, Guard outer, Constraint constraint) {
    int level = algebra_innermost(algebra, constraint.value);
    if (level < 0) return false;
    bool is_lower = affine_coefficient(constraint.value, algebra->bound[level]) > 0;
    for (int k = 0; k < outer.count; k++) {
        int64_t coefficient = affine_coefficient(outer.items[k].value, algebra->bound[level]);
        if (coefficient && (outer.items[k].is_equality || (coefficient > 0) == is_lower))
            return false;
    }
    return true;
}

Guard guard_tidy(Algebra *algebra, const Facts *facts, Guard guard) {
    for (int k = guard.count - 1; k >= 0; k--) {
        Guard outer = outer_constraints(algebra, guard, k);
        if (!is_lone_bound(algebra, outer, guard.items[k]) &&
            guard_implies(algebra, facts, outer, guard.items[k]))
            guard = guard_without(algebra->ctx, guard, k);
    }
    return guard;
}
