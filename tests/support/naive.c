#include "tests/support/naive.h"

#include <math.h>

static Real exact(long double value) {
    return (Real){value, fabsl(value)};
}

static Real plus(Real a, Real b) {
    return (Real){a.value + b.value, a.scale + b.scale};
}

static Real negative(Real a) {
    return (Real){-a.value, a.scale};
}

static Real times(Real a, Real b) {
    return (Real){a.value * b.value, a.scale * b.scale};
}

static Real over(Real a, Real b) {
    return (Real){a.value / b.value, a.scale * b.scale / (b.value * b.value)};
}

static Real raised(Real a, Real b) {
    long double value = powl(a.value, b.value);
    return (Real){value, fmaxl(fabsl(value), powl(a.scale, b.value)) * (1 + b.scale)};
}

Dense dense_new(Context *ctx, int64_t rows, int64_t cols) {
    return (Dense){rows, cols, NEW_ARRAY(ctx, Real, rows * cols)};
}

static Dense product(Context *ctx, Dense a, Dense b) {
    Dense c = dense_new(ctx, a.rows, b.cols);
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t k = 0; k < a.cols; k++) {
            Real factor = *dense_at(a, i, k), *to = dense_at(c, i, 0), *from = dense_at(b, k, 0);
            for (int64_t j = 0; factor.scale != 0 && j < b.cols; j++) {
                to[j].value += factor.value * from[j].value;
                to[j].scale += factor.scale * from[j].scale;
            }
        }
    return c;
}

static long double largest_scale(Dense a) {
    long double largest = 0;
    for (int64_t i = 0; i < a.rows * a.cols; i++) largest = fmaxl(largest, a.entries[i].scale);
    return largest;
}

static void swap_rows(Dense a, int64_t i, int64_t k) {
    for (int64_t j = 0; j < a.cols; j++) {
        Real kept = *dense_at(a, i, j);
        *dense_at(a, i, j) = *dense_at(a, k, j);
        *dense_at(a, k, j) = kept;
    }
}

/* Gauss-Jordan on the values, with partial pivoting: the left square of `a` becomes the identity.
 * Returns its determinant, and stops if that is 0. */
static long double eliminate(Dense a) {
    long double determinant = 1;
    for (int64_t k = 0; k < a.rows; k++) {
        int64_t best = k;
        for (int64_t i = k; i < a.rows; i++)
            if (fabsl(dense_at(a, i, k)->value) > fabsl(dense_at(a, best, k)->value)) best = i;
        swap_rows(a, k, best);
        long double pivot = dense_at(a, k, k)->value;
        if (pivot == 0) return 0;
        determinant *= best == k ? pivot : -pivot;
        for (int64_t j = k; j < a.cols; j++) dense_at(a, k, j)->value /= pivot;
        for (int64_t i = 0; i < a.rows; i++) {
            long double factor = i == k ? 0 : dense_at(a, i, k)->value;
            for (int64_t j = k; factor != 0 && j < a.cols; j++)
                dense_at(a, i, j)->value -= factor * dense_at(a, k, j)->value;
        }
    }
    return determinant;
}

static Dense beside_identity(Context *ctx, Dense a) {
    Dense both = dense_new(ctx, a.rows, 2 * a.rows);
    for (int64_t i = 0; i < a.rows; i++) {
        for (int64_t j = 0; j < a.rows; j++) *dense_at(both, i, j) = *dense_at(a, i, j);
        *dense_at(both, i, a.rows + i) = exact(1);
    }
    return both;
}

/* An error E in A moves the inverse by inv(A) E inv(A). */
static Dense inverse(Naive *naive, Dense a) {
    Dense both = beside_identity(naive->ctx, a), result = dense_new(naive->ctx, a.rows, a.rows);
    naive->broke_down |= eliminate(both) == 0;
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.rows; j++)
            *dense_at(result, i, j) = exact(dense_at(both, i, a.rows + j)->value);
    Dense moved = product(naive->ctx, product(naive->ctx, result, a), result);
    for (int64_t i = 0; i < a.rows * a.rows; i++) result.entries[i].scale = moved.entries[i].scale;
    return result;
}

