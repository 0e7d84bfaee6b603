// The turns of a long loop, in shares for threads. How they are cut depends on the sizes alone, and
// each share has sums of its own, which are added in order. So timing cannot change a result.
#pragma once

#include "codegen/routines/engine/team.h"
#include "codegen/routines/kernel/constants.h"

typedef struct {
    i64 count, from, to, step;
    byte *work;
    i64 bytes_for_each;
    i32 statuses[MOST_SHARES];
} Shares;

/// Prices are nanoseconds. 0 if threads would not pay, or if a turn can use them by itself.
static inline i64 share_count(i64 turns, f64 price_of_turn) {
    f64 shares = (f64)turns * price_of_turn / SHARE_PRICE;
    if (shares < FEWEST_SHARES || price_of_turn > DEAREST_SHARED_TURN) return 0;
    return min(turns, shares < MOST_SHARES ? (i64)shares : MOST_SHARES);
}

/// The index at which a share starts, or with `count` the last one ends.
static inline i64 share_start(const Shares *s, i64 share) {
    i64 turns = (s->to - s->from - 1) / s->step + 1;
    i64 before = turns / s->count * share + min(share, turns % s->count);
    return min(s->from + before * s->step, s->to);
}

static inline byte *share_memory(const Shares *s, i64 share) {
    return s->bytes_for_each > 0 ? s->work + share * s->bytes_for_each : s->work;
}

/// Returns the status of the first share that failed, or 0.
static noinline i32 run_shares(Shares *s, TaskBody *body, const void *data, i64 threads) {
    Team crew;
    team_form(&crew, min(threads, MAX_THREADS));
    team_run(&crew, body, data, s->count);
    team_dismiss(&crew);
    for (i64 share = 0; share < s->count; share++)
        if (s->statuses[share] != 0) return s->statuses[share];
    return 0;
}

static inline void clear_sum(real *sum, i64 entries) {
    for (i64 e = 0; e < entries; e++) sum[e] = 0;
}

/// Each share's sum lies `offset` bytes into its memory, without padding. Of line i, the entries
/// from i - before to i + after are added.
static noinline void add_shares(const Shares *s, i64 offset, real *total, i64 stride, i64 lines,
                                i64 length, i64 before, i64 after) {
    for (i64 share = 0; share < s->count && lines * length > 0; share++) {
        const real *sum = (const real *)(share_memory(s, share) + offset);
        for (i64 i = 0; i < lines; i++)
            for (i64 j = max(0, i - before); j < min(length, i + after + 1); j++)
                total[i * stride + j] += sum[i * length + j];
    }
}
