#include "codegen/emit/test.h"

Test test_known(bool value) {
    return (Test){.value = value};
}

Test test_of(const char *expression) {
    return (Test){.text = expression};
}

bool test_always(Test test) {
    return !test.text && test.value;
}

bool test_never(Test test) {
    return !test.text && !test.value;
}

const char *spell_test(Test test) {
    return test.text ? test.text : test.value ? "true" : "false";
}

Test test_ordered(const Emitter *e, Affine a, Affine b) {
    if (int_at_most(e, a, b)) return test_known(true);
    if (int_at_most(e, affine_offset(e->ctx, b, 1), a)) return test_known(false);
    return test_of(spell_condition(e->ctx, condition_at_most(e->ctx, a, b)));
}

Test test_at_most(const Emitter *e, Affine a, int64_t limit) {
    return test_ordered(e, a, affine_constant(limit));
}

Test test_at_least(const Emitter *e, Affine a, int64_t limit) {
    return test_ordered(e, affine_constant(limit), a);
}

Test test_equal(const Emitter *e, Affine a, int64_t value) {
    Test both = TEST_ALL(e->ctx, test_at_least(e, a, value), test_at_most(e, a, value));
    if (!both.text) return both;
    return test_of(spell_condition(e->ctx, condition_equal(e->ctx, a, affine_constant(value))));
}

Test test_not(Context *ctx, Test test) {
    return test.text ? test_of(string_format(ctx, "!(%s)", test.text)) : test_known(!test.value);
}

Test test_either(Context *ctx, Test a, Test b) {
    if (test_always(a) || test_never(b)) return a;
    if (test_always(b) || test_never(a)) return b;
    return test_of(string_format(ctx, "(%s || %s)", a.text, b.text));
}

Test test_all(Context *ctx, const Test *tests, int count) {
    Test all = test_known(true);
    for (int t = 0; t < count; t++) {
        if (test_never(tests[t])) return tests[t];
        if (!tests[t].text) continue;
        all =
            all.text ? test_of(string_format(ctx, "%s && %s", all.text, tests[t].text)) : tests[t];
    }
    return all;
}
