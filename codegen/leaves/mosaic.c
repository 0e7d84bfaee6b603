/* Any product, as tables of windows. The engine may take it whole, reading across the cuts; else
 * each pair of windows that meet is a task. The code does not grow with the number of pairs. */
#include "codegen/leaves/route.h"

/* The engine multiplies gaps too, and gains no more than this from taking the windows together. */
static const double LEAST_COVER = 0.85;

static double mosaic_cost(const Emitter *emitter, const Problem *problem) {
    (void)emitter, (void)problem;
    return 2 * ROUTED_COST;
}

/* The initialiser of the first view; it declares the others. */
static const char *declare_chain(const Emitter *emitter, const Mosaic *factor) {
    const char *next = "NULL";
    for (int i = factor->count - 1; i > 0; i--) {
        const char *name = ir_fresh_name(emitter->module, "view");
        text_add(emitter->body, "View %s = %s;\n", name,
                 window_link(emitter->ctx, &factor->items[i], next));
        next = string_format(emitter->ctx, "&%s", name);
    }
    return window_link(emitter->ctx, factor->items, next);
}

/* Names a function that is true if the engine has computed the product that it is given. */
static const char *define_offer(const Emitter *emitter, const Offer *offer) {
    Function function = function_start(emitter);
    function_parameter(&function, "const Product *p", "");
    function_workspace(&function);
    text_add(&function.body,
             "return min(p->m, min(p->n, p->k)) >= %d && has_full_result(p) && cover_of(p) > %s && "
             "%s(p, work, cap);\n",
             offer->smallest,
             string_of_double(emitter->ctx, scheme_is_forced(emitter) ? 0 : LEAST_COVER),
             offer->multiply);
    return function_define(&function, "bool", "offer_chains");
}

/* A triangle of c stays whole if the engine declines its dense quarter: smaller calls are slower.
 */
static void write_offer(Function *function, const Product *p, const Offer *offer) {
    const char *offered = define_offer(function->emitter, offer);
    text_add(&function->body, "if (%s(p, work, cap)) return;\n", offered);
    if (!window_is_banded(&p->c)) return;
    text_add(&function->body,
             "Product quarters[4];\nif (quarter_product(p, %d, quarters)) {\n"
             "bool taken = %s(quarters, work, cap);\n"
             "if (taken || !has_full_result(quarters)) {\n"
             "for (i64 q = taken ? 1 : 0; q < 4; q++) @(quarters + q, work, cap);\n"
             "return;\n}\n}\n",
             scheme_is_forced(function->emitter) ? GRAIN_FORCED : 4 * offer->smallest, offered);
}

static LeafReport emit_mosaics(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *p = &problem->product;
    ir_include(emitter->module, "product/parts.h");
    Offer offer = offer_for(emitter, problem);
    Router router = define_router(emitter, p, &offer, false);

    const char *a = declare_chain(emitter, &p->a), *b = declare_chain(emitter, &p->b);
    const char *name = ir_fresh_name(emitter->module, "factors");
    text_add(emitter->body, "Product %s = {%s, %s, %s, %s, %s, %s, %s, %s};\n", name, p->m.text,
             p->n.text, p->k.text, p->alpha, p->beta, a, b, window_view(ctx, &p->c));

    Function function = function_start(emitter);
    function_parameter(&function, "Product *p", string_format(ctx, "&%s", name));
    function_workspace(&function);
    if (offer.multiply && !mosaic_is_banded(&p->a) && !mosaic_is_banded(&p->b))
        write_offer(&function, p, &offer);
    text_add(&function.body,
             "scale_view(&p->c, p->m, p->n, p->beta);\nProduct t;\n"
             "for (const View *a = &p->a; a != NULL; a = a->next)\n"
             "for (const View *b = &p->b; b != NULL; b = b->next)\n"
             "if (pair_product(p, a, b, &t)) %s(&t, work, cap);\n",
             router.name);
    text_add(emitter->body, "%s;\n", function_call(&function, "void", "multiply_chains"));
    router.report.description =
        string_format(ctx, "each pair of pieces by %s", router.report.description);
    return offer_report(ctx, &offer, p, router.report);
}

const Strategy MOSAIC_STRATEGY = {mosaic_cost, emit_mosaics};
