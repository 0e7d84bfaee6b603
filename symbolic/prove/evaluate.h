/* Exact values of expressions at given sizes, straight from the definitions. Only the entries that
 * are asked for are computed, so one entry of a large product is cheap. */
#ifndef SYMBOLIC_PROVE_EVALUATE_H
#define SYMBOLIC_PROVE_EVALUATE_H

#include "symbolic/entry/polynomial.h"
#include "symbolic/lang/program.h"

/* What the operands and scalars hold. The numbers are integers, the same on every run. */
typedef enum {
    DATA_SMALL,
    DATA_LARGE,
    DATA_SMALL_POSITIVE, /* and symmetric operands are positive definite */
    DATA_LARGE_POSITIVE,
    DATA_INDETERMINATE, /* so what holds for it holds for all data */
    DATA_DIAGONAL,      /* matrices are zero elsewhere, so that large inverses are cheap */
} Data;

typedef struct Evaluator Evaluator;

/* The sizes are by position in Kernel.sizes. */
Evaluator *evaluator_new(Ring *ring, const Kernel *kernel, const int64_t *sizes, Data data);
int64_t evaluate_integer(const Evaluator *evaluator, Affine a);
/* A number has only the entry (0, 0). Fails with FAILURE_INPUT where the expression has no value,
 * and with FAILURE_UNAVAILABLE where it has one that is not rational. */
Polynomial evaluate_entry(Evaluator *evaluator, const Expr *expr, int64_t row, int64_t col);
Polynomial evaluate_operand(Evaluator *evaluator, const Operand *operand, int64_t row, int64_t col);
Polynomial evaluate_scalar(Evaluator *evaluator, const Scalar *scalar);
/* Whether a matrix of this structure is zero there. */
bool evaluate_is_outside(const Evaluator *evaluator, Structure structure, int64_t row, int64_t col);

/* A hash, from which data and sizes are drawn. */
uint64_t scramble(uint64_t state, int64_t more);
/* Its name or the start of its text, for messages. */
const char *expr_brief(Context *ctx, const Expr *expr);

#endif
