/* Sums in closed form. */
#ifndef SYMBOLIC_ENTRY_SUMMATION_H
#define SYMBOLIC_ENTRY_SUMMATION_H

#include "symbolic/entry/sum.h"

/* The values of an index: from the largest of `from` up to, but without, the smallest of `to`. */
typedef struct {
    LIST(Affine) from, to;
    Guard others;  /* the constraints that are no such bounds */
    bool is_exact; /* it has both ends, and none of the others mentions the index */
} IndexRange;

IndexRange index_range(Context *ctx, Guard guard, const Variable *index);

/* Does one of the term's sums: of a polynomial in the index, or of a few plain numbers. False if
 * it has none such. */
bool term_sum_out(Algebra *algebra, const Facts *facts, Term term, Sum *result);

#endif
