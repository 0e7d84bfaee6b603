#include "symbolic/prove/evaluate.h"

#include "symbolic/base/table.h"
#include "symbolic/base/text.h"
#include "symbolic/entry/square.h"

#include <string.h>

enum { SMALL_DATA = 9, LARGE_DATA = 9999, MEMO_STEPS = 3, MAX_ROOT = 64, MAX_ORDER = 4096 };

struct Evaluator {
    Context *ctx;
    Ring *ring;
    Data data;
    Valuation values; /* the sizes, and the indices in scope */
    uint64_t seed;
    Table entries, squares;
    Polynomial one;
};

uint64_t scramble(uint64_t state, int64_t more) {
    uint64_t x = (state ^ (uint64_t)more) * 0x9E3779B97F4A7C15U + 1;
    x = (x ^ x >> 31) * 0xD6E8FEB86659FD93U;
    return x ^ x >> 32;
}

Evaluator *evaluator_new(Ring *ring, const Kernel *kernel, const int64_t *sizes, Data data) {
    Context *ctx = ring_context(ring);
    Evaluator *evaluator = NEW(ctx, Evaluator);
    *evaluator = (Evaluator){ctx, ring, data, .seed = data, .one = polynomial_integer(ring, 1)};
    for (int k = 0; k < kernel->sizes.count; k++) {
        PUSH(ctx, evaluator->values, (VariableValue){kernel->sizes.items[k], sizes[k]});
        evaluator->seed = scramble(evaluator->seed, sizes[k]);
    }
    return evaluator;
}

int64_t evaluate_integer(const Evaluator *evaluator, Affine a) {
    ring_spend(evaluator->ring, (int64_t)a.count * evaluator->values.count / 32);
    return affine_evaluate(evaluator->ctx, a, &evaluator->values);
}

/* Where the entry of an expression or a datum is kept. */
static void **slot_of(Evaluator *evaluator, const void *owner, int64_t row, int64_t col) {
    int64_t key[] = {(intptr_t)owner, row, col};
    return table_slot(evaluator->ctx, &evaluator->entries, key, sizeof key);
}

static Polynomial keep(Evaluator *evaluator, void **slot, Polynomial value) {
    ring_spend(evaluator->ring, MEMO_STEPS);
    Polynomial *kept = NEW(evaluator->ctx, Polynomial);
    *slot = kept;
    return *kept = value;
}

static bool is_positive(const Evaluator *evaluator) {
    return evaluator->data == DATA_SMALL_POSITIVE || evaluator->data == DATA_LARGE_POSITIVE;
}

/* Never 0, which would hide the other factors of a product. */
static int64_t draw(const Evaluator *evaluator, int source, int64_t row, int64_t col) {
    uint64_t bits = scramble(scramble(scramble(evaluator->seed, source), row), col);
    bool is_small = evaluator->data == DATA_SMALL || evaluator->data == DATA_SMALL_POSITIVE;
    int64_t size = 1 + (int64_t)(bits / 2 % (is_small ? SMALL_DATA : LARGE_DATA));
    return bits % 2 && !is_positive(evaluator) ? -size : size;
}

static Polynomial indeterminate(Evaluator *evaluator, const void *owner, int64_t row, int64_t col) {
    void **slot = slot_of(evaluator, owner, row, col);
    return *slot ? *(Polynomial *)*slot
                 : keep(evaluator, slot, ring_indeterminate(evaluator->ring));
}

Polynomial evaluate_scalar(Evaluator *evaluator, const Scalar *scalar) {
    if (evaluator->data == DATA_INDETERMINATE) return indeterminate(evaluator, scalar, 0, 0);
    return polynomial_integer(evaluator->ring, draw(evaluator, -1, scalar->position, 0));
}

bool evaluate_is_outside(const Evaluator *evaluator, Structure structure, int64_t row,
                         int64_t col) {
    switch (structure.kind) {
    case STRUCTURE_UPPER: return row > col;
    case STRUCTURE_LOWER: return row < col;
    case STRUCTURE_DIAGONAL: return row != col;
    case STRUCTURE_BAND:
        return row - col > evaluate_integer(evaluator, structure.below) ||
               col - row > evaluate_integer(evaluator, structure.above);
    default: return false;
    }
}

