/* A product of one window by another is a single task, routed at run time. */
#include "codegen/leaves/route.h"

static double task_cost(const Emitter *emitter, const Problem *problem) {
    const Product *p = &problem->product;
    if (p->a.count != 1 || p->b.count != 1) return DECLINED;
    const Window *a = p->a.items, *b = p->b.items;
    (void)emitter;
    bool spans = ir_int_is(a->row0, 0) && surely_at_most(p->m, a->row1) && ir_int_is(b->col0, 0) &&
                 surely_at_most(p->n, b->col1);
    return spans ? ROUTED_COST : DECLINED;
}

static LeafReport emit_task(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *whole = &problem->product;
    Problem lone = {product_of_pair(ctx, whole, whole->a.items, whole->b.items),
                    problem->transposed};
    Product *p = &lone.product;
    p->beta = whole->beta;
    p->gram = whole->gram;
    Offer offer = offer_for(emitter, &lone);
    Router router = define_router(emitter, p, &offer, true);
    const char *name = ir_fresh_name(emitter->module, "task");
    text_add(emitter->body, "Product %s = {%s, %s, %s, %s, %s, %s, %s, %s};\n", name, p->m.text,
             p->n.text, p->k.text, p->alpha, p->beta, window_view(ctx, p->a.items),
             window_view(ctx, p->b.items), window_view(ctx, &p->c));
    text_add(emitter->body, "%s(&%s, %s, %s);\n", router.name, name, emitter->work,
             emitter->cap.text);
    return offer_report(ctx, &offer, p, router.report);
}

const Strategy TASK_STRATEGY = {task_cost, emit_task};