static Dense cholesky(Naive *naive, Dense a) {
    Dense l = dense_new(naive->ctx, a.rows, a.rows);
    long double scale = largest_scale(a);
    for (int64_t j = 0; j < a.rows; j++)
        for (int64_t i = j; i < a.rows; i++) {
            long double rest = dense_at(a, i, j)->value;
            for (int64_t k = 0; k < j; k++)
                rest -= dense_at(l, i, k)->value * dense_at(l, j, k)->value;
            naive->broke_down |= i == j && !(rest > 0);
            long double pivot = i == j ? sqrtl(rest) : dense_at(l, j, j)->value;
            long double error = dense_at(a, i, j)->scale + scale / (long double)a.rows;
            *dense_at(l, i, j) = (Real){rest / pivot, (fabsl(rest) + error) / pivot};
        }
    return l;
}

static Real determinant(Naive *naive, Dense a) {
    Real result = {eliminate(beside_identity(naive->ctx, a)), 1};
    for (int64_t i = 0; i < a.rows; i++) {
        long double row = 0;
        for (int64_t j = 0; j < a.cols; j++) row += dense_at(a, i, j)->scale;
        result.scale *= row;
    }
    return result;
}

static int64_t integer(const Naive *naive, Affine a) {
    return affine_evaluate(naive->ctx, a, &naive->values);
}

static Real entry_of(Naive *naive, const Expr *matrix, int64_t i, int64_t j) {
    Dense a = naive_evaluate(naive, matrix);
    if (i < 0 || i >= a.rows || j < 0 || j >= a.cols)
        fail_at(naive->ctx, FAILURE_INTERNAL, matrix->place, "entry (%lld, %lld) is out of range",
                (long long)i, (long long)j);
    return *dense_at(a, i, j);
}

static Real compute_number(Naive *naive, const Expr *expr);

static Real number(Naive *naive, const Expr *expr) {
    return expr->is_local ? compute_number(naive, expr) : naive_evaluate(naive, expr).entries[0];
}

static Real number_with(Naive *naive, const Expr *expr, const Variable *index, int64_t value) {
    PUSH(naive->ctx, naive->values, (VariableValue){index, value});
    Real result = number(naive, expr);
    naive->values.count--;
    return result;
}

static Real reduce(Naive *naive, const Expr *expr) {
    bool is_sum = expr->kind == EXPR_SUM_OVER;
    Real total = exact(is_sum ? 0 : 1);
    for (int64_t k = integer(naive, expr->from), end = integer(naive, expr->to); k < end; k++)
        total = (is_sum ? plus : times)(total, number_with(naive, expr->args[0], expr->index, k));
    return total;
}

static Real compute_number(Naive *naive, const Expr *expr) {
    const Expr *const *args = expr->args;
    switch (expr->kind) {
    case EXPR_NUMBER: return exact(rational_to_double(expr->number));
    case EXPR_INTEGER: return exact((long double)integer(naive, expr->row));
    case EXPR_SCALAR: return exact(naive->scalars[expr->scalar->position]);
    case EXPR_ENTRY:
        return entry_of(naive, args[0], integer(naive, expr->row), integer(naive, expr->col));
    case EXPR_CHOICE:
        return number(
            naive, args[condition_evaluate(naive->ctx, expr->condition, &naive->values) ? 0 : 1]);
    case EXPR_FACTORIAL: return exact(tgammal((long double)integer(naive, expr->row) + 1));
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER: return reduce(naive, expr);
    case EXPR_DET: return determinant(naive, naive_evaluate(naive, args[0]));
    case EXPR_NEGATE: return negative(number(naive, args[0]));
    case EXPR_RAISE: return raised(number(naive, args[0]), number(naive, args[1]));
    case EXPR_ADD: return plus(number(naive, args[0]), number(naive, args[1]));
    case EXPR_SUBTRACT: return plus(number(naive, args[0]), negative(number(naive, args[1])));
    case EXPR_SCALE: return times(number(naive, args[0]), number(naive, args[1]));
    case EXPR_DIVIDE: return over(number(naive, args[0]), number(naive, args[1]));
    default: fail_at(naive->ctx, FAILURE_INTERNAL, expr->place, "this is no number");
    }
}

static Real stored_entry(Naive *naive, const Expr *expr, int64_t i, int64_t j) {
    if (!naive_is_stored(naive, expr->operand, i, j)) return exact(0);
    if (expr->kind == EXPR_OPERAND)
        return *dense_at(naive->operands[expr->operand->position], i, j);
    StructureKind kind = expr->operand->structure.kind;
    bool mirrored = (kind == STRUCTURE_SYMMETRIC || kind == STRUCTURE_SPD) && i < j;
    return entry_of(naive, expr->args[0], mirrored ? j : i, mirrored ? i : j);
}

