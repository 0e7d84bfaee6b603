/* Bound dense products with one long size, as a loop of small products along it. */
#include "codegen/micro/stage.h"
#include "codegen/solvers/product/product.h"

#include <math.h>

enum {
    CHUNK = 48, /* whole tiles of any height and width */
    SHORT_SIDE = 32,
    /* Longer than this, BLAS could gain from threads. */
    THREADED_VOLUME = 1000000,
    CYCLES_PER_CHUNK = 10,
};

static bool is_plain(const Emitter *e, Blocks factor, Affine rows, Affine cols) {
    return factor.count == 1 && !block_is_banded(factor.items) &&
           block_spans(e, factor.items, rows, cols);
}

/* AXIS_COUNT if it has none. */
static Axis long_axis(const Emitter *e, const Problem *p) {
    if (!product_is_bound(p) || p->k.constant > SHORT_SIDE || block_is_banded(&p->c))
        return AXIS_COUNT;
    int64_t m = p->m.constant, n = p->n.constant;
    double volume = (double)m * (double)n * (double)p->k.constant;
    if (volume > THREADED_VOLUME && !int_is(p->means.threads, 1)) return AXIS_COUNT;
    if (m > SMALL_SIDE && n <= SHORT_SIDE && is_plain(e, p->a, p->m, p->k)) return AXIS_ROW;
    if (n > SMALL_SIDE && m <= SHORT_SIDE && is_plain(e, p->b, p->k, p->n)) return AXIS_COL;
    return AXIS_COUNT;
}

static int64_t length_of(const Problem *p, Axis axis) {
    return axis == AXIS_ROW ? p->m.constant : p->n.constant;
}

static Problem chunk_of(const Emitter *e, const Problem *p, Axis axis, Affine start,
                        int64_t length) {
    Affine zero = affine_constant(0);
    Affine row = axis == AXIS_ROW ? start : zero, col = axis == AXIS_ROW ? zero : start;
    Problem chunk = *p;
    *(axis == AXIS_ROW ? &chunk.m : &chunk.n) = affine_constant(length);
    chunk.c = block_moved(e->ctx, p->c, row, col);
    chunk.gram = false;
    Blocks *factor = axis == AXIS_ROW ? &chunk.a : &chunk.b;
    Block part = block_moved(e->ctx, factor->items[0], row, col);
    *factor = (Blocks){0};
    PUSH(e->ctx, *factor,
         axis == AXIS_ROW ? block_sized(e, part, chunk.m, p->k)
                          : block_sized(e, part, p->k, chunk.n));
    return chunk;
}

static Offer offer_chunks(const Emitter *e, const Problem *p) {
    Axis axis = long_axis(e, p);
    if (axis == AXIS_COUNT) return (Offer){0};
    Problem chunk = chunk_of(e, p, axis, affine_constant(0), CHUNK);
    if (!product_is_small(e, &chunk)) return (Offer){0};
    Offer offer = offer_in_cycles(e, p, CYCLES_PER_CHUNK);
    offer.price =
        (offer.price + solver_price(e, &chunk)) * ceil((double)length_of(p, axis) / CHUNK);
    return offer;
}

static Report emit_chunks(const Emitter *e, const Problem *p, const Solver *self) {
    Axis axis = long_axis(e, p);
    int64_t rest = length_of(p, axis) % CHUNK;
    Affine end = affine_constant(length_of(p, axis) - rest);
    Affine start = open_loop(e, ir_fresh_name(e->module, "chunk"), affine_constant(0), end, CHUNK);
    Problem chunk = chunk_of(e, p, axis, start, CHUNK);
    Report report = solve(e, &chunk);
    close_loop(e);
    chunk = chunk_of(e, p, axis, end, rest);
    solve(e, &chunk);
    report.description = string_format(e->ctx, "%s, %s", report.description, self->description);
    report.flops = product_flops(e->ctx, p);
    return report;
}

const Solver CHUNK_SOLVER = {OPERATION_PRODUCT, offer_chunks, emit_chunks,
                             .description = "in chunks"};
