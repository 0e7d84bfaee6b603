/* Conjunctions of affine constraints: what can be told from how they are written, and what must
 * be asked of the facts. */
#ifndef SYMBOLIC_ENTRY_GUARD_H
#define SYMBOLIC_ENTRY_GUARD_H

#include "symbolic/entry/term.h"

Constraint constraint_at_most(Context *ctx, Affine a, Affine b);
Constraint constraint_less(Context *ctx, Affine a, Affine b);
Constraint constraint_equal(Context *ctx, Affine a, Affine b);
/* Of an inequality. */
Constraint constraint_negate(Context *ctx, Constraint a);
/* The two or three disjoint constraints, the first of them a, that together always hold. */
Guard constraint_alternatives(Context *ctx, Constraint a);
int constraint_compare(Constraint a, Constraint b);
const Condition *constraint_condition(Context *ctx, Constraint a);

typedef enum { TRUTH_OPEN, TRUTH_HOLDS, TRUTH_FAILS } Truth;
/* What `known` says of `asked`, if the two bound the same expression. */
Truth constraint_decide(Constraint known, Constraint asked);

/* The greatest common divisor of a's coefficients and of `also`. */
int64_t affine_content(Affine a, int64_t also);
/* Divides the coefficients exactly, and rounds the constant down. */
Affine affine_divide_down(Context *ctx, Affine a, int64_t divisor);

Guard guard_join(Context *ctx, Guard a, Guard b);
Guard guard_with(Context *ctx, Guard guard, Constraint constraint);
Guard guard_without(Context *ctx, Guard guard, int place);
/* The constraints that mention none of the indices; the others go to *rest. */
Guard guard_split(Context *ctx, Guard guard, IndexList indices, Guard *rest);
/* from <= x < to */
Guard guard_range(Context *ctx, Affine x, Affine from, Affine to);
int guard_compare(Guard a, Guard b);
const Condition *guard_condition(Context *ctx, Guard guard);
/* Sorts the guard into a list of its own, without what is plainly redundant; false if it plainly
 * never holds. */
bool guard_normalise(Context *ctx, Guard *guard);

/* Questions to the facts, charged to the budget. Bound indices count as free. */
const Facts *guard_assume(Algebra *algebra, const Facts *facts, Guard guard);
bool guard_is_possible(Algebra *algebra, const Facts *facts, Guard guard);
bool guard_implies(Algebra *algebra, const Facts *facts, Guard guard, Constraint constraint);
/* Without what follows from the facts and the rest. An index keeps bounds in outer indices. */
Guard guard_tidy(Algebra *algebra, const Facts *facts, Guard guard);
/* What a question about so many constraints costs. */
void guard_charge(Algebra *algebra, int constraints);

#endif