static bool is_mirrored(Structure structure, int64_t row, int64_t col) {
    return row < col && (structure.kind == STRUCTURE_SYMMETRIC || structure.kind == STRUCTURE_SPD);
}

/* A positive definite operand is L L' for a drawn L, so that its Cholesky factor is rational. */
Polynomial evaluate_operand(Evaluator *evaluator, const Operand *operand, int64_t row,
                            int64_t col) {
    Structure structure = operand->structure;
    int source = operand->position;
    if (evaluate_is_outside(evaluator, structure, row, col)) return (Polynomial){0};
    if (evaluator->data == DATA_DIAGONAL && row != col && !operand->is_column)
        return (Polynomial){0};
    if (is_mirrored(structure, row, col)) return evaluate_operand(evaluator, operand, col, row);
    if (evaluator->data == DATA_INDETERMINATE) return indeterminate(evaluator, operand, row, col);
    if (structure.kind != STRUCTURE_SPD &&
        (structure.kind != STRUCTURE_SYMMETRIC || !is_positive(evaluator)))
        return polynomial_integer(evaluator->ring, draw(evaluator, source, row, col));
    ring_spend(evaluator->ring, col / 4);
    int64_t entry = 0;
    for (int64_t k = 0; k <= col; k++)
        entry += draw(evaluator, source, row, k) * draw(evaluator, source, col, k);
    return polynomial_integer(evaluator->ring, entry);
}

static _Noreturn void fail_on(Evaluator *evaluator, Failure kind, const Expr *expr,
                              const char *fault) {
    fail(evaluator->ctx, kind, "%s %s", expr_brief(evaluator->ctx, expr), fault);
}

static Polynomial number_of(Evaluator *evaluator, const Expr *expr) {
    return evaluate_entry(evaluator, expr, 0, 0);
}

static Polynomial power_of(Evaluator *evaluator, const Expr *base, Polynomial value,
                           int64_t exponent) {
    if (exponent < 0 && polynomial_is_zero(evaluator->ring, value))
        fail(evaluator->ctx, FAILURE_INPUT, "the divisor %s is zero",
             expr_brief(evaluator->ctx, base));
    return polynomial_power(evaluator->ring, value, exponent);
}

static Polynomial root_of(Evaluator *evaluator, const Expr *power, Polynomial base,
                          mpz_srcptr degree) {
    Rational value = polynomial_value(evaluator->ring, base);
    if (value && mpq_sgn(value) < 0) fail_on(evaluator, FAILURE_INPUT, power, "is not real");
    Rational root = value && mpz_cmp_ui(degree, MAX_ROOT) <= 0
                        ? rational_root(evaluator->ctx, value, mpz_get_ui(degree))
                        : NULL;
    if (!root) fail_on(evaluator, FAILURE_UNAVAILABLE, power, "is not rational");
    return polynomial_constant(evaluator->ring, root);
}

static Polynomial evaluate_power(Evaluator *evaluator, const Expr *expr) {
    Polynomial base = number_of(evaluator, expr->args[0]);
    Rational exponent = polynomial_value(evaluator->ring, number_of(evaluator, expr->args[1]));
    if (!exponent || !mpz_fits_slong_p(mpq_numref(exponent)))
        fail_on(evaluator, FAILURE_UNAVAILABLE, expr, "is not rational");
    if (mpz_cmp_ui(mpq_denref(exponent), 1) != 0)
        base = root_of(evaluator, expr, base, mpq_denref(exponent));
    return power_of(evaluator, expr->args[0], base, mpz_get_si(mpq_numref(exponent)));
}

static Rational value_of_argument(Evaluator *evaluator, const Expr *call, Polynomial argument) {
    Rational value = polynomial_value(evaluator->ring, argument);
    if (!value) fail_on(evaluator, FAILURE_UNAVAILABLE, call, "is not rational");
    return value;
}

static Polynomial logarithm_of(Evaluator *evaluator, const Expr *call, Rational x) {
    if (mpq_sgn(x) <= 0) fail_on(evaluator, FAILURE_INPUT, call, "is not real");
    if (!rational_is(x, 1)) fail_on(evaluator, FAILURE_UNAVAILABLE, call, "is not rational");
    return (Polynomial){0};
}

