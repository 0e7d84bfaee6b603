#include "codegen/backend/c_writer.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { CONDITIONAL = 0, UNARY = 11, POSTFIX = 12 };

/* C text, and the precedence of its outermost operator. */
typedef struct {
    const char *text;
    int precedence;
    bool is_narrow; /* C gives it 32 bits, whatever its type in the IR */
} CCode;

static CCode write_code(CWriter *writer, const IrExpression *expression);

static const char *within(CWriter *writer, CCode code, int precedence) {
    return code.precedence < precedence ? string_format(writer->ctx, "(%s)", code.text) : code.text;
}

static CCode prefixed(CWriter *writer, const char *prefix, CCode operand) {
    int precedence = *prefix == *operand.text && strchr("-&", *prefix) ? POSTFIX : UNARY;
    return (CCode){string_format(writer->ctx, "%s%s", prefix, within(writer, operand, precedence)),
                   UNARY};
}

static CCode cast(CWriter *writer, const IrType *type, CCode operand) {
    return prefixed(writer, string_format(writer->ctx, "(%s)", c_type(writer, type)), operand);
}

static bool fits_c_int(int64_t integer) {
    return integer > INT32_MIN && integer <= INT32_MAX;
}

bool c_is_enumerator(const IrSymbol *symbol) {
    return symbol->kind == IR_SYMBOL_CONSTANT && symbol->type->is_signed &&
           fits_c_int(symbol->value->value.integer);
}

static const char *magnitude_text(CWriter *writer, double real, bool single) {
    static const struct {
        double value;
        const char *name;
    } LIMITS[] = {{DBL_MAX, "DBL_MAX"}, {DBL_MIN, "DBL_MIN"}, {DBL_EPSILON, "DBL_EPSILON"},
                  {FLT_MAX, "FLT_MAX"}, {FLT_MIN, "FLT_MIN"}, {FLT_EPSILON, "FLT_EPSILON"}};
    if (isnan(real)) return single ? "__builtin_nanf(\"\")" : "__builtin_nan(\"\")";
    if (isinf(real)) return single ? "__builtin_inff()" : "__builtin_inf()";
    for (int i = 0; i < COUNT_OF(LIMITS); i++) {
        if (LIMITS[i].value != real || (*LIMITS[i].name == 'F') != single) continue;
        c_include(writer, "float.h");
        return LIMITS[i].name;
    }
    return string_format(writer->ctx, "%s%s", string_of_double(writer->ctx, real),
                         single ? "f" : "");
}

static CCode write_number(CWriter *writer, const IrType *type, IrValue value) {
    Context *ctx = writer->ctx;
    if (type->kind == IR_TYPE_FLOAT) {
        CCode magnitude = {magnitude_text(writer, fabs(value.real), type == &IR_F32), POSTFIX};
        return signbit(value.real) ? prefixed(writer, "-", magnitude) : magnitude;
    }
    long long integer = value.integer;
    if (type->kind == IR_TYPE_POINTER)
        return integer ? cast(writer, type, write_number(writer, &IR_INT, value))
                       : (CCode){"NULL", POSTFIX};
    if (type == &IR_BOOL) return (CCode){integer ? "true" : "false", POSTFIX, true};
    if (type == &IR_CHAR && integer >= 'A' && integer <= 'Z')
        return (CCode){string_format(ctx, "'%c'", (char)integer), POSTFIX, true};
    if (integer < 0 && !type->is_signed)
        return (CCode){string_format(ctx, "0x%llxU", (unsigned long long)integer), POSTFIX};
    if (integer == INT64_MAX || integer == INT64_MIN)
        return (CCode){integer > 0 ? "INT64_MAX" : "INT64_MIN", POSTFIX};
    return (CCode){string_format(ctx, "%lld", integer), integer < 0 ? UNARY : POSTFIX,
                   fits_c_int(integer)};
}

static bool is_arithmetic(const IrExpression *expression) {
    return expression->kind == IR_BINARY || expression->kind == IR_CONDITIONAL;
}

