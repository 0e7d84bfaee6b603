// Between the user's matrices and a chunk in cache.
#pragma once

#include "codegen/routines/engine/wishes.h"
#include "codegen/routines/libc.h"
#include "codegen/routines/product/product.h"

/// Entries [row, row + rows) x [col, col + cols) of a matrix.
typedef struct {
    i64 row, col, rows, cols;
} Area;

/// Entry (i, j) is multiplied by rows[i * step] and by cols[j * step].
typedef struct {
    const real *rows;
    const real *cols;
    i64 step;
} Weights;

/// With a step of 0, the weights that change nothing: as many as the widest vector has lanes.
static const real UNIT_WEIGHTS[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

/// A, B or C as the engine sees it: the entries of a chain that the product is about, and a weight
/// for each of their rows and columns. Areas count from their corner.
typedef struct {
    const View *chain;
    Area whole;
    Weights weights;
} Weighted;

/// Generated: adds the transpose of a square block, its rows and columns weighted by these lanes.
void transpose_block(real *to, i64 to_ld, const real *from, i64 from_ld, vec rows, vec cols);

static Weighted unweighted(const Product *p, i64 which) {
    Area whole = {which == SIDE_B ? 0 : p->c.row0, which == SIDE_A ? 0 : p->c.col0,
                  which == SIDE_B ? p->k : p->m, which == SIDE_A ? p->k : p->n};
    const View *chain = which == SIDE_A ? &p->a : which == SIDE_B ? &p->b : &p->c;
    return (Weighted){chain, whole, {UNIT_WEIGHTS, UNIT_WEIGHTS, 0}};
}

static inline Weights weights_from(const Weights *w, i64 row, i64 col) {
    return (Weights){w->rows + row * w->step, w->cols + col * w->step, w->step};
}

/// The part of the area that one view of the matrix fills; false if there is none to read.
static bool overlap(Area *shared, const Weighted *x, const View *v, const Area *wanted) {
    shared->row = max(v->row0 - x->whole.row, wanted->row);
    shared->col = max(v->col0 - x->whole.col, wanted->col);
    i64 row1 = min(v->row1 - x->whole.row, x->whole.rows);
    i64 col1 = min(v->col1 - x->whole.col, x->whole.cols);
    shared->rows = min(row1, wanted->row + wanted->rows) - shared->row;
    shared->cols = min(col1, wanted->col + wanted->cols) - shared->col;
    return shared->rows > 0 && shared->cols > 0 && v->scale != 0;
}

static real *corner_of(const Weighted *x, const View *v, const Area *part) {
    return entry_at(v, x->whole.row + part->row, x->whole.col + part->col);
}

/// The weighted vector at place j of a row.
static inline vec weighted(const real *from, const real *weights, i64 step, i64 j) {
    return load(weights + j * step) * load(from + j);
}

static inline void store_four(real *to, vec scale, vec x0, vec x1, vec x2, vec x3) {
    store(to, fma(scale, x0, splat(0)));
    store(to + LANES, fma(scale, x1, splat(0)));
    store(to + 2 * LANES, fma(scale, x2, splat(0)));
    store(to + 3 * LANES, fma(scale, x3, splat(0)));
}

static inline void add_four(real *to, vec scale, vec x0, vec x1, vec x2, vec x3) {
    store(to, fma(scale, x0, load(to)));
    store(to + LANES, fma(scale, x1, load(to + LANES)));
    store(to + 2 * LANES, fma(scale, x2, load(to + 2 * LANES)));
    store(to + 3 * LANES, fma(scale, x3, load(to + 3 * LANES)));
}

/// to = factor from + keep to, for rows x cols weighted entries. With keep 0, `to` is not read.
/// The two common cases take four vectors at a time.
static noinline void blend_rows(real *to, i64 to_ld, real keep, const real *from, i64 from_ld,
                                real factor, const Weights *w, i64 rows, i64 cols) {
    i64 step = w->step, fours = keep == 0 || keep == 1 ? cols - cols % (4 * LANES) : 0;
    for (i64 i = 0; i < rows; i++) {
        vec scale = splat(factor * w->rows[i * step]);
        const real *by_col = w->cols;
        for (i64 j = 0; j < fours; j += 4 * LANES) {
            vec x0 = weighted(from + j, by_col, step, 0);
            vec x1 = weighted(from + j, by_col, step, LANES);
            vec x2 = weighted(from + j, by_col, step, 2 * LANES);
            vec x3 = weighted(from + j, by_col, step, 3 * LANES);
            if (keep == 0)
                store_four(to + j, scale, x0, x1, x2, x3);
            else
                add_four(to + j, scale, x0, x1, x2, x3);
            by_col += 4 * LANES * step;
        }
        i64 j = fours;
        for (; j + LANES <= cols; j += LANES) {
            vec old = keep == 0 ? splat(0) : splat(keep) * load(to + j);
            store(to + j, fma(scale, weighted(from, w->cols, step, j), old));
        }
        if (j < cols) {
            vec x = load_first(w->cols + j * step, cols - j) * load_first(from + j, cols - j);
            vec old = keep == 0 ? splat(0) : splat(keep) * load_first(to + j, cols - j);
            store_first(to + j, fma(scale, x, old), cols - j);
        }
        from += from_ld;
        to += to_ld;
    }
}

/// Adds factor times the weighted entries of a part of any strided matrix.
static noinline void add_entries(real *to, i64 to_ld, const real *from, const View *v, real factor,
                                 const Weights *w, Area part) {
    for (i64 j = part.col; j < part.col + part.cols; j++) {
        real scale = factor * w->cols[j * w->step];
        for (i64 i = part.row; i < part.row + part.rows; i++)
            to[i * to_ld + j] +=
                scale * (w->rows[i * w->step] * from[i * v->row_step + j * v->col_step]);
    }
}

/// The same for rows x cols entries, in squares where the columns are contiguous.
static void add_columns(real *to, i64 to_ld, const real *from, const View *v, real factor,
                        const Weights *w, i64 rows, i64 cols) {
    i64 tall = v->row_step == 1 ? rows - rows % LANES : 0, wide = cols - cols % LANES;
    i64 from_ld = v->col_step, step = w->step;
    const real *by_row = w->rows;
    for (i64 j = 0; j < wide; j += LANES) {
        vec scales = splat(factor) * load(w->cols + j * step);
        for (i64 i = 0; i < tall; i += LANES)
            transpose_block(to + i * to_ld + j, to_ld, from + i + j * from_ld, from_ld,
                            load(by_row + i * step), scales);
    }
    if (tall < rows) add_entries(to, to_ld, from, v, factor, w, (Area){tall, 0, rows - tall, wide});
    if (wide < cols) add_entries(to, to_ld, from, v, factor, w, (Area){0, wide, rows, cols - wide});
}

/// Whether views with contiguous rows fill this many entries of the area.
static bool filled_by_rows(const Weighted *x, const Area *wanted, i64 entries) {
    Area part;
    for (const View *v = x->chain; v != NULL; v = v->next)
        if (v->col_step == 1 && overlap(&part, x, v, wanted)) entries -= part.rows * part.cols;
    return entries == 0;
}

static void wish_for_area(Wishes *w, const Weighted *x, const Area *wanted) {
    Area part;
    for (const View *v = x->chain; v != NULL; v = v->next) {
        if (!overlap(&part, x, v, wanted)) continue;
        if (v->col_step == 1)
            wish_for(w, corner_of(x, v, &part), v->row_step, part.rows, part.cols);
        else if (v->row_step == 1)
            wish_for(w, corner_of(x, v, &part), v->col_step, part.cols, part.rows);
    }
}

/// Adds factor times an area of a matrix to a chunk, whose first `stale` reals count as zero.
static noinline void fetch_area(real *chunk, i64 ld, i64 stale, const Weighted *x,
                                const Area *wanted, real factor) {
    bool replace = stale > 0 && filled_by_rows(x, wanted, stale);
    if (stale > 0 && !replace) memset(chunk, 0, stale * REAL_BYTES);
    Area part;
    for (const View *v = x->chain; v != NULL; v = v->next) {
        if (!overlap(&part, x, v, wanted)) continue;
        real *to = chunk + (part.row - wanted->row) * ld + (part.col - wanted->col);
        const real *from = corner_of(x, v, &part);
        Weights w = weights_from(&x->weights, part.row, part.col);
        if (v->col_step == 1)
            blend_rows(to, ld, replace ? 0 : 1, from, v->row_step, factor * v->scale, &w, part.rows,
                       part.cols);
        else
            add_columns(to, ld, from, v, factor * v->scale, &w, part.rows, part.cols);
    }
}
