/* Times two ways to do one job, in turn, so that both meet the same machine. */
#ifndef RUNTIME_BENCH_DUEL_H
#define RUNTIME_BENCH_DUEL_H

#include "symbolic/base/context.h"

typedef struct {
    void *data;
    void (*reset)(void *data);               /* puts back the inputs that calls overwrite */
    bool (*call)(void *data, int64_t times); /* false if a call fails */
    bool (*is_tame)(void *data); /* whether those inputs are still far from over- and underflow */
} Duellist;

enum { MAX_ROUNDS = 1000 };

typedef struct {
    int rounds;
    double seconds[2];      /* the median for one call of each side */
    double ratio;           /* the median over the rounds of seconds[1] / seconds[0] */
    double lowest, highest; /* of those ratios */
} Duel;

/* Each side has been called once before, which took `first_seconds`. With rounds 0, it takes as
 * many as fit in a quarter of a minute, but at least three. */
Duel duel_run(Context *ctx, const Duellist sides[2], int rounds, const double first_seconds[2]);

#endif
