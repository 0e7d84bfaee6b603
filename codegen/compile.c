/* The passes, in order. */
#include "codegen/compile.h"

#include "codegen/lower/entry.h"
#include "codegen/passes.h"

Variants variants_of(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    Planner *planner = planner_explore(ctx, kernel, options);
    Choices choices = choose_variants(planner);
    Variants variants = {planner, NEW_ARRAY(ctx, Variant, choices.count), choices.count};
    for (int v = 0; v < choices.count; v++) {
        Choice choice = choices.items[v];
        variants.items[v] = (Variant){choice, schedule_choice(planner, choice, options->layout),
                                      choice_cost(planner, choice)};
    }
    return variants;
}

/* Gives each variant its body for the target, whose scope it leaves selected. */
static void lower_variants(IrModule *module, Variants *variants, const CodegenOptions *options,
                           const Target *target) {
    ir_select_target(module, target);
    for (Variant *v = variants->items; v < variants->items + variants->count; v++)
        v->body = lower_schedule(module, variants->planner->kernel, &v->schedule, options, target);
}

IrModule *compile_kernels(Context *ctx, const Kernels *kernels, const CodegenOptions *options) {
    IrModule *module = ir_module_new(ctx, options->type);
    ir_include(module, "kernel/checks.h");
    for (int k = 0; k < kernels->count; k++) {
        Variants variants = variants_of(ctx, kernels->items[k], options);
        define_variant_choice(module, &variants);
        for (TargetKind t = widest_target(options)->kind; t <= narrowest_target(options)->kind;
             t++) {
            lower_variants(module, &variants, options, target_of(t));
            define_variants(module, &variants);
        }
        ir_select_target(module, NULL);
        define_exports(module, &variants, options);
    }
    return module;
}

/* Lowers the kernel as compiling does, and keeps what the steps report instead of their code. */
Account account_of(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    Variants variants = variants_of(ctx, kernel, options);
    lower_variants(ir_module_new(ctx, options->type), &variants, options, widest_target(options));
    return account_of_variants(&variants, options);
}

const char *explain_kernel(Context *ctx, const Kernel *kernel, const CodegenOptions *options,
                           bool as_json) {
    Account account = account_of(ctx, kernel, options);
    return as_json ? account_json(ctx, &account) : account_text(ctx, &account);
}
