#include "tests/support/form_values.h"

#include <math.h>

bool is_close(long double result, long double expected, long double scale) {
    return fabsl(result - expected) <= 1e-11L * (1 + fabsl(expected) + scale);
}

bool region_holds(const Naive *naive, Region region, int64_t i, int64_t j) {
    const int64_t along[AXIS_COUNT] = {i, j, i - j, i + j};
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (along[axis] < cuts_largest(naive->ctx, region.spans[axis].from, &naive->values) ||
            along[axis] >= cuts_smallest(naive->ctx, region.spans[axis].to, &naive->values))
            return false;
    return true;
}

static long double coefficient_value(Naive *naive, Coefficient coefficient) {
    long double value = rational_to_double(coefficient.constant);
    for (int f = 0; f < coefficient.factors.count; f++)
        value *= naive_evaluate(naive, coefficient.factors.items[f]).entries->value;
    for (int d = 0; d < coefficient.divisors.count; d++)
        value /= naive_evaluate(naive, coefficient.divisors.items[d]).entries->value;
    return value;
}

static long double formula_value(Naive *naive, const Piece *piece, int64_t row, int64_t col) {
    int outer = naive->values.count;
    PUSH(naive->ctx, naive->values, (VariableValue){piece->formula->index, row});
    PUSH(naive->ctx, naive->values, (VariableValue){piece->formula->col_index, col});
    long double value = naive_evaluate(naive, piece->entry).entries->value;
    naive->values.count = outer;
    return value;
}

long double piece_value(FormValues *values, const Piece *piece, int64_t i, int64_t j) {
    Naive *naive = values->naive;
    Context *ctx = naive->ctx;
    long double factor = coefficient_value(naive, piece->coefficient);
    if (piece->kind == PIECE_ONES || factor == 0) return factor;
    Corner place = index_map_apply(ctx, piece->map, affine_constant(i), affine_constant(j));
    int64_t row = affine_evaluate(ctx, place.row, &naive->values);
    int64_t col = affine_evaluate(ctx, place.col, &naive->values);
    if (piece->kind == PIECE_FORMULA) return factor * formula_value(naive, piece, row, col);
    Dense source =
        piece->form ? form_value(values, piece->form) : naive->operands[piece->operand->position];
    if (row < 0 || row >= source.rows || col < 0 || col >= source.cols ||
        (piece->operand && !naive_is_stored(naive, piece->operand, row, col)))
        fail(ctx, FAILURE_INTERNAL, "a piece reads (%ld, %ld), outside its source", row, col);
    return factor * dense_at(source, row, col)->value;
}

static void place_pieces(FormValues *values, const Form *form, Dense result) {
    for (int64_t e = 0; e < result.rows * result.cols; e++) {
        int64_t i = e / result.cols, j = e % result.cols, found = 0;
        for (int p = 0; p < form->pieces.count; p++) {
            if (!region_holds(values->naive, form->pieces.items[p].region, i, j)) continue;
            if (found++) fail(values->naive->ctx, FAILURE_INTERNAL, "two pieces overlap");
            result.entries[e].value = piece_value(values, &form->pieces.items[p], i, j);
        }
    }
}

static void add_terms(FormValues *values, const Form *form, Dense result) {
    for (int t = 0; t < form->terms.count; t++) {
        long double factor = coefficient_value(values->naive, form->terms.items[t].coefficient);
        if (factor == 0) continue;
        Dense term = form_value(values, form->terms.items[t].form);
        for (int64_t e = 0; e < result.rows * result.cols; e++)
            result.entries[e].value += factor * term.entries[e].value;
    }
}

static Dense multiply(Context *ctx, Dense a, Dense b) {
    if (a.cols != b.rows) fail(ctx, FAILURE_INTERNAL, "factors do not conform");
    Dense product = dense_new(ctx, a.rows, b.cols);
    for (int64_t e = 0; e < a.rows * b.cols; e++)
        for (int64_t k = 0; k < a.cols; k++)
            product.entries[e].value +=
                dense_at(a, e / b.cols, k)->value * dense_at(b, k, e % b.cols)->value;
    return product;
}

/* An inverse or a Cholesky factor, by the naive evaluator on a stand-in operand. */
static Dense apply_function(const Naive *naive, const Form *form, Dense argument) {
    Naive inner = {naive->ctx, naive->kernel, naive->values, .operands = &argument,
                   .known = NEW_ARRAY(naive->ctx, Dense, 2)};
    Operand operand = {.rows = form->rows, .cols = form->cols};
    Expr leaf = {EXPR_OPERAND, .is_matrix = true, .rows = form->rows, .cols = form->cols,
                 .operand = &operand};
    Expr call = leaf;
    call.kind = form->kind == FORM_INVERSE ? EXPR_INVERSE : EXPR_CHOLESKY;
    call.serial = call.arg_count = 1;
    call.args = (const Expr *[]){&leaf};
    return naive_evaluate(&inner, &call);
}

static Dense value_anew(FormValues *values, const Form *form) {
    Naive *naive = values->naive;
    if (form->factors.count > 0) {
        Dense result = form_value(values, form->factors.items[0]);
        for (int f = 1; f < form->factors.count; f++)
            result = multiply(naive->ctx, result, form_value(values, form->factors.items[f]));
        return form->kind == FORM_PRODUCT ? result : apply_function(naive, form, result);
    }
    Dense result = dense_new(naive->ctx, affine_evaluate(naive->ctx, form->rows, &naive->values),
                             affine_evaluate(naive->ctx, form->cols, &naive->values));
    place_pieces(values, form, result);
    add_terms(values, form, result);
    return result;
}

Dense form_value(FormValues *values, const Form *form) {
    Context *ctx = values->naive->ctx;
    void **slot = table_slot(ctx, &values->known, &form->serial, sizeof form->serial);
    if (!*slot) {
        Dense *value = NEW(ctx, Dense);
        *value = value_anew(values, form);
        *slot = value;
    }
    return *(Dense *)*slot;
}
