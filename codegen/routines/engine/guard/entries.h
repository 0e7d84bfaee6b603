// Single entries of the product, by the classical sum: to see how the data rounds, and in place of
// those that the guard cannot vouch for.
#pragma once

#include "codegen/routines/engine/guard/survey.h"

enum { TERMS_AT_ONCE = 256, PROBES = 4, TERMS_COMPARED = 4 };

/// TERMS_AT_ONCE terms of an entry's sum, from inner index `first` on; zeros past the end.
static bookkeeping void list_products(real *terms, const Product *p, i64 row, i64 col, i64 first) {
    Weighted a = unweighted(p, SIDE_A), b = unweighted(p, SIDE_B);
    Area in_row = {row, first, 1, TERMS_AT_ONCE}, left, right;
    memset(terms, 0, TERMS_AT_ONCE * REAL_BYTES);
    for (const View *u = a.chain; u != NULL; u = u->next) {
        if (!overlap(&left, &a, u, &in_row)) continue;
        Area in_col = {left.col, col, left.cols, 1};
        for (const View *v = b.chain; v != NULL; v = v->next) {
            if (!overlap(&right, &b, v, &in_col)) continue;
            const real *x = corner_of(&a, u, &left) + (right.row - left.col) * u->col_step;
            const real *y = corner_of(&b, v, &right);
            real *to = terms + (right.row - first);
            for (i64 l = 0; l < right.rows; l++)
                to[l] = u->scale * x[l * u->col_step] * (v->scale * y[l * v->row_step]);
        }
    }
}

/// Of the terms that are not zero: how many are not added exactly, and how many are about as large
/// as one just before them.
typedef struct {
    i64 terms, rounded, repeated;
} TermCounts;

static TermCounts count_terms(const Product *p, i64 row, i64 col) {
    TermCounts seen = {0, 0, 0};
    real terms[TERMS_AT_ONCE], latest[TERMS_COMPARED] = {0}, sum = 0;
    for (i64 l = 0; l < p->k; l++) {
        if (l % TERMS_AT_ONCE == 0) list_products(terms, p, row, col, l);
        real term = terms[l % TERMS_AT_ONCE], next = sum + term, gap = abs(term);
        if (term == 0) continue;
        for (i64 i = 0; i < TERMS_COMPARED; i++) gap = min(gap, abs(abs(term) - latest[i]));
        latest[seen.terms % TERMS_COMPARED] = abs(term);
        seen.terms++;
        seen.rounded += next - sum != term || next - term != sum ? 1 : 0;
        seen.repeated += gap < 1024 * REAL_EPSILON * abs(term) ? 1 : 0;
        sum = next;
    }
    return seen;
}

/// Whether the classical product clearly rounds, and whether its sums repeat their terms.
typedef struct {
    bool rounds, repeats;
} Texture;

/// The first line that is not zero, from so many parts of the way on.
static i64 find_line(const Profile *f, i64 part, i64 parts) {
    i64 line = f->lines * part / parts;
    while (f->sums[line] == 0) line = (line + 1) % f->lines;
    return line;
}

static bookkeeping Texture probe_entries(const Survey *s) {
    i64 rounding = 0, repeating = 0;
    for (i64 probe = 0; probe < PROBES; probe++) {
        TermCounts seen = count_terms(
            s->job->product, find_line(&s->factors[SIDE_A], 2 * probe + 1, 2 * PROBES + 1),
            find_line(&s->factors[SIDE_B], 3 * probe + 1, 3 * PROBES + 1));
        rounding += seen.rounded * 8 > seen.terms ? 1 : 0;
        repeating += seen.repeated * 8 > seen.terms ? 1 : 0;
    }
    return (Texture){2 * rounding >= PROBES, repeating > 0};
}

/// A task. It runs before the scheme overwrites C.
static void settle_doubts(const void *data, i64 share, i64 thread) {
    (void)thread;
    const EngineJob *j = data;
    const Product *p = j->product;
    real terms[TERMS_AT_ONCE];
    i64 shares = j->plan->threads;
    for (i64 i = j->doubt_count * share / shares; i < j->doubt_count * (share + 1) / shares; i++) {
        Doubt *d = &j->doubts[i];
        f64 sum = 0;
        for (i64 first = 0; first < p->k; first += TERMS_AT_ONCE) {
            list_products(terms, p, d->row, d->col, first);
            vec sums = splat(0);
            for (i64 l = 0; l < TERMS_AT_ONCE; l += LANES) sums = sums + load(terms + l);
            sum += sum_lanes(sums);
        }
        d->value = p->alpha * (real)sum;
        if (p->beta != 0) d->value += p->beta * *entry(&p->c, d->row, d->col);
    }
}
