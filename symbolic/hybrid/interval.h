/* Hybrid intervals of integers. [[a, b)) has multiplicity 1 on a <= x < b and -1 on b <= x < a, so
 * [[a, b)) + [[b, c)) = [[a, c)) under every order of a, b and c. That multiplicity is xi(x, a, b).
 */
#ifndef SYMBOLIC_HYBRID_INTERVAL_H
#define SYMBOLIC_HYBRID_INTERVAL_H

#include "symbolic/form/region.h"
#include "symbolic/hybrid/set.h"

/* The largest of: each of `floors`, and the smallest of `ceilings`. Mostly there is one floor. */
typedef struct {
    Cuts floors, ceilings;
} End;

/* [[from, to)) */
typedef struct {
    End from, to;
} Interval;

/* An interval of any of the four kinds: [[a, b)), ((a, b]], [[a, b]] and ((a, b)). */
typedef struct {
    Interval ends;
    bool omits_from, includes_to;
} Brackets;

End end_at(Context *ctx, Affine place);
bool end_equal(End a, End b);
int64_t end_evaluate(Context *ctx, End end, const Valuation *values);
/* end <= x */
const Condition *end_at_most(Context *ctx, End end, Affine x);

/* An interval that has multiplicity 1 on the span and 0 on the rest of the frame. */
Interval interval_of_span(Context *ctx, const Facts *facts, Span span, Interval frame);
bool interval_equal(Interval a, Interval b);
int interval_multiplicity(Context *ctx, Interval interval, int64_t x, const Valuation *values);
/* That the multiplicity of x is not 0. */
const Condition *interval_touches(Context *ctx, Interval interval, Affine x);
/* The same hybrid set in the kind that spares its ends a "+ 1": [[-p, p]] for [[-p, p + 1)). */
Brackets interval_brackets(Context *ctx, Interval interval);

/* Distinct ends in a guessed order. Step s is the interval from end s to end s + 1. */
typedef LIST(End) EndChain;

/* From one end of the frame to the other, through those of the intervals as the guess has them. */
EndChain chain_through(Context *ctx, Interval frame, const Interval *intervals, int count,
                       const Valuation *guess);
/* The steps that add up to the interval, whose ends are in the chain. */
HybridSet chain_steps(Context *ctx, EndChain chain, Interval interval);

#endif
