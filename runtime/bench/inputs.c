#include "runtime/bench/inputs.h"

#include <math.h>

enum { USUAL_EXTENT = 512, USUAL_BAND = 16 };
/* In a kernel with statements: a stack and its members, and a size that is no extent, such as a
 * step. */
enum { USUAL_COUNT = 50, USUAL_MEMBER = 12, USUAL_STEP = 64 };

static bool is_band_width(const Kernel *kernel, const Variable *size) {
    bool in_band = false;
    for (int i = 0; i < kernel->operands.count; i++) {
        const Operand *operand = kernel->operands.items[i];
        if (affine_coefficient(operand->rows, size) || affine_coefficient(operand->cols, size))
            return false;
        in_band |= affine_coefficient(operand->structure.below, size) ||
                   affine_coefficient(operand->structure.above, size);
    }
    return in_band;
}

static int64_t usual_value(const Kernel *kernel, const Variable *size) {
    if (is_band_width(kernel, size)) return USUAL_BAND;
    int64_t value = kernel->has_statements ? USUAL_STEP : USUAL_EXTENT;
    for (int i = 0; i < kernel->operands.count; i++) {
        const Operand *operand = kernel->operands.items[i];
        if (affine_mentions(operand->count, size)) return USUAL_COUNT;
        if (affine_mentions(operand->rows, size) || affine_mentions(operand->cols, size))
            value = kernel_stack_count(kernel) > 0 ? USUAL_MEMBER : USUAL_EXTENT;
    }
    return value;
}

static int64_t choose_size(Context *ctx, const Facts *facts, Affine size, int64_t wanted) {
    int64_t most = 0, least_negated = 0;
    facts_maximum(ctx, facts, affine_scale(ctx, size, -1), &least_negated);
    if (facts_maximum(ctx, facts, size, &most) && most <= wanted)
        wanted = most - (most + least_negated) / 2;
    else if (-least_negated >= wanted)
        wanted = checked_add(ctx, -least_negated, wanted);
    const Condition *enough = condition_at_most(ctx, affine_constant(wanted), size);
    if (!facts_allow(ctx, facts, enough)) return most;
    facts_maximum(ctx, facts_with(ctx, facts, enough), affine_scale(ctx, size, -1), &least_negated);
    return -least_negated;
}

Bindings inputs_choose_sizes(Context *ctx, const Kernel *kernel) {
    Bindings chosen = {0};
    const Facts *facts = kernel->facts;
    for (int i = 0; i < kernel->sizes.count; i++) {
        const Variable *variable = kernel->sizes.items[i];
        Affine size = affine_variable(ctx, variable);
        int64_t value = choose_size(ctx, facts, size, usual_value(kernel, variable));
        facts = facts_with(ctx, facts, condition_equal(ctx, size, affine_constant(value)));
        PUSH(ctx, chosen, (Binding){variable->name, value});
    }
    return chosen;
}

bool structure_is_mirrored(const Structure *structure) {
    return structure->kind == STRUCTURE_SYMMETRIC || structure->kind == STRUCTURE_SPD;
}

bool structure_holds(const Structure *structure, int64_t row, int64_t col) {
    switch (structure->kind) {
    case STRUCTURE_UPPER: return row <= col;
    case STRUCTURE_LOWER: return row >= col;
    case STRUCTURE_DIAGONAL: return row == col;
    case STRUCTURE_BAND:
        return row - col <= structure->below.constant && col - row <= structure->above.constant;
    default: return true;
    }
}

static void count_use(const Expr *expr, KernelSurvey *survey) {
    if (survey->uses[expr->serial]++) return;
    survey->solves |= expr->kind == EXPR_SOLVE || expr->kind == EXPR_INVERSE ||
                      expr->kind == EXPR_LOGDET || expr->kind == EXPR_CHOLESKY;
    for (int i = 0; i < expr->arg_count; i++) count_use(expr->args[i], survey);
}

KernelSurvey kernel_survey(Context *ctx, const Kernel *kernel) {
    KernelSurvey survey = {NEW_ARRAY(ctx, int, kernel->expr_count)};
    for (int i = 0; i < kernel->operands.count; i++) {
        const Expr *result = kernel->operands.items[i]->result;
        if (result) count_use(result, &survey);
    }
    return survey;
}

/* In [-1, 1), and a function of its arguments alone, so that layout does not change the input. */
static double random_at(int stream, int64_t row, int64_t col) {
    uint64_t bits = ((uint64_t)row << 32 | (uint64_t)col) + 0x9e3779b97f4a7c15 * (stream + 1U);
    for (int round = 0; round < 3; round++) bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93;
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

/* An entry is `spread` times a random number. If `diagonal` is not 0, those on the diagonal are
 * that plus the magnitude of such a one. */
static void fill_member(Array array, const Operand *operand, int64_t member, double spread,
                        double diagonal) {
    const Structure *structure = &operand->structure;
    int lines = array.by_rows ? array.rows : array.cols;
    int length = array.by_rows ? array.cols : array.rows;
    for (int line = 0; line < lines; line++)
        for (int place = 0; place < length; place++) {
            int i = array.by_rows ? line : place, j = array.by_rows ? place : line;
            if (!structure_holds(structure, i, j)) continue;
            bool mirror = structure_is_mirrored(structure) && i < j;
            double value =
                spread * random_at(operand->position, member * array.rows + (mirror ? j : i),
                                   mirror ? i : j);
            array_set(array, i, j, i == j && diagonal != 0 ? diagonal + fabs(value) : value);
        }
}

/* A loop may apply a general matrix many times over, so there it has a norm near 1. */
static Array random_operand(Arena *arena, const Kernel *kernel, const Operand *operand,
                            bool solves) {
    int64_t count = operand->count.constant, rows = operand->rows.constant,
            cols = operand->cols.constant;
    StructureKind kind = operand->structure.kind;
    double spread = 1,
           diagonal = kind == STRUCTURE_SPD || (solves && rows == cols) ? (double)rows : 0;
    if (kernel->has_statements && rows == cols) {
        spread = kind == STRUCTURE_GENERAL ? 0.25 / sqrt((double)rows) : 1;
        diagonal = kind == STRUCTURE_GENERAL ? 0.75 : (double)rows + 3;
    }
    Array stack = array_new_stack(arena, count, rows, cols);
    for (int64_t k = 0; k < count; k++)
        fill_member(array_member(stack, count, k), operand, k, spread, diagonal);
    return stack;
}

Inputs inputs_random(Arena *arena, const Kernel *kernel) {
    Context *ctx = arena->ctx;
    Inputs inputs = {NEW_ARRAY(ctx, double, kernel->scalars.count),
                     NEW_ARRAY(ctx, Array, kernel->operands.count)};
    bool solves = kernel_survey(ctx, kernel).solves;
    for (int i = 0; i < kernel->scalars.count; i++)
        inputs.scalars[i] = 0.75 + round(12 * random_at(kernel->operands.count, i, 0)) / 64;
    for (int i = 0; i < kernel->operands.count; i++)
        if (kernel->operands.items[i]->access != ACCESS_OUT)
            inputs.operands[i] = random_operand(arena, kernel, kernel->operands.items[i], solves);
    return inputs;
}
