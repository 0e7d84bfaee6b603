// Between the user's matrices and a chunk in cache.
#pragma once

#include "codegen/routines/engine/wishes.h"
#include "codegen/routines/product/product.h"

/// Entries [row, row + rows) x [col, col + cols) of a matrix.
typedef struct {
    i64 row, col, rows, cols;
} Area;

/// Generated: adds factor times the transpose of a square block.
void transpose_block(real *to, i64 to_ld, const real *from, i64 from_ld, real factor);

static inline const View *chain_of(const Product *p, i64 which) {
    return which == SIDE_A ? &p->a : which == SIDE_B ? &p->b : &p->c;
}

/// The entries of that chain's matrix that the product is about.
static inline Area area_of(const Product *p, i64 which) {
    return (Area){which == SIDE_B ? 0 : p->c.row0, which == SIDE_A ? 0 : p->c.col0,
                  which == SIDE_B ? p->k : p->m, which == SIDE_A ? p->k : p->n};
}

/// The part of the view inside the area; false if there is none to read.
static bool overlap(Area *shared, const View *p, const Area *wanted) {
    shared->row = max(p->row0, wanted->row);
    shared->col = max(p->col0, wanted->col);
    shared->rows = min(p->row1, wanted->row + wanted->rows) - shared->row;
    shared->cols = min(p->col1, wanted->col + wanted->cols) - shared->col;
    return shared->rows > 0 && shared->cols > 0 && p->scale != 0;
}

static real *corner_of(const View *p, const Area *part) {
    return entry_at(p, part->row, part->col);
}

/// to = factor from + keep to, for rows x cols entries. With keep 0, `to` is not read.
static noinline void blend_rows(real *to, i64 to_ld, real keep, const real *from, i64 from_ld,
                                real factor, i64 rows, i64 cols) {
    vec scale = splat(factor);
    vec kept = splat(keep);
    i64 whole = cols - cols % LANES;
    for (i64 i = 0; i < rows; i++) {
        if (keep == 0)
            for (i64 j = 0; j < whole; j += LANES) store(to + j, scale * load(from + j));
        else
            for (i64 j = 0; j < whole; j += LANES)
                store(to + j, fma(kept, load(to + j), scale * load(from + j)));
        if (whole < cols) {
            vec x = scale * load_first(from + whole, cols - whole);
            if (keep != 0) x = fma(kept, load_first(to + whole, cols - whole), x);
            store_first(to + whole, x, cols - whole);
        }
        from += from_ld;
        to += to_ld;
    }
}

/// Adds factor times the entries of any strided matrix.
static noinline void add_entries(real *to, i64 to_ld, const real *from, i64 row_step, i64 col_step,
                                 real factor, i64 rows, i64 cols) {
    for (i64 j = 0; j < cols; j++)
        for (i64 i = 0; i < rows; i++)
            to[i * to_ld + j] += factor * from[i * row_step + j * col_step];
}

/// Adds factor times a matrix whose columns are contiguous.
static void add_columns(real *to, i64 to_ld, const real *from, i64 from_ld, real factor, i64 rows,
                        i64 cols) {
    i64 whole_rows = rows - rows % LANES;
    i64 whole_cols = cols - cols % LANES;
    for (i64 j = 0; j < whole_cols; j += LANES)
        for (i64 i = 0; i < whole_rows; i += LANES)
            transpose_block(to + i * to_ld + j, to_ld, from + i + j * from_ld, from_ld, factor);
    add_entries(to + whole_rows * to_ld, to_ld, from + whole_rows, 1, from_ld, factor,
                rows - whole_rows, whole_cols);
    add_entries(to + whole_cols, to_ld, from + whole_cols * from_ld, 1, from_ld, factor, rows,
                cols - whole_cols);
}

/// Whether views with contiguous rows fill this many entries of the area.
static bool filled_by_rows(const View *chain, const Area *wanted, i64 entries) {
    Area part;
    for (const View *p = chain; p != NULL; p = p->next)
        if (p->col_step == 1 && overlap(&part, p, wanted)) entries -= part.rows * part.cols;
    return entries == 0;
}

static void wish_for_area(Wishes *w, const View *chain, const Area *wanted) {
    Area part;
    for (const View *p = chain; p != NULL; p = p->next) {
        if (!overlap(&part, p, wanted)) continue;
        if (p->col_step == 1)
            wish_for(w, corner_of(p, &part), p->row_step, part.rows, part.cols);
        else if (p->row_step == 1)
            wish_for(w, corner_of(p, &part), p->col_step, part.cols, part.rows);
    }
}

/// Adds factor times an area of a matrix to a chunk. With keep 0, which needs an area that is
/// filled by rows, it replaces the chunk.
static void fetch_area(real *chunk, i64 ld, real keep, const View *chain, const Area *wanted,
                       real factor) {
    Area part;
    for (const View *p = chain; p != NULL; p = p->next) {
        if (!overlap(&part, p, wanted)) continue;
        real *to = chunk + (part.row - wanted->row) * ld + (part.col - wanted->col);
        const real *from = corner_of(p, &part);
        real scale = factor * p->scale;
        if (p->col_step == 1)
            blend_rows(to, ld, keep, from, p->row_step, scale, part.rows, part.cols);
        else if (p->row_step == 1)
            add_columns(to, ld, from, p->col_step, scale, part.rows, part.cols);
        else
            add_entries(to, ld, from, p->row_step, p->col_step, scale, part.rows, part.cols);
    }
}
