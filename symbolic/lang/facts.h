/* What is known about sizes and indices. Every question about inequalities is asked here, and
 * isl answers it exactly over the integers. A question too costly for isl is a FAILURE_LIMIT. */
#ifndef SYMBOLIC_LANG_FACTS_H
#define SYMBOLIC_LANG_FACTS_H

#include "symbolic/lang/affine.h"

/* An immutable conjunction of conditions. All that grow from one facts_none share their answers,
 * if they are asked through the context that made them. */
typedef struct Facts Facts;

const Facts *facts_none(Context *ctx);
const Facts *facts_with(Context *ctx, const Facts *facts, const Condition *condition);

/* Whether the condition holds for all, or for some, values that the facts allow. */
bool facts_imply(Context *ctx, const Facts *facts, const Condition *condition);
bool facts_allow(Context *ctx, const Facts *facts, const Condition *condition);
bool facts_at_most(Context *ctx, const Facts *facts, Affine a, Affine b);
bool facts_equal(Context *ctx, const Facts *facts, Affine a, Affine b);

/* Appends small values, for every variable of the facts and the condition, at which both hold. */
bool facts_example(Context *ctx, const Facts *facts, const Condition *condition, Valuation *values);
/* The largest value of a; false if it has none. */
bool facts_maximum(Context *ctx, const Facts *facts, Affine a, int64_t *maximum);
/* Projects the index out: a condition that, under the facts, holds wherever some value of the
 * index meets `condition`. Exact unless that would need a divisibility test; *exact tells. */
const Condition *facts_project(Context *ctx, const Facts *facts, const Condition *condition,
                               const Variable *index, bool *exact);

#endif
