#include "codegen/ir/integer.h"

#include "symbolic/base/text.h"

#include <ctype.h>
#include <string.h>

IrInt ir_int(Context *ctx, int64_t value) {
    return (IrInt){string_format(ctx, value < 0 ? "(%lld)" : "%lld", (long long)value), true,
                   value};
}

static bool is_name(const char *text) {
    while (isalnum((unsigned char)*text) || *text == '_' || *text == '$') text++;
    return *text == '\0';
}

IrInt ir_int_of(Context *ctx, const char *expression) {
    return (IrInt){.text = string_format(ctx, is_name(expression) ? "%s" : "(%s)", expression)};
}

bool ir_int_is(IrInt a, int64_t value) {
    return a.known && a.value == value;
}

static bool same(IrInt a, IrInt b) {
    return strcmp(a.text, b.text) == 0;
}

static IrInt infix(Context *ctx, IrInt a, char operation, IrInt b) {
    return (IrInt){.text = string_format(ctx, "(%s %c %s)", a.text, operation, b.text)};
}

static IrInt call(Context *ctx, const char *function, IrInt a, IrInt b) {
    return same(a, b) ? a
                      : (IrInt){.text = string_format(ctx, "%s(%s, %s)", function, a.text, b.text)};
}

IrInt ir_int_add(Context *ctx, IrInt a, IrInt b) {
    if (a.known && b.known) return ir_int(ctx, checked_add(ctx, a.value, b.value));
    if (ir_int_is(a, 0)) return b;
    if (b.known && b.value <= 0)
        return ir_int_subtract(ctx, a, ir_int(ctx, checked_multiply(ctx, b.value, -1)));
    return infix(ctx, a, '+', b);
}

IrInt ir_int_subtract(Context *ctx, IrInt a, IrInt b) {
    if (same(a, b)) return ir_int(ctx, 0);
    if (ir_int_is(b, 0)) return a;
    if (b.known && (a.known || b.value < 0))
        return ir_int_add(ctx, a, ir_int(ctx, checked_multiply(ctx, b.value, -1)));
    if (ir_int_is(a, 0)) return (IrInt){.text = string_format(ctx, "(-%s)", b.text)};
    return infix(ctx, a, '-', b);
}

IrInt ir_int_multiply(Context *ctx, IrInt a, IrInt b) {
    if (a.known && b.known) return ir_int(ctx, checked_multiply(ctx, a.value, b.value));
    if (ir_int_is(a, 0) || ir_int_is(b, 1)) return a;
    if (ir_int_is(b, 0) || ir_int_is(a, 1)) return b;
    return infix(ctx, a, '*', b);
}

IrInt ir_int_min(Context *ctx, IrInt a, IrInt b) {
    if (a.known && b.known) return a.value < b.value ? a : b;
    return call(ctx, "min", a, b);
}

IrInt ir_int_max(Context *ctx, IrInt a, IrInt b) {
    if (a.known && b.known) return a.value > b.value ? a : b;
    return call(ctx, "max", a, b);
}
