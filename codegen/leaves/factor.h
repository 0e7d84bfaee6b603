/* What factoring and solving must agree on. */
#ifndef CODEGEN_LEAVES_FACTOR_H
#define CODEGEN_LEAVES_FACTOR_H

#include "codegen/leaves/policy.h"

/* LU factors the array as LAPACK sees it, so with contiguous rows it is the transpose that gets
 * factored. */
bool lu_is_transposed(const Factored *factored);
/* Whether a matrix of this order is worked on in generated code, on the stack. */
Test is_small_order(const Emitter *emitter, IrInt n);

#endif
