// A lower bound on each entry of |A| |B|, for factors with too many small entries for their norms
// to give one. It is a thin product in small integers, all rounded down. Over a sample of the inner
// index, each row of A lists where it reaches its level, and B is counted in steps, a byte for each
// entry. So a row's bound is its level times a sum of rows of bytes, eight to an addition.
#pragma once

#include "codegen/routines/engine/guard/survey.h"

/// The factors are read in patches. The sample is made of runs, and B of panels, as wide as one.
enum { PATCH_ROWS = 16, PATCH_COLS = 128, PATCH = PATCH_ROWS * PATCH_COLS };
enum { PANEL_WORDS = PATCH_COLS / 8 };
/// A byte holds the sum of a batch. Batches are summed in 16 bits, which start so far below ENOUGH
/// as the row needs steps, and which the longest list cannot take to twice that.
enum { MOST_STEPS = 7, BATCH_TERMS = 32, ENOUGH = 1 << 14, LONGEST_LIST = 2048 };
static const usize EACH_COUNTER = 0x0001000100010001;
/// The step, over the root mean square of the highest column.
static const f64 RELATIVE_STEP = 0.4;

/// A row's list is its length, then offsets into a panel. Each task has a panel, whose row after
/// the last is zero. `progress` sums, over the doubts, the thousandths of `needed` that they
/// reached.
typedef struct {
    const Survey *survey;
    f64 needed, step;
    i64 runs, list_step;
    i32 *lists;
    usize *panels;
    i64 progress;
} Sample;

static void read_patch(real *patch, const Weighted *x, i64 row, i64 col, real factor) {
    Area area = {row, col, PATCH_ROWS, PATCH_COLS};
    fetch_area(patch, PATCH_COLS, PATCH, x, &area, factor);
}

static i64 start_of_run(const Sample *s, i64 run) {
    return divide_up(s->survey->job->product->k, PATCH_COLS) * run / s->runs * PATCH_COLS;
}

static i64 panel_words(i64 runs) {
    return (runs * PATCH_COLS + 1) * PANEL_WORDS;
}

/// Just under the mean of a row's magnitudes, each weighted by itself, so that some reach it.
static real level_of(const Profile *a, i64 row) {
    if (a->sums[row] == 0) return 1;
    return a->squares[row] / a->sums[row] * a->weights[row] * (real)0.99;
}

/// A task, for PATCH_ROWS rows. A list has room for a run and a batch beyond its longest.
static void list_large_entries(const void *data, i64 task, i64 thread) {
    (void)thread;
    const Sample *s = data;
    const Profile *a = &s->survey->factors[SIDE_A];
    i64 first = task * PATCH_ROWS, rows = min(PATCH_ROWS, a->lines - first);
    i64 longest = s->list_step - PATCH_COLS - BATCH_TERMS - 1;
    i32 *lists = s->lists + first * s->list_step;
    real patch[PATCH];
    for (i64 i = 0; i < rows; i++) lists[i * s->list_step] = 0;
    for (i64 run = 0; run < s->runs; run++) {
        read_patch(patch, &s->survey->job->matrices[SIDE_A], first, start_of_run(s, run), 1);
        for (i64 i = 0; i < rows; i++) {
            i32 *list = lists + i * s->list_step;
            i64 length = list[0];
            real level = level_of(a, first + i);
            for (i64 l = 0; l < PATCH_COLS; l++) {
                list[length + 1] = (i32)((run * PATCH_COLS + l) * PANEL_WORDS);
                length += (i64)(abs(patch[i * PATCH_COLS + l]) >= level);
            }
            list[0] = (i32)min(length, longest);
        }
    }
    for (i64 i = 0; i < rows; i++) {
        i32 *list = lists + i * s->list_step;
        for (i64 l = 1; l <= BATCH_TERMS; l++)
            list[list[0] + l] = (i32)(panel_words(s->runs) - PANEL_WORDS);
    }
}

static noinline void fill_panel(usize *panel, const Sample *s, i64 col) {
    real patch[PATCH];
    for (i64 row = 0; row < s->runs * PATCH_COLS; row += PATCH_ROWS) {
        read_patch(patch, &s->survey->job->matrices[SIDE_B],
                   start_of_run(s, row / PATCH_COLS) + row % PATCH_COLS, col, (real)(1 / s->step));
        for (i64 i = 0; i < PATCH; i += LANES)
            store(patch + i, min(abs(load(patch + i)), splat(MOST_STEPS)));
        for (i64 word = 0; word < PATCH / 8; word++) {
            i64 bytes = 0;
            for (i64 i = 0; i < 8; i++) bytes += (i64)patch[8 * word + i] << 8 * i;
            panel[row * PANEL_WORDS + word] = (usize)bytes;
        }
    }
    memset(panel + panel_words(s->runs) - PANEL_WORDS, 0, PATCH_COLS);
}

/// Eight rows at once, in a loop that compilers vectorize. It and its callers are inline, so that
/// it gets the target's vectors.
static inline void add_rows(usize *sums, const usize *panel, const i32 *list) {
    const usize *a = panel + list[0], *b = panel + list[1], *c = panel + list[2];
    const usize *d = panel + list[3], *e = panel + list[4], *f = panel + list[5];
    const usize *g = panel + list[6], *h = panel + list[7];
    for (i64 w = 0; w < PANEL_WORDS; w++)
        sums[w] += a[w] + b[w] + c[w] + d[w] + e[w] + f[w] + g[w] + h[w];
}

