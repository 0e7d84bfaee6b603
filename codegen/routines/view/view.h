// Matrices in memory, with any steps and any band.
#pragma once

#include "codegen/routines/prelude.h"

/// A diagonal that no matrix reaches, yet safe to add sizes to.
static const i64 FAR = INT64_MAX / 4;

/// Entry (i, j) is at[i * row_step + j * col_step] if diagonal0 <= i - j < diagonal1. Other entries
/// count as zero and are never touched.
///
/// A matrix is a chain of disjoint views, and zero elsewhere. Each, times its scale, fills rows
/// [row0, row1) and columns [col0, col1), which may be empty, crossed, or partly outside the
/// matrix. A view whose scale is 0 is not read. Routines take whole views unless they speak of
/// chains.
typedef struct View {
    real *at;
    i64 row_step, col_step, diagonal0, diagonal1;
    i64 row0, row1, col0, col1;
    real scale;
    const struct View *next;
} View;

/// A view that is a matrix by itself, of any size.
static inline View whole_view(const real *at, i64 row_step, i64 col_step, i64 diagonal0,
                              i64 diagonal1) {
    return (View){(real *)at, row_step, col_step, diagonal0, diagonal1, 0, FAR, 0, FAR, 1, NULL};
}

static inline real *entry(const View *v, i64 i, i64 j) {
    return v->at + (i * v->row_step + j * v->col_step);
}

/// Entry (row, col) of the matrix in whose chain it is, without the scale.
static inline real *entry_at(const View *v, i64 row, i64 col) {
    return entry(v, row - v->row0, col - v->col0);
}

static inline i64 first_col(const View *v, i64 i) {
    return max(0, i - v->diagonal1 + 1);
}

static inline i64 end_col(const View *v, i64 i, i64 cols) {
    return min(cols, i - v->diagonal0 + 1);
}

static inline i64 first_row(const View *v, i64 j) {
    return max(0, j + v->diagonal0);
}

static inline i64 end_row(const View *v, i64 j, i64 rows) {
    return min(rows, j + v->diagonal1);
}

static inline bool is_full(const View *v, i64 rows, i64 cols) {
    return v->diagonal0 <= 1 - cols && rows <= v->diagonal1;
}

/// Whether an n x n view is exactly the lower triangle, with its diagonal.
static inline bool is_lower(const View *v, i64 n) {
    return v->diagonal0 == 0 && v->diagonal1 >= n;
}

static inline bool is_upper(const View *v, i64 n) {
    return v->diagonal1 == 1 && v->diagonal0 <= 1 - n;
}

static inline bool has_unit_step(const View *v) {
    return v->row_step == 1 || v->col_step == 1;
}

/// Makes (i, j) the corner.
static inline void move_view(View *v, i64 i, i64 j) {
    v->at = entry(v, i, j);
    v->diagonal0 -= i - j;
    v->diagonal1 -= i - j;
}

/// A copy of a whole view that reads only what can differ between two of them.
static inline View same_view(const View *v) {
    return whole_view(v->at, v->row_step, v->col_step, v->diagonal0, v->diagonal1);
}

/// The entries of a view of a chain, without its scale, from (row, col) of the chain's matrix on.
static inline View view_from(const View *v, i64 row, i64 col) {
    View rest = same_view(v);
    move_view(&rest, row - v->row0, col - v->col0);
    return rest;
}

static inline View transposed_view(const View *v) {
    return whole_view(v->at, v->col_step, v->row_step, 1 - v->diagonal1, 1 - v->diagonal0);
}

static inline View dense_view(const real *rows, i64 ld) {
    return whole_view(rows, ld, 1, -FAR, FAR);
}

static inline i64 whole_lanes(i64 n) {
    return (n + LANES - 1) / LANES * LANES;
}

/// x y, but 0 if either is: a zero factor hides even a NaN.
static inline real times(real x, real y) {
    return x == 0 || y == 0 ? 0 : x * y;
}
