#include "codegen/lower/signature.h"

#include "symbolic/algorithm/algorithm.h"
#include "symbolic/base/text.h"

const char *spell_user_name(Context *ctx, const char *name) {
    return string_format(ctx, "$%s", name);
}

const char *spell_operand(Context *ctx, const Operand *operand) {
    if (operand->serial == 0) return spell_user_name(ctx, operand->name);
    const Operand *named = operand->window.operand ? operand->window.operand : operand;
    return string_format(ctx, "%s_$at%d", named->name, operand->serial);
}

const char *spell_leading_dimension(Context *ctx, const Operand *operand) {
    return string_format(ctx, "ld%s", spell_operand(ctx, operand));
}

const char *spell_stride(Context *ctx, const Operand *stack) {
    return string_format(ctx, "stride%s", spell_operand(ctx, stack));
}

const char *spell_function(Context *ctx, const Kernel *kernel, const char *suffix) {
    if (kernel->whole)
        return string_format(ctx, "%s_$part%d_%s", kernel->name, kernel->run_number, suffix);
    return string_format(ctx, "%s_$%s", kernel->name, suffix);
}

Parameters size_parameters_of(Context *ctx, const Kernel *kernel) {
    Parameters parameters = {0};
    kernel = run_with_all_sizes(ctx, kernel);
    for (int s = 0; s < kernel->sizes.count; s++)
        PUSH(ctx, parameters,
             (Parameter){PARAMETER_SIZE, s, "i64 ",
                         spell_user_name(ctx, kernel->sizes.items[s]->name)});
    return parameters;
}

Parameters parameters_of(Context *ctx, const Kernel *kernel) {
    Parameters parameters = size_parameters_of(ctx, kernel);
    for (int s = 0; s < kernel->scalars.count; s++)
        PUSH(ctx, parameters,
             (Parameter){PARAMETER_SCALAR, s, "real ",
                         spell_user_name(ctx, kernel->scalars.items[s]->name)});
    for (int o = 0; o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        const char *type = operand->access == ACCESS_IN ? "const real *" : "real *";
        PUSH(ctx, parameters, (Parameter){PARAMETER_OPERAND, o, type, spell_operand(ctx, operand)});
        if (!operand->is_column)
            PUSH(ctx, parameters,
                 (Parameter){PARAMETER_LEADING_DIMENSION, o, "i64 ",
                             spell_leading_dimension(ctx, operand)});
        if (operand->is_stack)
            PUSH(ctx, parameters,
                 (Parameter){PARAMETER_STRIDE, o, "i64 ", spell_stride(ctx, operand)});
    }
    return parameters;
}

static const char *spell_list(Context *ctx, Parameters parameters, bool typed, const char *last) {
    Text text = {.ctx = ctx};
    for (int p = 0; p < parameters.count; p++)
        text_add(&text, "%s%s%s", p > 0 ? ", " : "", typed ? parameters.items[p].type : "",
                 parameters.items[p].name);
    if (last) text_add(&text, "%s%s", parameters.count > 0 ? ", " : "", last);
    return text_string(&text);
}

const char *spell_declarations(Context *ctx, Parameters parameters, const char *last) {
    return spell_list(ctx, parameters, true, last);
}

const char *spell_arguments(Context *ctx, Parameters parameters, const char *last) {
    return spell_list(ctx, parameters, false, last);
}
