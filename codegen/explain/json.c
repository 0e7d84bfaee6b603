/* An account as JSON. Jansson passes a failed allocation on as NULL, so each value is checked once,
 * where it is stored. */
#include "symbolic/base/json.h"
#include "codegen/explain/account.h"

/* Null for what is not known. */
static json_t *amount(Context *ctx, double value) {
    if (value < 0) return json_null();
    return json_owned(ctx, value < 0x1p62 ? json_integer((json_int_t)value) : json_real(value));
}

static json_t *step_json(Context *ctx, StepAccount step) {
    /* A scheme may be named by a path, which need not be UTF-8. */
    json_t *leaf = json_owned(ctx, json_text(ctx, step.leaf));
    return json_pack("{ss sO sO si}", "operation", step.operation, "leaf", leaf, "flops",
                     amount(ctx, step.flops), "depth", step.depth);
}

static json_t *phrases_json(Context *ctx, Phrases phrases) {
    json_t *json = json_owned(ctx, json_array());
    for (int p = 0; p < phrases.count; p++)
        json_append(ctx, json, json_owned(ctx, json_string(phrases.items[p])));
    return json;
}

static json_t *plan_json(Context *ctx, const PlanAccount *plan) {
    json_t *steps = json_owned(ctx, json_array());
    for (int s = 0; s < plan->steps.count; s++)
        json_append(ctx, steps, json_owned(ctx, step_json(ctx, plan->steps.items[s])));
    return json_pack("{sO sO ss? sO sO sf ss sO sO}", "steps", steps, "flops",
                     amount(ctx, plan->flops.value), "flops_formula", plan->flops.formula,
                     "workspace", amount(ctx, plan->workspace.value), "temporaries",
                     amount(ctx, plan->temporaries.value), "growth", plan->growth, "error_bound",
                     plan->error_bound, "strategies", phrases_json(ctx, plan->reasons), "rewrites",
                     phrases_json(ctx, plan->rewrites));
}

static json_t *sizes_json(Context *ctx, const Kernel *kernel) {
    json_t *sizes = json_owned(ctx, json_object());
    for (int b = 0; b < kernel->bound.count; b++)
        json_put(ctx, sizes, kernel->bound.items[b].name,
                 json_integer(kernel->bound.items[b].value));
    for (int s = 0; s < kernel->sizes.count; s++)
        json_put(ctx, sizes, kernel->sizes.items[s]->name, json_null());
    return sizes;
}

const char *account_json(Context *ctx, const Account *account) {
    json_t *plans = json_owned(ctx, json_array()), *sizes = sizes_json(ctx, account->kernel);
    for (int p = 0; p < account->plans.count; p++)
        json_append(ctx, plans, json_owned(ctx, plan_json(ctx, &account->plans.items[p])));
    json_t *json = json_owned(
        ctx,
        json_pack("{ss sO ss ss ss ss sO ss? sO}", "kernel", account->kernel->name, "sizes", sizes,
                  "type", account->type, "layout", account->layout, "rewrite", account->rewrite,
                  "target", account->target, "dense_flops", amount(ctx, account->dense_flops.value),
                  "dense_flops_formula", account->dense_flops.formula, "plans", plans));
    return json_report(ctx, json);
}
