#include "codegen/lower/variants.h"

static const char *spell_cost_term(const Estimator *estimator, const CostTerm *term) {
    Context *ctx = estimator->emitter.ctx;
    Text text = {.ctx = ctx};
    text_add(&text, "(f64)%s",
             string_of_double(ctx, term->weight * estimator->unit_prices[term->unit]));
    for (int e = 0; e < term->extent_count; e++) {
        Span span = {.to = {term->extents[e].items, term->extents[e].count}};
        PUSH(ctx, span.from, affine_constant(0));
        text_add(&text, " * %s", spell_int(ctx, int_length(&estimator->emitter, span)));
    }
    return text_string(&text);
}

static bool all_have(const Variants *variants, const CostTerm *term) {
    for (int v = 0; v < variants->count; v++) {
        Cost cost = variants->items[v].cost;
        int t = 0;
        while (t < cost.count && !cost_terms_are_alike(&cost.items[t], term)) t++;
        if (t == cost.count || cost.items[t].weight != term->weight) return false;
    }
    return true;
}

static void add_cost(Text *text, const Variants *variants, int variant) {
    enum { TERMS_PER_STATEMENT = 16 };
    Cost cost = variants->items[variant].cost;
    int written = 0;
    for (int t = 0; t < cost.count; t++) {
        if (all_have(variants, &cost.items[t])) continue;
        if (written % TERMS_PER_STATEMENT == 0)
            text_add(text, "%scosts[%d] %s ", written ? ";\n" : "", variant, written ? "+=" : "=");
        else
            text_add(text, " + ");
        text_add(text, "%s", spell_cost_term(&variants->planner->estimator, &cost.items[t]));
        written++;
    }
    if (written == 0) text_add(text, "costs[%d] = 0", variant);
    text_add(text, ";\n");
}

void add_variant_price(Text *text, const Variants *variants, const char *total, const char *times) {
    const Estimator *estimator = &variants->planner->estimator;
    Cost cost = variants->items[0].cost, fixed = {0};
    for (int t = 0; t < cost.count; t++) {
        if (cost.items[t].extent_count == 0)
            PUSH(text->ctx, fixed, cost.items[t]);
        else
            text_add(text, "%s += %s%s;\n", total, times,
                     spell_cost_term(estimator, &cost.items[t]));
    }
    text_add(text, "%s += %s(f64)%s;\n", total, times,
             string_of_double(text->ctx, estimate_price(estimator, fixed, &(Valuation){0})));
}

void define_variant_choice(IrModule *module, const Variants *variants) {
    Context *ctx = variants->planner->ctx;
    const Kernel *kernel = variants->planner->kernel;
    if (variants->count == 1) return;
    Text text = {.ctx = ctx};
    text_add(
        &text,
        "/// The cheapest plan for these sizes. Costs are nanoseconds, less what all plans share.\n"
        "i64 %s(%s) {\nf64 costs[%d];\n",
        spell_function(ctx, kernel, "choose"),
        spell_declarations(ctx, size_parameters_of(ctx, kernel), NULL), variants->count);
    for (int v = 0; v < variants->count; v++) add_cost(&text, variants, v);
    text_add(&text,
             "i64 best = 0;\nfor (i64 plan = 1; plan < %d; plan++)\n"
             "if (costs[plan] < costs[best]) best = plan;\nreturn best;\n}\n",
             variants->count);
    ir_define(module, text_string(&text));
}

typedef struct {
    Context *ctx;
    IrModule *module;
    const Kernel *kernel;
    int count;
} Definitions;

/* A lone variant's functions need no number and no choice. */
static const char *variant_name(const Definitions *d, const char *stem, int variant) {
    return spell_function(d->ctx, d->kernel,
                          d->count == 1 ? stem : string_format(d->ctx, "%s%d", stem, variant));
}

const char *spell_steps(const Variants *variants, int variant) {
    const Planner *planner = variants->planner;
    return variant_name(&(Definitions){planner->ctx, NULL, planner->kernel, variants->count},
                        "steps", variant);
}

