// Triangular solves as loops, for any band and steps, and the row swaps of LU.
#pragma once

#include "codegen/routines/factor/eliminate.h"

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

/// x = inv(t) x for the upper or lower triangle of t; with `unit`, its diagonal counts as ones.
static void substitute(const View *t, i64 n, bool upper, bool unit, const View *x, i64 cols) {
    bool by_rows = x->col_step == 1 && cols > 1;
    for (i64 j = 0; j < (by_rows ? 1 : cols); j++) {
        for (i64 count = 0; count < n; count++) {
            i64 i = upper ? n - 1 - count : count;
            i64 first = upper ? i + 1 : first_col(t, i);
            i64 end = upper ? end_col(t, i, n) : i;
            real pivot = unit ? 1 : *entry(t, i, i);
            if (by_rows) {
                substitute_row(t, x, cols, i, first, end, pivot);
            } else {
                real sum = *entry(x, i, j);
                for (i64 p = first; p < end; p++) sum -= *entry(t, i, p) * *entry(x, p, j);
                *entry(x, i, j) = sum / pivot;
            }
        }
    }
}

/// Applies the swaps of a factorisation to the rows of x, or undoes them.
static void swap_rows(const i32 *pivots, i64 n, bool undo, const View *x, i64 cols) {
    i64 run = x->col_step == 1 ? cols : 1;
    for (i64 start = 0; start < cols; start += run) {
        for (i64 count = 0; count < n; count++) {
            i64 i = undo ? n - 1 - count : count;
            i64 other = pivots[i] - 1;
            if (other == i) continue;
            for (i64 j = start; j < start + run; j++)
                swap_entries(entry(x, i, j), entry(x, other, j));
        }
    }
}
