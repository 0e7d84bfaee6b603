#include "tests/codegen/programs/as_written.h"

#include "tests/codegen/programs/cancelling.h"

#include <stdio.h>

enum {
    /* The first rounds to nearest and the others are shaken. The worst of them counts, so that an
     * entry on which all are lucky by ERROR_RATIO is rarer than one in a billion. */
    EVALUATIONS = 7,
    ERROR_RATIO = 32,
    PIVOT_MARGIN = 1024, /* in units of round-off: a pivot below it may come out as any number */
};

typedef struct {
    const Compiled *code;
    const char *sizes;
    Random *random;
    bool is_single, decided;
    const char *style;
    Naive *reference, *written[EVALUATIONS];
} Comparison;

/* False if it broke down. */
static bool evaluate_outputs(Naive *naive, bool is_single) {
    for (int i = 0; i < naive->kernel->operands.count; i++)
        if (naive->kernel->operands.items[i]->result)
            naive_evaluate(naive, naive->kernel->operands.items[i]->result);
    return !naive->broke_down && !(naive->rounding && naive->rounding->overflowed) &&
           naive->pivot_loss * unit_roundoff(is_single) * PIVOT_MARGIN < 1;
}

static Dense *run_kernel(Context *ctx, const Comparison *c) {
    int count = c->code->kernel->operands.count;
    Dense *after = NEW_ARRAY(ctx, Dense, count);
    for (int i = 0; i < count; i++)
        after[i] = dense_new(ctx, c->reference->operands[i].rows, c->reference->operands[i].cols);
    int status = harness_run(ctx, c->code, c->reference, after);
    if (status != 0) fail(ctx, FAILURE_INTERNAL, "the kernel returned %d", status);
    return after;
}

/* At least that of rounding the right value. */
static long double written_error(const Comparison *c, const Expr *result, int64_t at) {
    long double right = naive_evaluate(c->reference, result).entries[at].value;
    long double error = roundoff_of(c->is_single, right);
    for (int i = 0; i < EVALUATIONS; i++)
        error =
            fmaxl(error, fabsl(naive_evaluate(c->written[i], result).entries[at].value - right));
    return error;
}

static void compare_output(Context *ctx, const Comparison *c, const Operand *operand, Dense after) {
    Dense right = naive_evaluate(c->reference, operand->result);
    for (int64_t at = 0; at < right.rows * right.cols; at++) {
        int64_t i = at / right.cols, j = at % right.cols;
        if (!naive_is_stored(c->reference, operand, i, j)) continue;
        long double found = after.entries[at].value;
        long double error = written_error(c, operand->result, at);
        if (!(fabsl(found - right.entries[at].value) <= ERROR_RATIO * error))
            fail(ctx, FAILURE_INTERNAL,
                 "%s[%lld, %lld] is %.17Lg, not %.17Lg: %.2Lg times the error as written",
                 operand->name, (long long)i, (long long)j, found, right.entries[at].value,
                 fabsl(found - right.entries[at].value) / error);
    }
}

static void compare(Context *ctx, void *data) {
    Comparison *c = data;
    const Kernel *kernel = c->code->kernel;
    c->reference = naive_new(ctx, kernel, c->sizes, c->random);
    c->style = draw_cancelling_inputs(c->reference, c->is_single, c->random);
    for (int i = 0; i < EVALUATIONS; i++) {
        Rounding *rounding = NEW(ctx, Rounding);
        *rounding = (Rounding){c->is_single, i > 0, i % 2 == 1, {(uint64_t)i << 32}};
        c->written[i] = naive_with_rounding(c->reference, rounding);
        if (!evaluate_outputs(c->written[i], c->is_single)) return;
    }
    if (!evaluate_outputs(c->reference, c->is_single)) return;
    c->decided = true;
    const Dense *after = run_kernel(ctx, c);
    for (int i = 0; i < kernel->operands.count; i++)
        if (kernel->operands.items[i]->result)
            compare_output(ctx, c, kernel->operands.items[i], after[i]);
}

bool check_as_written(Context *ctx, const Compiled *code, const char *sizes, Random *random) {
    Comparison c = {code, sizes, random, code->options.type == REAL_F32, .style = ""};
    Context *scratch = context_new();
    if (!scratch) fail(ctx, FAILURE_MEMORY, "out of memory");
    Failure failure = context_try(scratch, compare, &c);
    char message[1024];
    snprintf(message, sizeof message, "%s\non inputs %s", context_message(scratch), c.style);
    context_free(scratch);
    if (failure != FAILURE_NONE)
        fail(ctx, failure, "%s\nat %s, %s", message, sizes, harness_describe(ctx, code));
    return c.decided;
}
