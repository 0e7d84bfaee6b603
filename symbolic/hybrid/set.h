/* Hybrid sets: each element has an integer multiplicity, which may be negative. These are finite,
 * over numbered elements, and immutable. */
#ifndef SYMBOLIC_HYBRID_SET_H
#define SYMBOLIC_HYBRID_SET_H

#include "symbolic/base/context.h"

typedef struct {
    int64_t element, multiplicity;
} Member;
typedef LIST(Member) Members;

/* In order of element, and without multiplicity 0. Empty when zeroed. */
typedef struct {
    const Member *members;
    int count;
} HybridSet;

/* The sum of the members, in any order and with repeats. It takes their memory over. */
HybridSet hybrid_collect(Members members);
HybridSet hybrid_single(Context *ctx, int64_t element);

/* The sum, difference and product of the multiplicities. */
HybridSet hybrid_add(Context *ctx, HybridSet a, HybridSet b);
HybridSet hybrid_subtract(Context *ctx, HybridSet a, HybridSet b);
HybridSet hybrid_multiply(Context *ctx, HybridSet a, HybridSet b);
/* The Cartesian product, with (x, y) numbered x * b_size + y. */
HybridSet hybrid_pairs(Context *ctx, HybridSet a, HybridSet b, int64_t b_size);

/* Whether every multiplicity is 1, so that the members are an ordinary set: its reduction. */
bool hybrid_is_reducible(HybridSet a);

#endif
