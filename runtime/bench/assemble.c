#include "runtime/bench/recorder.h"

#include <math.h>

int64_t recorded_integer(const Recorder *recorder, Affine a) {
    return affine_evaluate(recorder->ctx, a, &recorder->indices);
}

Structure recorded_structure(const Recorder *recorder, Structure structure) {
    return (Structure){structure.kind, affine_constant(recorded_integer(recorder, structure.below)),
                       affine_constant(recorded_integer(recorder, structure.above))};
}

static double entry_of(Recorder *recorder, const Expr *matrix, int64_t row, int64_t col) {
    const DenseValue *value = &recorder->values[matrix->serial];
    if (!value->known) record_matrix(recorder, matrix);
    return value->scale * array_get(value->array, row, col);
}

static double number_at(Recorder *recorder, const Expr *expr, const Variable *index, int64_t at) {
    PUSH(recorder->ctx, recorder->indices, (VariableValue){index, at});
    double number = evaluate_number(recorder, expr);
    recorder->indices.count--;
    return number;
}

static double reduce(Recorder *recorder, const Expr *expr) {
    bool is_sum = expr->kind == EXPR_SUM_OVER;
    double total = is_sum ? 0 : 1;
    for (int64_t at = recorded_integer(recorder, expr->from),
                 end = recorded_integer(recorder, expr->to);
         at < end; at++) {
        double term = number_at(recorder, expr->args[0], expr->index, at);
        total = is_sum ? total + term : total * term;
    }
    return total;
}

static double combine(Recorder *recorder, const Expr *expr) {
    double a = evaluate_number(recorder, expr->args[0]);
    double b = evaluate_number(recorder, expr->args[1]);
    switch (expr->kind) {
    case EXPR_ADD: return a + b;
    case EXPR_SUBTRACT: return a - b;
    case EXPR_SCALE: return a == 0 ? 0 : a * b;
    case EXPR_DIVIDE: return a / b;
    default: return pow(a, b);
    }
}

static double apply(Recorder *recorder, const Expr *call) {
    double a = call->arg_count > 0 ? evaluate_number(recorder, call->args[0]) : 0;
    double b = call->arg_count > 1 ? evaluate_number(recorder, call->args[1]) : 0;
    switch (call->function) {
    case ELEMENTARY_PI: return acos(-1);
    case ELEMENTARY_ABS: return fabs(a);
    case ELEMENTARY_EXP: return exp(a);
    case ELEMENTARY_LOG: return log(a);
    case ELEMENTARY_SIN: return sin(a);
    case ELEMENTARY_COS: return cos(a);
    case ELEMENTARY_TAN: return tan(a);
    case ELEMENTARY_ATAN2: return atan2(a, b);
    case ELEMENTARY_MIN: return a < b || isnan(a) ? a : b;
    case ELEMENTARY_MAX: return a > b || isnan(a) ? a : b;
    default: return sqrt(a);
    }
}

static double compute_number(Recorder *recorder, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_NUMBER: return rational_to_double(expr->number);
    case EXPR_INTEGER: return (double)recorded_integer(recorder, expr->row);
    case EXPR_SCALAR: return recorder->inputs->scalars[expr->scalar->position];
    case EXPR_ENTRY:
        return entry_of(recorder, expr->args[0], recorded_integer(recorder, expr->row),
                        recorded_integer(recorder, expr->col));
    case EXPR_CHOICE: {
        bool holds = condition_evaluate(recorder->ctx, expr->condition, &recorder->indices);
        return evaluate_number(recorder, expr->args[holds ? 0 : 1]);
    }
    case EXPR_FACTORIAL: return round(tgamma((double)recorded_integer(recorder, expr->row) + 1));
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER: return reduce(recorder, expr);
    case EXPR_FUNCTION: return apply(recorder, expr);
    case EXPR_DET:
    case EXPR_LOGDET: return record_determinant(recorder, expr);
    case EXPR_NEGATE: return -evaluate_number(recorder, expr->args[0]);
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_SCALE:
    case EXPR_DIVIDE:
    case EXPR_RAISE: return combine(recorder, expr);
    default:
        fail(recorder->ctx, FAILURE_INPUT, "%s cannot be computed by a kernel",
             expr_string(recorder->ctx, expr));
    }
}

double evaluate_number(Recorder *recorder, const Expr *expr) {
    DenseValue *value = &recorder->values[expr->serial];
    if (!value->known) {
        value->scale = compute_number(recorder, expr);
        value->known = !expr->is_local || expr->kind == EXPR_NUMBER;
    }
    return value->scale;
}

static double formula_entry(Recorder *recorder, const Expr *expr, int64_t i, int64_t j) {
    PUSH(recorder->ctx, recorder->indices, (VariableValue){expr->col_index, j});
    double entry = number_at(recorder, expr->args[0], expr->index, i);
    recorder->indices.count--;
    return entry;
}

static double stored_entry(Recorder *recorder, const Expr *expr, int64_t i, int64_t j) {
    Structure structure = recorded_structure(recorder, expr->operand->structure);
    if (structure_is_mirrored(&structure) && i < j) return entry_of(recorder, expr->args[0], j, i);
    return structure_holds(&structure, i, j) ? entry_of(recorder, expr->args[0], i, j) : 0;
}

static double assembled_entry(Recorder *recorder, const Expr *expr, int64_t i, int64_t j) {
    switch (expr->kind) {
    case EXPR_EYE: return i == j;
    case EXPR_ZEROS: return 0;
    case EXPR_ONES: return 1;
    case EXPR_DIAGONAL_MATRIX: return i == j ? entry_of(recorder, expr->args[0], i, 0) : 0;
    case EXPR_DIAGONAL_OF: return entry_of(recorder, expr->args[0], i, i);
    case EXPR_TRIL: return i >= j ? entry_of(recorder, expr->args[0], i, j) : 0;
    case EXPR_TRIU: return i <= j ? entry_of(recorder, expr->args[0], i, j) : 0;
    case EXPR_MINOR:
        return entry_of(recorder, expr->args[0], i + (i >= recorded_integer(recorder, expr->row)),
                        j + (j >= recorded_integer(recorder, expr->col)));
    case EXPR_FORMULA: return formula_entry(recorder, expr, i, j);
    case EXPR_STORED: return stored_entry(recorder, expr, i, j);
    default:
        fail(recorder->ctx, FAILURE_INTERNAL, "the baseline cannot assemble %s",
             expr_string(recorder->ctx, expr));
    }
}

static void place_blocks(Recorder *recorder, const Expr *expr, Array whole) {
    for (int i = 0; i < expr->arg_count; i++) {
        if (expr->args[i]->kind == EXPR_ZEROS) continue;
        DenseValue block = record_matrix(recorder, expr->args[i]);
        Array place = array_slice(whole, recorded_integer(recorder, expr->corners[i].row),
                                  recorded_integer(recorder, expr->corners[i].col),
                                  block.array.rows, block.array.cols);
        if (!array_is_empty(place))
            step_run(&(BlasStep){STEP_COPY, place, block.array, .alpha = block.scale});
    }
}

Array assemble_matrix(Recorder *recorder, const Expr *expr) {
    Array array = array_new(recorder->arena, recorded_integer(recorder, expr->rows),
                            recorded_integer(recorder, expr->cols));
    recorder->baseline.assembled++;
    if (expr->kind == EXPR_BLOCKS) {
        place_blocks(recorder, expr, array);
        return array;
    }
    for (int i = 0; i < array.rows; i++)
        for (int j = 0; j < array.cols; j++)
            array_set(array, i, j, assembled_entry(recorder, expr, i, j));
    return array;
}
