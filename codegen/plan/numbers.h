/* The numbers in a form: coefficients and the entries of formulas. They may read matrices. */
#ifndef CODEGEN_PLAN_NUMBERS_H
#define CODEGEN_PLAN_NUMBERS_H

#include "codegen/plan/planner.h"

typedef LIST(const Expr *) Numbers;

/* The factors and the divisors. */
Numbers coefficient_symbols(Context *ctx, Coefficient coefficient);

/* Each occurs once. */
typedef struct {
    Numbers entries;  /* the EXPR_ENTRY that are evaluated as part of the number */
    Numbers separate; /* lets, and what is the same for all indices: best computed beforehand */
} NumberParts;

/* With `all_the_way`, nothing is set apart. */
NumberParts number_parts(Context *ctx, const Expr *number, bool all_the_way);
/* A literal, a size or a scalar. */
bool number_is_plain(const Expr *number);

/* The coefficient 1, but 0 if each of these has a factor that is 0. It lets a plan that has merged
 * terms leave out what they would not have read. Its factor, if any, is a gate. */
Coefficient coefficient_unless_all_zero(Context *ctx, const Coefficient *coefficients, int count);
/* A gate is 1 if one of its arguments is not 0, and otherwise 0. */
bool number_is_gate(const Expr *number);

/* Entry (i, j) of a matrix is entry (i, j) - corner of the use. */
typedef struct {
    Use use;
    Corner corner;
} Lookup;

/* As little of its matrix as an EXPR_ENTRY needs. */
Lookup planner_look_up(Planner *planner, const Expr *entry);

#endif
