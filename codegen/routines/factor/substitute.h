// Triangular solves as loops, for any band and steps, and the row swaps of LU.
#pragma once

#include "codegen/routines/factor/system.h"

/// Row i of x, with contiguous rows, from rows [first, end) that are solved already.
static void substitute_row(const View *t, const View *x, i64 cols, i64 i, i64 first, i64 end,
                           real pivot) {
    for (i64 j = 0; j < cols; j += LANES) {
        vec sum = load_first(entry(x, i, j), cols - j);
        for (i64 p = first; p < end; p++)
            sum = fma(splat(-*entry(t, i, p)), load_first(entry(x, p, j), cols - j), sum);
        store_first(entry(x, i, j), sum / splat(pivot), cols - j);
    }
}

static void substitute(const LinearSystem *s) {
    const View *t = &s->t;
    const View *x = &s->x;
    bool by_rows = x->col_step == 1 && s->cols > 1;
    for (i64 j = 0; j < (by_rows ? 1 : s->cols); j++) {
        for (i64 count = 0; count < s->n; count++) {
            i64 i = s->upper ? s->n - 1 - count : count;
            i64 first = s->upper ? i + 1 : first_col(t, i);
            i64 end = s->upper ? end_col(t, i, s->n) : i;
            real pivot = s->unit ? 1 : *entry(t, i, i);
            if (by_rows) {
                substitute_row(t, x, s->cols, i, first, end, pivot);
            } else {
                real sum = *entry(x, i, j);
                for (i64 p = first; p < end; p++) sum -= *entry(t, i, p) * *entry(x, p, j);
                *entry(x, i, j) = sum / pivot;
            }
        }
    }
}

static inline void swap_entries(real *x, real *y) {
    real kept = *x;
    *x = *y;
    *y = kept;
}

/// Where columns are contiguous, so many share each look at the pivots.
enum { COLS_AT_ONCE = 4 };

/// Applies the swaps of a factorisation to the rows of x, or undoes them.
static void swap_rows(const LinearSystem *s, bool undo) {
    View x = s->x;
    i64 n = s->n;
    i64 cols = s->cols;
    i64 run = x.col_step == 1 ? cols : COLS_AT_ONCE;
    for (i64 start = 0; start < cols; start += run) {
        for (i64 count = 0; count < n; count++) {
            i64 i = undo ? n - 1 - count : count;
            i64 other = s->pivots[i];
            if (other == i) continue;
            for (i64 j = start; j < min(cols, start + run); j++)
                swap_entries(entry(&x, i, j), entry(&x, other, j));
        }
    }
}
