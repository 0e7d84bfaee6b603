#include "codegen/leaves/offer.h"

#include "codegen/engine/engine.h"

/* Below this size packing cannot pay, so the engine is not even compiled. */
enum { ENGINE_SMALLEST = 96 };

/* The same for the dense parts of a bound product, which are a fraction of it. */
static const double LEAST_PARTED_FLOPS = 1e9;

static bool is_whole(const Mosaic *factor, IrInt rows, IrInt cols) {
    double area = 0;
    for (int i = 0; i < factor->count; i++) {
        const Window *w = &factor->items[i];
        if (window_is_banded(w)) return false;
        if (window_spans(w, rows, cols)) return true;
        if (!window_is_bound(w)) return false;
        area += window_area(w);
    }
    return rows.known && cols.known && area == (double)rows.value * (double)cols.value;
}

/* No dense part of a band is longer than the band is wide. */
static IrInt within_band(Context *ctx, IrInt size, const Window *w) {
    IrInt width = window_band_width(ctx, w);
    return width.text ? ir_int_min(ctx, size, width) : size;
}

typedef struct {
    IrInt m, n, k;
} Sizes;

static Sizes largest_dense_part(Context *ctx, const Product *p) {
    Sizes sizes = {within_band(ctx, p->m, &p->c), within_band(ctx, p->n, &p->c), p->k};
    if (p->a.count == 1) {
        sizes.m = within_band(ctx, sizes.m, p->a.items);
        sizes.k = within_band(ctx, sizes.k, p->a.items);
    }
    if (p->b.count == 1) {
        sizes.k = within_band(ctx, sizes.k, p->b.items);
        sizes.n = within_band(ctx, sizes.n, p->b.items);
    }
    return sizes;
}

static IrInt workspace_of(const Emitter *emitter, const char *function, Sizes sizes, Test offered) {
    Context *ctx = emitter->ctx;
    if (sizes.m.known && sizes.n.known && sizes.k.known && emitter->cap.known) {
        const int64_t arguments[] = {sizes.m.value, sizes.n.value, sizes.k.value,
                                     emitter->cap.value};
        return ir_int(ctx, ir_evaluate(emitter->module, function, arguments, COUNT_OF(arguments)));
    }
    const char *call = string_format(ctx, "%s(%s, %s, %s, %s)", function, sizes.m.text,
                                     sizes.n.text, sizes.k.text, emitter->cap.text);
    return ir_int_of(ctx,
                     offered.known ? call : string_format(ctx, "%s ? %s : 0", offered.text, call));
}

Offer offer_for(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *p = &problem->product;
    Offer none = {0};
    int smallest = scheme_is_forced(emitter) ? 1 : ENGINE_SMALLEST;
    Sizes sizes = largest_dense_part(ctx, p);
    Test offered = test_both(ctx, test_at_least(ctx, sizes.m, smallest),
                             test_both(ctx, test_at_least(ctx, sizes.n, smallest),
                                       test_at_least(ctx, sizes.k, smallest)));
    if (test_never(offered) || !ir_int_is(p->c.col_step, 1)) return none;

    bool whole =
        !window_is_banded(&p->c) && is_whole(&p->a, p->m, p->k) && is_whole(&p->b, p->k, p->n);
    double flops = product_flops(p);
    if (!whole && smallest > 1 && flops >= 0 && flops < LEAST_PARTED_FLOPS) return none;
    IrInt any = ir_int_of(ctx, "size");
    Engine engine = whole ? engine_define(emitter, p->m, p->n, p->k, problem->transposed)
                          : engine_define(emitter, any, any, any, problem->transposed);
    if (!engine.multiply) return none;
    engine.report.workspace = workspace_of(emitter, engine.workspace, sizes, offered);
    if (ir_int_is(engine.report.workspace, 0)) return none;
    return (Offer){engine.multiply, smallest, whole, engine.report};
}

LeafReport offer_report(Context *ctx, const Offer *offer, const Product *product,
                        LeafReport fallback) {
    fallback.flops = product_flops(product);
    if (!offer->multiply) return fallback;
    LeafReport report = offer->report;
    if (!offer->whole_only || report.flops < 0) report.flops = fallback.flops;
    if (!ir_int_is(fallback.workspace, 0))
        report.workspace = ir_int_max(ctx, report.workspace, fallback.workspace);
    report.description = string_format(ctx, "%s%s; otherwise %s",
                                       offer->whole_only ? "" : "dense parts: ", report.description,
                                       fallback.description);
    return report;
}
