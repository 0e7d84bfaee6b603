#include "tests/support/naive.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool setting_of(const char *settings, const char *name, double *value) {
    size_t length = strlen(name);
    for (const char *at = settings ? settings : ""; *at; at += strcspn(at, ",")) {
        at += strspn(at, ", ");
        if (strncmp(at, name, length) != 0 || at[length] != '=') continue;
        *value = strtod(at + length + 1, NULL);
        return true;
    }
    return false;
}

bool naive_is_stored(const Naive *naive, const Operand *operand, int64_t i, int64_t j) {
    Structure structure = operand->structure;
    switch (structure.kind) {
    case STRUCTURE_UPPER: return i <= j;
    case STRUCTURE_LOWER: return i >= j;
    case STRUCTURE_DIAGONAL: return i == j;
    case STRUCTURE_BAND:
        return i - j <= affine_evaluate(naive->ctx, structure.below, &naive->values) &&
               j - i <= affine_evaluate(naive->ctx, structure.above, &naive->values);
    default: return true;
    }
}

static bool solves(const Expr *expr, bool *seen) {
    if (!expr || seen[expr->serial]) return false;
    seen[expr->serial] = true;
    bool found = expr->kind == EXPR_SOLVE || expr->kind == EXPR_LOGDET ||
                 expr->kind == EXPR_INVERSE || expr->kind == EXPR_CHOLESKY;
    for (int i = 0; !found && i < expr->arg_count; i++) found = solves(expr->args[i], seen);
    return found;
}

bool naive_solves(Context *ctx, const Kernel *kernel) {
    bool found = false, *seen = NEW_ARRAY(ctx, bool, kernel->expr_count);
    for (int i = 0; i < kernel->operands.count; i++)
        found |= solves(kernel->operands.items[i]->result, seen);
    return found;
}

static Real exact(long double value) {
    return (Real){(float)value, fabsf((float)value)};
}

static void make_diagonal_dominant(Dense a) {
    for (int64_t i = 0; i < a.rows; i++) {
        long double sum = 1;
        for (int64_t j = 0; j < a.cols; j++)
            sum += (dense_at(a, i, j)->scale + dense_at(a, j, i)->scale) / 2;
        *dense_at(a, i, i) = exact(sum);
    }
}

static Dense random_member(Naive *naive, const Operand *operand, bool solved, Random *random) {
    Dense a = dense_new(naive->ctx, affine_evaluate(naive->ctx, operand->rows, &naive->values),
                        affine_evaluate(naive->ctx, operand->cols, &naive->values));
    StructureKind kind = operand->structure.kind;
    bool mirrored = kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD;
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.cols; j++)
            if (naive_is_stored(naive, operand, i, j))
                *dense_at(a, i, j) =
                    mirrored && j < i ? *dense_at(a, j, i) : exact(random_real(random));
    if (kind == STRUCTURE_SPD || (solved && a.rows == a.cols)) make_diagonal_dominant(a);
    return a;
}

/* A loop may apply a general matrix many times over, so its norm is near 1; structured ones, which
 * are factored, outweigh that. */
static void tame(Dense a, StructureKind kind) {
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.cols; j++) {
            long double value = dense_at(a, i, j)->value;
            if (kind == STRUCTURE_GENERAL && a.cols > 1) value /= 2 * sqrtl(a.rows + a.cols);
            if (i == j && a.rows == a.cols)
                value = kind == STRUCTURE_GENERAL ? 1 + value / 4 : fabsl(value) + a.rows + 3;
            *dense_at(a, i, j) = exact(value);
        }
}

static Dense random_operand(Naive *naive, const Operand *operand, bool solved, Random *random) {
    if (!naive->kernel->has_statements) return random_member(naive, operand, solved, random);
    int64_t count = affine_evaluate(naive->ctx, operand->count, &naive->values);
    int64_t rows = affine_evaluate(naive->ctx, operand->rows, &naive->values);
    Dense stack = dense_new(naive->ctx, count * rows,
                            affine_evaluate(naive->ctx, operand->cols, &naive->values));
    for (int64_t k = 0; k < count; k++) {
        Dense member = random_member(naive, operand, false, random);
        tame(member, operand->structure.kind);
        memcpy(dense_at(stack, k * rows, 0), member.entries, rows * stack.cols * sizeof(Real));
    }
    return stack;
}

