// The classical product of dense matrices. A block of b is copied into panels one tile wide, which
// stay in the second cache while each strip of a meets them all. c is used in place, and so is an a
// with contiguous rows. The last strips that use a block prefetch the next.
#pragma once

#include "codegen/routines/product/constants.h"
#include "codegen/routines/product/direct.h"
#include "codegen/routines/view/copy.h"

enum { LINE_REALS = 64 / REAL_BYTES };
/// A deep block spares passes over c, and a wide one passes over a.
enum { DENSE_BLOCK_BYTES = 224 << 10, DENSE_DEPTH = 512 };
/// A larger a comes from memory on each pass, so the strips prefetch it, and blocks are wider.
enum { CACHED_BYTES = 4 << 20, DISTANT_DEPTH = 256 };
/// With few rows the time goes on fetching b. Then a block leaves room in the cache for the next,
/// and has no more rows than there are tiles to prefetch them.
enum { FEW_ROWS = 112, SHALLOW_BLOCK_BYTES = 128 << 10, SHALLOW_DEPTH = 64 };
/// The rows of a that are copied at a time, and whose edge is done while they are in cache.
enum { GROUP_ROWS = 48 };
/// So many distant columns of a are read side by side where each is used only once.
enum { STREAMED_COLS = 16 };

/// Generated: the whole tiles in a strip of STRIP_ROWS or LOW_ROWS contiguous rows of a, where the
/// panels of b are `step` apart. Meanwhile each tile prefetches a line of a matrix, `pace` bytes of
/// it for each ROUND_STEPS inner indices.
void compute_panels(const Product *t, i64 step, const real *line, i64 line_step, i64 pace);

/// b is cut into blocks of depth x width. `rows_of_a` is null if a is read in place.
typedef struct {
    i64 depth, width;
    real *panels;
    real *rows_of_a;
    bool prefetches_a;
} Blocking;

/// The rows or columns of the next block of b, and the tiles to go before the first is prefetched.
typedef struct {
    const real *at;
    i64 step, pace, wait;
} Lookahead;

/// An odd number of cache lines, so that copies this far apart do not contend for cache sets.
static inline i64 odd_lines(i64 reals) {
    return ((reals + LINE_REALS - 1) / LINE_REALS | 1) * LINE_REALS;
}

static inline i64 panel_step(i64 depth) {
    return odd_lines(depth * STRIP_COLS);
}

static noinline void copy_panels(const View *b, i64 rows, i64 cols, real *panels) {
    i64 whole = b->col_step == 1 ? cols - cols % STRIP_COLS : 0;
    i64 ld = b->row_step, step = panel_step(rows);
    const real *from = b->at;
    for (i64 p = 0; p < rows && whole > 0; p++) {
        real *to = panels + p * STRIP_COLS;
        for (i64 j = 0; j < whole; j += STRIP_COLS) {
            prefetch(from + 4 * ld + j);
            for (i64 v = 0; v < STRIP_COLS; v += LANES) store(to + v, load(from + j + v));
            to += step;
        }
        from += ld;
    }
    for (i64 j = whole; j < cols; j += STRIP_COLS) {
        View rest = whole_view(entry(b, 0, j), ld, b->col_step, -FAR, FAR);
        copy_view(&rest, rows, min(STRIP_COLS, cols - j), 0, panels + j / STRIP_COLS * step,
                  STRIP_COLS);
    }
}

/// Rows [first, end) of a product whose b is panels, from column `col` on, on tiles with masks.
static noinline void multiply_margin(const Product *t, i64 first, i64 end, i64 col) {
    Product rest = same_product(t);
    keep_rows(&rest, first, end);
    real *c = rest.c.at;
    for (i64 j = col; j < t->n; j += STRIP_COLS) {
        rest.n = min(STRIP_COLS, t->n - j);
        rest.b.at = t->b.at + j / STRIP_COLS * panel_step(t->k);
        rest.c.at = c + j;
        multiply_tiles(&rest);
    }
}

/// That of the next strip of whole tiles, or 0. Two low strips waste less than a tall and a part.
static inline i64 strip_height(i64 rows) {
    i64 after_tall = rows - STRIP_ROWS;
    if (rows == LOW_ROWS || (after_tall > 0 && rows <= 2 * LOW_ROWS)) return LOW_ROWS;
    return after_tall >= 0 ? STRIP_ROWS : 0;
}

