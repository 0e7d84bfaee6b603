/* A bound on work, so that a hard question ends soon, and in the same way on every machine. */
#ifndef SYMBOLIC_ENTRY_BUDGET_H
#define SYMBOLIC_ENTRY_BUDGET_H

#include "symbolic/base/rational.h"

/* A step is about one operation on small rationals. */
typedef struct {
    int64_t steps;
    int depth;
} Budget;

/* Both fail with FAILURE_LIMIT. Each budget_descend is paired with a budget_ascend. */
void budget_spend(Context *ctx, Budget *budget, int64_t steps);
void budget_descend(Context *ctx, Budget *budget);
void budget_ascend(Budget *budget);

/* What an operation on two rationals costs: long ones take room and, quadratically, time. */
int64_t rational_steps(Rational a, Rational b);

#endif