static void define_steps(const Definitions *d, int variant, const Body *body) {
    Context *ctx = d->ctx;
    ir_define(d->module, string_format(ctx, "i32 %s(%s) {\n%sreturn 0;\n}\n",
                                       variant_name(d, "steps", variant),
                                       spell_declarations(ctx, parameters_of(ctx, d->kernel),
                                                          "byte *work, const byte *work_end"),
                                       body->statements));
}

static void define_claiming_run(const Definitions *d, int variant, const Body *body) {
    Context *ctx = d->ctx;
    Parameters sizes = size_parameters_of(ctx, d->kernel), all = parameters_of(ctx, d->kernel);
    const char *steps = variant_name(d, "steps", variant);
    ir_include(d->module, "kernel/workspace.h");
    define_steps(d, variant, body);
    Text text = {.ctx = ctx};
    text_add(&text,
             "i32 %s(%s) {\nWorkspaceClaim memory;\n"
             "if (!claim_workspace(&memory, %s(%s), work)) return KERNEL_NO_MEMORY;\n"
             "i32 status = %s(%s);\nrelease_workspace(&memory);\nreturn status;\n}\n",
             variant_name(d, "run", variant), spell_declarations(ctx, all, "void *work"),
             variant_name(d, "bytes", variant), spell_arguments(ctx, sizes, NULL), steps,
             spell_arguments(ctx, all, "memory.start, memory.end"));
    ir_define(d->module, text_string(&text));
}

static void define_variant(const Definitions *d, int variant, const Body *body) {
    Context *ctx = d->ctx;
    Affine workspace = d->kernel->whole ? body_bytes(ctx, body) : body_workspace(ctx, body);
    ir_define(d->module,
              string_format(ctx, "inline i64 %s(%s) {\n%sreturn %s;\n}\n",
                            variant_name(d, "bytes", variant),
                            spell_declarations(ctx, size_parameters_of(ctx, d->kernel), NULL),
                            body->preamble, spell_int(ctx, workspace)));
    if (d->kernel->whole) {
        define_steps(d, variant, body);
        return;
    }
    if (!int_is(workspace, 0)) {
        define_claiming_run(d, variant, body);
        return;
    }
    ir_define(d->module,
              string_format(ctx, "i32 %s(%s) {\nconst byte *work_end = work;\n%sreturn 0;\n}\n",
                            variant_name(d, "run", variant),
                            spell_declarations(ctx, parameters_of(ctx, d->kernel), "byte *work"),
                            body->statements));
}

static void define_switch(const Definitions *d, const char *result, const char *stem,
                          Parameters parameters, bool has_work) {
    Context *ctx = d->ctx;
    Text text = {.ctx = ctx};
    text_add(&text, "%s %s(%s) {\ni64 plan = %s(%s);\n", result,
             spell_function(ctx, d->kernel, stem),
             spell_declarations(ctx, parameters, has_work ? "void *work" : NULL),
             spell_function(ctx, d->kernel, "choose"),
             spell_arguments(ctx, size_parameters_of(ctx, d->kernel), NULL));
    for (int v = 0; v < d->count; v++) {
        if (v + 1 < d->count) text_add(&text, "if (plan == %d) ", v);
        text_add(&text, "return %s(%s);\n", variant_name(d, stem, v),
                 spell_arguments(ctx, parameters, has_work ? "work" : NULL));
    }
    text_add(&text, "}\n");
    ir_define(d->module, text_string(&text));
}

void define_variants(IrModule *module, const Variants *variants) {
    Context *ctx = variants->planner->ctx;
    const Kernel *kernel = variants->planner->kernel;
    Definitions definitions = {ctx, module, kernel, variants->count};
    for (int v = 0; v < variants->count; v++)
        define_variant(&definitions, v, &variants->items[v].body);
    if (variants->count == 1) return;
    define_switch(&definitions, "i64", "bytes", size_parameters_of(ctx, kernel), false);
    if (!kernel->whole) define_switch(&definitions, "i32", "run", parameters_of(ctx, kernel), true);
}

void define_body(IrModule *module, const Kernel *kernel, const Body *body) {
    define_variant(&(Definitions){ir_context(module), module, kernel, 1}, 0, body);
}
