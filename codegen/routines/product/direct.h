// Dense products, read in place.
#pragma once

#include "codegen/routines/product/product.h"

/// The largest tile of compute_tile.
enum { STRIP_ROWS = GENERATED(8), STRIP_COLS = GENERATED(3 * LANES) };
/// Generated: the tile at the corner of a dense product, or what there is of it.
void compute_tile(const Product *t);

/// Takes a dense product in which the rows of b and c are contiguous.
static void multiply_tiles(const Product *t) {
    if (t->m <= STRIP_ROWS && t->n <= STRIP_COLS) {
        compute_tile(t);
        return;
    }
    Product tile = same_product(t);
    for (i64 i = 0; i < t->m; i += STRIP_ROWS) {
        tile.m = t->m - i;
        tile.a.at = t->a.at + i * t->a.row_step;
        for (i64 j = 0; j < t->n; j += STRIP_COLS) {
            tile.n = t->n - j;
            tile.b.at = t->b.at + j;
            tile.c.at = t->c.at + (i * t->c.row_step + j);
            compute_tile(&tile);
        }
    }
}
