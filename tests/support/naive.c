#include "tests/support/naive.h"

#include <math.h>

static Real exact(long double value) {
    return (Real){value, fabsl(value)};
}

static Real plus(Naive *naive, Real a, Real b) {
    return (Real){rounded_sum(naive->rounding, a.value, b.value), a.scale + b.scale};
}

static Real negative(Real a) {
    return (Real){-a.value, a.scale};
}

static Real times(Naive *naive, Real a, Real b) {
    return (Real){rounded_product(naive->rounding, a.value, b.value), a.scale * b.scale};
}

static Real over(Naive *naive, Real a, Real b) {
    return (Real){rounded_quotient(naive->rounding, a.value, b.value),
                  a.scale * b.scale / (b.value * b.value)};
}

static Real raised(Naive *naive, Real a, Real b) {
    long double value = rounded(naive->rounding, powl(a.value, b.value), a.value == 0);
    return (Real){value, fmaxl(fabsl(value), powl(a.scale, b.value)) * (1 + b.scale)};
}

/* sum + a b, in two operations. */
static long double add_product(Naive *naive, long double sum, long double a, long double b) {
    if (!naive->rounding) return sum + a * b;
    if (a == 0 || b == 0) return sum;
    return rounded_sum(naive->rounding, sum, rounded_product(naive->rounding, a, b));
}

Dense dense_new(Context *ctx, int64_t rows, int64_t cols) {
    return (Dense){rows, cols, NEW_ARRAY(ctx, Real, rows * cols)};
}

