/* Exact linear algebra on square matrices of known order, whose entries are polynomials. */
#ifndef SYMBOLIC_ENTRY_SQUARE_H
#define SYMBOLIC_ENTRY_SQUARE_H

#include "symbolic/entry/polynomial.h"

typedef struct {
    int order;
    Polynomial *entries; /* by rows */
} Square;

/* All zeros. */
Square square_new(Ring *ring, int order);
Polynomial *square_at(Square a, int row, int col);

Polynomial square_determinant(Ring *ring, Square a);
/* False if a is singular. */
bool square_invert(Ring *ring, Square a, Square *inverse);

typedef enum {
    FACTOR_FOUND,
    FACTOR_NONE,       /* a is not symmetric and positive definite */
    FACTOR_IRRATIONAL, /* a is, but its factor is not rational */
    FACTOR_SYMBOLIC,   /* a is not constant */
} Factoring;
Factoring square_cholesky(Ring *ring, Square a, Square *factor);

#endif
