// The guard lets a fast scheme run only where each entry will be about as accurate as BLAS makes
// it. A scheme's error in any entry follows the largest lines of the factors, where the classical
// product's follows that entry of |A| |B|. So the guard evens out the lines, estimates the error,
// and proves that every entry of |A| |B| is large enough beside it. See docs/accuracy.md.
#pragma once

#include "codegen/routines/engine/cost.h"
#include "codegen/routines/engine/guard/entries.h"
#include "codegen/routines/engine/guard/sample.h"

/// The error that an entry may have, in unit roundoffs of its entry of |A| |B|: 1e-12 in f64.
/// BLAS's own bound of k takes over from there, but never so far that a sign could change.
static const f64 PROMISED_ROUNDOFFS = 9007.0;
/// The first sample has so many runs for chance, and so many times the part of the inner index that
/// would do if all magnitudes were equal. That is enough for factors that are half zeros.
enum { RUNS_FOR_CHANCE = 5, OVERSAMPLING = 16 };

/// The worst error to expect, in unit roundoffs of the product of the greatest heights. A leaf sums
/// blocks of terms and then the blocks, and the errors grow like a random walk; but in step, if the
/// terms repeat. The factors are fitted to the worst data that tests/codegen/engine knows.
static f64 expected_error(const EnginePlan *p, Texture texture) {
    f64 depth = (f64)p->sides[SIDE_A].leaf_cols, block = min((f64)p->block_depth, depth);
    f64 walk = 1.25 * (block / sqrt(depth) + sqrt(depth / block));
    return p->recipe->noise * (4 + walk + (texture.repeats ? 0.75 * (block + depth / block) : 0.0));
}

/// What every entry of the weighted |A| |B| has to reach.
static f64 needed_bound(const Survey *s, Texture texture) {
    f64 promised = min(max(PROMISED_ROUNDOFFS, (f64)s->job->product->k), 1.0 / REAL_EPSILON);
    return expected_error(s->job->plan, texture) / promised * greatest_heights(s);
}

/// What they all do reach: the angle between two lines' magnitudes is at most the sum of their
/// angles to a line of ones. That is enough for factors with few entries near zero.
static f64 bound_by_angles(const Survey *s) {
    const Profile *a = &s->factors[SIDE_A];
    const Profile *b = &s->factors[SIDE_B];
    f64 rounding = max(0.0, 1 - (f64)s->job->product->k * REAL_EPSILON);
    f64 x = a->least_cosine * rounding, y = b->least_cosine * rounding;
    return a->least_norm * b->least_norm * (x * y - sqrt((1 - x * x) * (1 - y * y)));
}

/// The part of the needed bound that all entries reach, but for a few doubts: 1 or more will do.
static f64 find_support(Survey *s, Texture texture) {
    for (i64 round = 0; round < 2; round++) {
        if (bound_by_angles(s) >= needed_bound(s, texture) || !rebalance(s)) break;
        if (!take_survey(s)) return 0;
    }
    f64 needed = needed_bound(s, texture), by_angles = bound_by_angles(s) / needed;
    if (by_angles >= 1) return by_angles;
    i64 all = divide_up(s->job->product->k, PATCH_COLS), most = runs_that_fit(s->job, all);
    f64 part = needed / (s->factors[SIDE_A].least_norm * s->factors[SIDE_B].least_norm);
    i64 runs = (i64)min((f64)most, RUNS_FOR_CHANCE + OVERSAMPLING * part * (f64)all);
    f64 support = bound_by_sample(s, needed, runs);
    if (support < 1 && runs < most) {
        support *= (f64)most / (f64)runs;
        if (support >= 1) support = bound_by_sample(s, needed, most);
    }
    return max(support, by_angles);
}

/// The greatest power of two that divides a share of a weighted factor, for each task.
typedef struct {
    const Survey *survey;
    real grains[2 * MAX_THREADS];
} Grains;

/// Adding the shift rounds to a multiple of the grain.
static bool are_multiples(const real *patch, real grain) {
    vec shift = splat(grain / REAL_EPSILON), worst = splat(0);
    for (i64 i = 0; i < PATCH; i += LANES) {
        vec x = abs(load(patch + i));
        worst = max(worst, abs(x + shift - shift - x));
    }
    return max_lanes(worst) == 0;
}

