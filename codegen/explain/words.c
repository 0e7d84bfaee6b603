/* An account as text. */
#include "codegen/explain/account.h"

#include <math.h>

/* Written without printf's fractions, which would follow the caller's locale. */
static const char *tenths_string(Context *ctx, double value) {
    double tenths = round(value * 10);
    return string_format(ctx, "%.0f.%.0f", floor(tenths / 10), fmod(tenths, 10));
}

static const char *amount_string(Context *ctx, double value, const char *unit) {
    static const char PREFIXES[] = "kMGTPE";
    int prefix = -1;
    for (; value >= 1000 && PREFIXES[prefix + 1]; prefix++) value /= 1000;
    if (prefix < 0) return string_format(ctx, "%.0f %s", value, unit);
    return string_format(ctx, "%s %c%s", tenths_string(ctx, value), PREFIXES[prefix], unit);
}

static const char *figure_string(Context *ctx, Figure figure, const char *unit) {
    if (figure.value >= 0) return amount_string(ctx, figure.value, unit);
    return figure.formula ? figure.formula : "depends on the sizes";
}

static void add_heading(Text *text, const Account *account) {
    const Kernel *kernel = account->kernel;
    text_add(text, "kernel %s: %s, %s-major, %s", kernel->name, account->type, account->layout,
             account->target);
    for (int b = 0; b < kernel->bound.count; b++)
        text_add(text, "%s %s = %lld", b == 0 ? ";" : ",", kernel->bound.items[b].name,
                 (long long)kernel->bound.items[b].value);
    for (int s = 0; s < kernel->sizes.count; s++)
        text_add(text, "%s %s", s == 0 ? "; unbound:" : ",", kernel->sizes.items[s]->name);
    text_add(text, "\n");
    if (account->plans.count > 1)
        text_add(text, "Each call takes the cheapest of %d plans.\n", account->plans.count);
}

static void add_steps(Text *text, const PlanAccount *plan) {
    if (plan->steps.count == 0) text_add(text, "  nothing to do\n");
    for (int s = 0, number = 0; s < plan->steps.count; s++) {
        StepAccount step = plan->steps.items[s];
        int indent = 4 * step.depth;
        if (step.is_heading)
            text_add(text, "%*s  %s  # %s", indent, "", step.operation, step.leaf);
        else
            text_add(text, "%*s%3d. %s\n%*s       %s", indent, "", ++number, step.operation, indent,
                     "", step.leaf);
        if (step.flops > 0) text_add(text, "; %s", amount_string(text->ctx, step.flops, "flop"));
        text_add(text, "\n");
    }
}

static void add_phrases(Text *text, Phrases phrases) {
    for (int p = 0; p < phrases.count; p++)
        text_add(text, "%s %s", p == 0 ? ":" : ";", phrases.items[p]);
}

static void add_figures(Text *text, const Account *account, const PlanAccount *plan) {
    Context *ctx = text->ctx;
    text_add(text, "  flops      %s\n  dense      %s", figure_string(ctx, plan->flops, "flop"),
             figure_string(ctx, account->dense_flops, "flop"));
    if (plan->flops.value > 0 && account->dense_flops.value > 0)
        text_add(text, ", %s times as many",
                 tenths_string(ctx, account->dense_flops.value / plan->flops.value));
    text_add(text, "\n  workspace  %s", figure_string(ctx, plan->workspace, "B"));
    if (plan->temporaries.value > 0)
        text_add(text, ", of which %s for intermediate results",
                 figure_string(ctx, plan->temporaries, "B"));
    if (plan->cap.value >= 0)
        text_add(text, "; the solvers may take %s", figure_string(ctx, plan->cap, "B"));
    text_add(text, "\n  rewrites   --rewrite %s%s", account->rewrite,
             plan->rewrites.count > 0 ? "" : ": none used");
    add_phrases(text, plan->rewrites);
    text_add(text, "\n  error      %s\n  why        the cheapest from %d partial plans",
             plan->error_bound, account->plans_compared);
    add_phrases(text, plan->reasons);
    text_add(text, "\n");
}

const char *account_text(Context *ctx, const Account *account) {
    Text text = {.ctx = ctx};
    add_heading(&text, account);
    for (int p = 0; p < account->plans.count; p++) {
        text_add(&text, "\n");
        if (account->plans.count > 1) text_add(&text, "plan %d\n", p);
        add_steps(&text, &account->plans.items[p]);
        text_add(&text, "\n");
        add_figures(&text, account, &account->plans.items[p]);
    }
    return text_string(&text);
}
