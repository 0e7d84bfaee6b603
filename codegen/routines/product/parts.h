// The parts of a product of chains: the pairs of views that meet, and the quarters of c.
#pragma once

#include "codegen/routines/product/product.h"

/// What a view of each chain adds to c, as a product of whole views; false if that is nothing.
static bool pair_product(const Product *p, const View *a, const View *b, Product *t) {
    i64 inner = max(0, max(a->col0, b->row0));
    t->k = min(p->k, min(a->col1, b->row1)) - inner;
    if (t->k <= 0) return false;
    i64 row = max(p->c.row0, a->row0), col = max(p->c.col0, b->col0);
    t->m = min(p->c.row0 + p->m, a->row1) - row;
    t->n = min(p->c.col0 + p->n, b->col1) - col;
    t->alpha = times(p->alpha, times(a->scale, b->scale));
    if (is_idle(t)) return false;
    t->beta = 1;
    t->a = view_from(a, row, inner);
    t->b = view_from(b, inner, col);
    t->c = view_from(&p->c, row, col);
    return true;
}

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
