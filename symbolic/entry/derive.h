/* From an expression to its entry form. */
#ifndef SYMBOLIC_ENTRY_DERIVE_H
#define SYMBOLIC_ENTRY_DERIVE_H

#include "symbolic/entry/lambda.h"

/* Equal to the expression wherever that is defined. A number is a 1 by 1 matrix whose entry does
 * not mention its place. The indices of enclosing formulas stay free. */
Lambda derive_lambda(Algebra *algebra, const Expr *expr);
/* Of a number, or of a 1 by 1 matrix. */
Sum derive_number(Algebra *algebra, const Expr *expr);
/* Of a square matrix, with the rules for products, multiples and inverses. */
Sum derive_determinant(Algebra *algebra, const Expr *matrix);

#endif
