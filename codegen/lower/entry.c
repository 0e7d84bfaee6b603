#include "codegen/lower/entry.h"

#include "codegen/lower/checks.h"

typedef struct {
    Context *ctx;
    IrModule *module;
    const CodegenOptions *options;
    const Kernel *kernel;
    Parameters sizes, parameters;
} Front;

static const char *name_of(const Front *front, const char *suffix) {
    return spell_function(front->ctx, front->kernel, suffix);
}

static bool checks_sizes(const Front *front) {
    return front->sizes.count > 0 && !front->options->unchecked;
}

/* Statements that return what the function of the widest target that the CPU runs does. */
static const char *dispatch(const Front *front, const char *suffix, const char *arguments) {
    Text text = {.ctx = front->ctx};
    TargetKind last = narrowest_target(front->options)->kind;
    for (TargetKind kind = widest_target(front->options)->kind; kind <= last; kind++) {
        const char *target = target_of(kind)->name;
        if (kind < last) text_add(&text, "if (cpu_has_%s()) ", target);
        text_add(&text, "return %s::%s(%s);\n", target, name_of(front, suffix), arguments);
    }
    return text_string(&text);
}

static void define_size_functions(const Front *front, const Procedure *procedure) {
    Context *ctx = front->ctx;
    const char *declarations = spell_declarations(ctx, front->sizes, NULL);
    const char *arguments = spell_arguments(ctx, front->sizes, NULL);
    const char *check = name_of(front, "check_sizes");
    Text text = {.ctx = ctx};
    text_add(&text, "inline i32 %s(%s) {\n%sreturn 0;\n}\n", check, declarations,
             check_sizes(ctx, procedure));
    text_add(&text, "export usize %s(%s) {\n", name_of(front, "workspace"), declarations);
    if (checks_sizes(front)) text_add(&text, "if (%s(%s) != 0) return 0;\n", check, arguments);
    text_add(&text, "%s}\n", dispatch(front, "bytes", arguments));
    ir_define(front->module, text_string(&text));
}

/* The full check is a function apart, so that the usual call needs no frame before its work. */
static void define_entry(const Front *front) {
    Context *ctx = front->ctx;
    const char *declarations = spell_declarations(ctx, front->parameters, "void *work");
    const char *arguments = spell_arguments(ctx, front->parameters, "work");
    const char *run = dispatch(front, "run", arguments), *careful = name_of(front, "check_and_run");
    const char *usual = NULL, *full = replace_null_operands(ctx, front->kernel);
    if (!front->options->unchecked) {
        Layout layout = front->options->layout;
        usual = operands_are_usual(ctx, front->kernel, layout);
        full =
            string_format(ctx, "%s%s", check_operands(front->module, front->kernel, layout), full);
    }
    Text text = {.ctx = ctx};
    if (usual) text_add(&text, "noinline i32 %s(%s) {\n%s%s}\n", careful, declarations, full, run);
    text_add(&text, "export i32 $%s(%s) {\n", front->kernel->name, declarations);
    if (checks_sizes(front))
        text_add(&text, "i32 fault = %s(%s);\nif (fault != 0) return fault;\n",
                 name_of(front, "check_sizes"), spell_arguments(ctx, front->sizes, NULL));
    if (usual)
        text_add(&text, "bool usual = %s;\nif (!usual) return %s(%s);\n", usual, careful,
                 arguments);
    text_add(&text, "%s%s}\n", usual ? "" : full, run);
    ir_define(front->module, text_string(&text));
}

static const char *unpacked(const Front *front, Parameters parameters, const char *last) {
    static const char *const ARRAYS[] = {[PARAMETER_SIZE] = "sizes",
                                         [PARAMETER_SCALAR] = "(real)scalars",
                                         [PARAMETER_OPERAND] = "operands",
                                         [PARAMETER_LEADING_DIMENSION] = "strides",
                                         [PARAMETER_STRIDE] = "strides"};
    Context *ctx = front->ctx;
    int next_stride = front->kernel->operands.count;
    Parameters elements = {0};
    for (int p = 0; p < parameters.count; p++) {
        Parameter element = parameters.items[p];
        if (element.kind == PARAMETER_STRIDE) element.position = next_stride++;
        element.name = string_format(ctx, "%s[%d]", ARRAYS[element.kind], element.position);
        PUSH(ctx, elements, element);
    }
    return spell_arguments(ctx, elements, last);
}

static void define_calls(const Front *front) {
    Context *ctx = front->ctx;
    Text text = {.ctx = ctx};
    text_add(&text,
             "export i32 %s(const i64 *sizes, const f64 *scalars, void **operands, "
             "const i64 *strides, void *work) {\nreturn $%s(%s);\n}\n",
             name_of(front, "call"), front->kernel->name,
             unpacked(front, front->parameters, "work"));
    text_add(&text, "export usize %s(const i64 *sizes) {\nreturn %s(%s);\n}\n",
             name_of(front, "workspace_call"), name_of(front, "workspace"),
             unpacked(front, front->sizes, NULL));
    ir_define(front->module, text_string(&text));
}

void define_exports(IrModule *module, const Procedure *procedure, const CodegenOptions *options) {
    Context *ctx = ir_context(module);
    const Kernel *kernel = procedure->algorithm->kernel;
    Front front = {
        ctx, module, options, kernel, size_parameters_of(ctx, kernel), parameters_of(ctx, kernel)};
    define_size_functions(&front, procedure);
    define_entry(&front);
    if (options->host_only) define_calls(&front);
}
