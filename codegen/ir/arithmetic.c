#include "codegen/ir/arithmetic.h"

#include <math.h>

const IrOperatorSyntax IR_OPERATORS[IR_NO_OPERATOR] = {
    [IR_ADD] = {"+", 9},          [IR_SUBTRACT] = {"-", 9},       [IR_MULTIPLY] = {"*", 10},
    [IR_DIVIDE] = {"/", 10},      [IR_REMAINDER] = {"%", 10},     [IR_SHIFT_LEFT] = {"<<", 8},
    [IR_SHIFT_RIGHT] = {">>", 8}, [IR_BIT_AND] = {"&", 5},        [IR_BIT_XOR] = {"^", 4},
    [IR_BIT_OR] = {"|", 3},       [IR_LESS] = {"<", 7},           [IR_LESS_EQUAL] = {"<=", 7},
    [IR_GREATER] = {">", 7},      [IR_GREATER_EQUAL] = {">=", 7}, [IR_EQUAL] = {"==", 6},
    [IR_NOT_EQUAL] = {"!=", 6},   [IR_AND] = {"&&", 2},           [IR_OR] = {"||", 1},
    [IR_NEGATE] = {"-", 11},      [IR_NOT] = {"!", 11},           [IR_COMPLEMENT] = {"~", 11},
};

bool ir_is_comparison(IrOperator operation) {
    return operation >= IR_LESS && operation <= IR_NOT_EQUAL;
}

static IrValue real_value(double real, const IrType *type) {
    return (IrValue){.real = type == &IR_F32 ? (double)(float)real : real};
}

static IrValue integer_value(int64_t integer, const IrType *type) {
    if (type == &IR_BOOL) return (IrValue){integer != 0};
    if (type == &IR_BYTE) return (IrValue){(uint8_t)integer};
    if (type == &IR_CHAR) return (IrValue){(int8_t)integer};
    return (IrValue){type == &IR_I32 ? (int32_t)integer : integer};
}

IrValue ir_convert_value(IrValue value, const IrType *from, const IrType *to) {
    if (from->kind != IR_TYPE_FLOAT) {
        if (to->kind != IR_TYPE_FLOAT) return integer_value(value.integer, to);
        return real_value(from->is_signed ? (double)value.integer : (double)(uint64_t)value.integer,
                          to);
    }
    if (to->kind == IR_TYPE_FLOAT) return real_value(value.real, to);
    if (to == &IR_BOOL) return (IrValue){value.real != 0};
    if (to == &IR_USIZE && value.real >= 0 && value.real < 0x1p64)
        return (IrValue){(int64_t)(uint64_t)value.real};
    return integer_value(fabs(value.real) < 0x1p63 ? (int64_t)value.real : INT64_MIN, to);
}

static bool is_less(const IrType *type, IrValue a, IrValue b) {
    if (type->kind == IR_TYPE_FLOAT) return a.real < b.real;
    return type->is_signed ? a.integer < b.integer : (uint64_t)a.integer < (uint64_t)b.integer;
}

static bool compare(IrOperator operation, const IrType *type, IrValue a, IrValue b) {
    bool equal = type->kind == IR_TYPE_FLOAT ? a.real == b.real : a.integer == b.integer;
    switch (operation) {
    case IR_LESS: return is_less(type, a, b);
    case IR_LESS_EQUAL: return is_less(type, a, b) || equal;
    case IR_GREATER: return is_less(type, b, a);
    case IR_GREATER_EQUAL: return is_less(type, b, a) || equal;
    case IR_EQUAL: return equal;
    default: return !equal;
    }
}

static double operate_on_reals(IrOperator operation, double a, double b) {
    switch (operation) {
    case IR_ADD: return a + b;
    case IR_SUBTRACT: return a - b;
    case IR_MULTIPLY: return a * b;
    case IR_DIVIDE: return a / b;
    default: return -a;
    }
}

static bool divide(bool remainder, bool is_signed, int64_t a, int64_t b, int64_t *result) {
    if (b == 0 || (is_signed && a == INT64_MIN && b == -1)) return false;
    int64_t quotient = is_signed ? a / b : (int64_t)((uint64_t)a / (uint64_t)b);
    *result = remainder ? (int64_t)((uint64_t)a - (uint64_t)quotient * (uint64_t)b) : quotient;
    return true;
}

static bool operate_on_integers(IrOperator operation, const IrType *type, int64_t a, int64_t b,
                                int64_t *result) {
    bool wraps = !type->is_signed;
    switch (operation) {
    case IR_ADD: return !__builtin_add_overflow(a, b, result) || wraps;
    case IR_SUBTRACT: return !__builtin_sub_overflow(a, b, result) || wraps;
    case IR_MULTIPLY: return !__builtin_mul_overflow(a, b, result) || wraps;
    case IR_NEGATE: return !__builtin_sub_overflow((int64_t)0, a, result) || wraps;
    case IR_DIVIDE:
    case IR_REMAINDER: return divide(operation == IR_REMAINDER, type->is_signed, a, b, result);
    case IR_SHIFT_LEFT:
    case IR_SHIFT_RIGHT:
        if (b < 0 || b >= 8 * type->bytes) return false;
        *result = operation == IR_SHIFT_LEFT ? (int64_t)((uint64_t)a << b)
                  : wraps                    ? (int64_t)((uint64_t)a >> b)
                                             : a >> b;
        return true;
    case IR_BIT_AND: *result = a & b; return true;
    case IR_BIT_OR: *result = a | b; return true;
    case IR_BIT_XOR: *result = a ^ b; return true;
    case IR_NOT: *result = !a; return true;
    default: *result = ~a; return true;
    }
}

bool ir_operate(IrOperator operation, const IrType *type, IrValue a, IrValue b, IrValue *result) {
    if (ir_is_comparison(operation)) {
        *result = (IrValue){compare(operation, type, a, b)};
        return true;
    }
    if (type->kind == IR_TYPE_FLOAT) {
        *result = real_value(operate_on_reals(operation, a.real, b.real), type);
        return true;
    }
    return operate_on_integers(operation, type, a.integer, b.integer, &result->integer) &&
           integer_value(result->integer, type).integer == result->integer;
}

IrValue ir_apply(IrBuiltin builtin, const IrType *type, const IrValue *arguments) {
    IrValue a = arguments[0];
    switch (builtin) {
    case IR_MIN: return is_less(type, a, arguments[1]) ? a : arguments[1];
    case IR_MAX: return is_less(type, arguments[1], a) ? a : arguments[1];
    case IR_ABS:
        if (type->kind == IR_TYPE_FLOAT) return real_value(fabs(a.real), type);
        return is_less(type, a, (IrValue){0}) ? (IrValue){(int64_t)-(uint64_t)a.integer} : a;
    case IR_SQRT: return real_value(sqrt(a.real), type);
    default: return real_value(pow(a.real, arguments[1].real), type);
    }
}
