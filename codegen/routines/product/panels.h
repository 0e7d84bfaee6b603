// Products of any shape, band and steps. A strip of a stays in the first cache while it meets a
// panel of b from the second, and tiles skip the inner indices that the bands leave out.
#pragma once

#include "codegen/routines/product/constants.h"
#include "codegen/routines/product/direct.h"
#include "codegen/routines/view/copy.h"
#include "codegen/routines/view/update.h"

enum { PANEL_DEPTH = 192 };
/// So many distant rows are read side by side where they are used only once.
enum { STREAM_DEPTH = 16, STREAM_AHEAD = 2 * STRIP_COLS };
/// Rows that are a multiple of this apart evict each other from the caches if read side by side.
enum { CONFLICT_BYTES = 32768 };

static inline void prefetch_run(const real *first, i64 count) {
    for (i64 j = 0; j < count; j += 64 / REAL_BYTES) prefetch_l2(first + j);
}

/// A tile that a diagonal of c crosses.
static noinline void multiply_edge(const Product *tile) {
    vec sums[STRIP_ROWS * STRIP_COLS / LANES];
    Product edge = same_product(tile);
    keep_cols(&edge, first_col(&tile->c, 0) & -LANES, end_col(&tile->c, tile->m - 1, tile->n));
    if (edge.n <= 0) return;
    View c = same_view(&edge.c);
    edge.c = dense_view((real *)sums, STRIP_COLS);
    edge.beta = 0;
    compute_tile(&edge);
    merge_view(&c, edge.m, edge.n, tile->beta, (real *)sums, STRIP_COLS);
}

/// One row of tiles. The zeros of b are stored as far as a tile reaches. If it `streams`, b comes
/// from memory, and its rows are fetched ahead.
static void multiply_strip(Product *strip, bool streams) {
    vec a[STRIP_ROWS * PANEL_DEPTH / LANES];
    i64 end = end_col(&strip->c, strip->m - 1, strip->n);
    i64 start = first_col(&strip->c, 0);
    i64 inner = first_col(&strip->a, 0);
    i64 inner_end = end_col(&strip->a, strip->m - 1, strip->k);
    if (start >= end || (inner >= inner_end && strip->beta == 1)) return;
    keep_inner(strip, inner, inner_end);
    // Each tile fetches a row of the next strip.
    const real *ahead = entry(&strip->a, STRIP_ROWS, 0);
    i64 ahead_step = strip->a.row_step;
    i64 ahead_length = strip->a.col_step == 1 ? strip->k : 0;
    bool reused = end - start > 2 * STRIP_COLS && strip->k > STREAM_DEPTH;
    if (!is_full(&strip->a, strip->m, strip->k) || (reused && strip->a.col_step != 1)) {
        View from = same_view(&strip->a); // so that the strip can stay in registers
        copy_view(&from, strip->m, strip->k, PANEL_DEPTH, (real *)a, PANEL_DEPTH);
        strip->a = dense_view((real *)a, PANEL_DEPTH);
    }
    i64 streamed = strip->k <= STREAM_DEPTH && streams ? strip->k : 0;
    Product tile = same_product(strip);
    for (i64 j = start & -LANES; j < end; j += STRIP_COLS) {
        tile.n = min(STRIP_COLS, end - j);
        i64 p = first_row(&strip->b, j);
        tile.k = end_row(&strip->b, j + tile.n - 1, strip->k) - p;
        if (tile.k <= 0 && tile.beta == 1) continue;
        tile.a.at = entry(&strip->a, 0, p);
        tile.b.at = strip->b.at + (p * strip->b.row_step + j);
        tile.c = same_view(&strip->c);
        move_view(&tile.c, 0, j);
        for (i64 i = 0; i < STRIP_ROWS; i++) prefetch_run(entry(&tile.c, i, 0), STRIP_COLS);
        prefetch_run(ahead, ahead_length);
        ahead += ahead_step;
        for (i64 i = 0; i < streamed; i++)
            prefetch_run(tile.b.at + i * tile.b.row_step + STREAM_AHEAD, STRIP_COLS);
        if (is_full(&tile.c, tile.m, tile.n))
            compute_tile(&tile);
        else
            multiply_edge(&tile);
    }
}

/// A product whose b fits the panel, which is null if b is read in place.
static void multiply_panel(Product *t, real *panel) {
    trim(t);
    if (t->m <= 0) return;
    if (panel != NULL) {
        i64 ld = whole_lanes(t->n);
        if (ld % (2 * LANES) == 0) ld += LANES;
        copy_view(&t->b, t->k, t->n, STRIP_COLS, panel, ld);
        t->b.at = panel;
        t->b.row_step = ld;
        t->b.col_step = 1;
    }
    if (t->n <= STRIP_COLS && is_dense(t)) {
        multiply_tiles(t);
        return;
    }
    for (i64 i = 0; i < t->m; i += STRIP_ROWS) {
        Product strip = same_product(t);
        keep_rows(&strip, i, i + STRIP_ROWS);
        multiply_strip(&strip, panel == NULL && i == 0);
    }
}

/// Whether b is better read in place than copied, given that so few strips use it.
static inline bool streams_b(const Product *t, i64 strips) {
    return t->m <= strips * STRIP_ROWS && t->b.col_step == 1 && is_full(&t->b, t->k, t->n) &&
           t->b.row_step * REAL_BYTES % CONFLICT_BYTES != 0;
}

/// Takes a product in which the rows of c are contiguous. Any number of bytes will do.
static noinline void multiply_panels(const Product *t, byte *work, i64 bytes) {
    vec spare[STACK_PANEL_BYTES / REAL_BYTES / LANES];
    real *panel = bytes > STACK_PANEL_BYTES ? (real *)work : (real *)spare;
    i64 room = max(bytes, STACK_PANEL_BYTES) / REAL_BYTES;
    i64 depth = min(PANEL_DEPTH, room / (STRIP_COLS + LANES) / LANES * LANES);
    if (t->n <= STRIP_COLS && is_dense(t))
        depth = t->a.row_step == 1 ? STREAM_DEPTH : room / (STRIP_COLS + LANES) / LANES * LANES;
    bool in_place = streams_b(t, 2);
    if (in_place && t->n > STRIP_COLS) depth = STREAM_DEPTH;
    depth = min(t->k, even_part(t->k, depth, LANES));
    i64 width = even_part(t->n, (room / depth - LANES) / STRIP_COLS * STRIP_COLS, STRIP_COLS);
    if (in_place) width = t->n;
    for (i64 p = 0; p < t->k; p += depth) {
        for (i64 j = 0; j < t->n; j += width) {
            Product part = same_product(t);
            if (p > 0) part.beta = 1;
            keep_cols(&part, j, j + width);
            keep_inner(&part, p, p + depth);
            multiply_panel(&part, in_place ? NULL : panel);
        }
    }
}