static CCode write_cast(CWriter *writer, const IrExpression *node) {
    const IrExpression *operand = node->operands[0];
    CCode code = write_code(writer, operand);
    if (node->type == &IR_BOOL && is_arithmetic(operand))
        return (CCode){string_format(writer->ctx, "%s != %s",
                                     within(writer, code, IR_OPERATORS[IR_ADD].precedence),
                                     ir_is_number(operand->type) ? "0" : "NULL"),
                       IR_OPERATORS[IR_NOT_EQUAL].precedence, true};
    bool wraps = node->type == &IR_USIZE && !operand->known; /* C warns where signs are mixed */
    bool silent = node->type == &IR_BOOL || !ir_is_number(node->type) ||
                  (ir_is_integer(node->type) == ir_is_integer(operand->type) && !wraps) ||
                  node->type == &IR_F64;
    if (node->implicit && silent) {
        code.is_narrow |= operand->type->bytes < node->type->bytes;
        return code;
    }
    bool changes_width =
        (node->type->kind == IR_TYPE_POINTER || operand->type->kind == IR_TYPE_POINTER) &&
        node->type->bytes != operand->type->bytes;
    if (changes_width && node->type->bytes) code = cast(writer, &IR_INT, code);
    return cast(writer, node->type, code);
}

/* Compilers warn where a reader might misjudge the precedence. */
static const char *write_operand(CWriter *writer, IrOperator operation, CCode code, bool is_right) {
    int precedence = IR_OPERATORS[operation].precedence;
    if (operation >= IR_SHIFT_LEFT && operation <= IR_BIT_OR && code.precedence != precedence)
        return within(writer, code, UNARY);
    if (ir_is_comparison(operation))
        return within(writer, code,
                      *code.text == '!' ? POSTFIX : IR_OPERATORS[IR_SHIFT_LEFT].precedence);
    if (operation == IR_OR && code.precedence == IR_OPERATORS[IR_AND].precedence)
        return within(writer, code, UNARY);
    return within(writer, code, precedence + (is_right && operation < IR_AND));
}

static bool could_pass_32_bits(const IrExpression *node) {
    if (node->operation == IR_SHIFT_LEFT || node->operation == IR_SHIFT_RIGHT)
        return !node->known || !fits_c_int(node->value.integer) ||
               node->operands[1]->value.integer > 30;
    return node->operation <= IR_MULTIPLY && !(node->known && fits_c_int(node->value.integer));
}

static CCode write_binary(CWriter *writer, const IrExpression *node) {
    IrOperator operation = node->operation;
    CCode a = write_code(writer, node->operands[0]), b = write_code(writer, node->operands[1]);
    bool is_shift = operation == IR_SHIFT_LEFT || operation == IR_SHIFT_RIGHT;
    bool is_narrow = a.is_narrow && (b.is_narrow || is_shift);
    if (is_narrow && node->type->bytes == 8 &&
        (node->type != &IR_INT || could_pass_32_bits(node))) {
        a = cast(writer, node->type, a);
        is_narrow = false;
    }
    const char *left = write_operand(writer, operation, a, false);
    const char *right = write_operand(writer, operation, b, true);
    return (CCode){
        string_format(writer->ctx, "%s %s %s", left, IR_OPERATORS[operation].spelling, right),
        IR_OPERATORS[operation].precedence, is_narrow};
}

static CCode write_unary(CWriter *writer, const IrExpression *node) {
    CCode operand = write_code(writer, node->operands[0]);
    if (operand.is_narrow && node->type->bytes == 8 && (!node->known || node->type != &IR_INT))
        operand = cast(writer, node->type, operand);
    CCode code = prefixed(writer, IR_OPERATORS[node->operation].spelling, operand);
    code.is_narrow = operand.is_narrow;
    return code;
}

static CCode write_conditional(CWriter *writer, const IrExpression *node) {
    const char *condition = within(writer, write_code(writer, node->operands[0]), CONDITIONAL + 1);
    CCode a = write_code(writer, node->operands[1]), b = write_code(writer, node->operands[2]);
    return (CCode){string_format(writer->ctx, "%s ? %s : %s", condition,
                                 within(writer, a, CONDITIONAL + 1), b.text),
                   CONDITIONAL, a.is_narrow && b.is_narrow};
}

