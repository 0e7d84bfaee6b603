/* Factorisations and solves. entry.c makes of each a child, which the other solvers take. A child
 * is not empty; its matrix has a band only if that cuts into its triangle, and only an LU solve is
 * `transposed`. Factoring leaves its verdict on the diagonal. */
#ifndef CODEGEN_SOLVERS_FACTOR_SYSTEM_H
#define CODEGEN_SOLVERS_FACTOR_SYSTEM_H

#include "codegen/micro/substitution.h"
#include "codegen/solvers/product/record.h"

/* Declares the child as a `LinearSystem` of the routines, and returns its name. */
const char *declare_system(const Emitter *e, const Problem *p);
/* A solve as its swaps and triangles, and one of those triangles as a solve. */
Sweeps sweeps_of(const Emitter *e, const Problem *p);
Problem solve_with(const Emitter *e, const Problem *p, Triangle triangle);
/* Whether the solvers of small.c surely take the child, with its fusion. */
bool takes_fusion(const Emitter *e, const Problem *p);

#endif
