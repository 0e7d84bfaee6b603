/* How a Scheme comes to be. Private to symbolic/scheme. */
#ifndef SYMBOLIC_SCHEME_DRAFT_H
#define SYMBOLIC_SCHEME_DRAFT_H

#include "symbolic/scheme/scheme.h"

/* Three maps that fit a shape and each other, but need be neither tidy nor right. */
typedef struct {
    int m, k, n;
    LinearMap left, right, result;
} Draft;

/* Fails with FAILURE_LIMIT if one level cannot be so large. */
void scheme_check_limits(Context *ctx, const char *name, int64_t m, int64_t k, int64_t n,
                         int64_t rank);

/* Searches for shared sums in each map that brings none. */
Draft draft_share(Context *ctx, Draft draft);
/* For a draft that is right by construction. */
const Scheme *draft_finish(Context *ctx, const char *name, Draft draft);
/* For a draft from outside: checks Brent's equations, drops products that contribute nothing,
 * shares and finishes. */
const Scheme *draft_admit(Context *ctx, const char *name, Draft draft);

/* Fails, naming the first equation that does not hold and the likely cause, unless all hold. */
void brent_check(Context *ctx, const Draft *draft);

/* Where each block of a rows x columns matrix lies in its transpose. */
const int *transposed_blocks(Context *ctx, int rows, int columns);
/* "a12" for row 0 and column 1 of A; past nine rows or columns, "a1_12". */
const char *block_name(Context *ctx, char matrix, int row, int column);

#endif
