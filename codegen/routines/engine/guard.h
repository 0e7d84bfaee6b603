// The guard. A fast scheme's error in any entry grows with the largest rows, columns and entries of
// the factors, where the classical product's grows with that entry of |A| |B|. One pass over the
// factors estimates how far apart these are, from the sums of their rows and columns.
#pragma once

#include "codegen/routines/engine/fetch.h"
#include "codegen/routines/engine/job.h"

/// How many times the error may grow through uneven rows, columns and inner dimension together.
static const f64 TOLERATED_GRADING = 64.0;
/// The same, times how far each factor's largest entry stands out. Uniform random entries give 4,
/// and normal ones 50.
static const f64 TOLERATED_SPREAD = 2048.0;

/// Magnitudes of one factor: the sum of each row, the sum of each column, and the largest entry.
typedef struct {
    real *rows;
    real *cols;
    real *peak;
} Profile;

/// Adds |scale x| for the entries x of a line to *line_sum and, one by one, to `cross_sums`.
/// Returns the largest.
static real survey_line(const real *line, i64 step, i64 length, real scale, real *line_sum,
                        real *cross_sums) {
    vec sums = splat(0);
    vec peaks = splat(0);
    i64 whole = step == 1 ? length - length % LANES : 0;
    for (i64 i = 0; i < whole; i += LANES) {
        prefetch_l2(line + i + 32 * LINE);
        vec x = abs(splat(scale) * load(line + i));
        sums = sums + x;
        peaks = max(peaks, x);
        store(cross_sums + i, load(cross_sums + i) + x);
    }
    real sum = sum_lanes(sums);
    real peak = max_lanes(peaks);
    for (i64 i = whole; i < length; i++) {
        real x = abs(scale * line[i * step]);
        sum += x;
        peak = max(peak, x);
        cross_sums[i] += x;
    }
    *line_sum += sum;
    return peak;
}

/// Takes this share of the lines of every view.
static noinline void survey(const Profile *seen, const View *chain, Area whole, i64 share,
                            i64 shares) {
    Area part;
    for (const View *p = chain; p != NULL; p = p->next) {
        if (!overlap(&part, p, &whole)) continue;
        bool by_rows = p->col_step == 1;
        i64 lines = by_rows ? part.rows : part.cols;
        real *row_sums = seen->rows + (part.row - whole.row);
        real *col_sums = seen->cols + (part.col - whole.col);
        for (i64 line = lines * share / shares; line < lines * (share + 1) / shares; line++) {
            real peak =
                survey_line(corner_of(p, &part) + line * (by_rows ? p->row_step : p->col_step),
                            by_rows ? 1 : p->row_step, by_rows ? part.cols : part.rows, p->scale,
                            (by_rows ? row_sums : col_sums) + line, by_rows ? col_sums : row_sums);
            *seen->peak = max(*seen->peak, peak);
        }
    }
}

/// A share's figures are the two peaks, then the sums.
static void find_profiles(Profile *a, Profile *b, const EngineJob *j, i64 share) {
    const Product *p = j->product;
    a->peak = j->scratch + share * (j->plan->guard_reals / j->plan->threads);
    b->peak = a->peak + 1;
    a->rows = b->peak + 1;
    a->cols = a->rows + p->m;
    b->rows = a->cols + p->k;
    b->cols = b->rows + p->k;
}

/// A task.
static void survey_share(const void *data, i64 share, i64 thread) {
    (void)thread;
    const EngineJob *j = data;
    const Product *p = j->product;
    Profile a;
    Profile b;
    find_profiles(&a, &b, j, share);
    memset(a.peak, 0, j->plan->guard_reals / j->plan->threads * REAL_BYTES);
    survey(&a, &p->a, area_of(p, SIDE_A), share, j->plan->threads);
    survey(&b, &p->b, area_of(p, SIDE_B), share, j->plan->threads);
}

/// The greatest of these sums; 0 if one is not finite.
static noinline f64 greatest_sum(const real *sums, i64 count) {
    real greatest = 0;
    for (i64 i = 0; i < count; i++) {
        if (!(sums[i] <= REAL_MAX)) return 0;
        greatest = max(greatest, sums[i]);
    }
    return greatest;
}

/// The least of these sums over the greatest; 0 if all are 0 or one is not finite.
static noinline f64 evenness(const real *sums, i64 count) {
    f64 greatest = greatest_sum(sums, count);
    real least = sums[0];
    for (i64 i = 1; i < count; i++) least = min(least, sums[i]);
    return greatest > 0 ? least / greatest : 0.0;
}

/// Whether sums of products of this size, grown by the scheme, neither overflow nor lose digits to
/// underflow. In steps, so that the test itself does neither.
static bool stays_in_range(f64 a_peak, f64 b_peak, f64 scale, f64 headroom) {
    f64 root = sqrt(a_peak) * sqrt(b_peak);
    return max(a_peak, b_peak) < REAL_MAX / headroom &&
           root < sqrt(REAL_MAX / headroom) / sqrt(max(scale, 1.0)) &&
           min(min(a_peak, b_peak), root * root) > REAL_MIN / REAL_EPSILON;
}

static bool is_safe_to_mix(EngineJob *j) {
    const Product *p = j->product;
    team_run(&j->crew, survey_share, j, j->plan->threads);
    Profile a;
    Profile b;
    find_profiles(&a, &b, j, 0);
    for (i64 share = 1; share < j->plan->threads; share++) {
        Profile more_a;
        Profile more_b;
        find_profiles(&more_a, &more_b, j, share);
        blend_rows(a.rows, 0, 1, more_a.rows, 0, 1, 1, p->m + 2 * p->k + p->n);
        *a.peak = max(*a.peak, *more_a.peak);
        *b.peak = max(*b.peak, *more_b.peak);
    }
    f64 even = evenness(a.rows, p->m) * evenness(b.cols, p->n);
    f64 a_column = greatest_sum(a.cols, p->k);
    f64 b_row = greatest_sum(b.rows, p->k);
    if (even == 0 || a_column == 0 || b_row == 0 || !(abs(p->alpha) <= REAL_MAX)) return false;
    f64 inner = 0;
    for (i64 l = 0; l < p->k; l++) inner += a.cols[l] / a_column * (b.rows[l] / b_row);
    even *= inner / (f64)p->k;
    f64 outlying = *a.peak / a_column * (f64)p->m * (*b.peak / b_row * (f64)p->n);
    return even * TOLERATED_GRADING >= 1 && even * TOLERATED_SPREAD >= outlying &&
           stays_in_range(*a.peak, *b.peak, abs(p->alpha), 4 * j->plan->recipe->growth * (f64)p->k);
}
