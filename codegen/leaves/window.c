#include "codegen/leaves/window.h"

IrInt window_rows(Context *ctx, const Window *w) {
    return ir_int_subtract(ctx, w->row1, w->row0);
}

IrInt window_cols(Context *ctx, const Window *w) {
    return ir_int_subtract(ctx, w->col1, w->col0);
}

bool window_is_banded(const Window *w) {
    return w->diagonal0.text || w->diagonal1.text;
}

bool mosaic_is_banded(const Mosaic *mosaic) {
    for (int i = 0; i < mosaic->count; i++)
        if (window_is_banded(&mosaic->items[i])) return true;
    return false;
}

IrInt window_band_width(Context *ctx, const Window *w) {
    if (!w->diagonal0.text || !w->diagonal1.text) return (IrInt){0};
    return ir_int_subtract(ctx, w->diagonal1, w->diagonal0);
}

bool window_is_empty(const Window *w) {
    if (surely_at_most(w->row1, w->row0) || surely_at_most(w->col1, w->col0)) return true;
    if (w->diagonal0.text && w->diagonal1.text && surely_at_most(w->diagonal1, w->diagonal0))
        return true;
    if (w->diagonal0.known && w->row1.known && w->col0.known &&
        w->diagonal0.value >= w->row1.value - w->col0.value)
        return true;
    return w->diagonal1.known && w->row0.known && w->col1.known &&
           w->diagonal1.value <= w->row0.value - w->col1.value + 1;
}

bool window_is_bound(const Window *w) {
    return w->row0.known && w->row1.known && w->col0.known && w->col1.known &&
           (!w->diagonal0.text || w->diagonal0.known) && (!w->diagonal1.text || w->diagonal1.known);
}

bool window_spans(const Window *w, IrInt rows, IrInt cols) {
    return w->row0.known && w->row0.value <= 0 && w->col0.known && w->col0.value <= 0 &&
           surely_at_most(rows, w->row1) && surely_at_most(cols, w->col1);
}

static double triangle(double side) {
    return side > 0 ? side * (side + 1) / 2 : 0;
}

/* The entries of its rectangle with i - j >= diagonal. */
static double area_below(const Window *w, int64_t diagonal) {
    double side = (double)w->row1.value - (double)w->col0.value - (double)diagonal;
    double rows = (double)(w->row1.value - w->row0.value);
    double cols = (double)(w->col1.value - w->col0.value);
    return triangle(side) - triangle(side - rows) - triangle(side - cols) +
           triangle(side - rows - cols);
}

double window_area(const Window *w) {
    if (window_is_empty(w)) return 0;
    double area =
        area_below(w, w->diagonal0.text ? w->diagonal0.value : w->row0.value - w->col1.value + 1);
    return w->diagonal1.text ? area - area_below(w, w->diagonal1.value) : area;
}

static IrInt opposite_bound(Context *ctx, IrInt diagonal) {
    return diagonal.text ? ir_int_subtract(ctx, ir_int(ctx, 1), diagonal) : diagonal;
}

Window window_transposed(Context *ctx, Window w) {
    return (Window){.at = w.at,
                    .row_step = w.col_step,
                    .col_step = w.row_step,
                    .row0 = w.col0,
                    .row1 = w.col1,
                    .col0 = w.row0,
                    .col1 = w.row1,
                    .diagonal0 = opposite_bound(ctx, w.diagonal1),
                    .diagonal1 = opposite_bound(ctx, w.diagonal0),
                    .scale = w.scale};
}

Mosaic mosaic_transposed(Context *ctx, const Mosaic *mosaic) {
    Mosaic turned = {0};
    for (int i = 0; i < mosaic->count; i++)
        PUSH(ctx, turned, window_transposed(ctx, mosaic->items[i]));
    return turned;
}

Window window_moved(Context *ctx, Window w, IrInt row, IrInt col) {
    IrInt shift = ir_int_subtract(ctx, row, col);
    w.row0 = ir_int_subtract(ctx, w.row0, row);
    w.row1 = ir_int_subtract(ctx, w.row1, row);
    w.col0 = ir_int_subtract(ctx, w.col0, col);
    w.col1 = ir_int_subtract(ctx, w.col1, col);
    if (w.diagonal0.text) w.diagonal0 = ir_int_subtract(ctx, w.diagonal0, shift);
    if (w.diagonal1.text) w.diagonal1 = ir_int_subtract(ctx, w.diagonal1, shift);
    return w;
}

