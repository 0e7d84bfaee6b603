// What BLAS and LAPACK can address.
#pragma once

#include "codegen/routines/blas.h"
#include "codegen/routines/view/view.h"

enum { BLAS_INT_MAX = 2147483647 };

/// The leading dimension of a row-major array with these steps, or 0 if it is none or BLAS's
/// integers are too short for it.
static inline i64 leading_dimension(i64 rows, i64 cols, i64 row_step, i64 col_step) {
    i64 ld = rows > 1 ? row_step : cols;
    bool contiguous = col_step == 1 || cols == 1;
    return contiguous && ld >= cols && max(ld, rows) <= BLAS_INT_MAX ? ld : 0;
}

static inline i64 ld_by_rows(const View *v, i64 rows, i64 cols) {
    return leading_dimension(rows, cols, v->row_step, v->col_step);
}

static inline i64 ld_by_cols(const View *v, i64 rows, i64 cols) {
    return leading_dimension(cols, rows, v->col_step, v->row_step);
}

/// A view as an argument of a row-major call; ld is 0 if it cannot be one.
typedef struct {
    i32 transpose, ld;
} BlasOperand;

static inline void describe(BlasOperand *s, const View *v, i64 rows, i64 cols) {
    i64 ld = ld_by_rows(v, rows, cols);
    s->transpose = ld > 0 ? BLAS_NO_TRANS : BLAS_TRANS;
    s->ld = (i32)(ld > 0 ? ld : ld_by_cols(v, rows, cols));
}
