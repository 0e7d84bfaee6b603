/* The numbers in a form: coefficients and the entries of formulas. They may read matrices. */
#ifndef CODEGEN_PLAN_NUMBERS_H
#define CODEGEN_PLAN_NUMBERS_H

#include "codegen/plan/planner.h"

typedef LIST(const Expr *) Numbers;

/* The factors and the divisors. */
Numbers coefficient_symbols(Context *ctx, Coefficient coefficient);

/* Each occurs once. */
typedef struct {
    Numbers entries;  /* the entries and determinants that are evaluated as part of the number */
    Numbers separate; /* lets, and what is the same for all indices: best computed beforehand */
} NumberParts;

/* With `all_the_way`, nothing is set apart. */
NumberParts number_parts(Context *ctx, const Expr *number, bool all_the_way);
/* A literal, a size or a scalar. */
bool number_is_plain(const Expr *number);

/* 1, but 0 when scalars make all of one factor of the form 0. A scalar may have gone into a sum or
 * into blocks; times this, a product still reads none of its other factors. Its factors are gates.
 */
Coefficient planner_gate(Planner *planner, const Form *form);
/* A gate is 1 if one of its arguments is not 0, and otherwise 0. */
bool number_is_gate(const Expr *number);

/* Entry (i, j) of a matrix is entry (i, j) - corner of the use. */
typedef struct {
    Use use;
    Corner corner;
} Lookup;
typedef LIST(Lookup) Lookups;

/* For an EXPR_ENTRY, as little of its matrix as it needs. For a determinant, the values and LU
 * factors whose diagonals multiply to it, up to the sign of their swaps. */
Lookups planner_look_up(Planner *planner, const Expr *entry);
/* The latter, anew. */
Lookups determinant_lookups(Planner *planner, const Expr *number);

#endif
