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

static Procedure procedure_of(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    const Algorithm *algorithm = algorithm_of(ctx, kernel);
    Procedure procedure = {algorithm, NEW_ARRAY(ctx, Variants, algorithm->runs.count)};
    for (int r = 0; r < algorithm->runs.count; r++)
        procedure.runs[r] = variants_of(ctx, algorithm->runs.items[r], options);
    return procedure;
}

/* Gives each variant of each run its body for the target, whose scope it leaves selected. */
static void lower_runs(IrModule *module, const Procedure *procedure, const CodegenOptions *options,
                       const Target *target) {
    ir_select_target(module, target);
    for (int r = 0; r < procedure->algorithm->runs.count; r++) {
        const Variants *run = &procedure->runs[r];
        for (Variant *v = run->items; v < run->items + run->count; v++)
            v->body = lower_schedule(module, run->planner->kernel, &v->schedule, options, target);
    }
}

static void define_choices(IrModule *module, const Procedure *procedure) {
    ir_include(module, "kernel/checks.h");
    for (int r = 0; r < procedure->algorithm->runs.count; r++)
        define_variant_choice(module, &procedure->runs[r]);
}

/* Returns the body that joins the runs, if there are statements. */
static Body define_procedure(IrModule *module, const Procedure *procedure,
                             const CodegenOptions *options, const Target *target) {
    const Algorithm *algorithm = procedure->algorithm;
    for (int r = 0; r < algorithm->runs.count; r++) define_variants(module, &procedure->runs[r]);
    if (!algorithm->kernel->has_statements) return (Body){0};
    Body body = lower_stages(module, procedure, options, target);
    define_body(module, algorithm->kernel, &body);
    return body;
}

static void compile_kernel(IrModule *module, const Kernel *kernel, const CodegenOptions *options) {
    Procedure procedure = procedure_of(ir_context(module), kernel, options);
    define_choices(module, &procedure);
    for (TargetKind t = widest_target(options)->kind; t <= narrowest_target(options)->kind; t++) {
        lower_runs(module, &procedure, options, target_of(t));
        define_procedure(module, &procedure, options, target_of(t));
    }
    ir_select_target(module, NULL);
    define_exports(module, &procedure, options);
}

IrModule *compile_kernels(Context *ctx, const Kernels *kernels, const CodegenOptions *options) {
    IrModule *module = ir_module_new(ctx, options->type);
    for (int k = 0; k < kernels->count; k++) compile_kernel(module, kernels->items[k], options);
    return module;
}

/* Lowers the kernel as compiling does, and keeps what the steps report instead of their code. */
Account account_of(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    Procedure procedure = procedure_of(ctx, kernel, options);
    IrModule *module = ir_module_new(ctx, options->type);
    define_choices(module, &procedure);
    lower_runs(module, &procedure, options, widest_target(options));
    if (!kernel->has_statements) return account_of_variants(procedure.runs, options);
    Body body = define_procedure(module, &procedure, options, widest_target(options));
    return account_of_stages(ctx, &procedure, &body, options);
}

const char *explain_kernel(Context *ctx, const Kernel *kernel, const CodegenOptions *options,
                           bool as_json) {
    Account account = account_of(ctx, kernel, options);
    return as_json ? account_json(ctx, &account) : account_text(ctx, &account);
}
