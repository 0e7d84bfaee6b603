/* Any product, as tables of windows. The engine may take it whole, reading across the cuts; else
 * each pair of windows that meet is a task. The code does not grow with the number of pairs. */
#include "codegen/leaves/route.h"

/* The engine multiplies gaps too, and gains no more than this from taking the windows together. */
static const double LEAST_COVER = 0.85;

static double mosaic_cost(const Emitter *emitter, const Problem *problem) {
    (void)emitter, (void)problem;
    return 2 * ROUTED_COST;
}

static const char *declare_windows(const Emitter *emitter, const Mosaic *factor) {
    const char *name = ir_fresh_name(emitter->module, "windows");
    text_add(emitter->body, "window %s[%d] = {", name, factor->count);
    for (int i = 0; i < factor->count; i++) {
        const Window *w = &factor->items[i];
        text_add(emitter->body, "%s{%s, %s, %s, %s, %s, %s}", i > 0 ? ",\n" : "", w->row0.text,
                 w->row1.text, w->col0.text, w->col1.text, real_text(w->scale),
                 window_view(emitter->ctx, w));
    }
    text_add(emitter->body, "};\n");
    return name;
}

/* Names a function that is true if the engine has computed the mosaics that it is given. */
static const char *define_offer(const Emitter *emitter, const Product *p, const Offer *offer) {
    Function function = function_start(emitter);
    function_parameter(&function, "const mosaics *p", "");
    function_workspace(&function);
    text_add(&function.body,
             "piece pieces[%d];\nproduct whole;\n"
             "return mosaics_as_product(p, %d, %s, pieces, &whole) && %s(&whole, work, cap);\n",
             p->a.count + p->b.count, offer->smallest,
             string_of_double(emitter->ctx, scheme_is_forced(emitter) ? 0 : LEAST_COVER),
             offer->multiply);
    return function_define(&function, "bool", "offer_mosaics");
}

/* A triangle of c stays whole if the engine declines its dense quarter: smaller calls are slower.
 */
static void write_offer(Function *function, const Product *p, const Offer *offer) {
    const char *offered = define_offer(function->emitter, p, offer);
    text_add(&function->body, "if (%s(p, work, cap)) return;\n", offered);
    if (!window_is_banded(&p->c)) return;
    text_add(&function->body,
             "mosaics quarters[4];\nif (quarter_mosaics(p, %d, quarters)) {\n"
             "bool taken = %s(quarters, work, cap);\n"
             "if (taken || !is_whole_block(quarters)) {\n"
             "for (int q = taken ? 1 : 0; q < 4; q++) @(quarters + q, work, cap);\n"
             "return;\n}\n}\n",
             scheme_is_forced(function->emitter) ? GRAIN_FORCED : 4 * offer->smallest, offered);
}

static LeafReport emit_mosaics(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *p = &problem->product;
    ir_import(emitter->module, "leaves/mosaic");
    Offer offer = offer_for(emitter, problem);
    Router router = define_router(emitter, p, &offer, false);

    const char *a = declare_windows(emitter, &p->a), *b = declare_windows(emitter, &p->b);
    const char *name = ir_fresh_name(emitter->module, "factors");
    text_add(emitter->body, "mosaics %s = {0, %s, 0, %s, %s, %s, %s, %s, %d, %s, %d, %s};\n", name,
             p->m.text, p->n.text, p->k.text, p->alpha, p->beta, a, p->a.count, b, p->b.count,
             window_view(ctx, &p->c));

    Function function = function_start(emitter);
    function_parameter(&function, "mosaics *p", string_format(ctx, "&%s", name));
    function_workspace(&function);
    if (offer.multiply && !mosaic_is_banded(&p->a) && !mosaic_is_banded(&p->b))
        write_offer(&function, p, &offer);
    text_add(
        &function.body,
        "walk w;\ntask t;\nstart_walk(p, &w);\nwhile (next_task(p, &w, &t)) %s(&t, work, cap);\n",
        router.name);
    text_add(emitter->body, "%s;\n", function_call(&function, "void", "multiply_mosaics"));
    router.report.description =
        string_format(ctx, "each pair of pieces by %s", router.report.description);
    return offer_report(ctx, &offer, p, router.report);
}

const Strategy MOSAIC_STRATEGY = {mosaic_cost, emit_mosaics};
