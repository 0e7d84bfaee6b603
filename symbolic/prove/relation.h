/* Rewriting with the equations that define inverses and Cholesky factors. */
#ifndef SYMBOLIC_PROVE_RELATION_H
#define SYMBOLIC_PROVE_RELATION_H

#include "symbolic/entry/sum.h"

/* For all values of row and col, lead + rest is zero. */
typedef struct {
    const Variable *row, *col;
    Term lead;
    Sum rest;
} Rule;

typedef struct {
    LIST(Rule) rules;
    int symbols_seen;
} Relations;

/* The inverse of a diagonal matrix has no symbol, but a relation if the entries are sums. */
void relations_add_diagonal(Algebra *algebra, Relations *relations, Lambda invertible);

/* A square matrix times its adjugate, either way round, is its determinant times the identity. */
void relations_add_adjugate(Algebra *algebra, Relations *relations, Lambda a);

/* A sum that equals the given one wherever the facts hold, and in which no term has the lead of a
 * rule as a factor, unless the rules go round in circles. Every inverse and Cholesky factor among
 * the algebra's symbols that has no parameter must exist. */
Sum relations_reduce(Algebra *algebra, Relations *relations, const Facts *facts, Sum sum);

#endif