static Dense product(Naive *naive, Dense a, Dense b) {
    Dense c = dense_new(naive->ctx, a.rows, b.cols);
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t k = 0; k < a.cols; k++) {
            Real factor = *dense_at(a, i, k), *to = dense_at(c, i, 0), *from = dense_at(b, k, 0);
            for (int64_t j = 0; factor.scale != 0 && j < b.cols; j++) {
                to[j].value = add_product(naive, to[j].value, factor.value, from[j].value);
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

static void swap_entries(Real *a, Real *b) {
    Real kept = *a;
    *a = *b;
    *b = kept;
}

static void swap_rows(Dense a, int64_t i, int64_t k) {
    for (int64_t j = 0; j < a.cols; j++) swap_entries(dense_at(a, i, j), dense_at(a, k, j));
}

static bool is_triangle(Dense a) {
    bool is_lower = true, is_upper = true;
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = i + 1; j < a.rows; j++) {
            is_lower &= dense_at(a, i, j)->value == 0;
            is_upper &= dense_at(a, j, i)->value == 0;
        }
    return is_lower || is_upper;
}

static void subtract_row(Naive *naive, Dense a, int64_t i, long double factor, int64_t k,
                         int64_t first_col) {
    for (int64_t j = first_col; factor != 0 && j < a.cols; j++)
        dense_at(a, i, j)->value =
            add_product(naive, dense_at(a, i, j)->value, -factor, dense_at(a, k, j)->value);
}

static void swap_cols(Dense a, int64_t j, int64_t k) {
    for (int64_t i = 0; i < a.rows; i++) swap_entries(dense_at(a, i, j), dense_at(a, i, k));
}

/* Where the largest entry of the left square is, from (k, k) down or across. */
static int64_t find_pivot(Dense a, int64_t k, bool across) {
    const Real *line = across ? dense_at(a, k, 0) : dense_at(a, 0, k);
    int64_t best = k, step = across ? 1 : a.cols;
    for (int64_t i = k; i < a.rows; i++)
        if (fabsl(line[i * step].value) > fabsl(line[best * step].value)) best = i;
    return best;
}

/* Makes the left square of `a` upper triangular, with partial pivoting unless it is a triangle: by
 * swapping rows, or columns if there is room to record those. Returns its determinant, and stops if
 * that is 0. */
static long double eliminate(Naive *naive, Dense a, int64_t *swapped_cols) {
    long double determinant = 1;
    bool pivots = !is_triangle(a);
    for (int64_t k = 0; k < a.rows; k++) {
        int64_t best = pivots ? find_pivot(a, k, swapped_cols) : k;
        (swapped_cols ? swap_cols : swap_rows)(a, k, best);
        if (swapped_cols) swapped_cols[k] = best;
        Real pivot = *dense_at(a, k, k);
        if (pivot.value == 0) return 0;
        naive->pivot_loss = fmaxl(naive->pivot_loss, pivot.scale / fabsl(pivot.value));
        determinant =
            rounded_product(naive->rounding, determinant, best == k ? pivot.value : -pivot.value);
        for (int64_t i = k + 1; i < a.rows; i++)
            subtract_row(naive, a, i,
                         rounded_quotient(naive->rounding, dense_at(a, i, k)->value, pivot.value),
                         k, k);
    }
    return determinant;
}

static void place(Dense whole, int64_t row, int64_t col, Dense block) {
    for (int64_t i = 0; i < block.rows; i++)
        for (int64_t j = 0; j < block.cols; j++)
            *dense_at(whole, row + i, col + j) = *dense_at(block, i, j);
}

static Dense beside(Context *ctx, Dense a, Dense b) {
    Dense both = dense_new(ctx, a.rows, a.cols + b.cols);
    place(both, 0, 0, a);
    place(both, 0, a.cols, b);
    return both;
}

/* The values of a \ b. */
static Dense substitute(Naive *naive, Dense a, Dense b) {
    Dense both = beside(naive->ctx, a, b), x = dense_new(naive->ctx, b.rows, b.cols);
    bool by_cols = naive->rounding && naive->rounding->swaps_columns;
    int64_t *swapped = by_cols ? NEW_ARRAY(naive->ctx, int64_t, a.rows) : NULL;
    naive->broke_down |= eliminate(naive, both, swapped) == 0;
    for (int64_t k = a.rows - 1; k >= 0; k--) {
        for (int64_t j = 0; j < b.cols; j++) {
            Real *side = dense_at(both, k, a.cols + j);
            *side =
                exact(rounded_quotient(naive->rounding, side->value, dense_at(both, k, k)->value));
            *dense_at(x, k, j) = *side;
        }
        for (int64_t i = 0; i < k; i++)
            subtract_row(naive, both, i, dense_at(both, i, k)->value, k, a.cols);
    }
    for (int64_t k = a.rows - 1; by_cols && k >= 0; k--) swap_rows(x, k, swapped[k]);
    return x;
}

/* An error E in A moves the inverse by inv(A) E inv(A). */
static Dense inverse(Naive *naive, Dense a) {
    Dense identity = dense_new(naive->ctx, a.rows, a.rows);
    for (int64_t i = 0; i < a.rows; i++) *dense_at(identity, i, i) = exact(1);
    Dense result = substitute(naive, a, identity);
    if (naive->rounding) return result;
    Dense moved = product(naive, product(naive, result, a), result);
    for (int64_t i = 0; i < a.rows * a.rows; i++) result.entries[i].scale = moved.entries[i].scale;
    return result;
}

static Dense solve(Naive *naive, Dense a, Dense b) {
    return naive->rounding ? substitute(naive, a, b) : product(naive, inverse(naive, a), b);
}

static Dense cholesky(Naive *naive, Dense a) {
    Dense l = dense_new(naive->ctx, a.rows, a.rows);
    long double scale = largest_scale(a);
    for (int64_t j = 0; j < a.rows; j++)
        for (int64_t i = j; i < a.rows; i++) {
            long double rest = dense_at(a, i, j)->value;
            for (int64_t k = 0; k < j; k++)
                rest =
                    add_product(naive, rest, -dense_at(l, i, k)->value, dense_at(l, j, k)->value);
            naive->broke_down |= i == j && !(rest > 0);
            if (i == j)
                naive->pivot_loss = fmaxl(naive->pivot_loss, dense_at(a, j, j)->scale / rest);
            long double pivot = i == j ? sqrtl(rest) : dense_at(l, j, j)->value;
            long double error = dense_at(a, i, j)->scale + scale / (long double)a.rows;
            *dense_at(l, i, j) = (Real){rounded_quotient(naive->rounding, rest, pivot),
                                        (fabsl(rest) + error) / pivot};
        }
    return l;
}

static Real determinant(Naive *naive, Dense a) {
    Real result = {eliminate(naive, beside(naive->ctx, a, (Dense){0}), NULL), 1};
    for (int64_t i = 0; i < a.rows; i++) {
        long double row = 0;
        for (int64_t j = 0; j < a.cols; j++) row += dense_at(a, i, j)->scale;
        result.scale *= row;
    }
    return result;
}

/* An error E in A moves it by trace(inv(A) E). */
static Real log_determinant(Naive *naive, Dense a) {
    Dense factors = beside(naive->ctx, a, (Dense){0});
    naive->broke_down |= eliminate(naive, factors, NULL) == 0;
    Real result = exact(0);
    for (int64_t i = 0; i < a.rows; i++) {
        long double term = logl(fabsl(dense_at(factors, i, i)->value));
        result = plus(naive, result, exact(rounded(naive->rounding, term, term == 0)));
    }
    Dense inverted = inverse(naive, a);
    for (int64_t i = 0; i < a.rows; i++)
        for (int64_t j = 0; j < a.rows; j++)
            result.scale += fabsl(dense_at(inverted, i, j)->value) * dense_at(a, j, i)->scale;
    return result;
}

/* A value that the errors of its arguments move by so much. */
static Real moved_by(Naive *naive, long double value, long double scale) {
    return (Real){rounded(naive->rounding, value, value == 0), fabsl(value) + scale};
}

static Real applied(Naive *naive, Elementary function, Real a, Real b) {
    long double x = a.value, y = b.value, larger = fmaxl(a.scale, b.scale);
    switch (function) {
    case ELEMENTARY_PI: return moved_by(naive, acosl(-1), 0);
    case ELEMENTARY_SQRT: return moved_by(naive, sqrtl(x), a.scale == 0 ? 0 : a.scale / sqrtl(x));
    case ELEMENTARY_NORM: return moved_by(naive, sqrtl(x), sqrtl(a.scale));
    case ELEMENTARY_ABS: return (Real){fabsl(x), a.scale};
    case ELEMENTARY_EXP: return moved_by(naive, expl(x), expl(x) * a.scale);
    case ELEMENTARY_LOG: return moved_by(naive, logl(x), a.scale / x);
    case ELEMENTARY_SIN: return moved_by(naive, sinl(x), a.scale);
    case ELEMENTARY_COS: return moved_by(naive, cosl(x), a.scale);
    case ELEMENTARY_TAN: return moved_by(naive, tanl(x), a.scale / (cosl(x) * cosl(x)));
    case ELEMENTARY_ATAN2:
        return moved_by(naive, atan2l(x, y), larger == 0 ? 0 : larger / hypotl(x, y));
    default: break;
    }
    if (isnan(x) || isnan(y)) return exact(NAN);
    return (Real){function == ELEMENTARY_MIN ? fminl(x, y) : fmaxl(x, y), larger};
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
    for (int64_t k = integer(naive, expr->from), end = integer(naive, expr->to); k < end; k++) {
        Real term = number_with(naive, expr->args[0], expr->index, k);
        total = (is_sum ? plus : times)(naive, total, term);
    }
    return total;
}

static Real compute_number(Naive *naive, const Expr *expr) {
    const Expr *const *args = expr->args;
    switch (expr->kind) {
    case EXPR_NUMBER:
        return exact(rounded(naive->rounding, rational_to_double(expr->number), true));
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
    case EXPR_LOGDET: return log_determinant(naive, naive_evaluate(naive, args[0]));
    case EXPR_FUNCTION: {
        Real a = expr->arg_count > 0 ? number(naive, args[0]) : exact(0);
        return applied(naive, expr->function, a, expr->arg_count > 1 ? number(naive, args[1]) : a);
    }
    case EXPR_NEGATE: return negative(number(naive, args[0]));
    case EXPR_RAISE: return raised(naive, number(naive, args[0]), number(naive, args[1]));
    case EXPR_ADD: return plus(naive, number(naive, args[0]), number(naive, args[1]));
    case EXPR_SUBTRACT:
        return plus(naive, number(naive, args[0]), negative(number(naive, args[1])));
    case EXPR_SCALE: return times(naive, number(naive, args[0]), number(naive, args[1]));
    case EXPR_DIVIDE: return over(naive, number(naive, args[0]), number(naive, args[1]));
    default: fail_at(naive->ctx, FAILURE_INTERNAL, expr->place, "this is no number");
    }
}

static Real stored_entry(Naive *naive, const Expr *expr, int64_t i, int64_t j) {
    if (naive->memory) return naive_read(naive, expr, i, j);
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
    case EXPR_ADD:
        return plus(naive, entry_of(naive, args[0], i, j), entry_of(naive, args[1], i, j));
    case EXPR_SUBTRACT:
        return plus(naive, entry_of(naive, args[0], i, j),
                    negative(entry_of(naive, args[1], i, j)));
    case EXPR_NEGATE: return negative(entry_of(naive, args[0], i, j));
    case EXPR_SCALE: return times(naive, number(naive, args[0]), entry_of(naive, args[1], i, j));
    case EXPR_DIVIDE: return over(naive, entry_of(naive, args[0], i, j), number(naive, args[1]));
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
    for (int at = 0; at < expr->arg_count; at++)
        place(whole, integer(naive, expr->corners[at].row), integer(naive, expr->corners[at].col),
              naive_evaluate(naive, expr->args[at]));
}

static Dense sum_of_turns(Naive *naive, const Expr *sum) {
    Dense total = dense_new(naive->ctx, integer(naive, sum->rows), integer(naive, sum->cols));
    for (int64_t k = integer(naive, sum->from); k < integer(naive, sum->to); k++) {
        naive_forget(naive, sum->serial);
        PUSH(naive->ctx, naive->values, (VariableValue){sum->index, k});
        Dense term = naive_evaluate(naive, sum->args[0]);
        naive->values.count--;
        for (int64_t e = 0; e < total.rows * total.cols; e++)
            total.entries[e] = plus(naive, total.entries[e], term.entries[e]);
    }
    return total;
}

static Dense compute(Naive *naive, const Expr *expr) {
    const Expr *const *args = expr->args;
    if (expr_is_loop(expr)) return sum_of_turns(naive, expr);
    if (expr->kind == EXPR_INVERSE) return inverse(naive, naive_evaluate(naive, args[0]));
    if (expr->kind == EXPR_CHOLESKY) return cholesky(naive, naive_evaluate(naive, args[0]));
    if (expr->kind == EXPR_PRODUCT || expr->kind == EXPR_SOLVE) {
        Dense a = naive_evaluate(naive, args[0]), b = naive_evaluate(naive, args[1]);
        return (expr->kind == EXPR_SOLVE ? solve : product)(naive, a, b);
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
    if (expr->is_local || expr->kind == EXPR_INTEGER) return compute(naive, expr);
    Dense *known = &naive->known[expr->serial];
    if (!known->entries) *known = compute(naive, expr);
    return *known;
}
