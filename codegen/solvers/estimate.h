/* What the planner asks of the solvers: the cost of an operation whose blocks lie nowhere yet, and
 * its price in time. */
#ifndef CODEGEN_SOLVERS_ESTIMATE_H
#define CODEGEN_SOLVERS_ESTIMATE_H

#include "codegen/solvers/cost.h"
#include "codegen/solvers/problem.h"
#include "symbolic/base/table.h"

typedef struct {
    Emitter emitter; /* which writes nothing */
    Means means;
    double unit_prices[UNIT_COUNT]; /* nanoseconds */
    Table *offers;                  /* the prices that the solvers have given */
} Estimator;

/* For the widest target of these options. */
Estimator estimator_of(Context *ctx, const CodegenOptions *options, const Facts *facts);
double estimate_price(const Estimator *estimator, Cost cost, const Valuation *sizes);

/* Of the entries `wanted` of a product, of which those in `filled` are not 0. If it is small and
 * bound, it costs what the table's best offer for it does. */
Cost estimate_product(const Estimator *estimator, Regions a, Regions b, Region wanted,
                      Region filled);
/* Of Cholesky or LU for the n x n matrix that fills the region. */
Cost estimate_factoring(Context *ctx, SolveKind kind, Affine n, Region region);
Cost estimate_solve(Context *ctx, Region factors, Region sides, bool from_right);
Cost estimate_mirror(Context *ctx, Region lower);

#endif
