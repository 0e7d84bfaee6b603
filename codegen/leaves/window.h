/* The geometry of windows, folded where it is known. */
#ifndef CODEGEN_LEAVES_WINDOW_H
#define CODEGEN_LEAVES_WINDOW_H

#include "codegen/leaves/fold.h"
#include "codegen/leaves/leaves.h"

IrInt window_rows(Context *ctx, const Window *w);
IrInt window_cols(Context *ctx, const Window *w);
bool window_is_banded(const Window *w);
bool mosaic_is_banded(const Mosaic *mosaic);
/* The number of its diagonals; absent unless it has both bounds. */
IrInt window_band_width(Context *ctx, const Window *w);
bool window_is_empty(const Window *w);
/* Whether its rectangle and diagonals are known. */
bool window_is_bound(const Window *w);
/* Whether its rectangle surely holds rows x cols entries from (0, 0). */
bool window_spans(const Window *w, IrInt rows, IrInt cols);
/* The number of entries that a bound window covers. */
double window_area(const Window *w);

Window window_transposed(Context *ctx, Window w);
Mosaic mosaic_transposed(Context *ctx, const Mosaic *mosaic);
/* The same entries, with what was (row, col) at (0, 0). */
Window window_moved(Context *ctx, Window w, IrInt row, IrInt col);
/* Cuts it to rows x cols entries from (0, 0) as far as is known, and drops idle diagonals. */
Window window_clipped(Context *ctx, Window w, IrInt rows, IrInt cols);
/* The window with its corner at (0, 0) and these extents. */
Window window_sized(Context *ctx, Window w, IrInt rows, IrInt cols);

/* The address of entry (i, j). */
const char *window_address(Context *ctx, const Window *w, IrInt i, IrInt j);
/* Entry (i, j) as a place, without the scale. */
const char *window_entry(Context *ctx, const Window *w, IrInt i, IrInt j);
/* The columns [first, end) that it covers in row i. */
IrInt window_first_col(Context *ctx, const Window *w, IrInt i);
IrInt window_end_col(Context *ctx, const Window *w, IrInt i);
/* A whole View, whose corner is the window's. */
const char *window_view(Context *ctx, const Window *w);
/* The initialiser of a View in a chain, with its place and scale. */
const char *window_link(Context *ctx, const Window *w, const char *next);

#endif
