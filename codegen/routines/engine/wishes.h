// What a pass is about to touch. It lists that memory and waits for it, and the wait is spent on
// tiles of the leaf products, whose loops prefetch the list. So memory and the multipliers work at
// the same time, though the code of each reads as if it ran alone.
#pragma once

#include "codegen/routines/engine/layout.h"

enum { RUN_REALS = RUN_LINES * LINE, MAX_RUNS = 256 };

/// The starts of runs of RUN_LINES cache lines.
typedef struct {
    i64 count;
    const real *runs[MAX_RUNS];
} Wishes;

/// Adds `lines` stretches of `length` reals, `step` apart, as far as there is room. A cache line
/// that a stretch starts in the middle of is left out, as the stretch before has just touched it.
static noinline void wish_for(Wishes *w, const real *from, i64 step, i64 lines, i64 length) {
    i64 count = w->count;
    for (i64 i = 0; i < lines; i++)
        for (i64 j = LINE - 1; j < length + LINE - 1 && count < MAX_RUNS; j += RUN_REALS) {
            w->runs[count] = from + i * step + j;
            count++;
        }
    w->count = count;
}

/// For when there is nothing else to do.
static noinline void prefetch_wishes(Wishes *w, i64 first) {
    for (i64 i = first; i < w->count; i++)
        for (i64 line = 0; line < RUN_LINES; line++) prefetch_l2(w->runs[i] + line * LINE);
    w->count = 0;
}