/// For a product whose b is panels.
static void multiply_group(const Product *t, Lookahead *next, bool prefetches_a) {
    i64 across = t->n / STRIP_COLS, step = panel_step(t->k), done = 0;
    Product strip = same_product(t);
    strip.m = across > 0 && t->a.col_step == 1 ? strip_height(t->m) : 0;
    for (; strip.m > 0; strip.m = strip_height(t->m - done)) {
        strip.a.at = entry(&t->a, done, 0);
        strip.c.at = entry(&t->c, done, 0);
        next->wait -= across;
        if (next->wait < 0) {
            compute_panels(&strip, step, next->at, next->step, next->pace);
            next->at += across * next->step;
        } else if (prefetches_a) {
            compute_panels(&strip, step, entry(&t->a, done + strip.m, 0), t->a.row_step,
                           ROUND_STEPS * REAL_BYTES);
        } else {
            compute_panels(&strip, step, t->b.at, 0, 0);
        }
        done += strip.m;
    }
    if (done > 0 && across * STRIP_COLS < t->n) multiply_margin(t, 0, done, across * STRIP_COLS);
    if (done < t->m) multiply_margin(t, done, t->m, 0);
}

/// For a product whose b is one block.
static void multiply_block(const Product *t, const Blocking *cut, Lookahead *next) {
    copy_panels(&t->b, t->k, t->n, cut->panels);
    for (i64 first = 0; first < t->m; first += GROUP_ROWS) {
        Product group = same_product(t);
        keep_rows(&group, first, first + GROUP_ROWS);
        group.b = dense_view(cut->panels, STRIP_COLS);
        if (cut->rows_of_a != NULL) {
            copy_view(&group.a, group.m, t->k, 0, cut->rows_of_a, odd_lines(t->k));
            group.a = dense_view(cut->rows_of_a, odd_lines(t->k));
        }
        multiply_group(&group, next, cut->prefetches_a);
    }
}

static Blocking choose_blocking(const Product *t, real *room, i64 reals) {
    bool is_narrow = t->n <= 2 * STRIP_COLS, copies_a = t->a.col_step != 1 && !is_narrow;
    bool is_distant = (f64)t->m * (f64)t->k * REAL_BYTES > CACHED_BYTES;
    bool is_flat = t->m < FEW_ROWS && (f64)t->k * (f64)t->n * REAL_BYTES > 4 * DENSE_BLOCK_BYTES;
    i64 block = (is_flat ? SHALLOW_BLOCK_BYTES : DENSE_BLOCK_BYTES) / REAL_BYTES;
    i64 depth = is_distant || copies_a ? DISTANT_DEPTH : DENSE_DEPTH;
    if (is_flat) depth = max(SHALLOW_DEPTH, 3 * t->m / 2);
    if (is_narrow)
        depth = t->a.col_step == 1 ? min(block, reals) / (3 * STRIP_COLS) : STREAMED_COLS;
    // Half of the room is for a, if it is copied.
    depth = min(depth, reals / (copies_a ? 2 * GROUP_ROWS : 2 * STRIP_COLS));
    depth = min(t->k, even_part(t->k, depth / LINE_REALS * LINE_REALS, LINE_REALS));
    i64 for_a = copies_a ? GROUP_ROWS * odd_lines(depth) : 0;
    i64 panels = max(1, min(block, reals - for_a) / panel_step(depth));
    return (Blocking){depth, even_part(t->n, panels * STRIP_COLS, STRIP_COLS), room + for_a,
                      copies_a ? room : NULL, is_distant && !copies_a};
}

/// The block of b at (row, col), if there is one, as the tiles of `part` are to prefetch it.
static Lookahead look_ahead(const Product *t, const Product *part, i64 row, i64 col) {
    bool by_rows = t->b.col_step == 1;
    i64 lines = by_rows ? part->k : part->n, length = by_rows ? part->n : part->k;
    if (row >= t->k) return (Lookahead){NULL, 0, 0, FAR};
    return (Lookahead){entry(&t->b, row, col), by_rows ? t->b.row_step : t->b.col_step,
                       min(64, (length + LINE_REALS) * REAL_BYTES * ROUND_STEPS / part->k + 1),
                       part->m / STRIP_ROWS * (part->n / STRIP_COLS) - lines};
}

/// Takes a dense product in which the rows of c are contiguous. Any number of bytes will do.
static noinline void multiply_dense(const Product *t, byte *work, i64 bytes) {
    vec spare[STACK_PANEL_BYTES / REAL_BYTES / LANES];
    Blocking cut = choose_blocking(t, bytes > STACK_PANEL_BYTES ? (real *)work : (real *)spare,
                                   max(bytes, STACK_PANEL_BYTES) / REAL_BYTES);
    for (i64 p = 0; p < t->k; p += cut.depth) {
        for (i64 j = 0; j < t->n; j += cut.width) {
            Product part = same_product(t);
            if (p > 0) part.beta = 1;
            keep_cols(&part, j, j + cut.width);
            keep_inner(&part, p, p + cut.depth);
            bool wraps = j + cut.width >= t->n;
            Lookahead next =
                look_ahead(t, &part, wraps ? p + cut.depth : p, wraps ? 0 : j + cut.width);
            multiply_block(&part, &cut, &next);
        }
    }
}