static Rational magnitude_of(Context *ctx, Rational x) {
    return mpq_sgn(x) < 0 ? rational_negate(ctx, x) : x;
}

/* At a rational argument, a transcendental function is rational in one place at most. */
static Polynomial evaluate_function(Evaluator *evaluator, const Expr *expr) {
    Ring *ring = evaluator->ring;
    if (expr->arg_count == 0) fail_on(evaluator, FAILURE_UNAVAILABLE, expr, "is not rational");
    Polynomial a = number_of(evaluator, expr->args[0]);
    Polynomial b = expr->arg_count > 1 ? number_of(evaluator, expr->args[1]) : a;
    Rational x = value_of_argument(evaluator, expr, a), y = value_of_argument(evaluator, expr, b);
    switch (expr->function) {
    case ELEMENTARY_SQRT:
    case ELEMENTARY_NORM:
        return root_of(evaluator, expr, a, mpq_numref(rational_of(evaluator->ctx, 2, 1)));
    case ELEMENTARY_ABS: return polynomial_constant(ring, magnitude_of(evaluator->ctx, x));
    case ELEMENTARY_MIN: return mpq_cmp(x, y) < 0 ? a : b;
    case ELEMENTARY_MAX: return mpq_cmp(x, y) > 0 ? a : b;
    case ELEMENTARY_LOG: return logarithm_of(evaluator, expr, x);
    default: break;
    }
    if (mpq_sgn(x) != 0 || mpq_sgn(y) < 0)
        fail_on(evaluator, FAILURE_UNAVAILABLE, expr, "is not rational");
    bool is_one = expr->function == ELEMENTARY_EXP || expr->function == ELEMENTARY_COS;
    return is_one ? evaluator->one : (Polynomial){0};
}

static Polynomial evaluate_factorial(Evaluator *evaluator, int64_t of) {
    ring_spend(evaluator->ring, of / 2);
    ring_spend(evaluator->ring, of / 64 * (of / 64));
    mpq_ptr value = rational_variable(evaluator->ctx);
    mpz_fac_ui(mpq_numref(value), (unsigned long)of);
    return polynomial_constant(evaluator->ring, value);
}

static Polynomial number_at(Evaluator *evaluator, const Expr *expr, const Variable *index,
                            int64_t value) {
    PUSH(evaluator->ctx, evaluator->values, (VariableValue){index, value});
    Polynomial number = number_of(evaluator, expr);
    evaluator->values.count--;
    return number;
}

static Polynomial evaluate_loop(Evaluator *evaluator, const Expr *expr) {
    bool is_sum = expr->kind == EXPR_SUM_OVER;
    Polynomial total = is_sum ? (Polynomial){0} : evaluator->one;
    int64_t to = evaluate_integer(evaluator, expr->to);
    for (int64_t k = evaluate_integer(evaluator, expr->from); k < to; k++)
        total = (is_sum ? polynomial_add : polynomial_multiply)(
            evaluator->ring, total, number_at(evaluator, expr->args[0], expr->index, k));
    return total;
}

static Polynomial evaluate_formula(Evaluator *evaluator, const Expr *expr, int64_t row,
                                   int64_t col) {
    PUSH(evaluator->ctx, evaluator->values, (VariableValue){expr->col_index, col});
    Polynomial entry = number_at(evaluator, expr->args[0], expr->index, row);
    evaluator->values.count--;
    return entry;
}

static Square square_of(Evaluator *evaluator, const Expr *expr) {
    int64_t order = evaluate_integer(evaluator, expr->rows);
    if (order > MAX_ORDER) fail_on(evaluator, FAILURE_LIMIT, expr, "is too large to write out");
    Square square = square_new(evaluator->ring, (int)order);
    for (int i = 0; i < order; i++)
        for (int j = 0; j < order; j++)
            *square_at(square, i, j) = evaluate_entry(evaluator, expr, i, j);
    return square;
}

