#include "codegen/leaves/fold.h"

#include "symbolic/base/text.h"

#include <string.h>

Test test_known(bool value) {
    return (Test){value ? "true" : "false", true, value};
}

Test test_of(const char *expression) {
    return (Test){.text = expression};
}

bool test_always(Test test) {
    return test.known && test.value;
}

bool test_never(Test test) {
    return test.known && !test.value;
}

Test test_not(Context *ctx, Test test) {
    return test.known ? test_known(!test.value) : test_of(string_format(ctx, "!(%s)", test.text));
}

Test test_both(Context *ctx, Test a, Test b) {
    if (test_never(a) || test_always(b)) return a;
    if (test_never(b) || test_always(a)) return b;
    return test_of(string_format(ctx, "%s && %s", a.text, b.text));
}

Test test_either(Context *ctx, Test a, Test b) {
    if (test_always(a) || test_never(b)) return a;
    if (test_always(b) || test_never(a)) return b;
    return test_of(string_format(ctx, "(%s || %s)", a.text, b.text));
}

static Test compare(Context *ctx, IrInt a, const char *relation, int64_t b, bool if_known) {
    if (a.known) return test_known(if_known);
    return test_of(string_format(ctx, "%s %s %lld", a.text, relation, (long long)b));
}

Test test_at_most(Context *ctx, IrInt a, int64_t limit) {
    return compare(ctx, a, "<=", limit, a.value <= limit);
}

Test test_at_least(Context *ctx, IrInt a, int64_t limit) {
    return compare(ctx, a, ">=", limit, a.value >= limit);
}

IrInt ir_int_plus(Context *ctx, IrInt a, int64_t b) {
    return ir_int_add(ctx, a, ir_int(ctx, b));
}

bool surely_at_most(IrInt a, IrInt b) {
    return a.known && b.known ? a.value <= b.value : strcmp(a.text, b.text) == 0;
}

bool real_is_zero(const char *real) {
    return real && strcmp(real, "0") == 0;
}

bool real_is_one(const char *real) {
    return !real || strcmp(real, "1") == 0;
}

const char *real_text(const char *real) {
    return real ? real : "1";
}

const char *real_times(Context *ctx, const char *a, const char *b) {
    if (real_is_zero(a) || real_is_one(b)) return real_text(a);
    if (real_is_zero(b) || real_is_one(a)) return b;
    return string_format(ctx, "times(%s, %s)", a, b);
}
