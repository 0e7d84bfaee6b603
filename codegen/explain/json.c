/* An account as JSON. Jansson passes a failed allocation on as NULL, so each value is checked once,
 * where it is stored. */
#include "codegen/explain/account.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static void release_json(void *json) {
    json_decref(json);
}

static json_t *owned(Context *ctx, json_t *json) {
    return context_own(ctx, json, release_json);
}

static void append(Context *ctx, json_t *array, json_t *item) {
    if (json_array_append_new(array, item)) fail(ctx, FAILURE_MEMORY, "out of memory");
}

/* Null for what is not known. */
static json_t *amount(Context *ctx, double value) {
    if (value < 0) return json_null();
    return owned(ctx, value < 0x1p62 ? json_integer((json_int_t)value) : json_real(value));
}

static json_t *step_json(Context *ctx, StepAccount step) {
    /* A scheme may be named by a path, which need not be UTF-8. */
    const char *leaf = source_decode(ctx, "", (Bytes){step.leaf, strlen(step.leaf)})->text;
    return json_pack("{ss ss sO}", "operation", step.operation, "leaf", leaf, "flops",
                     amount(ctx, step.flops));
}

static json_t *plan_json(Context *ctx, const PlanAccount *plan) {
    json_t *steps = owned(ctx, json_array()), *reasons = owned(ctx, json_array());
    for (int s = 0; s < plan->steps.count; s++)
        append(ctx, steps, step_json(ctx, plan->steps.items[s]));
    for (int r = 0; r < plan->reasons.count; r++)
        append(ctx, reasons, json_string(plan->reasons.items[r]));
    return json_pack("{sO sO ss? sO sO sf ss sO}", "steps", steps, "flops",
                     amount(ctx, plan->flops.value), "flops_formula", plan->flops.formula,
                     "workspace", amount(ctx, plan->workspace.value), "temporaries",
                     amount(ctx, plan->temporaries.value), "growth", plan->growth, "error_bound",
                     plan->error_bound, "strategies", reasons);
}

static json_t *sizes_json(Context *ctx, const Kernel *kernel) {
    json_t *sizes = owned(ctx, json_object());
    int failed = 0;
    for (int b = 0; b < kernel->bound.count; b++)
        failed |= json_object_set_new(sizes, kernel->bound.items[b].name,
                                      json_integer(kernel->bound.items[b].value));
    for (int s = 0; s < kernel->sizes.count; s++)
        failed |= json_object_set_new(sizes, kernel->sizes.items[s]->name, json_null());
    if (failed) fail(ctx, FAILURE_MEMORY, "out of memory");
    return sizes;
}

const char *account_json(Context *ctx, const Account *account) {
    json_t *plans = owned(ctx, json_array()), *sizes = sizes_json(ctx, account->kernel);
    for (int p = 0; p < account->plans.count; p++)
        append(ctx, plans, plan_json(ctx, &account->plans.items[p]));
    json_t *json = owned(
        ctx, json_pack("{ss sO ss ss ss sO ss? sO}", "kernel", account->kernel->name, "sizes",
                       sizes, "type", account->type, "layout", account->layout, "target",
                       account->target, "dense_flops", amount(ctx, account->dense_flops.value),
                       "dense_flops_formula", account->dense_flops.formula, "plans", plans));
    return context_own(ctx, json_dumps(json, JSON_INDENT(2) | JSON_REAL_PRECISION(15)), free);
}
