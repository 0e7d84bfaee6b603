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

static void write_offer(Function *function, const Product *p, const Offer *offer) {
    bool forced = scheme_is_forced(function->emitter);
    if (window_is_banded(&p->c))
        text_add(&function->body,
                 "mosaics rest;\nif (split_mosaics(p, %d, &rest)) {\n"
                 "@(p, work, cap);\n@(&rest, work, cap);\nreturn;\n}\n",
                 forced ? GRAIN_FORCED : GRAM_GRAIN);
    text_add(
        &function->body,
        "piece pieces[%d];\nproduct whole;\n"
        "if (mosaics_as_product(p, %d, %s, pieces, &whole) && %s(&whole, work, cap)) return;\n",
        p->a.count + p->b.count, offer->smallest,
        string_of_double(function->ctx, forced ? 0 : LEAST_COVER), offer->multiply);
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
