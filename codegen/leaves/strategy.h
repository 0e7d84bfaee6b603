/* The ways to compute a product. Each declines it or names a cost, and the cheapest is used. */
#ifndef CODEGEN_LEAVES_STRATEGY_H
#define CODEGEN_LEAVES_STRATEGY_H

#include "codegen/leaves/policy.h"
#include "codegen/leaves/window.h"

#include <math.h>

/* A product made regular. The rows of c are contiguous if either direction is; windows are
 * clipped; none is known to be empty or zero; a lone window's scale has gone into alpha. */
typedef struct {
    Product product;
    bool transposed; /* it is the transpose of what was asked for */
} Problem;

#define DECLINED HUGE_VAL
/* The cost of the run-time routines. Code for one small shape is both faster and far less to
 * compile, so it is used wherever it applies. */
#define ROUTED_COST 1e12

typedef struct {
    /* A guess at the cycles, or DECLINED. */
    double (*cost)(const Emitter *emitter, const Problem *problem);
    LeafReport (*emit)(const Emitter *emitter, const Problem *problem);
} Strategy;

extern const Strategy SCALING_STRATEGY;  /* no terms: c = beta c */
extern const Strategy REGISTER_STRATEGY; /* small and bound: register tiles */
extern const Strategy DOT_STRATEGY;      /* small and bound: dot products */
extern const Strategy PAIR_STRATEGY;     /* small and bound: a product for each pair of windows */
extern const Strategy CHUNK_STRATEGY;    /* bound, with one long size: a loop of small products */
extern const Strategy TASK_STRATEGY;     /* one window by another, routed at run time */
extern const Strategy MOSAIC_STRATEGY;   /* a walk over tables of windows, at run time */

/* The cost of the cheapest strategy for it. */
double product_cost(const Emitter *emitter, const Product *product);
/* Whether its sizes and the shapes of all its windows are known. */
bool product_is_bound(const Product *product);
/* Whether code for this very shape may be written in place of calls. */
bool product_is_small(const Emitter *emitter, const Product *product);
/* What windows a and b add to the product, as a product of its own with a beta of 1. */
Product product_of_pair(Context *ctx, const Product *product, const Window *a, const Window *b);
/* Of the classical method, estimated where there are bands; negative unless it is bound. */
double product_flops(const Product *product);

#endif
