// The guard's pass over the factors: the norms of their lines, and the weights that even them out.
// A line is a row of A or a column of B. Every weight is a power of two, so weighing is exact.
#pragma once

#include "codegen/routines/engine/fetch.h"
#include "codegen/routines/engine/job.h"

/// Norms and scalars must be within this factor of 1, so that any three can be multiplied.
static const f64 MODERATE = REAL_BYTES == 8 ? 1e100 : 1e12;
/// How much heavier than the average a line's heaviest block may be before its height says so.
static const f64 UNEVEN_BLOCKS = 1.5;
/// The lines that are tallied together.
enum { STRIP_LINES = 512 };
/// The inner index is balanced by so many runs of so many lines of each factor.
enum { BALANCING_RUNS = 4, BALANCING_LINES = 16 };

/// For each line: the sum of its magnitudes and of their squares, after the `inner` weights; its
/// own weight; and the inverse of that, or 0 for a line of zeros. The last three figures are of the
/// weighted lines that are not zero. A height is a 2-norm, raised if a line is heavy in one block;
/// a cosine is that of the angle between a line's magnitudes and a line of ones.
typedef struct {
    i64 lines;
    real *sums;
    real *squares;
    real *weights;
    real *inverses;
    real *inner;
    f64 greatest_height, least_norm, least_cosine;
} Profile;

typedef struct {
    EngineJob *job;
    Profile factors[2];
    real *balance;
} Survey;

typedef struct {
    real sums[STRIP_LINES];
    real squares[STRIP_LINES];
} Tally;

static bool is_moderate(f64 x) {
    return abs(x) < MODERATE && abs(x) > 1 / MODERATE;
}

/// The greatest power of two up to x, which is positive and finite.
static noinline f64 power_below(f64 x) {
    f64 power = 1;
    while (power > x) power *= 1.0 / 256;
    while (power * 256 <= x) power *= 256;
    while (power * 2 <= x) power *= 2;
    return power;
}

/// Capped so that squares raise no overflow flag; NaN for what is not finite.
static inline vec magnitudes(vec x) {
    return fma(x, splat(0), min(abs(x), splat((real)MODERATE)));
}

static noinline vec load_strided(const real *from, i64 step, i64 count) {
    real lanes[LANES];
    for (i64 i = 0; i < LANES; i++) lanes[i] = i < count ? from[i * step] : 0;
    return load(lanes);
}

static inline vec load_some(const real *from, i64 step, i64 count) {
    if (step == 1) return load_first(from, count);
    return load_strided(from, step, count);
}

/// Tallies a stretch of memory at one place, with a weight for each entry. Prefetches a later one.
static void tally_along(Tally *t, i64 place, const real *from, i64 step, i64 length, real scale,
                        const real *weights, const real *later) {
    vec sums = splat(0), squares = splat(0), more_sums = splat(0), more_squares = splat(0);
    i64 i = 0;
    for (; step == 1 && i + 2 * LANES <= length; i += 2 * LANES) {
        prefetch_l2(later + i);
        vec x = magnitudes(load(from + i) * load(weights + i) * splat(scale));
        vec y = magnitudes(load(from + i + LANES) * load(weights + i + LANES) * splat(scale));
        sums = sums + x;
        squares = fma(x, x, squares);
        more_sums = more_sums + y;
        more_squares = fma(y, y, more_squares);
    }
    for (; i < length; i += LANES) {
        vec x = magnitudes(load_some(from + i * step, step, length - i) *
                           load_first(weights + i, length - i) * splat(scale));
        sums = sums + x;
        squares = fma(x, x, squares);
    }
    t->sums[place] += sum_lanes(sums + more_sums);
    t->squares[place] += sum_lanes(squares + more_squares);
}

