// The parts of a product of chains: how much its views cover, and the quarters of c.
#pragma once

#include "codegen/routines/product/product.h"

/// The part of rows x cols entries from (row, col) on that lies in the rectangles of a chain.
static f64 chain_cover(const View *chain, i64 row, i64 col, i64 rows, i64 cols) {
    f64 area = 0;
    for (const View *v = chain; v != NULL; v = v->next) {
        i64 height = min(v->row1, row + rows) - max(v->row0, row);
        i64 width = min(v->col1, col + cols) - max(v->col0, col);
        if (height > 0 && width > 0 && v->scale != 0) area += (f64)height * (f64)width;
    }
    return area / (f64)rows / (f64)cols;
}

/// About what part of a dense product's work one that is not idle needs.
static f64 cover_of(const Product *p) {
    return chain_cover(&p->a, p->c.row0, 0, p->m, p->k) *
           chain_cover(&p->b, 0, p->c.col0, p->k, p->n);
}

static inline bool has_full_result(const Product *p) {
    return is_full(&p->c, p->m, p->n);
}

/// Whether no side is under `smallest`, no diagonal crosses c, and the chains cover over `cover`.
static bool is_dense_enough(const Product *p, i64 smallest, f64 cover) {
    return min(p->m, min(p->n, p->k)) >= smallest && has_full_result(p) && cover_of(p) > cover;
}

/// Quarters a c that a diagonal crosses, if it is longer than grain. If a quarter is dense, the
/// first one is.
static bool quarter_product(const Product *p, i64 grain, Product *quarters) {
    bool reached = p->c.diagonal0 < min(p->m, p->c.diagonal1) && p->c.diagonal1 > 1 - p->n;
    if (min(p->m, p->n) <= grain || !reached || has_full_result(p)) return false;
    for (i64 q = 0; q < 4; q++) {
        Product part = *p;
        i64 row = q < 2 ? 0 : half_of(p->m), col = q % 2 == 0 ? 0 : half_of(p->n);
        part.m = q < 2 ? half_of(p->m) : p->m - row;
        part.n = q % 2 == 0 ? half_of(p->n) : p->n - col;
        part.c.row0 += row;
        part.c.col0 += col;
        move_view(&part.c, row, col);
        quarters[q] = part;
        if (has_full_result(&part)) {
            quarters[q] = quarters[0];
            quarters[0] = part;
        }
    }
    return true;
}
