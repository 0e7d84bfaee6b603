/* The sizes and parts of a product, by which strategies judge it. */
#include "codegen/leaves/strategy.h"

enum { SMALL_VOLUME = SMALL_SIDE * SMALL_SIDE * SMALL_SIDE, SMALL_AREA = 128 * 128 };
enum { FLOP_SAMPLES = 256 };

static bool mosaic_is_bound(const Mosaic *mosaic) {
    for (int i = 0; i < mosaic->count; i++)
        if (!window_is_bound(&mosaic->items[i])) return false;
    return true;
}

bool product_is_bound(const Product *p) {
    return p->k.known && window_is_bound(&p->c) && mosaic_is_bound(&p->a) && mosaic_is_bound(&p->b);
}

bool product_is_small(const Emitter *emitter, const Product *p) {
    if (!may_use_tiles(emitter) || scheme_is_forced(emitter) || !product_is_bound(p)) return false;
    double area = (double)p->m.value * (double)p->n.value;
    return p->a.count > 0 && p->b.count > 0 && p->k.value <= SMALL_SIDE && area <= SMALL_AREA &&
           area * (double)p->k.value <= SMALL_VOLUME;
}

static Window part_of(Context *ctx, Window w, IrInt row, IrInt col, IrInt rows, IrInt cols) {
    w.at = window_address(ctx, &w, row, col);
    w.scale = NULL;
    return window_sized(ctx, window_moved(ctx, w, row, col), rows, cols);
}

Product product_of_pair(Context *ctx, const Product *p, const Window *a, const Window *b) {
    IrInt inner = ir_int_max(ctx, ir_int_max(ctx, a->col0, b->row0), ir_int(ctx, 0));
    IrInt inner_end = ir_int_min(ctx, ir_int_min(ctx, a->col1, b->row1), p->k);
    Product pair = {.m = window_rows(ctx, a),
                    .n = window_cols(ctx, b),
                    .k = ir_int_subtract(ctx, inner_end, inner),
                    .alpha = real_times(ctx, p->alpha, real_times(ctx, a->scale, b->scale)),
                    .beta = "1"};
    PUSH(ctx, pair.a, part_of(ctx, *a, a->row0, inner, pair.m, pair.k));
    PUSH(ctx, pair.b, part_of(ctx, *b, inner, b->col0, pair.k, pair.n));
    pair.c = part_of(ctx, p->c, a->row0, b->col0, pair.m, pair.n);
    return pair;
}

/* How many of [first, end) lie in the band of w, given that diagonal 0 is at `origin` and that
 * the diagonals rise (direction 1) or fall (-1) along them. */
static double count_in_band(const Window *w, double first, double end, double origin,
                            int direction) {
    double low = w->diagonal0.text ? (double)w->diagonal0.value : -HUGE_VAL;
    double high = w->diagonal1.text ? (double)w->diagonal1.value : HUGE_VAL;
    first = fmax(first, direction > 0 ? origin + low : origin + 1 - high);
    end = fmin(end, direction > 0 ? origin + high : origin + 1 - low);
    return fmax(0, end - first);
}

static double pair_flops(const Window *a, const Window *b) {
    double first = (double)(a->col0.value > b->row0.value ? a->col0.value : b->row0.value);
    double end = (double)(a->col1.value < b->row1.value ? a->col1.value : b->row1.value);
    if (end <= first) return 0;
    bool banded = window_is_banded(a) || window_is_banded(b);
    int samples = banded ? (int)fmin(end - first, FLOP_SAMPLES) : 1;
    double sum = 0, step = (end - first) / samples;
    for (int s = 0; s < samples; s++) {
        double inner = floor(first + (s + 0.5) * step);
        sum += count_in_band(a, (double)a->row0.value, (double)a->row1.value, inner, 1) *
               count_in_band(b, (double)b->col0.value, (double)b->col1.value, inner, -1);
    }
    return 2 * sum * step;
}

double product_flops(const Product *p) {
    if (!product_is_bound(p)) return -1;
    double flops = 0;
    for (int i = 0; i < p->a.count; i++)
        for (int j = 0; j < p->b.count; j++) flops += pair_flops(&p->a.items[i], &p->b.items[j]);
    return fmin(flops, 2 * window_area(&p->c) * (double)p->k.value);
}