/// Tallies each entry of a stretch at a place of its own, and prefetches a later stretch.
static void tally_across(Tally *t, i64 place, const real *from, i64 step, i64 length, real scale,
                         const real *later) {
    real *sums = t->sums + place;
    real *squares = t->squares + place;
    i64 i = 0;
    for (; step == 1 && i + LANES <= length; i += LANES) {
        prefetch_l2(later + i);
        vec x = magnitudes(load(from + i) * splat(scale));
        store(sums + i, load(sums + i) + x);
        store(squares + i, fma(x, x, load(squares + i)));
    }
    for (; i < length; i += LANES) {
        i64 rest = length - i;
        vec x = magnitudes(load_some(from + i * step, step, rest) * splat(scale));
        store_first(sums + i, load_first(sums + i, rest) + x, rest);
        store_first(squares + i, fma(x, x, load_first(squares + i, rest)), rest);
    }
}

/// Adds up each row of an area, weighing only its columns; or each column, weighing only its rows.
static noinline void tally_area(Tally *t, const Weighted *x, Area area, bool each_row) {
    Area part;
    for (const View *v = x->chain; v != NULL; v = v->next) {
        if (!overlap(&part, x, v, &area)) continue;
        bool by_rows = v->col_step == 1;
        i64 ld = by_rows ? v->row_step : v->col_step, step = by_rows ? 1 : v->row_step;
        i64 length = by_rows ? part.cols : part.rows;
        i64 place = each_row ? part.row - area.row : part.col - area.col;
        const real *weights = each_row ? x->weights.cols + part.col : x->weights.rows + part.row;
        const real *from = corner_of(x, v, &part);
        for (i64 i = 0; i < (by_rows ? part.rows : part.cols); i++) {
            if (by_rows == each_row)
                tally_along(t, place + i, from, step, length, v->scale, weights, from + 2 * ld);
            else
                tally_across(t, place, from, step, length, v->scale * weights[i], from + 2 * ld);
            from += ld;
        }
    }
}

/// Some lines of a factor, over a part of the inner index.
static Area area_of_lines(i64 which, i64 line, i64 lines, i64 inner, i64 depth) {
    if (which == SIDE_A) return (Area){line, inner, lines, depth};
    return (Area){inner, line, depth, lines};
}

/// A block of the scheme at a time. Leaves each line's height in the place of its weight.
static void survey_lines(const Survey *s, i64 which, i64 first, i64 count) {
    const Profile *f = &s->factors[which];
    i64 k = s->job->product->k, depth = s->job->plan->sides[SIDE_A].leaf_cols;
    real *squares = f->squares + first;
    real *heights = f->weights + first;
    Tally t;
    memset(t.sums, 0, count * REAL_BYTES);
    memset(squares, 0, count * REAL_BYTES);
    memset(heights, 0, count * REAL_BYTES);
    for (i64 inner = 0; inner < k; inner += depth) {
        memset(t.squares, 0, count * REAL_BYTES);
        tally_area(&t, &s->job->matrices[which], area_of_lines(which, first, count, inner, depth),
                   which == SIDE_A);
        for (i64 i = 0; i < count; i++) {
            squares[i] += t.squares[i];
            heights[i] = max(heights[i], t.squares[i]);
        }
    }
    memcpy(f->sums + first, t.sums, count * REAL_BYTES);
    real blocks = (real)((f64)divide_up(k, depth) / UNEVEN_BLOCKS);
    for (i64 i = 0; i < count; i++) heights[i] = sqrt(max(squares[i], heights[i] * blocks));
}

/// A task.
static void survey_share(const void *data, i64 share, i64 thread) {
    (void)thread;
    const Survey *s = data;
    i64 shares = s->job->plan->threads;
    for (i64 which = SIDE_A; which <= SIDE_B; which++) {
        i64 lines = s->factors[which].lines;
        i64 each = part_length(lines, shares, LINE), end = min(lines, each * (share + 1));
        for (i64 line = each * share; line < end; line += STRIP_LINES)
            survey_lines(s, which, line, min(STRIP_LINES, end - line));
    }
}

