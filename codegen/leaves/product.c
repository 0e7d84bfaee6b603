/* Makes a product regular, and gives it to the cheapest strategy. */
#include "codegen/leaves/strategy.h"

static const Strategy *const STRATEGIES[] = {&SCALING_STRATEGY, &REGISTER_STRATEGY, &DOT_STRATEGY,
                                             &PAIR_STRATEGY,    &CHUNK_STRATEGY,    &TASK_STRATEGY,
                                             &MOSAIC_STRATEGY};

static Mosaic live_windows(Context *ctx, const Mosaic *mosaic, IrInt rows, IrInt cols) {
    Mosaic live = {0};
    if ((rows.known && rows.value <= 0) || (cols.known && cols.value <= 0)) return live;
    for (int i = 0; i < mosaic->count; i++) {
        Window w = window_clipped(ctx, mosaic->items[i], rows, cols);
        if (!window_is_empty(&w) && !real_is_zero(w.scale)) PUSH(ctx, live, w);
    }
    return live;
}

static void absorb_lone_scale(Context *ctx, Product *product, Mosaic *mosaic) {
    if (mosaic->count != 1) return;
    product->alpha = real_times(ctx, product->alpha, mosaic->items[0].scale);
    mosaic->items[0].scale = NULL;
}

static Product tidied(Context *ctx, Product p) {
    p.c = window_sized(ctx, p.c, p.m, p.n);
    p.a = live_windows(ctx, &p.a, p.m, p.k);
    p.b = live_windows(ctx, &p.b, p.k, p.n);
    absorb_lone_scale(ctx, &p, &p.a);
    absorb_lone_scale(ctx, &p, &p.b);
    return p;
}

static Product product_transposed(Context *ctx, const Product *p) {
    Product turned = *p;
    turned.m = p->n;
    turned.n = p->m;
    turned.a = mosaic_transposed(ctx, &p->b);
    turned.b = mosaic_transposed(ctx, &p->a);
    turned.c = window_transposed(ctx, p->c);
    return turned;
}

typedef struct {
    const Strategy *strategy;
    Problem problem;
    double cost;
} Choice;

static void consider(const Emitter *emitter, Problem problem, Choice *best) {
    for (int i = 0; i < COUNT_OF(STRATEGIES); i++) {
        double cost = STRATEGIES[i]->cost(emitter, &problem);
        if (cost < best->cost) *best = (Choice){STRATEGIES[i], problem, cost};
    }
}

/* A contiguous vector may be taken either way round. */
static Choice choose(const Emitter *emitter, const Product *product) {
    Product p = tidied(emitter->ctx, *product);
    bool by_rows = ir_int_is(p.c.col_step, 1), by_cols = ir_int_is(p.c.row_step, 1);
    Choice best = {.cost = DECLINED};
    if (by_rows || !by_cols) consider(emitter, (Problem){p, false}, &best);
    if (by_cols) consider(emitter, (Problem){product_transposed(emitter->ctx, &p), true}, &best);
    if (!best.strategy) fail(emitter->ctx, FAILURE_INTERNAL, "no strategy takes a product");
    return best;
}

double product_cost(const Emitter *emitter, const Product *product) {
    return choose(emitter, product).cost;
}

LeafReport emit_product(const Emitter *emitter, const Product *product) {
    ir_include(emitter->module, "view/view.h");
    Choice choice = choose(emitter, product);
    return choice.strategy->emit(emitter, &choice.problem);
}
