/* Lowers the kernel as compiling does, and keeps what the steps report instead of their code. */
#include "codegen/explain/account.h"

#include "codegen/explain/dense.h"
#include "codegen/lower/variants.h"

#include <math.h>

static Figure figure_of_bytes(IrInt bytes) {
    return (Figure){bytes.known ? (double)bytes.value : -1};
}

static Figure figure_of_arithmetic(Context *ctx, Cost cost) {
    Cost arithmetic = {0};
    bool is_constant = true;
    for (int t = 0; t < cost.count; t++) {
        if (!cost.items[t].is_arithmetic) continue;
        PUSH(ctx, arithmetic, cost.items[t]);
        is_constant = is_constant && cost.items[t].extent_count == 0;
    }
    if (is_constant) return (Figure){round(cost_evaluate(ctx, arithmetic, &(Valuation){0}))};
    return (Figure){-1, cost_string(ctx, arithmetic)};
}

static const char *error_bound(Context *ctx, const CodegenOptions *options, double growth) {
    const char *unit = options->type == REAL_F64 ? "1.1e-16" : "6.0e-8";
    if (growth <= 1)
        return string_format(
            ctx, "entry by entry, k u |A| |B| for each product A B of inner size k, with u = %s",
            unit);
    return string_format(
        ctx,
        "in norm, of the order of %.0f k u max|A| max|B| for each product A B with leaves of inner "
        "size k, with u = %s; %s",
        growth, unit,
        options->unguarded ? "the guard is off"
                           : "the guard gives badly scaled input the classical product");
}

static void add_reasons(const Planner *planner, Choice choice, PlanAccount *account) {
    for (int o = planner->order.count - 1; o >= 0; o--) {
        const Plan *plan = choice.plans[planner->order.items[o]->serial];
        int r = 0;
        while (plan && r < account->reasons.count && account->reasons.items[r] != plan->strategy)
            r++;
        if (plan && r == account->reasons.count)
            PUSH(planner->ctx, account->reasons, plan->strategy);
    }
}

static PlanAccount account_of_plan(const Planner *planner, const Variant *variant, const Body *body,
                                   const CodegenOptions *options) {
    Context *ctx = planner->ctx;
    PlanAccount account = {.workspace = figure_of_bytes(body_workspace(ctx, body)),
                           .temporaries = figure_of_bytes(body->temporary_bytes),
                           .cap = figure_of_bytes(body->cap),
                           .growth = 1};
    for (int s = 0; s < variant->schedule.steps.count; s++) {
        const Step *step = &variant->schedule.steps.items[s];
        LeafReport report = body->reports[s];
        if (step->kind == STEP_NUMBER) continue;
        PUSH(ctx, account.steps,
             (StepAccount){step_string(ctx, step), report.description, round(report.flops)});
        bool is_known = account.flops.value >= 0 && report.flops >= 0;
        account.flops.value = is_known ? account.flops.value + round(report.flops) : -1;
        account.growth = fmax(account.growth, report.growth);
    }
    if (account.flops.value < 0) account.flops = figure_of_arithmetic(ctx, variant->cost);
    account.error_bound = error_bound(ctx, options, account.growth);
    add_reasons(planner, variant->choice, &account);
    return account;
}

Account account_of(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    const Target *target = widest_target(options);
    Variants variants = variants_of(ctx, kernel, options->layout);
    Account account = {kernel,
                       options->type == REAL_F64 ? "f64" : "f32",
                       options->layout == LAYOUT_ROW ? "row" : "col",
                       target->name,
                       variants.planner->plan_count,
                       figure_of_arithmetic(ctx, dense_cost(ctx, kernel))};
    IrModule *module = ir_module_new(ctx, options->type);
    ir_select_target(module, target);
    for (const Variant *variant = variants.items; variant < variants.items + variants.count;
         variant++) {
        Body body = lower_schedule(module, kernel, &variant->schedule, options, target);
        PUSH(ctx, account.plans, account_of_plan(variants.planner, variant, &body, options));
    }
    return account;
}

const char *explain_kernel(Context *ctx, const Kernel *kernel, const CodegenOptions *options,
                           bool as_json) {
    Account account = account_of(ctx, kernel, options);
    return as_json ? account_json(ctx, &account) : account_text(ctx, &account);
}
