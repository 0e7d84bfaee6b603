// Dense copies of views.
#pragma once

#include "codegen/routines/view/transpose.h"
#include "codegen/routines/view/view.h"

/// Copies v into an array with contiguous rows, and zeros for at least `margin` entries on either
/// side of its band. ld is a multiple of LANES.
static noinline void copy_view(const View *from, i64 rows, i64 cols, i64 margin, real *to, i64 ld) {
    View v = *from;
    if (v.col_step != 1 && v.row_step == 1 && is_full(&v, rows, cols)) {
        for (i64 j = 0; j < cols; j += LANES) {
            for (i64 i = 0; i < rows; i += LANES)
                transpose_tile(1, entry(&v, i, j), v.col_step, cols - j, rows - i, to + i * ld + j,
                               ld, LANES, -LANES, LANES);
        }
        return;
    }
    for (i64 i = 0; i < rows; i++) {
        const real *row = entry(&v, i, 0);
        real *copy = to + i * ld;
        i64 first = first_col(&v, i);
        i64 end = end_col(&v, i, cols);
        i64 stop = min(cols, end + margin);
        i64 j = max(0, first - margin) & -LANES;
        if (v.col_step == 1) {
            for (; j < min(first, stop); j += LANES)
                store(copy + j, load_between(row + j, first - j, end - j));
            for (; j + LANES <= end; j += LANES) store(copy + j, load(row + j));
            for (; j < end; j += LANES) store(copy + j, load_first(row + j, end - j));
        }
        for (; j < stop; j += LANES) store(copy + j, splat(0));
        if (v.col_step != 1) {
            for (j = first; j < end; j++) copy[j] = row[j * v.col_step];
        }
    }
}