/// Brings every height up to more than half the greatest. False if all lines are zero, or if one is
/// not moderate.
static bookkeeping bool weigh_lines(Profile *f, i64 k) {
    f64 greatest = 0, least_square = REAL_MAX, least_cosine = 1;
    for (i64 i = 0; i < f->lines; i++) {
        if (f->sums[i] == 0) continue;
        if (!(f->sums[i] > 0) || !is_moderate(f->weights[i] * 2)) return false;
        greatest = max(greatest, (f64)f->weights[i]);
    }
    for (i64 i = 0; i < f->lines; i++) {
        f64 sum = f->sums[i], square = f->squares[i];
        f64 weight = sum == 0 ? 1.0 : power_below(greatest / f->weights[i]);
        f->weights[i] = (real)weight;
        f->inverses[i] = sum == 0 ? 0 : (real)(1 / weight);
        if (sum == 0) continue;
        least_square = min(least_square, square * weight * weight);
        least_cosine = min(least_cosine, sum * sum / (square * (f64)k));
    }
    f->greatest_height = greatest;
    f->least_norm = sqrt(least_square);
    f->least_cosine = sqrt(least_cosine);
    return greatest > 0;
}

static f64 greatest_heights(const Survey *s) {
    return s->factors[SIDE_A].greatest_height * s->factors[SIDE_B].greatest_height;
}

/// Sets the weights. The inner index gets its balance in A and the inverse in B, with a sign that
/// looks random: then blocks with a common offset, or with the same few values throughout, do not
/// make the rounding errors of a leaf add up. False if anything may overflow or underflow.
static bookkeeping bool take_survey(Survey *s) {
    EngineJob *j = s->job;
    const Product *p = j->product;
    i64 state = 1;
    for (i64 l = 0; l < p->k; l++) {
        state = (state * 1103515245 + 12345) & 2147483647;
        real weight = s->balance[l] * (real)(1 - 2 * (state >> 30));
        s->factors[SIDE_A].inner[l] = weight;
        s->factors[SIDE_B].inner[l] = 1 / weight;
    }
    team_run(&j->crew, survey_share, s, j->plan->threads);
    return weigh_lines(&s->factors[SIDE_A], p->k) && weigh_lines(&s->factors[SIDE_B], p->k) &&
           greatest_heights(s) * max(1.0, (f64)abs(p->alpha)) <
               REAL_MAX / (4 * j->plan->recipe->swell);
}

/// Looks at a few weighted lines for an inner index whose units differ, as in (A D) (inv(D) B).
/// True if it has found a balance that is clearly better than that of the last survey.
static bookkeeping bool rebalance(const Survey *s) {
    const EngineJob *j = s->job;
    f64 a_squares = 0, b_squares = 0, products = 0;
    Tally t[2];
    for (i64 first = 0; first < j->product->k; first += STRIP_LINES) {
        i64 depth = min(STRIP_LINES, j->product->k - first);
        memset(t, 0, 2 * sizeof(Tally));
        for (i64 run = 0; run < 2 * BALANCING_RUNS; run++) {
            i64 which = run % 2, line = s->factors[which].lines * (run / 2) / BALANCING_RUNS;
            tally_area(&t[which], &j->matrices[which],
                       area_of_lines(which, line, BALANCING_LINES, first, depth), which == SIDE_B);
        }
        for (i64 l = 0; l < depth; l++) {
            f64 old = abs(s->factors[SIDE_A].inner[first + l]);
            f64 a = t[SIDE_A].sums[l] * old, b = t[SIDE_B].sums[l] / old;
            if (a == 0 || b == 0) continue;
            a_squares += a * a;
            b_squares += b * b;
            products += a * b;
            f64 balance = old * sqrt(b) / sqrt(a);
            if (is_moderate(balance / 2)) s->balance[first + l] = (real)power_below(balance);
        }
    }
    return sqrt(a_squares) * sqrt(b_squares) > 1.25 * products;
}
