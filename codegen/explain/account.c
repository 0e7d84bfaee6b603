#include "codegen/explain/account.h"

#include "codegen/explain/dense.h"

#include <math.h>
#include <string.h>

Figure figure_of_bytes(Affine bytes) {
    return (Figure){affine_is_constant(bytes) ? (double)bytes.constant : -1};
}

Cost arithmetic_of(Context *ctx, Cost cost) {
    Cost arithmetic = {0};
    for (int t = 0; t < cost.count; t++)
        if (cost.items[t].is_arithmetic) PUSH(ctx, arithmetic, cost.items[t]);
    return arithmetic;
}

static Figure figure_of_arithmetic(Context *ctx, Cost cost) {
    Cost arithmetic = arithmetic_of(ctx, cost);
    bool is_constant = true;
    for (int t = 0; t < arithmetic.count; t++) is_constant &= arithmetic.items[t].extent_count == 0;
    if (is_constant) return (Figure){round(cost_evaluate(ctx, arithmetic, &(Valuation){0}))};
    return (Figure){-1, cost_string(ctx, arithmetic)};
}

static const char *product_bound(Context *ctx, const CodegenOptions *options, double growth) {
    if (growth <= 1) return "entry by entry, k u |A| |B| for each product A B of inner size k";
    if (!options->unguarded)
        return string_format(ctx,
                             "entry by entry, about max(k u, %s) |A| |B| for each product A B "
                             "of inner size k, as the guard estimates a scheme's error",
                             options->type == REAL_F64 ? "1e-12" : "5.4e-4");
    return string_format(ctx,
                         "in norm, of the order of %.0f k u max|A| max|B| for each product A B "
                         "with leaves of inner size k, as the guard is off",
                         growth);
}

static bool has_step(const Schedule *schedule, StepKind kind) {
    for (int s = 0; s < schedule->steps.count; s++)
        if (schedule->steps.items[s].kind == kind) return true;
    return false;
}

/* Of the steps: what they make of the formula depends on its rewrites and on its input. */
const char *error_bound(Context *ctx, const CodegenOptions *options, const PlanAccount *account) {
    Text text = {.ctx = ctx};
    text_add(&text, "%s, with u = %s", product_bound(ctx, options, account->growth),
             options->type == REAL_F64 ? "1.1e-16" : "6.0e-8");
    if (account->solves)
        text_add(&text,
                 "; the error of a solve or a factorisation grows with its condition number");
    if (account->rewrites.count > 0)
        text_add(&text, "; this holds for the steps, not for the formula as it is written");
    return text_string(&text);
}

void add_phrase(Context *ctx, Phrases *phrases, const char *phrase) {
    for (int p = 0; p < phrases->count; p++)
        if (strcmp(phrases->items[p], phrase) == 0) return;
    PUSH(ctx, *phrases, phrase);
}

static void add_reasons(const Planner *planner, Choice choice, PlanAccount *account) {
    Context *ctx = planner->ctx;
    Liberties liberties = forms_liberties(planner->forms);
    for (int l = 0; l < liberties.count; l++)
        add_phrase(ctx, &account->rewrites, liberties.items[l]);
    for (int o = planner->order.count - 1; o >= 0; o--) {
        const Plan *plan = choice.plans[planner->order.items[o]->serial];
        if (plan) add_phrase(ctx, &account->reasons, plan->strategy);
        if (plan && plan->is_rewrite)
            add_phrase(ctx, &account->rewrites,
                       plan->kind == PLAN_SUM ? plan->strategy : "products reordered");
    }
}

static PlanAccount account_of_plan(const Planner *planner, const Variant *variant,
                                   const CodegenOptions *options) {
    const Body *body = &variant->body;
    Context *ctx = planner->ctx;
    PlanAccount account = {.workspace = figure_of_bytes(body_workspace(ctx, body)),
                           .temporaries = figure_of_bytes(body->temporary_bytes),
                           .cap = figure_of_bytes(body->cap),
                           .growth = 1};
    for (int s = 0; s < variant->schedule.steps.count; s++) {
        const Step *step = &variant->schedule.steps.items[s];
        Report report = body->reports[s];
        if (step->kind == STEP_NUMBER) continue;
        PUSH(ctx, account.steps,
             (StepAccount){step_string(ctx, step), report.description, round(report.flops)});
        bool is_known = account.flops.value >= 0 && report.flops >= 0;
        account.flops.value = is_known ? account.flops.value + round(report.flops) : -1;
        account.growth = fmax(account.growth, report.growth);
    }
    if (account.flops.value < 0) account.flops = figure_of_arithmetic(ctx, variant->cost);
    add_reasons(planner, variant->choice, &account);
    account.solves =
        has_step(&variant->schedule, STEP_SOLVE) || has_step(&variant->schedule, STEP_FACTOR);
    account.error_bound = error_bound(ctx, options, &account);
    return account;
}

Account account_heading(const Kernel *kernel, const CodegenOptions *options) {
    static const char *const REWRITES[] = {
        [REWRITE_SAFE] = "safe", [REWRITE_NONE] = "none", [REWRITE_ANY] = "any"};
    return (Account){kernel, options->type == REAL_F64 ? "f64" : "f32",
                     options->layout == LAYOUT_ROW ? "row" : "col", REWRITES[options->rewrite],
                     widest_target(options)->name};
}

Account account_of_variants(const Variants *variants, const CodegenOptions *options) {
    Context *ctx = variants->planner->ctx;
    Account account = account_heading(variants->planner->kernel, options);
    account.plans_compared = variants->planner->plan_count;
    account.dense_flops = figure_of_arithmetic(ctx, dense_cost(ctx, account.kernel));
    for (int v = 0; v < variants->count; v++)
        PUSH(ctx, account.plans, account_of_plan(variants->planner, &variants->items[v], options));
    return account;
}