static void set_sizes(Naive *naive, const char *settings) {
    const Kernel *kernel = naive->kernel;
    for (int i = 0; i < kernel->sizes.count; i++) {
        double value = 0;
        if (!setting_of(settings, kernel->sizes.items[i]->name, &value))
            fail(naive->ctx, FAILURE_INPUT, "no value for %s", kernel->sizes.items[i]->name);
        PUSH(naive->ctx, naive->values, (VariableValue){kernel->sizes.items[i], (int64_t)value});
    }
    for (int i = 0; i < kernel->requirements.count; i++) {
        Requirement needed = kernel->requirements.items[i];
        if (!condition_evaluate(naive->ctx, needed.condition, &naive->values))
            fail_at(naive->ctx, FAILURE_INPUT, needed.place, "%s breaks this", settings);
    }
}

Naive *naive_new(Context *ctx, const Kernel *kernel, const char *settings, Random *random) {
    Naive *naive = NEW(ctx, Naive);
    *naive = (Naive){ctx, kernel, .scalars = NEW_ARRAY(ctx, double, kernel->scalars.count),
                     .operands = NEW_ARRAY(ctx, Dense, kernel->operands.count),
                     .known = NEW_ARRAY(ctx, Dense, kernel->expr_count)};
    set_sizes(naive, settings);
    for (int i = 0; i < kernel->scalars.count; i++) {
        naive->scalars[i] = (float)(2 * random_real(random));
        setting_of(settings, kernel->scalars.items[i]->name, &naive->scalars[i]);
    }
    bool solved = naive_solves(ctx, kernel);
    for (int i = 0; i < kernel->operands.count; i++)
        naive->operands[i] = random_operand(naive, kernel->operands.items[i], solved, random);
    return naive;
}

Naive *naive_with_rounding(const Naive *inputs, Rounding *rounding) {
    Context *ctx = inputs->ctx;
    Naive *naive = NEW(ctx, Naive);
    *naive = (Naive){ctx,
                     inputs->kernel,
                     .scalars = inputs->scalars,
                     .operands = inputs->operands,
                     .known = NEW_ARRAY(ctx, Dense, inputs->kernel->expr_count),
                     .rounding = rounding};
    for (int i = 0; i < inputs->values.count; i++)
        PUSH(ctx, naive->values, inputs->values.items[i]);
    return naive;
}

typedef enum { UNVISITED, IN_ZERO_TERM, NEEDED } Use;

typedef struct {
    Naive *naive;
    Use *uses;   /* by serial */
    bool *zeros; /* by serial: the node is a term with a scalar factor of 0 */
    bool *read;
} Reading;

static void find_zeros(Reading *reading, const Expr *expr, bool *seen) {
    if (!expr || seen[expr->serial]) return;
    seen[expr->serial] = true;
    bool inherits = expr->kind == EXPR_SCALE || expr->kind == EXPR_PRODUCT ||
                    expr->kind == EXPR_TRANSPOSE || expr->kind == EXPR_NEGATE;
    for (int i = 0; i < expr->arg_count; i++) {
        find_zeros(reading, expr->args[i], seen);
        reading->zeros[expr->serial] |= inherits && reading->zeros[expr->args[i]->serial];
    }
    if (expr->kind == EXPR_SCALE && expr->is_matrix && !expr->is_local)
        reading->zeros[expr->serial] |=
            naive_evaluate(reading->naive, expr->args[0]).entries[0].scale == 0;
}

/* Numbers count as needed everywhere: the factor of a term must be known to see that it is 0. */
static void find_reads(Reading *reading, const Expr *expr, Use use) {
    if (!expr) return;
    if (!expr->is_matrix) use = NEEDED;
    if (reading->zeros[expr->serial]) use = IN_ZERO_TERM;
    if (reading->uses[expr->serial] >= use) return;
    reading->uses[expr->serial] = use;
    if (expr->kind == EXPR_OPERAND && use == NEEDED) reading->read[expr->operand->position] = true;
    for (int i = 0; i < expr->arg_count; i++) find_reads(reading, expr->args[i], use);
}

const bool *naive_operands_read(Naive *naive) {
    Context *ctx = naive->ctx;
    const Kernel *kernel = naive->kernel;
    Reading reading = {naive, NEW_ARRAY(ctx, Use, kernel->expr_count),
                       NEW_ARRAY(ctx, bool, kernel->expr_count),
                       NEW_ARRAY(ctx, bool, kernel->operands.count)};
    bool *seen = NEW_ARRAY(ctx, bool, kernel->expr_count);
    for (int i = 0; i < kernel->operands.count; i++) {
        reading.read[i] |=
            kernel->has_statements && kernel->operands.items[i]->access != ACCESS_OUT;
        find_zeros(&reading, kernel->operands.items[i]->result, seen);
        find_reads(&reading, kernel->operands.items[i]->result, NEEDED);
    }
    return reading.read;
}
