// Factorisations and solves as calls, or as loops where LAPACK cannot address the matrix.
#pragma once

#include "codegen/routines/factor/substitute.h"
#include "codegen/routines/view/stored.h"

static bool factor_cholesky(const View *a, i64 n) {
    if (n <= 0) return true;
    BlasOperand s;
    describe(&s, a, n, n);
    if (s.ld == 0) return cholesky_entries(a, n);
    // LAPACK sees a row-major array transposed.
    i32 info = lapack_potrf(s.transpose == BLAS_NO_TRANS ? 'U' : 'L', (i32)n, a->at, s.ld);
    // OpenBLAS lets a NaN through, and it reaches the last pivot.
    return info == 0 && *entry(a, n - 1, n - 1) > 0;
}

static bool factor_lu(const View *a, i64 n, i32 *pivots) {
    if (n <= 0) return true;
    i32 ld = (i32)ld_by_cols(a, n, n);
    if (ld == 0) return lu_entries(a, n, pivots);
    return lapack_getrf((i32)n, (i32)n, a->at, ld, pivots) == 0;
}

/// As substitute, for a triangle that is stored whole.
static void solve_triangle(const View *t, i64 n, bool upper, bool unit, const View *x, i64 cols) {
    if (n <= 0 || cols <= 0) return;
    BlasOperand matrix;
    BlasOperand sides;
    describe(&matrix, t, n, n);
    describe(&sides, x, n, cols);
    if (matrix.ld == 0 || sides.ld == 0) {
        substitute(t, n, upper, unit, x, cols);
        return;
    }
    bool turned = matrix.transpose == BLAS_TRANS;
    i32 triangle = upper != turned ? BLAS_UPPER : BLAS_LOWER;
    i32 diagonal = unit ? BLAS_UNIT : BLAS_NON_UNIT;
    if (sides.transpose == BLAS_TRANS)
        blas_trsm(BLAS_ROW_MAJOR, BLAS_RIGHT, triangle, turned ? BLAS_NO_TRANS : BLAS_TRANS,
                  diagonal, (i32)cols, (i32)n, 1, t->at, matrix.ld, x->at, sides.ld);
    else if (cols == 1)
        blas_trsv(BLAS_ROW_MAJOR, triangle, matrix.transpose, diagonal, (i32)n, t->at, matrix.ld,
                  x->at, sides.ld);
    else
        blas_trsm(BLAS_ROW_MAJOR, BLAS_LEFT, triangle, matrix.transpose, diagonal, (i32)n,
                  (i32)cols, 1, t->at, matrix.ld, x->at, sides.ld);
}

static inline bool is_addressable(const View *t, i64 n, const View *x, i64 cols) {
    return max(ld_by_rows(t, n, n), ld_by_cols(t, n, n)) > 0 &&
           max(ld_by_rows(x, n, cols), ld_by_cols(x, n, cols)) > 0;
}

/// Once `done` rows of x are solved, takes the last of them from as many that follow. Their number
/// is the lowest bit of `done`, so the products are those of a solve by halving.
static void subtract_solved(const View *t, i64 n, bool upper, const View *x, i64 cols, i64 done) {
    if (done == 0) return;
    i64 depth = done & -done;
    i64 rows = min(depth, n - done);
    i64 solved = upper ? n - done : done - depth;
    i64 next = upper ? n - done - rows : done;
    BlasOperand matrix;
    BlasOperand sides;
    describe(&matrix, t, n, n);
    describe(&sides, x, n, cols);
    if (sides.transpose == BLAS_TRANS)
        blas_gemm(BLAS_ROW_MAJOR, BLAS_NO_TRANS,
                  matrix.transpose == BLAS_TRANS ? BLAS_NO_TRANS : BLAS_TRANS, (i32)cols, (i32)rows,
                  (i32)depth, -1, entry(x, solved, 0), sides.ld, entry(t, next, solved), matrix.ld,
                  1, entry(x, next, 0), sides.ld);
    else
        blas_gemm(BLAS_ROW_MAJOR, matrix.transpose, BLAS_NO_TRANS, (i32)rows, (i32)cols, (i32)depth,
                  -1, entry(t, next, solved), matrix.ld, entry(x, solved, 0), sides.ld, 1,
                  entry(x, next, 0), sides.ld);
}
