/* From timed runs on one thread to the figures of the cost model. */
#ifndef RUNTIME_TUNE_FIT_H
#define RUNTIME_TUNE_FIT_H

#include "runtime/tune/trials.h"

/* The prior with prices that explain the runs, BLAS's speed, and the schemes that won. */
Machine fit_machine(Context *ctx, const Machine *prior, const Contests *contests);

/* Of a contest with at least one trial: the fastest, and the one that these prices favour. */
const TimedTrial *contest_winner(const Contest *contest);
const TimedTrial *contest_favourite(const Contest *contest, const Machine *machine);

#endif
