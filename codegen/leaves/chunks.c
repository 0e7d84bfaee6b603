/* Bound dense products with one long size, as a loop of small products along it. */
#include "codegen/leaves/function.h"
#include "codegen/leaves/strategy.h"

enum {
    CHUNK = 48, /* whole tiles of any height and width */
    SHORT_SIDE = 32,
    /* Longer than this, BLAS could gain from threads. */
    THREADED_VOLUME = 1000000,
    CYCLES_PER_CHUNK = 10,
};

typedef enum { ALONG_ROWS, ALONG_COLS, ALONG_NOTHING } Axis;

static bool is_plain(const Mosaic *factor, IrInt rows, IrInt cols) {
    return factor->count == 1 && !mosaic_is_banded(factor) &&
           window_spans(factor->items, rows, cols);
}

static Axis long_axis(const Emitter *emitter, const Product *p) {
    if (!product_is_bound(p) || p->k.value > SHORT_SIDE || window_is_banded(&p->c))
        return ALONG_NOTHING;
    double volume = (double)p->m.value * (double)p->n.value * (double)p->k.value;
    if (volume > THREADED_VOLUME && emitter->options->threads != 1) return ALONG_NOTHING;
    if (p->m.value > SMALL_SIDE && p->n.value <= SHORT_SIDE && is_plain(&p->a, p->m, p->k))
        return ALONG_ROWS;
    if (p->n.value > SMALL_SIDE && p->m.value <= SHORT_SIDE && is_plain(&p->b, p->k, p->n))
        return ALONG_COLS;
    return ALONG_NOTHING;
}

static int64_t length_of(const Product *p, Axis axis) {
    return axis == ALONG_ROWS ? p->m.value : p->n.value;
}

static Product chunk_of(Context *ctx, const Product *p, Axis axis, IrInt start, int64_t length) {
    IrInt zero = ir_int(ctx, 0);
    IrInt row = axis == ALONG_ROWS ? start : zero, col = axis == ALONG_ROWS ? zero : start;
    Product chunk = *p;
    *(axis == ALONG_ROWS ? &chunk.m : &chunk.n) = ir_int(ctx, length);
    chunk.c.at = window_address(ctx, &p->c, row, col);
    chunk.gram = false;
    Mosaic *factor = axis == ALONG_ROWS ? &chunk.a : &chunk.b;
    Window part = factor->items[0];
    part.at = window_address(ctx, &part, row, col);
    *factor = (Mosaic){0};
    PUSH(ctx, *factor, part);
    return chunk;
}

static double chunk_cost(const Emitter *emitter, const Problem *problem) {
    const Product *p = &problem->product;
    Axis axis = long_axis(emitter, p);
    if (axis == ALONG_NOTHING) return DECLINED;
    Product chunk = chunk_of(emitter->ctx, p, axis, ir_int(emitter->ctx, 0), CHUNK);
    double cost = product_cost(emitter, &chunk) + CYCLES_PER_CHUNK;
    if (!product_is_small(emitter, &chunk) || cost >= ROUTED_COST) return DECLINED;
    return cost * ceil((double)length_of(p, axis) / CHUNK);
}

static LeafReport emit_chunks(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *p = &problem->product;
    Axis axis = long_axis(emitter, p);
    int64_t rest = length_of(p, axis) % CHUNK;
    IrInt end = ir_int(ctx, length_of(p, axis) - rest);
    const char *name = ir_fresh_name(emitter->module, "chunk");
    IrInt start = open_loop(emitter->body, name, ir_int(ctx, 0), end, CHUNK);
    Product chunk = chunk_of(ctx, p, axis, start, CHUNK);
    LeafReport report = emit_product(emitter, &chunk);
    close_loop(emitter->body);
    chunk = chunk_of(ctx, p, axis, end, rest);
    emit_product(emitter, &chunk);
    return plain_report(ctx, string_format(ctx, "%s, in chunks", report.description),
                        product_flops(p));
}

const Strategy CHUNK_STRATEGY = {chunk_cost, emit_chunks};
