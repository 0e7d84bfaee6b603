/* Conditions and reals of the IR, folded where their value is known. A decision written with
 * them is taken now if the sizes are bound, and is a run-time test if not. */
#ifndef CODEGEN_LEAVES_FOLD_H
#define CODEGEN_LEAVES_FOLD_H

#include "codegen/ir/integer.h"

typedef struct {
    const char *text; /* safe as an operand of && */
    bool known, value;
} Test;

Test test_known(bool value);
Test test_of(const char *expression);
Test test_not(Context *ctx, Test test);
Test test_both(Context *ctx, Test a, Test b);
Test test_either(Context *ctx, Test a, Test b);
Test test_at_most(Context *ctx, IrInt a, int64_t limit);
Test test_at_least(Context *ctx, IrInt a, int64_t limit);
bool test_always(Test test);
bool test_never(Test test);

IrInt ir_int_plus(Context *ctx, IrInt a, int64_t b);
/* Whether a <= b whatever the sizes; false if that is not plain to see. */
bool surely_at_most(IrInt a, IrInt b);

/* A real is its text, with NULL for 1. */
bool real_is_zero(const char *real);
bool real_is_one(const char *real);
const char *real_text(const char *real);
/* Zero if either is, whatever the other. Unless folded it calls times() of view.h. */
const char *real_times(Context *ctx, const char *a, const char *b);

#endif