static CCode write_field(CWriter *writer, const IrExpression *node) {
    const IrExpression *object = node->operands[0];
    bool through_pointer = object->kind == IR_ELEMENT && object->count == 1;
    return (CCode){string_format(writer->ctx, through_pointer ? "%s->%s" : "%s.%s",
                                 c_primary(writer, through_pointer ? object->operands[0] : object),
                                 c_field_name(writer, node->symbol)),
                   POSTFIX};
}

static CCode write_postfix(CWriter *writer, const IrExpression *node, char open, char close) {
    const char *first = c_primary(writer, node->operands[0]);
    return (CCode){
        string_format(writer->ctx, "%s%c%s%c", first, open, c_arguments(writer, node, 1), close),
        POSTFIX};
}

static CCode write_code(CWriter *writer, const IrExpression *node) {
    Context *ctx = writer->ctx;
    switch (node->kind) {
    case IR_NUMBER: return write_number(writer, node->type, node->value);
    case IR_SIZEOF:
        return (CCode){string_format(ctx, "(int64_t)sizeof(%s)", c_type(writer, node->measured)),
                       UNARY};
    case IR_NAME:
        return (CCode){c_name(writer, node->symbol), POSTFIX, c_is_enumerator(node->symbol)};
    case IR_UNARY: return write_unary(writer, node);
    case IR_BINARY: return write_binary(writer, node);
    case IR_CONDITIONAL: return write_conditional(writer, node);
    case IR_CAST: return write_cast(writer, node);
    case IR_ADDRESS: return prefixed(writer, "&", write_code(writer, node->operands[0]));
    case IR_ELEMENT:
        return node->count == 1 ? prefixed(writer, "*", write_code(writer, node->operands[0]))
                                : write_postfix(writer, node, '[', ']');
    case IR_FIELD: return write_field(writer, node);
    case IR_CALL: return write_postfix(writer, node, '(', ')');
    case IR_BUILTIN: return (CCode){c_builtin(writer, node), POSTFIX};
    case IR_LIST: {
        const char *type = c_type(writer, node->type);
        return (CCode){string_format(ctx, "(%s)%s", type, c_initializer(writer, node)), POSTFIX};
    }
    case IR_OLD_VALUE: break;
    }
    fail(ctx, FAILURE_INTERNAL, "a compound assignment's old value has no spelling in C");
}

const char *c_expression(CWriter *writer, const IrExpression *expression) {
    return write_code(writer, expression).text;
}

const char *c_primary(CWriter *writer, const IrExpression *expression) {
    return within(writer, write_code(writer, expression), POSTFIX);
}

const char *c_arguments(CWriter *writer, const IrExpression *call, int first) {
    Text text = {.ctx = writer->ctx};
    for (int i = first; i < call->count; i++)
        text_add(&text, "%s%s", i > first ? ", " : "", c_expression(writer, call->operands[i]));
    return text_string(&text);
}

/* Designators keep compilers from warning about the parts that are left out. */
static const char *designator(CWriter *writer, const IrType *type, int index) {
    if (type->kind != IR_TYPE_STRUCT) return "";
    return string_format(writer->ctx, ".%s = ", c_field_name(writer, type->members.items[index]));
}

static const char *zero_of(CWriter *writer, const IrType *type) {
    if (!ir_is_aggregate(type)) return type->kind == IR_TYPE_VECTOR ? "{0}" : "0";
    return string_format(writer->ctx, "{%s%s}", designator(writer, type, 0),
                         zero_of(writer, ir_part_type(type, 0)));
}

const char *c_initializer(CWriter *writer, const IrExpression *value) {
    if (value->kind != IR_LIST) return c_expression(writer, value);
    const IrType *type = value->type;
    if (!value->count) return zero_of(writer, type);
    bool complete = ir_is_complete(value);
    Text text = {.ctx = writer->ctx};
    for (int i = 0; i < value->count; i++) {
        const IrExpression *part = value->operands[i];
        if (!part && type->kind == IR_TYPE_STRUCT) continue;
        text_add(&text, "%s%s%s", text.length ? ", " : "",
                 complete ? "" : designator(writer, type, i),
                 part ? c_initializer(writer, part) : zero_of(writer, type->element));
    }
    return string_format(writer->ctx, "{%s}", text_string(&text));
}