static IrInt at_least_zero(Context *ctx, IrInt a) {
    return a.known && a.value < 0 ? ir_int(ctx, 0) : a;
}

Window window_clipped(Context *ctx, Window w, IrInt rows, IrInt cols) {
    IrInt row0 = at_least_zero(ctx, w.row0), col0 = at_least_zero(ctx, w.col0);
    w.at = window_address(ctx, &w, row0, col0);
    w.row0 = row0;
    w.col0 = col0;
    if (surely_at_most(rows, w.row1)) w.row1 = rows;
    if (surely_at_most(cols, w.col1)) w.col1 = cols;
    if (w.diagonal0.known && w.row0.known && w.col1.known &&
        w.diagonal0.value <= w.row0.value - w.col1.value + 1)
        w.diagonal0 = (IrInt){0};
    if (w.diagonal1.known && w.row1.known && w.col0.known &&
        w.diagonal1.value >= w.row1.value - w.col0.value)
        w.diagonal1 = (IrInt){0};
    /* The step along a single row or column is never taken, so it may be the one that helps. */
    if (ir_int_is(window_cols(ctx, &w), 1)) w.col_step = ir_int(ctx, 1);
    if (ir_int_is(window_rows(ctx, &w), 1)) w.row_step = ir_int(ctx, 1);
    return w;
}

Window window_sized(Context *ctx, Window w, IrInt rows, IrInt cols) {
    w.row0 = w.col0 = ir_int(ctx, 0);
    w.row1 = rows;
    w.col1 = cols;
    return window_clipped(ctx, w, rows, cols);
}

static IrInt offset_of(Context *ctx, const Window *w, IrInt i, IrInt j) {
    return ir_int_add(ctx, ir_int_multiply(ctx, ir_int_subtract(ctx, i, w->row0), w->row_step),
                      ir_int_multiply(ctx, ir_int_subtract(ctx, j, w->col0), w->col_step));
}

const char *window_address(Context *ctx, const Window *w, IrInt i, IrInt j) {
    IrInt offset = offset_of(ctx, w, i, j);
    if (ir_int_is(offset, 0)) return w->at;
    return string_format(ctx, "%s + %s", ir_int_of(ctx, w->at).text, offset.text);
}

const char *window_entry(Context *ctx, const Window *w, IrInt i, IrInt j) {
    return string_format(ctx, "%s[%s]", ir_int_of(ctx, w->at).text, offset_of(ctx, w, i, j).text);
}

IrInt window_first_col(Context *ctx, const Window *w, IrInt i) {
    if (!w->diagonal1.text) return w->col0;
    return ir_int_max(ctx, w->col0, ir_int_subtract(ctx, i, ir_int_plus(ctx, w->diagonal1, -1)));
}

IrInt window_end_col(Context *ctx, const Window *w, IrInt i) {
    if (!w->diagonal0.text) return w->col1;
    return ir_int_min(ctx, w->col1, ir_int_subtract(ctx, i, ir_int_plus(ctx, w->diagonal0, -1)));
}

static const char *view_fields(Context *ctx, const Window *w) {
    Window local = window_moved(ctx, *w, w->row0, w->col0);
    return string_format(ctx, "%s, %s, %s, %s, %s", ir_int_of(ctx, w->at).text, w->row_step.text,
                         w->col_step.text, local.diagonal0.text ? local.diagonal0.text : "-FAR",
                         local.diagonal1.text ? local.diagonal1.text : "FAR");
}

const char *window_view(Context *ctx, const Window *w) {
    return string_format(ctx, "whole_view(%s)", view_fields(ctx, w));
}

const char *window_link(Context *ctx, const Window *w, const char *next) {
    return string_format(ctx, "{(real *)%s, %s, %s, %s, %s, %s, %s}", view_fields(ctx, w),
                         w->row0.text, w->row1.text, w->col0.text, w->col1.text,
                         real_text(w->scale), next);
}
