/* Seeded random kernels for property tests, each in a context of its own. */
#ifndef TESTS_SUPPORT_TRIALS_H
#define TESTS_SUPPORT_TRIALS_H

#include "tests/support/generate.h"
#include "tests/support/naive.h"

typedef struct {
    Random random;
    Generated generated;
    const Kernel *kernel;
    const char *settings; /* the latest drawn */
} Trial;

/* Runs `count` trials, or twenty times as many under SYMBLOCK_TEST_HEAVY. A failure names the
 * kernel and the sizes. */
void trials_run(Context *ctx, int count, int features, void (*check)(Context *ctx, Trial *trial));
/* Inputs at new random sizes up to `largest`. */
Naive *trial_inputs(Context *ctx, Trial *trial, int64_t largest);

#endif
