// Products as BLAS calls. Each is false, with nothing written, if BLAS cannot address the product.
#pragma once

#include "codegen/routines/product/product.h"
#include "codegen/routines/view/stored.h"
#include "codegen/routines/view/update.h"

static inline bool call_gemm(const Product *t) {
    BlasOperand a;
    BlasOperand b;
    describe(&a, &t->a, t->m, t->k);
    describe(&b, &t->b, t->k, t->n);
    i64 ldc = ld_by_rows(&t->c, t->m, t->n);
    if (a.ld == 0 || b.ld == 0 || ldc == 0) return false;
    blas_gemm(BLAS_ROW_MAJOR, a.transpose, b.transpose, (i32)t->m, (i32)t->n, (i32)t->k, t->alpha,
              t->a.at, a.ld, t->b.at, b.ld, t->beta, t->c.at, (i32)ldc);
    return true;
}

/// For a product with one row or one column.
static bool call_gemv(const Product *t) {
    bool column = t->n == 1;
    i64 size = column ? t->m : t->n;
    View matrix = column ? t->a : transposed_view(&t->b);
    BlasOperand s;
    describe(&s, &matrix, size, t->k);
    i64 x_step = leading_dimension(t->k, 1, column ? t->b.row_step : t->a.col_step, 1);
    i64 y_step = leading_dimension(size, 1, column ? t->c.row_step : t->c.col_step, 1);
    if (s.ld == 0 || x_step == 0 || y_step == 0) return false;
    bool plain = s.transpose == BLAS_NO_TRANS;
    blas_gemv(BLAS_ROW_MAJOR, s.transpose, (i32)(plain ? size : t->k), (i32)(plain ? t->k : size),
              t->alpha, matrix.at, s.ld, column ? t->b.at : t->a.at, (i32)x_step, t->beta, t->c.at,
              (i32)y_step);
    return true;
}

/// For a product with one inner index and a beta of 1.
static bool call_ger(const Product *t) {
    i64 x_step = leading_dimension(t->m, 1, t->a.row_step, 1);
    i64 y_step = leading_dimension(t->n, 1, t->b.col_step, 1);
    i64 ldc = ld_by_rows(&t->c, t->m, t->n);
    if (x_step == 0 || y_step == 0 || ldc == 0) return false;
    blas_ger(BLAS_ROW_MAJOR, (i32)t->m, (i32)t->n, t->alpha, t->a.at, (i32)x_step, t->b.at,
             (i32)y_step, t->c.at, (i32)ldc);
    return true;
}

/// For a product that is_gram.
static bool call_syrk(const Product *t) {
    BlasOperand a;
    describe(&a, &t->a, t->m, t->k);
    i64 ldc = ld_by_rows(&t->c, t->m, t->n);
    if (a.ld == 0 || ldc == 0) return false;
    blas_syrk(BLAS_ROW_MAJOR, t->c.diagonal0 == 0 ? BLAS_LOWER : BLAS_UPPER, a.transpose, (i32)t->m,
              (i32)t->k, t->alpha, t->a.at, a.ld, t->beta, t->c.at, (i32)ldc);
    return true;
}

static inline bool is_triangle(const View *v, i64 rows, i64 cols) {
    return rows == cols && (is_lower(v, rows) || is_upper(v, rows));
}

/// For a product with a beta of 0; also false unless it is a triangle times a dense matrix, in
/// either order.
static bool call_trmm(const Product *t) {
    bool left = is_triangle(&t->a, t->m, t->k) && is_full(&t->b, t->k, t->n);
    bool right = is_triangle(&t->b, t->k, t->n) && is_full(&t->a, t->m, t->k);
    const View *triangle = left ? &t->a : &t->b;
    const View *other = left ? &t->b : &t->a;
    if (!(left || right) || !is_full(&t->c, t->m, t->n) || other->col_step != 1) return false;
    BlasOperand s;
    describe(&s, triangle, t->k, t->k);
    i64 ldc = ld_by_rows(&t->c, t->m, t->n);
    if (s.ld == 0 || ldc == 0) return false;
    merge_view(&t->c, t->m, t->n, 0, other->at, other->row_step);
    bool lower = is_lower(triangle, t->k) == (s.transpose == BLAS_NO_TRANS);
    blas_trmm(BLAS_ROW_MAJOR, left ? BLAS_LEFT : BLAS_RIGHT, lower ? BLAS_LOWER : BLAS_UPPER,
              s.transpose, BLAS_NON_UNIT, (i32)t->m, (i32)t->n, t->alpha, triangle->at, s.ld,
              t->c.at, (i32)ldc);
    return true;
}
