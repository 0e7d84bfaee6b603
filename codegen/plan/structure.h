/* What strategies ask about the structure of a form. */
#ifndef CODEGEN_PLAN_STRUCTURE_H
#define CODEGEN_PLAN_STRUCTURE_H

#include "codegen/plan/planner.h"

/* Disjoint regions outside which a form is zero. Good for costs alone: blocks that fill the matrix
 * at every sample count as filling it. */
Regions footprint_of(Planner *planner, const Form *form);
bool footprint_is_full(Planner *planner, const Form *form);

/* Diagonal, lower or upper where the form is; otherwise SOLVE_LU. */
SolveKind solve_kind_of(Planner *planner, const Form *square);

/* The factors of a product, or the form as a product of one. */
typedef LIST(const Form *) Chain;
Chain chain_of(Context *ctx, const Form *form);
/* The product of factors [from, to), of which there is at least one. */
const Form *chain_product(Planner *planner, Chain chain, int from, int to);
/* The product with factors [from, to) replaced by one form. */
const Form *chain_replace(Planner *planner, Chain chain, int from, int to, const Form *middle);

/* The product, with the factors of the one at `at` among the others and its numbers outside. NULL
 * unless that factor is a product, scaled or not. */
const Form *chain_join(Planner *planner, Chain chain, int at);
/* Whether multiplying the first factors, so many, by the rest is an order that no formula gave. */
bool chain_is_reordered(Planner *planner, const Form *product, int split);

/* Adds the places where the pieces of a form start or end along AXIS_ROW or AXIS_COL. */
void collect_cuts(Planner *planner, const Form *form, Axis axis, Cuts *cuts);
/* 0, those of the cuts whose order is known, rising, and the extent. */
Cuts ordered_cuts(Planner *planner, Cuts cuts, Affine extent);

const Form *block_of(Planner *planner, const Form *form, Affine row0, Affine row1, Affine col0,
                     Affine col1);
const Form *ones_of(Planner *planner, Affine rows, Affine cols);
const Form *identity_of(Planner *planner, Affine n);

#endif
