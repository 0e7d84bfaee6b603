#include "tests/symbolic/prove/exact.h"

#include <stdlib.h>

typedef struct {
    int64_t rows, cols;
    Rational *entries; /* NULL for zero */
} Matrix;

typedef struct {
    Context *ctx;
    const Kernel *kernel;
    const Claim *claim;
    const int64_t *sizes, *entry;
    Random *random;
    Valuation values;
    Matrix *operands, *known;
    Rational *scalars, zero, one;
    Exact result;
} Model;

static int64_t integer(const Model *model, Affine a) {
    return affine_evaluate(model->ctx, a, &model->values);
}

static Matrix matrix_new(const Model *model, int64_t rows, int64_t cols) {
    return (Matrix){rows, cols, NEW_ARRAY(model->ctx, Rational, rows * cols)};
}

static Rational *cell(Matrix a, int64_t i, int64_t j) {
    if (i < 0 || j < 0 || i >= a.rows || j >= a.cols) abort();
    return &a.entries[i * a.cols + j];
}

static Rational at(const Model *model, Matrix a, int64_t i, int64_t j) {
    return *cell(a, i, j) ? *cell(a, i, j) : model->zero;
}

static bool is_kept(const Model *model, Structure structure, int64_t i, int64_t j) {
    StructureKind kind = structure.kind;
    if (kind == STRUCTURE_BAND)
        return i - j <= integer(model, structure.below) && j - i <= integer(model, structure.above);
    return i == j ||
           (kind != STRUCTURE_DIAGONAL && kind != (i < j ? STRUCTURE_LOWER : STRUCTURE_UPPER));
}

static Rational stored(const Model *model, Structure structure, Matrix a, int64_t i, int64_t j) {
    if (!is_kept(model, structure, i, j)) return model->zero;
    bool is_mirrored = structure.kind >= STRUCTURE_SYMMETRIC && i < j;
    return is_mirrored ? at(model, a, j, i) : at(model, a, i, j);
}

static Rational quotient(const Model *model, Rational a, Rational b) {
    if (mpq_sgn(b) == 0) fail(model->ctx, FAILURE_INPUT, "division by zero");
    return rational_divide(model->ctx, a, b);
}

static Matrix copy_of(const Model *model, Matrix a) {
    Matrix copy = matrix_new(model, a.rows, a.cols);
    for (int64_t k = 0; k < a.rows * a.cols; k++) copy.entries[k] = a.entries[k];
    return copy;
}

static void subtract_row(const Model *model, Matrix a, int64_t row, Rational factor, int64_t from) {
    for (int64_t j = 0; j < a.cols; j++)
        *cell(a, row, j) =
            rational_subtract(model->ctx, at(model, a, row, j),
                              rational_multiply(model->ctx, factor, at(model, a, from, j)));
}

/* Turns b into a \ b, and returns det(a). */
static Rational gauss_jordan(const Model *model, Matrix a, Matrix b) {
    Context *ctx = model->ctx;
    Rational determinant = model->one;
    a = copy_of(model, a);
    for (int64_t k = 0; k < a.rows; k++) {
        for (int64_t i = k + 1; i < a.rows && !mpq_sgn(at(model, a, k, k)); i++) {
            subtract_row(model, a, k, model->one, i);
            subtract_row(model, b, k, model->one, i);
        }
        determinant = rational_multiply(ctx, determinant, at(model, a, k, k));
        for (int64_t i = 0; i < a.rows; i++) {
            if (!mpq_sgn(determinant)) return determinant;
            Rational excess =
                rational_subtract(ctx, at(model, a, i, k), i == k ? model->one : model->zero);
            Rational factor = quotient(model, excess, at(model, a, k, k));
            subtract_row(model, a, i, factor, k);
            subtract_row(model, b, i, factor, k);
        }
    }
    return determinant;
}

static Matrix value(Model *model, const Expr *expr);

static Rational number(Model *model, const Expr *expr) {
    return at(model, value(model, expr), 0, 0);
}