/// A task. It stops at a grain that is too fine for any scheme.
static void find_grain(const void *data, i64 task, i64 thread) {
    (void)thread;
    Grains *g = (Grains *)data;
    const EngineJob *j = g->survey->job;
    const Weighted *x = &j->matrices[task % 2];
    real patch[PATCH], grain = (real)power_below(g->survey->factors[task % 2].greatest_height);
    real finest = grain * REAL_EPSILON;
    for (i64 row = task / 2 * PATCH_ROWS; row < x->whole.rows; row += j->plan->threads * PATCH_ROWS)
        for (i64 col = 0; col < x->whole.cols && grain >= finest; col += PATCH_COLS) {
            read_patch(patch, x, row, col, 1);
            while (grain >= finest && !are_multiples(patch, grain)) grain /= 2;
        }
    g->grains[task] = grain;
}

/// For data that the classical product may multiply exactly: so does a scheme whose coefficients
/// are integers, if no value outgrows the digits. Outer levels add their products to C one by one,
/// where alpha and beta C could take the room.
static bool stays_exact(const Survey *s, Tolerance *t) {
    EngineJob *j = s->job;
    f64 alpha = abs(j->product->alpha);
    t->fractions = false;
    if (j->product->beta != 0 || alpha != power_below(alpha)) t->outer = 0;
    if (!is_tolerated(j->plan->recipe, t)) return false;
    Grains g;
    g.survey = s;
    team_run(&j->crew, find_grain, &g, 2 * j->plan->threads);
    for (i64 task = 2; task < 2 * j->plan->threads; task++)
        g.grains[task % 2] = min(g.grains[task % 2], g.grains[task]);
    f64 exact_up_to = (f64)g.grains[SIDE_A] * g.grains[SIDE_B] * (2 / REAL_EPSILON);
    t->swell = 0.9 * exact_up_to / (UNEVEN_BLOCKS * greatest_heights(s));
    return is_tolerated(j->plan->recipe, t);
}

/// Lays out guard_bytes of memory, and makes the job's matrices use the weights in it.
static void start_survey(Survey *s, EngineJob *j, byte *memory) {
    const Product *p = j->product;
    s->job = j;
    j->doubts = (Doubt *)memory;
    real *next = (real *)(memory + round_up(j->plan->most_doubts * (i64)sizeof(Doubt), 64));
    i64 k = staggered(p->k);
    for (i64 which = SIDE_A; which <= SIDE_B; which++) {
        i64 lines = which == SIDE_A ? p->m : p->n, n = staggered(lines);
        s->factors[which] =
            (Profile){lines, next, next + n, next + 2 * n, next + 3 * n, next + 4 * n, 0, 0, 0};
        next += 4 * n + k;
    }
    s->balance = next;
    for (i64 l = 0; l < p->k; l++) s->balance[l] = 1;
    const Profile *a = &s->factors[SIDE_A];
    const Profile *b = &s->factors[SIDE_B];
    j->matrices[SIDE_A].weights = (Weights){a->weights, a->inner, 1};
    j->matrices[SIDE_B].weights = (Weights){b->inner, b->weights, 1};
    j->matrices[SIDE_C].weights = (Weights){a->inverses, b->inverses, 1};
}

static bool has_moderate_scalars(const Product *p) {
    for (i64 which = SIDE_A; which <= SIDE_B; which++)
        for (const View *v = which == SIDE_A ? &p->a : &p->b; v != NULL; v = v->next)
            if (v->scale != 0 && !is_moderate(v->scale)) return false;
    return is_moderate(p->alpha);
}

/// Whether the job's plan keeps the promise, given the weights and the settled doubts that this
/// leaves in the job. If not, the tolerance now rules out its recipe, and others with no chance.
static bookkeeping bool vouch_for(EngineJob *j, byte *memory, Tolerance *t) {
    Survey s;
    start_survey(&s, j, memory);
    f64 support = 0;
    if (has_moderate_scalars(j->product) && take_survey(&s)) {
        Texture texture = probe_entries(&s);
        if (!texture.rounds) return stays_exact(&s, t);
        support = find_support(&s, texture);
    }
    if (support >= 1) {
        if (j->doubt_count > 0) team_run(&j->crew, settle_doubts, j, j->plan->threads);
        return true;
    }
    t->noise = support > 0 ? j->plan->recipe->noise * min(support, 0.9) : 0.0;
    return false;
}
