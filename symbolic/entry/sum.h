/* Arithmetic on entry forms. Results are normalised terms in order, with like terms collected.
 * Nothing here asks the facts. */
#ifndef SYMBOLIC_ENTRY_SUM_H
#define SYMBOLIC_ENTRY_SUM_H

#include "symbolic/entry/guard.h"

/* Adds a term that need not be normalised to a sum under construction. */
void sum_push(Algebra *algebra, Sum *sum, Term term);
void sum_append(Algebra *algebra, Sum *sum, Sum more);
/* Finishes that construction, in place. */
Sum sum_collect(Algebra *algebra, Sum sum);

Sum sum_of_term(Algebra *algebra, Term term);
Sum sum_of_rational(Algebra *algebra, Rational value);
Sum sum_of_atom(Algebra *algebra, Atom atom);
Sum sum_of_affine(Algebra *algebra, Affine value);
Sum sum_one(Algebra *algebra);
/* (-1)^exponent */
Sum sum_sign(Algebra *algebra, Affine exponent);

Sum sum_add(Algebra *algebra, Sum a, Sum b);
Sum sum_scale(Algebra *algebra, Sum a, Rational factor);
Sum sum_negate(Algebra *algebra, Sum a);
Sum sum_subtract(Algebra *algebra, Sum a, Sum b);
Sum sum_multiply(Algebra *algebra, Sum a, Sum b);
/* a where the guard holds, and 0 elsewhere. */
Sum sum_where(Algebra *algebra, Sum a, Guard guard);
/* a where the guard fails, in disjoint parts. The guard may mention the indices that a binds. */
Sum sum_unless(Algebra *algebra, Sum a, Guard guard);
Sum sum_if(Algebra *algebra, Sum a, Constraint constraint);
/* Of free variables, by values without bound indices. */
Sum sum_substitute(Algebra *algebra, Sum a, Substitution substitution);
Sum sum_replace(Algebra *algebra, Sum a, const Variable *variable, Affine value);

/* The sum of a over all values of the free indices, which a's guards must bound. */
Sum sum_bind(Algebra *algebra, Sum a, IndexList indices);
Sum sum_over(Algebra *algebra, Sum a, const Variable *index, Affine from, Affine to);
/* The reverse of sum_bind: the summand, with its atoms in place, in new free indices. */
Term term_open(Algebra *algebra, Term term, IndexList *indices);
/* The term with that atom of its opened form replaced. */
typedef Sum AtomRule(Algebra *algebra, Atom atom, const void *data);
Sum term_rewrite_atom(Algebra *algebra, Term term, int place, AtomRule *rule, const void *data);

/* Whether a is, as written, an affine expression with integer coefficients. */
bool sum_is_affine(Algebra *algebra, Sum a, Affine *value);
/* NULL unless a is a constant as written. */
Rational sum_constant(Algebra *algebra, Sum a);
bool sum_has_data(Sum a);
bool sum_has_symbol(Sum a, const Symbol *symbol);
/* A total order on terms that passes over their coefficients. */
int term_compare(Term a, Term b);

#endif
