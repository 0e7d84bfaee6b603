/* A bound on work, so that a hard question ends soon. It counts steps, which are the same on every
 * machine. A deadline backs them up, since the cost of a question to isl can only be guessed. */
#ifndef SYMBOLIC_ENTRY_BUDGET_H
#define SYMBOLIC_ENTRY_BUDGET_H

#include "symbolic/base/rational.h"

/* A step is about one operation on small rationals. */
typedef struct {
    int64_t steps;
    double deadline;
    int64_t steps_untimed;
    int depth;
} Budget;

/* For work that starts now and may take so many seconds of this thread's processor time. */
double budget_deadline(double seconds);

/* Both fail with FAILURE_LIMIT. Each budget_descend is paired with a budget_ascend. */
void budget_spend(Context *ctx, Budget *budget, int64_t steps);
void budget_descend(Context *ctx, Budget *budget);
void budget_ascend(Budget *budget);

/* What an operation on two rationals costs: long ones take room and, quadratically, time. */
int64_t rational_steps(Rational a, Rational b);

#endif