static Polynomial evaluate_determinant(Evaluator *evaluator, const Expr *expr) {
    Polynomial value = square_determinant(evaluator->ring, square_of(evaluator, expr->args[0]));
    if (expr->kind == EXPR_DET) return value;
    return logarithm_of(evaluator, expr,
                        magnitude_of(evaluator->ctx, value_of_argument(evaluator, expr, value)));
}

/* The Cholesky factor or else the inverse of args[0]. */
static Square factor_of(Evaluator *evaluator, const Expr *expr) {
    void **slot = table_slot(evaluator->ctx, &evaluator->squares, &expr->serial, sizeof(int));
    if (*slot && !expr->is_local) return *(Square *)*slot;
    const Expr *matrix = expr->args[0];
    Square a = square_of(evaluator, matrix), *result = NEW(evaluator->ctx, Square);
    if (expr->kind == EXPR_CHOLESKY) {
        Factoring outcome = square_cholesky(evaluator->ring, a, result);
        if (outcome == FACTOR_NONE)
            fail_on(evaluator, FAILURE_INPUT, matrix, "is not positive definite");
        if (outcome != FACTOR_FOUND)
            fail_on(evaluator, FAILURE_UNAVAILABLE, expr, "is not rational");
    } else if (!square_invert(evaluator->ring, a, result)) {
        fail_on(evaluator, FAILURE_INPUT, matrix, "is singular");
    }
    *slot = result;
    return *result;
}

static Polynomial evaluate_product(Evaluator *evaluator, const Expr *expr, int64_t row,
                                   int64_t col) {
    int64_t inner = evaluate_integer(evaluator, expr->args[1]->rows);
    ring_spend(evaluator->ring, inner);
    Square inverse = expr->kind == EXPR_SOLVE ? factor_of(evaluator, expr) : (Square){0};
    Polynomial *left = NEW_ARRAY(evaluator->ctx, Polynomial, 2 * inner), *right = left + inner;
    for (int k = 0; k < inner; k++) {
        left[k] = inverse.order ? *square_at(inverse, (int)row, k)
                                : evaluate_entry(evaluator, expr->args[0], row, k);
        if (left[k].count) right[k] = evaluate_entry(evaluator, expr->args[1], k, col);
    }
    return polynomial_dot(evaluator->ring, left, right, (int)inner);
}

static Polynomial evaluate_blocks(Evaluator *evaluator, const Expr *expr, int64_t row,
                                  int64_t col) {
    ring_spend(evaluator->ring, expr->arg_count / 4);
    for (int k = 0; k < expr->arg_count; k++) {
        const Expr *block = expr->args[k];
        int64_t i = row - evaluate_integer(evaluator, expr->corners[k].row);
        int64_t j = col - evaluate_integer(evaluator, expr->corners[k].col);
        if (i >= 0 && j >= 0 && i < evaluate_integer(evaluator, block->rows) &&
            j < evaluate_integer(evaluator, block->cols))
            return evaluate_entry(evaluator, block, i, j);
    }
    return (Polynomial){0};
}

/* The kinds that pick an entry of args[0]. */
static Polynomial evaluate_selection(Evaluator *evaluator, const Expr *expr, int64_t i, int64_t j) {
    const Expr *a = expr->args[0];
    int64_t row = evaluate_integer(evaluator, expr->row),
            col = evaluate_integer(evaluator, expr->col);
    Polynomial zero = {0};
    switch (expr->kind) {
    case EXPR_ENTRY:
    case EXPR_SLICE: return evaluate_entry(evaluator, a, row + i, col + j);
    case EXPR_MINOR: return evaluate_entry(evaluator, a, i + (i >= row), j + (j >= col));
    case EXPR_TRANSPOSE: return evaluate_entry(evaluator, a, j, i);
    case EXPR_DIAGONAL_MATRIX: return i == j ? evaluate_entry(evaluator, a, i, 0) : zero;
    case EXPR_DIAGONAL_OF: return evaluate_entry(evaluator, a, i, i);
    case EXPR_TRIL: return j <= i ? evaluate_entry(evaluator, a, i, j) : zero;
    case EXPR_TRIU: return i <= j ? evaluate_entry(evaluator, a, i, j) : zero;
    case EXPR_STORED:
        if (evaluate_is_outside(evaluator, expr->operand->structure, i, j)) return zero;
        return is_mirrored(expr->operand->structure, i, j) ? evaluate_entry(evaluator, a, j, i)
                                                           : evaluate_entry(evaluator, a, i, j);
    default: fail(evaluator->ctx, FAILURE_INTERNAL, "an expression has no exact value");
    }
}

