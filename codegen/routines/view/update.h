// Entry-wise changes to the result of a product.
#pragma once

#include "codegen/routines/view/view.h"

/// c = beta c, where a zero beta clears c without reading it.
static void scale_view(const View *c, i64 rows, i64 cols, real beta) {
    if (beta == 1 || cols <= 0) return;
    for (i64 i = 0; i < rows; i++) {
        i64 first = first_col(c, i);
        i64 count = end_col(c, i, cols) - first;
        if (count <= 0) continue;
        real *row = entry(c, i, first);
        i64 j = 0;
        if (c->col_step == 1) {
            for (; j + LANES <= count; j += LANES)
                store(row + j, beta == 0 ? splat(0) : splat(beta) * load(row + j));
        }
        for (; j < count; j++) row[j * c->col_step] = beta == 0 ? 0 : beta * row[j * c->col_step];
    }
}

/// c = from + beta c, where the rows of both are contiguous.
static void merge_view(const View *c, i64 rows, i64 cols, real beta, const real *from, i64 ld) {
    for (i64 i = 0; i < rows; i++) {
        i64 end = end_col(c, i, cols);
        real *row = entry(c, i, 0);
        for (i64 j = first_col(c, i); j < end; j += LANES) {
            vec sum = load_first(from + i * ld + j, end - j);
            if (beta != 0) sum = fma(splat(beta), load_first(row + j, end - j), sum);
            store_first(row + j, sum, end - j);
        }
    }
}