static Real formula_entry(Naive *naive, const Expr *expr, int64_t i, int64_t j) {
    PUSH(naive->ctx, naive->values, (VariableValue){expr->index, i});
    Real result = number_with(naive, expr->args[0], expr->col_index, j);
    naive->values.count--;
    return result;
}

static Real compute_entry(Naive *naive, const Expr *expr, int64_t i, int64_t j) {
    const Expr *const *args = expr->args;
    int64_t row = integer(naive, expr->row), col = integer(naive, expr->col);
    switch (expr->kind) {
    case EXPR_ADD: return plus(entry_of(naive, args[0], i, j), entry_of(naive, args[1], i, j));
    case EXPR_SUBTRACT:
        return plus(entry_of(naive, args[0], i, j), negative(entry_of(naive, args[1], i, j)));
    case EXPR_NEGATE: return negative(entry_of(naive, args[0], i, j));
    case EXPR_SCALE: return times(number(naive, args[0]), entry_of(naive, args[1], i, j));
    case EXPR_DIVIDE: return over(entry_of(naive, args[0], i, j), number(naive, args[1]));
    case EXPR_OPERAND:
    case EXPR_STORED: return stored_entry(naive, expr, i, j);
    case EXPR_TRANSPOSE: return entry_of(naive, args[0], j, i);
    case EXPR_EYE: return exact(i == j);
    case EXPR_ZEROS: return exact(0);
    case EXPR_ONES: return exact(1);
    case EXPR_DIAGONAL_MATRIX: return i == j ? entry_of(naive, args[0], i, 0) : exact(0);
    case EXPR_DIAGONAL_OF: return entry_of(naive, args[0], i, i);
    case EXPR_TRIL: return i >= j ? entry_of(naive, args[0], i, j) : exact(0);
    case EXPR_TRIU: return i <= j ? entry_of(naive, args[0], i, j) : exact(0);
    case EXPR_SLICE: return entry_of(naive, args[0], row + i, col + j);
    case EXPR_MINOR: return entry_of(naive, args[0], i + (i >= row), j + (j >= col));
    case EXPR_FORMULA: return formula_entry(naive, expr, i, j);
    default: return compute_number(naive, expr);
    }
}

static void place_blocks(Naive *naive, const Expr *expr, Dense whole) {
    for (int at = 0; at < expr->arg_count; at++) {
        Dense block = naive_evaluate(naive, expr->args[at]);
        int64_t row = integer(naive, expr->corners[at].row);
        int64_t col = integer(naive, expr->corners[at].col);
        for (int64_t i = 0; i < block.rows; i++)
            for (int64_t j = 0; j < block.cols; j++)
                *dense_at(whole, row + i, col + j) = *dense_at(block, i, j);
    }
}

static Dense compute(Naive *naive, const Expr *expr) {
    const Expr *const *args = expr->args;
    if (expr->kind == EXPR_INVERSE) return inverse(naive, naive_evaluate(naive, args[0]));
    if (expr->kind == EXPR_CHOLESKY) return cholesky(naive, naive_evaluate(naive, args[0]));
    if (expr->kind == EXPR_PRODUCT || expr->kind == EXPR_SOLVE) {
        Dense a = naive_evaluate(naive, args[0]), b = naive_evaluate(naive, args[1]);
        return product(naive->ctx, expr->kind == EXPR_SOLVE ? inverse(naive, a) : a, b);
    }
    Dense result = dense_new(naive->ctx, integer(naive, expr->rows), integer(naive, expr->cols));
    if (expr->kind == EXPR_BLOCKS)
        place_blocks(naive, expr, result);
    else
        for (int64_t i = 0; i < result.rows; i++)
            for (int64_t j = 0; j < result.cols; j++)
                *dense_at(result, i, j) = compute_entry(naive, expr, i, j);
    return result;
}

Dense naive_evaluate(Naive *naive, const Expr *expr) {
    if (expr->is_local) return compute(naive, expr);
    Dense *known = &naive->known[expr->serial];
    if (!known->entries) *known = compute(naive, expr);
    return *known;
}