static Polynomial evaluate_arithmetic(Evaluator *evaluator, const Expr *expr, int64_t i,
                                      int64_t j) {
    Ring *ring = evaluator->ring;
    const Expr *second = expr->args[expr->arg_count - 1];
    Polynomial a = expr->kind == EXPR_SCALE ? number_of(evaluator, expr->args[0])
                                            : evaluate_entry(evaluator, expr->args[0], i, j);
    if (expr->kind == EXPR_NEGATE) return polynomial_negate(ring, a);
    Polynomial b = expr->kind == EXPR_DIVIDE
                       ? power_of(evaluator, second, number_of(evaluator, second), -1)
                       : evaluate_entry(evaluator, second, i, j);
    if (expr->kind == EXPR_ADD) return polynomial_add(ring, a, b);
    return (expr->kind == EXPR_SUBTRACT ? polynomial_subtract : polynomial_multiply)(ring, a, b);
}

static Polynomial compute(Evaluator *evaluator, const Expr *expr, int64_t i, int64_t j) {
    Ring *ring = evaluator->ring;
    switch (expr->kind) {
    case EXPR_NUMBER: return polynomial_constant(ring, expr->number);
    case EXPR_INTEGER: return polynomial_integer(ring, evaluate_integer(evaluator, expr->row));
    case EXPR_SCALAR: return evaluate_scalar(evaluator, expr->scalar);
    case EXPR_OPERAND: return evaluate_operand(evaluator, expr->operand, i, j);
    case EXPR_EYE: return i == j ? evaluator->one : (Polynomial){0};
    case EXPR_ZEROS: return (Polynomial){0};
    case EXPR_ONES: return evaluator->one;
    case EXPR_CHOICE: {
        bool holds = condition_evaluate(evaluator->ctx, expr->condition, &evaluator->values);
        return number_of(evaluator, expr->args[!holds]);
    }
    case EXPR_FACTORIAL:
        return evaluate_factorial(evaluator, evaluate_integer(evaluator, expr->row));
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER: return evaluate_loop(evaluator, expr);
    case EXPR_RAISE: return evaluate_power(evaluator, expr);
    case EXPR_FUNCTION: return evaluate_function(evaluator, expr);
    case EXPR_DET:
    case EXPR_LOGDET: return evaluate_determinant(evaluator, expr);
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE:
    case EXPR_SCALE:
    case EXPR_DIVIDE: return evaluate_arithmetic(evaluator, expr, i, j);
    case EXPR_PRODUCT:
    case EXPR_SOLVE: return evaluate_product(evaluator, expr, i, j);
    case EXPR_BLOCKS: return evaluate_blocks(evaluator, expr, i, j);
    case EXPR_FORMULA: return evaluate_formula(evaluator, expr, i, j);
    case EXPR_INVERSE:
    case EXPR_CHOLESKY: return *square_at(factor_of(evaluator, expr), (int)i, (int)j);
    default: return evaluate_selection(evaluator, expr, i, j);
    }
}

Polynomial evaluate_entry(Evaluator *evaluator, const Expr *expr, int64_t row, int64_t col) {
    ring_spend(evaluator->ring, 1);
    if (expr->is_local || expr->arg_count == 0 || expr->kind == EXPR_TRANSPOSE)
        return compute(evaluator, expr, row, col);
    void **slot = slot_of(evaluator, expr, row, col);
    return *slot ? *(Polynomial *)*slot : keep(evaluator, slot, compute(evaluator, expr, row, col));
}

const char *expr_brief(Context *ctx, const Expr *expr) {
    enum { MAX_BRIEF_LENGTH = 60 };
    const char *text = expr->name ? expr->name : expr_string(ctx, expr);
    if (strlen(text) <= MAX_BRIEF_LENGTH) return text;
    return string_format(ctx, "%.*s...", MAX_BRIEF_LENGTH, text);
}
