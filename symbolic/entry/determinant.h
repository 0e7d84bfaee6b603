/* Determinants of square matrices in entry form. */
#ifndef SYMBOLIC_ENTRY_DETERMINANT_H
#define SYMBOLIC_ENTRY_DETERMINANT_H

#include "symbolic/entry/lambda.h"

/* The product of the diagonal for a triangular matrix, and of the blocks' determinants for a
 * block-triangular one; written out at a small known order; otherwise a symbol. */
Sum lambda_determinant(Algebra *algebra, Lambda a);

/* One step of the expansion by minors. It is the determinant wherever a has that column. */
Sum lambda_expand_by_minors(Algebra *algebra, Lambda a, Affine col);

#endif
