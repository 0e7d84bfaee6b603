/* What a kernel would cost as it is written, with every matrix dense. */
#ifndef CODEGEN_EXPLAIN_DENSE_H
#define CODEGEN_EXPLAIN_DENSE_H

#include "codegen/solvers/cost.h"
#include "symbolic/lang/program.h"

/* The arithmetic of its products, solves and factorisations. */
Cost dense_cost(Context *ctx, const Kernel *kernel);

#endif
