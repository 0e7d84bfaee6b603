/* Conditions of generated code. One that the facts prove or refute disappears, and so does the code
 * that it would have kept out; any other is tested at run time. */
#ifndef CODEGEN_EMIT_TEST_H
#define CODEGEN_EMIT_TEST_H

#include "codegen/emit/integer.h"

/* False when zeroed. */
typedef struct {
    const char *text; /* safe as an operand of &&; NULL if it is decided */
    bool value;
} Test;

Test test_known(bool value);
/* What the facts cannot speak of, such as a real. */
Test test_of(const char *expression);
Test test_ordered(const Emitter *e, Affine a, Affine b);
Test test_at_most(const Emitter *e, Affine a, int64_t limit);
Test test_at_least(const Emitter *e, Affine a, int64_t limit);
Test test_equal(const Emitter *e, Affine a, int64_t value);

Test test_not(Context *ctx, Test test);
Test test_either(Context *ctx, Test a, Test b);
Test test_all(Context *ctx, const Test *tests, int count);
#define TEST_ALL(ctx, ...)                                                                         \
    test_all(ctx, (const Test[]){__VA_ARGS__}, COUNT_OF(((const Test[]){__VA_ARGS__})))

bool test_always(Test test);
bool test_never(Test test);
const char *spell_test(Test test);

#endif
