/* Determinants of square matrices in entry form. */
#ifndef SYMBOLIC_ENTRY_DETERMINANT_H
#define SYMBOLIC_ENTRY_DETERMINANT_H

#include "symbolic/entry/lambda.h"
#include "symbolic/form/region.h"

/* The rows at which a's guards change. */
Cuts lambda_row_cuts(Algebra *algebra, Lambda a);
/* Whether the cut is always in the matrix, and not always at an end. */
bool lambda_has_cut(Algebra *algebra, Lambda a, Affine cut);

/* Whether a is block triangular there. */
bool lambda_splits_at(Algebra *algebra, Lambda a, Affine cut);

/* The product of the diagonal for a triangular matrix, and of the blocks' determinants for a
 * block-triangular one; written out at a small known order; otherwise a symbol. */
Sum lambda_determinant(Algebra *algebra, Lambda a);

/* One step of the expansion by minors. It is the determinant wherever a has that column. */
Sum lambda_expand_by_minors(Algebra *algebra, Lambda a, Affine col);

/* The transposed matrix of cofactors. */
Lambda lambda_adjugate(Algebra *algebra, Lambda a);

#endif
