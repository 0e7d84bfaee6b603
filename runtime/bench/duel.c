#include "runtime/bench/duel.h"

#include "runtime/clock.h"

#include <math.h>

enum { FEWEST_ROUNDS = 3, USUAL_ROUNDS = 15, MAX_BATCHES = 255, MAX_CALLS = 1 << 24 };
/* A batch is calls between two readings of the clock; a turn is one side's batches in a round. */
static const double BATCH_SECONDS = 1e-3, TURN_SECONDS = 0.03, DUEL_SECONDS = 15;
/* A side whose first call took this long needs no trials to size its batch. */
static const double LONG_SECONDS = 0.5;

/* NAN if a call fails. */
static double time_batch(const Duellist *side, int64_t calls) {
    side->reset(side->data);
    double start = clock_seconds();
    return side->call(side->data, calls) ? clock_seconds() - start : NAN;
}

/* Enough calls to hide the clock, unless results that feed back as inputs run away first. */
static int64_t size_batch(const Duellist *side) {
    int64_t calls = 1;
    for (double seconds = time_batch(side, 1); seconds < BATCH_SECONDS && calls < MAX_CALLS;
         calls *= 2) {
        seconds = time_batch(side, 2 * calls);
        if (isnan(seconds) || !side->is_tame(side->data)) break;
    }
    return calls;
}

static double time_turn(Context *ctx, const Duellist *side, int64_t calls) {
    double batches[MAX_BATCHES];
    int count = 0;
    clock_settle();
    double end = clock_seconds() + TURN_SECONDS;
    do {
        batches[count] = time_batch(side, calls) / (double)calls;
        if (isnan(batches[count++])) fail(ctx, FAILURE_INTERNAL, "a call failed when repeated");
    } while (count < MAX_BATCHES && clock_seconds() < end);
    return median_of(batches, count);
}

Duel duel_run(Context *ctx, const Duellist sides[2], int rounds, const double first_seconds[2]) {
    int64_t calls[2];
    double *seconds[2], *ratios = NEW_ARRAY(ctx, double, MAX_ROUNDS);
    for (int side = 0; side < 2; side++) {
        calls[side] = first_seconds[side] > LONG_SECONDS ? 1 : size_batch(&sides[side]);
        seconds[side] = NEW_ARRAY(ctx, double, MAX_ROUNDS);
    }
    double end = clock_seconds() + DUEL_SECONDS;
    int done = 0;
    while (rounds ? done < rounds
                  : done < FEWEST_ROUNDS || (done < USUAL_ROUNDS && clock_seconds() < end)) {
        for (int turn = 0; turn < 2; turn++) {
            int side = (turn + done) % 2; /* each goes first in every other round */
            seconds[side][done] = time_turn(ctx, &sides[side], calls[side]);
        }
        ratios[done] = seconds[1][done] / seconds[0][done];
        done++;
    }
    Duel duel = {done, {median_of(seconds[0], done), median_of(seconds[1], done)}};
    duel.ratio = median_of(ratios, done);
    duel.lowest = ratios[0];
    duel.highest = ratios[done - 1];
    return duel;
}
