#include "codegen/lower/spell.h"

#include "symbolic/base/text.h"

#include <math.h>

/* With variables up to MAX_EXTENT, an expression and the sum of a few such stay within 64 bits. */
static void check_magnitude(Context *ctx, Affine a) {
    double most = fabs((double)a.constant);
    for (int t = 0; t < a.count; t++) most += fabs((double)a.terms[t].coefficient) * MAX_EXTENT;
    if (most > 0x1p60)
        fail(ctx, FAILURE_LIMIT, "'%s' could overflow 64 bits in the generated code",
             affine_string(ctx, a));
}

static void add_term(Text *text, int64_t coefficient, const char *name) {
    long long magnitude = coefficient < 0 ? -coefficient : coefficient;
    if (text->length > 0)
        text_add(text, coefficient < 0 ? " - " : " + ");
    else if (coefficient < 0)
        text_add(text, "-");
    if (!name)
        text_add(text, "%lld", magnitude);
    else if (magnitude == 1)
        text_add(text, "%s", name);
    else
        text_add(text, "%lld * %s", magnitude, name);
}

IrInt spell_affine(Context *ctx, Affine a) {
    check_magnitude(ctx, a);
    if (affine_is_constant(a)) return ir_int(ctx, a.constant);
    Text text = {.ctx = ctx};
    for (int sign = 1; sign >= -1; sign -= 2) {
        for (int t = 0; t < a.count; t++) {
            const AffineTerm *term = &a.terms[t];
            const Variable *variable = term->variable;
            if (term->coefficient * sign > 0)
                add_term(&text, term->coefficient,
                         variable->is_size ? spell_user_name(ctx, variable->name) : variable->name);
        }
        if (a.constant * sign > 0) add_term(&text, a.constant, NULL);
    }
    return ir_int_of(ctx, text_string(&text));
}

/* Compares the positive terms with the negative ones, so that it reads "q <= n". */
static const char *spell_comparison(Context *ctx, Affine value, const char *relation) {
    Affine positive = affine_constant(value.constant > 0 ? value.constant : 0);
    for (int t = 0; t < value.count; t++)
        if (value.terms[t].coefficient > 0)
            positive = affine_add(ctx, positive, (Affine){&value.terms[t], 1});
    return string_format(ctx, "(%s %s %s)",
                         spell_affine(ctx, affine_subtract(ctx, positive, value)).text, relation,
                         spell_affine(ctx, positive).text);
}

const char *spell_condition(Context *ctx, const Condition *condition) {
    Affine value = condition->value;
    if (condition->kind == CONDITION_ZERO) return spell_comparison(ctx, value, "==");
    if (condition->kind == CONDITION_NONNEGATIVE)
        return value.constant == -1 ? spell_comparison(ctx, affine_offset(ctx, value, 1), "<")
                                    : spell_comparison(ctx, value, "<=");
    const char *left = spell_condition(ctx, condition->left);
    if (condition->kind == CONDITION_NOT) return string_format(ctx, "(!%s)", left);
    return string_format(ctx, "(%s %s %s)", left, condition->kind == CONDITION_AND ? "&&" : "||",
                         spell_condition(ctx, condition->right));
}

static IrInt spell_extreme(Context *ctx, Cuts cuts, IrInt (*pick)(Context *, IrInt, IrInt)) {
    IrInt extreme = {0};
    for (int c = 0; c < cuts.count; c++) {
        IrInt cut = spell_affine(ctx, cuts.items[c]);
        extreme = c == 0 ? cut : pick(ctx, extreme, cut);
    }
    return extreme;
}

IrInt spell_largest(Context *ctx, Cuts cuts) {
    return spell_extreme(ctx, cuts, ir_int_max);
}

IrInt spell_smallest(Context *ctx, Cuts cuts) {
    return spell_extreme(ctx, cuts, ir_int_min);
}

IrInt spell_length(Context *ctx, const Facts *facts, Span span) {
    Cuts lengths = {0};
    bool may_cross = false;
    for (int f = 0; f < span.from.count; f++) {
        for (int t = 0; t < span.to.count; t++) {
            cuts_add_distinct(ctx, &lengths,
                              affine_subtract(ctx, span.to.items[t], span.from.items[f]));
            may_cross =
                may_cross || !facts_at_most(ctx, facts, span.from.items[f], span.to.items[t]);
        }
    }
    IrInt length = spell_smallest(ctx, lengths);
    return may_cross ? ir_int_max(ctx, length, ir_int(ctx, 0)) : length;
}

const char *spell_rational(Context *ctx, Rational value) {
    if (rational_is(value, 0)) return "0";
    if (rational_is(value, 1)) return "1";
    double magnitude = fabs(rational_to_double(value));
    const char *digits = isinf(magnitude) ? "(REAL_MAX * 2)" : string_of_double(ctx, magnitude);
    return mpq_sgn(value) < 0 ? string_format(ctx, "(-%s)", digits) : digits;
}

const char *spell_user_name(Context *ctx, const char *name) {
    return string_format(ctx, "$%s", name);
}

const char *spell_leading_dimension(Context *ctx, const Operand *operand) {
    return string_format(ctx, "ld$%s", operand->name);
}

const char *spell_function(Context *ctx, const Kernel *kernel, const char *suffix) {
    return string_format(ctx, "%s_$%s", kernel->name, suffix);
}

Parameters size_parameters_of(Context *ctx, const Kernel *kernel) {
    Parameters parameters = {0};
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
        PUSH(ctx, parameters,
             (Parameter){PARAMETER_OPERAND, o, type, spell_user_name(ctx, operand->name)});
        if (!operand->is_column)
            PUSH(ctx, parameters,
                 (Parameter){PARAMETER_LEADING_DIMENSION, o, "i64 ",
                             spell_leading_dimension(ctx, operand)});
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