static Rational number_with(Model *model, const Expr *expr, int64_t index, int64_t col_index) {
    PUSH(model->ctx, model->values, (VariableValue){expr->index, index});
    PUSH(model->ctx, model->values, (VariableValue){expr->col_index, col_index});
    Rational result = number(model, expr->args[0]);
    model->values.count -= 2;
    return result;
}

static Rational number_entry(Model *model, const Expr *expr) {
    Context *ctx = model->ctx;
    Rational result = expr->kind == EXPR_SUM_OVER ? model->zero : model->one;
    switch (expr->kind) {
    case EXPR_NUMBER: return expr->number;
    case EXPR_INTEGER: return rational_of(ctx, integer(model, expr->row), 1);
    case EXPR_SCALAR: return model->scalars[expr->scalar->position];
    case EXPR_CHOICE:
        return number(model, expr->args[!condition_evaluate(ctx, expr->condition, &model->values)]);
    case EXPR_FACTORIAL:
        for (int64_t k = integer(model, expr->row); k > 1; k--)
            result = rational_multiply(ctx, result, rational_of(ctx, k, 1));
        return result;
    default:
        for (int64_t k = integer(model, expr->from); k < integer(model, expr->to); k++)
            result = (expr->kind == EXPR_SUM_OVER ? rational_add : rational_multiply)(
                ctx, result, number_with(model, expr, k, 0));
        return result;
    }
}

static Rational power(const Model *model, Rational base, Rational exponent) {
    Rational result = model->one;
    for (long k = labs(mpz_get_si(mpq_numref(exponent))); k > 0; k--)
        result = rational_multiply(model->ctx, result, base);
    return mpq_sgn(exponent) < 0 ? quotient(model, model->one, result) : result;
}

static Rational block_entry(const Model *model, const Expr *expr, const Matrix *blocks, int64_t i,
                            int64_t j) {
    for (int k = 0; k < expr->arg_count; k++) {
        int64_t row = i - integer(model, expr->corners[k].row),
                col = j - integer(model, expr->corners[k].col);
        if (0 <= row && row < blocks[k].rows && 0 <= col && col < blocks[k].cols)
            return at(model, blocks[k], row, col);
    }
    return model->zero;
}

static Rational entry_from(Model *model, const Expr *expr, const Matrix *args, int64_t i,
                           int64_t j) {
    Context *ctx = model->ctx;
    Matrix a = args[0], b = args[1];
    int64_t row = integer(model, expr->row), col = integer(model, expr->col);
    Rational total = model->zero;
    switch (expr->kind) {
    case EXPR_RAISE: return power(model, at(model, a, 0, 0), at(model, b, 0, 0));
    case EXPR_DET: return gauss_jordan(model, a, matrix_new(model, a.rows, 0));
    case EXPR_ADD: return rational_add(ctx, at(model, a, i, j), at(model, b, i, j));
    case EXPR_SUBTRACT: return rational_subtract(ctx, at(model, a, i, j), at(model, b, i, j));
    case EXPR_NEGATE: return rational_negate(ctx, at(model, a, i, j));
    case EXPR_SCALE: return rational_multiply(ctx, at(model, a, 0, 0), at(model, b, i, j));
    case EXPR_DIVIDE: return quotient(model, at(model, a, i, j), at(model, b, 0, 0));
    case EXPR_OPERAND:
        return stored(model, expr->operand->structure, model->operands[expr->operand->position], i,
                      j);
    case EXPR_STORED: return stored(model, expr->operand->structure, a, i, j);
    case EXPR_PRODUCT:
        for (int64_t k = 0; k < a.cols; k++)
            total = rational_add(ctx, total,
                                 rational_multiply(ctx, at(model, a, i, k), at(model, b, k, j)));
        return total;
    case EXPR_TRANSPOSE: return at(model, a, j, i);
    case EXPR_BLOCKS: return block_entry(model, expr, args, i, j);
    case EXPR_INVERSE:
    case EXPR_EYE: return i == j ? model->one : NULL;
    case EXPR_SOLVE: return at(model, b, i, j);
    case EXPR_ZEROS: return NULL;
    case EXPR_ONES: return model->one;
    case EXPR_DIAGONAL_MATRIX: return i == j ? at(model, a, i, 0) : NULL;
    case EXPR_DIAGONAL_OF: return at(model, a, i, i);
    case EXPR_TRIL: return i >= j ? at(model, a, i, j) : NULL;
    case EXPR_TRIU: return i <= j ? at(model, a, i, j) : NULL;
    case EXPR_ENTRY:
    case EXPR_SLICE: return at(model, a, row + i, col + j);
    case EXPR_MINOR: return at(model, a, i < row ? i : i + 1, j < col ? j : j + 1);
    case EXPR_FORMULA: return number_with(model, expr, i, j);
    case EXPR_CHOLESKY: abort();
    default: return number_entry(model, expr);
    }
}

