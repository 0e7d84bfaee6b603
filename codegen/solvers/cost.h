/* What an operation costs, as a function of the sizes: so many flops, entries moved and cycles.
 * estimate.h turns that into time. Costs only rank plans, so they may be rough. */
#ifndef CODEGEN_SOLVERS_COST_H
#define CODEGEN_SOLVERS_COST_H

#include "symbolic/form/region.h"

/* The smallest of these, or 0 if that is negative. */
typedef Cuts Extent;

typedef enum { UNIT_FLOP, UNIT_ENTRY, UNIT_CYCLE, UNIT_COUNT } CostUnit;

/* The weight times each extent. */
typedef struct {
    double weight;
    CostUnit unit;
    bool is_arithmetic; /* flops that the result needs, and not those of a vector's idle lanes */
    Extent extents[3];
    int extent_count;
} CostTerm;
typedef LIST(CostTerm) Cost;

/* weight * a * b * c operations. */
void cost_add_arithmetic(Context *ctx, Cost *cost, double weight, Affine a, Affine b, Affine c);
/* The fixed price of this many steps. */
void cost_add_overhead(Context *ctx, Cost *cost, double steps);
/* Reading or writing each entry of the region so many times. */
void cost_add_traffic(Context *ctx, Cost *cost, double times, Region region);
/* The arithmetic of multiplying two regions, for the diagonals that `wanted` has. */
void cost_add_product(Context *ctx, Cost *cost, Region a, Region b, Region wanted);

/* Adds a term to a like one, if there is one. */
void cost_collect(Context *ctx, Cost *cost, CostTerm term);
/* Whether they differ at most in weight. */
bool cost_terms_are_alike(const CostTerm *a, const CostTerm *b);

double cost_term_evaluate(Context *ctx, const CostTerm *term, const Valuation *sizes);
/* For terms of one unit. */
double cost_evaluate(Context *ctx, Cost cost, const Valuation *sizes);
/* Such as "2 m n k + n^2 min(n, p)". */
const char *cost_string(Context *ctx, Cost cost);
/* Exact for a rectangle. */
double region_area(Context *ctx, Region region, const Valuation *sizes);

#endif
