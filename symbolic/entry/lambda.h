/* Matrices as functions of their indices. Shapes must agree wherever the result is used. */
#ifndef SYMBOLIC_ENTRY_LAMBDA_H
#define SYMBOLIC_ENTRY_LAMBDA_H

#include "symbolic/entry/sum.h"

Affine lambda_row(Algebra *algebra);
Affine lambda_col(Algebra *algebra);
/* That those two lie inside the matrix; and that with the kernel's facts. */
Guard lambda_range(Algebra *algebra, Lambda a);
const Facts *lambda_facts(Algebra *algebra, Lambda a);
/* The band in which a matrix of this structure may be other than zero. */
Guard structure_guard(Algebra *algebra, Structure structure);

Sum lambda_at(Algebra *algebra, Lambda a, Affine row, Affine col);
Lambda lambda_substitute(Algebra *algebra, Lambda a, Substitution substitution);
Lambda lambda_simplify(Algebra *algebra, Lambda a);
Lambda lambda_tidy(Algebra *algebra, Lambda a);
/* True only if it is zero for all sizes wherever the guard holds. */
bool lambda_is_zero_where(Algebra *algebra, Lambda a, Guard guard);
/* Likewise, wherever the constraint fails. */
bool lambda_is_within(Algebra *algebra, Lambda a, Constraint constraint);

bool lambda_has_order(Algebra *algebra, Lambda a, Affine order);
bool lambda_is_triangular(Algebra *algebra, Lambda a);
bool lambda_is_diagonal(Algebra *algebra, Lambda a);
/* True only if two square matrices are the same for all sizes. */
bool lambda_equal(Algebra *algebra, Lambda a, Lambda b);

Lambda lambda_of_operand(Algebra *algebra, const Operand *operand);
Lambda lambda_identity(Algebra *algebra, Affine order);
Lambda lambda_where(Algebra *algebra, Lambda a, Guard guard);
Lambda lambda_subtract(Algebra *algebra, Lambda a, Lambda b);
Lambda lambda_multiply(Algebra *algebra, Lambda a, Lambda b);
Lambda lambda_transpose(Algebra *algebra, Lambda a);
/* Rows and columns are slices too. */
Lambda lambda_slice(Algebra *algebra, Lambda a, Corner corner, Affine rows, Affine cols);
Lambda lambda_minor(Algebra *algebra, Lambda a, Affine row, Affine col);
/* The entry of a larger matrix that holds a at the corner, and zeros elsewhere. */
Sum lambda_place(Algebra *algebra, Lambda a, Corner corner);

/* a must be invertible. A diagonal one is inverted; otherwise the result is a symbol, with a's
 * triangle or symmetry. */
Lambda lambda_inverse(Algebra *algebra, Lambda a);
Lambda lambda_cholesky(Algebra *algebra, Lambda a);

#endif