/// Adds up a row's list until all counters have enough; false if it ends first. The first half of
/// the counters is for the even columns, and the second for the odd ones.
static inline bool count_steps(usize *counters, const usize *panel, const i32 *list) {
    for (i64 first = 1; first <= list[0]; first += BATCH_TERMS) {
        usize sums[PANEL_WORDS] = {0}, all = ENOUGH * EACH_COUNTER;
        for (i64 l = first; l < first + BATCH_TERMS; l += 8) add_rows(sums, panel, list + l);
        for (i64 w = 0; w < PANEL_WORDS; w++) {
            counters[w] += sums[w] & 255 * EACH_COUNTER;
            counters[PANEL_WORDS + w] += sums[w] >> 8 & 255 * EACH_COUNTER;
            all = all & counters[w] & counters[PANEL_WORDS + w];
        }
        if (all == ENOUGH * EACH_COUNTER) return true;
    }
    return false;
}

/// Notes the entries of a row, within one panel, whose bound falls short. Returns their number.
static inline i64 find_doubts(Sample *s, const usize *panel, i64 row, i64 first_col) {
    EngineJob *j = s->survey->job;
    const Profile *b = &s->survey->factors[SIDE_B];
    f64 steps = s->needed / (level_of(&s->survey->factors[SIDE_A], row) * s->step);
    i64 wanted = (i64)min(steps + 1, (f64)ENOUGH), found = 0;
    usize counters[2 * PANEL_WORDS];
    for (i64 w = 0; w < 2 * PANEL_WORDS; w++) counters[w] = (usize)(ENOUGH - wanted) * EACH_COUNTER;
    if (count_steps(counters, panel, s->lists + row * s->list_step)) return 0;
    for (i64 i = 0; i < min(PATCH_COLS, b->lines - first_col); i++) {
        usize word = counters[i % 2 * PANEL_WORDS + i / 8];
        i64 count = (i64)(word >> i % 8 / 2 * 16 & 65535) - ENOUGH + wanted;
        if (count >= wanted || b->sums[first_col + i] == 0) continue;
        i64 place = atomic_add(&j->doubt_count, 1);
        if (place < j->plan->most_doubts) j->doubts[place] = (Doubt){row, first_col + i, 0};
        atomic_add(&s->progress, 1000 * count / wanted);
        found++;
    }
    return found;
}

/// A task. It gives up on its own count alone, so the outcome does not depend on timing.
static void bound_share(const void *data, i64 share, i64 thread) {
    (void)thread;
    Sample *s = (Sample *)data;
    const EngineJob *j = s->survey->job;
    usize *panel = s->panels + share * panel_words(s->runs);
    i64 allowed = j->plan->most_doubts;
    for (i64 col = share * PATCH_COLS; col < j->product->n && allowed >= 0;
         col += j->plan->threads * PATCH_COLS) {
        fill_panel(panel, s, col);
        for (i64 row = 0; row < j->product->m && allowed >= 0; row++) {
            for (i64 l = 0; l < 4 * BATCH_TERMS; l += 16)
                prefetch(s->lists + (row + 2) * s->list_step + l);
            if (s->survey->factors[SIDE_A].sums[row] != 0)
                allowed -= find_doubts(s, panel, row, col);
        }
    }
}

static i64 list_step_for(i64 runs) {
    return min(runs * PATCH_COLS / 4, LONGEST_LIST) + PATCH_COLS + BATCH_TERMS + 1;
}

/// The most runs, up to `runs`, whose lists and panels fit in the room that the leaves will take.
static i64 runs_that_fit(const EngineJob *j, i64 runs) {
    while (runs > 0 &&
           4 * j->product->m * list_step_for(runs) + 8 * j->plan->threads * panel_words(runs) >
               j->spare_bytes)
        runs = runs * 7 / 8;
    return runs;
}

/// Leaves in the job the entries of the weighted |A| |B| that may be below `needed`. Returns 1 if
/// they are few enough, and otherwise the part of `needed` that they typically reach.
static bookkeeping f64 bound_by_sample(const Survey *survey, f64 needed, i64 runs) {
    EngineJob *j = survey->job;
    if (runs == 0) return 0;
    f64 step = RELATIVE_STEP * survey->factors[SIDE_B].greatest_height / sqrt((f64)j->product->k);
    usize *panels = (usize *)j->scratch;
    i32 *lists = (i32 *)(panels + j->plan->threads * panel_words(runs));
    Sample s = {survey, needed, step, runs, list_step_for(runs), lists, panels, 0};
    j->doubt_count = 0;
    team_run(&j->crew, list_large_entries, &s, divide_up(j->product->m, PATCH_ROWS));
    team_run(&j->crew, bound_share, &s, j->plan->threads);
    if (j->doubt_count <= j->plan->most_doubts) return 1;
    return (f64)s.progress / (f64)j->doubt_count / 1000;
}