static Matrix value(Model *model, const Expr *expr) {
    if (!expr->is_local && model->known[expr->serial].entries) return model->known[expr->serial];
    Matrix *args = NEW_ARRAY(model->ctx, Matrix, expr->arg_count + 2);
    for (int k = 0; k < expr->arg_count && !expr->index && !expr->condition; k++)
        args[k] = value(model, expr->args[k]);
    Matrix result = matrix_new(model, integer(model, expr->rows), integer(model, expr->cols));
    for (int64_t i = 0; i < result.rows; i++)
        for (int64_t j = 0; j < result.cols; j++)
            *cell(result, i, j) = entry_from(model, expr, args, i, j);
    if ((expr->kind == EXPR_INVERSE || expr->kind == EXPR_SOLVE) &&
        rational_is(gauss_jordan(model, args[0], result), 0))
        fail(model->ctx, FAILURE_INPUT, "singular");
    return model->known[expr->serial] = result;
}

static Rational random_number(const Model *model) {
    return rational_of(model->ctx, random_between(model->random, -9999, 9999), 1);
}

static void draw_inputs(Model *model) {
    const Kernel *kernel = model->kernel;
    for (int k = 0; k < kernel->sizes.count; k++)
        PUSH(model->ctx, model->values, (VariableValue){kernel->sizes.items[k], model->sizes[k]});
    model->scalars = NEW_ARRAY(model->ctx, Rational, kernel->scalars.count);
    for (int k = 0; k < kernel->scalars.count; k++) model->scalars[k] = random_number(model);
    model->operands = NEW_ARRAY(model->ctx, Matrix, kernel->operands.count);
    for (int k = 0; k < kernel->operands.count; k++) {
        const Operand *operand = kernel->operands.items[k];
        Matrix a = matrix_new(model, integer(model, operand->rows), integer(model, operand->cols));
        for (int64_t e = 0; e < a.rows * a.cols; e++) a.entries[e] = random_number(model);
        model->operands[k] = a;
    }
}

static void check(Context *ctx, void *data) {
    Model *model = data;
    const Claim *claim = model->claim;
    model->ctx = ctx;
    model->zero = rational_of(ctx, 0, 1);
    model->one = rational_of(ctx, 1, 1);
    model->known = NEW_ARRAY(ctx, Matrix, model->kernel->expr_count);
    draw_inputs(model);
    if (!integer(model, claim->left->rows) || !integer(model, claim->left->cols)) return;
    Matrix left = value(model, claim->left),
           right = claim->right ? value(model, claim->right) : left;
    for (int64_t i = 0; i < left.rows; i++)
        for (int64_t j = 0; j < left.cols; j++) {
            Rational wanted = claim->structure.kind == STRUCTURE_SYMMETRIC
                                  ? at(model, left, j, i)
                                  : stored(model, claim->structure, right, i, j);
            bool is_compared = !model->entry || (i == model->entry[0] && j == model->entry[1]);
            if (is_compared && !mpq_equal(at(model, left, i, j), wanted))
                model->result = EXACT_FAILS;
        }
}

Exact exact_check(const Kernel *kernel, const Claim *claim, const int64_t *sizes,
                  const int64_t *entry, Random *random) {
    Model model = {NULL, kernel, claim, sizes, entry, random};
    Context *ctx = context_new();
    if (!ctx) abort();
    Failure failure = context_try(ctx, check, &model);
    context_free(ctx);
    return failure ? EXACT_UNDEFINED : model.result;
}
