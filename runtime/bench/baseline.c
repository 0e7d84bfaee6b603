#include "runtime/bench/recorder.h"

#include "symbolic/base/text.h"

#include <math.h>

enum { GETRI_BLOCK = 64 };
/* A sum has cancelled if it is this much smaller than its first term. */
static const double CANCELLATION = 1e-2;

/* scale a b, or scale a if it is no product. */
typedef struct {
    double scale;
    Array a, b;
    bool is_product;
} DenseTerm;
typedef LIST(DenseTerm) DenseTerms;

static void record(Recorder *recorder, BlasStep step) {
    if (array_is_empty(step.to)) return;
    PUSH(recorder->ctx, recorder->baseline.steps, step);
    if (!step_run(&step))
        fail(recorder->ctx, FAILURE_INPUT,
             "on random operands, the formula %s; declaring an operand spd may help",
             step.kind == STEP_CHOLESKY ? "factors a matrix that is not positive definite"
                                        : "solves with a singular matrix");
}

static void record_product(Recorder *recorder, Array to, DenseTerm term, double beta) {
    bool is_vector = (to.rows == 1 || to.cols == 1) && term.a.cols > 0;
    BlasStep step = {is_vector ? STEP_GEMV : STEP_GEMM, to, term.a, term.b, term.scale, beta};
    if (is_vector && to.cols != 1) {
        step.to = array_transpose(to);
        step.a = array_transpose(term.b);
        step.b = array_transpose(term.a);
    }
    record(recorder, step);
}

/* For a negation, multiple or quotient: its matrix, with *scale multiplied by its factor. */
static const Expr *peel_factor(Recorder *recorder, const Expr *expr, double *scale) {
    if (expr->kind == EXPR_NEGATE) *scale = -*scale;
    if (expr->kind == EXPR_DIVIDE) *scale /= evaluate_number(recorder, expr->args[1]);
    if (expr->kind == EXPR_SCALE) *scale *= evaluate_number(recorder, expr->args[0]);
    return expr->args[expr->kind == EXPR_SCALE];
}

static void add_term(Recorder *recorder, const Expr *expr, double scale, DenseTerms *terms);

static void add_whole(Recorder *recorder, const Expr *expr, double scale, DenseTerms *terms) {
    DenseValue value = record_matrix(recorder, expr);
    PUSH(recorder->ctx, *terms, (DenseTerm){scale * value.scale, value.array});
}

static void transpose_terms(DenseTerms *terms, int first) {
    for (int i = first; i < terms->count; i++) {
        DenseTerm *term = &terms->items[i];
        Array a = array_transpose(term->a);
        term->a = term->is_product ? array_transpose(term->b) : a;
        term->b = a;
    }
}

/* Opens the node up into the terms of a sum. */
static void add_parts(Recorder *recorder, const Expr *expr, double scale, DenseTerms *terms) {
    int first = terms->count;
    switch (expr->kind) {
    case EXPR_ADD:
    case EXPR_SUBTRACT:
        add_term(recorder, expr->args[0], scale, terms);
        add_term(recorder, expr->args[1], expr->kind == EXPR_ADD ? scale : -scale, terms);
        break;
    case EXPR_NEGATE:
    case EXPR_SCALE:
    case EXPR_DIVIDE: {
        const Expr *matrix = peel_factor(recorder, expr, &scale);
        add_term(recorder, matrix, scale, terms);
        break;
    }
    case EXPR_TRANSPOSE:
        add_term(recorder, expr->args[0], scale, terms);
        transpose_terms(terms, first);
        break;
    case EXPR_PRODUCT: {
        DenseValue a = record_matrix(recorder, expr->args[0]);
        DenseValue b = record_matrix(recorder, expr->args[1]);
        PUSH(recorder->ctx, *terms, (DenseTerm){scale * a.scale * b.scale, a.array, b.array, true});
        break;
    }
    default: add_whole(recorder, expr, scale, terms);
    }
}

/* What is used twice is computed once, so it stays whole. */
static void add_term(Recorder *recorder, const Expr *expr, double scale, DenseTerms *terms) {
    (recorder->uses[expr->serial] > 1 ? add_whole : add_parts)(recorder, expr, scale, terms);
}

/* Plain terms go first, so that products add to them through beta. `to` starts as `beta` times a
 * term, or with beta 0 as nothing. */
static void record_terms(Recorder *recorder, Array to, const DenseTerms *terms, double beta) {
    for (int products = 0; products < 2; products++)
        for (int i = 0; i < terms->count; i++) {
            DenseTerm term = terms->items[i];
            if (term.is_product != products) continue;
            if (term.is_product) {
                record_product(recorder, to, term, beta);
            } else {
                if (beta != 0 && beta != 1)
                    record(recorder, (BlasStep){STEP_SCALE, to, .alpha = beta});
                record(recorder, (BlasStep){beta == 0 ? STEP_COPY : STEP_ADD, to, term.a,
                                            .alpha = term.scale});
            }
            beta = 1;
        }
    if (beta != 1) record(recorder, (BlasStep){STEP_SCALE, to, .alpha = beta});
}

/* Removes the plain terms that are `held`, and returns the sum of their scales. */
static double take_held(DenseTerms *terms, Array held) {
    double beta = 0;
    int kept = 0;
    for (int i = 0; i < terms->count; i++) {
        DenseTerm term = terms->items[i];
        if (!term.is_product && array_is_same(term.a, held))
            beta += term.scale;
        else
            terms->items[kept++] = term;
    }
    terms->count = kept;
    return beta;
}

static void note_cancellation(Recorder *recorder, DenseTerm first, Array sum) {
    double size = fabs(first.scale) * array_largest(first.a);
    if (first.is_product) size *= array_largest(first.b);
    if (array_largest(sum) < CANCELLATION * size)
        recorder->baseline.cancelled = fmax(recorder->baseline.cancelled, size);
}

/* `held` is an array whose entries `to` already has, if there is one. */
static void record_sum(Recorder *recorder, DenseTerms terms, Array to, Array held) {
    DenseTerm first = terms.items[0];
    bool may_cancel = terms.count > 1;
    double beta = take_held(&terms, held);
    record_terms(recorder, to, &terms, beta);
    if (may_cancel) note_cancellation(recorder, first, to);
}

static Array record_copy(Recorder *recorder, DenseValue value, bool by_rows) {
    Array copy = array_new_ordered(recorder->arena, value.array.rows, value.array.cols, by_rows);
    record(recorder, (BlasStep){STEP_COPY, copy, value.array, .alpha = value.scale});
    return copy;
}

/* The copy that a factorisation overwrites. */
static BlasStep record_factors(Recorder *recorder, BlasStepKind kind, const Expr *expr) {
    DenseValue value = record_matrix(recorder, expr);
    BlasStep step = {kind, record_copy(recorder, value, value.array.by_rows),
                     .pivots = NEW_ARRAY(recorder->ctx, int, value.array.rows)};
    record(recorder, step);
    return step;
}

/* What a reader sees of a matrix's structure without any algebra. */
static StructureKind evident_structure(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_OPERAND:
    case EXPR_STORED: return expr->operand->structure.kind;
    case EXPR_CHOLESKY:
    case EXPR_TRIL: return STRUCTURE_LOWER;
    case EXPR_TRIU: return STRUCTURE_UPPER;
    case EXPR_TRANSPOSE: {
        StructureKind kind = evident_structure(expr->args[0]);
        if (kind == STRUCTURE_LOWER) return STRUCTURE_UPPER;
        return kind == STRUCTURE_UPPER ? STRUCTURE_LOWER : kind;
    }
    default: return STRUCTURE_GENERAL;
    }
}

static DenseValue record_solve(Recorder *recorder, const Expr *matrix, DenseValue right) {
    StructureKind kind = evident_structure(matrix);
    if (kind == STRUCTURE_LOWER || kind == STRUCTURE_UPPER) {
        DenseValue triangle = record_matrix(recorder, matrix);
        Array x = record_copy(recorder, right, right.array.by_rows);
        record(recorder,
               (BlasStep){STEP_TRSM, x, triangle.array, .lower = kind == STRUCTURE_LOWER});
        return (DenseValue){true, 1 / triangle.scale, x};
    }
    if (kind == STRUCTURE_SPD) {
        Array factor = record_factors(recorder, STEP_CHOLESKY, matrix).to;
        Array x = record_copy(recorder, right, right.array.by_rows);
        record(recorder, (BlasStep){STEP_TRSM, x, factor, .lower = true});
        record(recorder, (BlasStep){STEP_TRSM, x, array_transpose(factor), .lower = false});
        return (DenseValue){true, 1, x};
    }
    BlasStep lu = record_factors(recorder, STEP_LU, matrix);
    Array x = record_copy(recorder, right, false);
    record(recorder, (BlasStep){STEP_LU_SOLVE, x, lu.to, .pivots = lu.pivots});
    return (DenseValue){true, 1, x};
}

double record_determinant(Recorder *recorder, const Expr *expr) {
    const Expr *matrix = expr->args[0];
    bool is_definite = evident_structure(matrix) == STRUCTURE_SPD;
    BlasStep factors = record_factors(recorder, is_definite ? STEP_CHOLESKY : STEP_LU, matrix);
    double sign = 1, logarithm = 0;
    for (int i = 0; i < factors.to.rows; i++) {
        double pivot = array_get(factors.to, i, i);
        if (!is_definite && (pivot < 0) != (factors.pivots[i] != i + 1)) sign = -sign;
        logarithm += (is_definite ? 2 : 1) * log(fabs(pivot));
    }
    return expr->kind == EXPR_LOGDET ? logarithm : sign * exp(logarithm);
}

static Array record_inverse(Recorder *recorder, const Expr *matrix) {
    BlasStep lu = record_factors(recorder, STEP_LU, matrix);
    Array scratch = array_new(recorder->arena, (int64_t)GETRI_BLOCK * lu.to.rows, 1);
    record(recorder, (BlasStep){STEP_INVERT, lu.to, .b = scratch, .pivots = lu.pivots});
    return lu.to;
}

static Array record_cholesky(Recorder *recorder, const Expr *matrix) {
    Array factor = record_factors(recorder, STEP_CHOLESKY, matrix).to;
    Array lower = array_new(recorder->arena, factor.rows, factor.cols);
    for (int i = 0; i < lower.rows; i++)
        for (int j = 0; j <= i; j++) array_set(lower, i, j, array_get(factor, i, j));
    return lower;
}

static DenseValue compute_matrix(Recorder *recorder, const Expr *expr) {
    DenseValue value = {true, 1};
    switch (expr->kind) {
    case EXPR_OPERAND: value.array = recorder->inputs->operands[expr->operand->position]; break;
    case EXPR_TRANSPOSE:
        value = record_matrix(recorder, expr->args[0]);
        value.array = array_transpose(value.array);
        break;
    case EXPR_SLICE:
        value = record_matrix(recorder, expr->args[0]);
        value.array = array_slice(value.array, recorded_integer(recorder, expr->row),
                                  recorded_integer(recorder, expr->col),
                                  recorded_integer(recorder, expr->rows),
                                  recorded_integer(recorder, expr->cols));
        break;
    case EXPR_NEGATE:
    case EXPR_SCALE:
    case EXPR_DIVIDE: {
        double factor = 1;
        value = record_matrix(recorder, peel_factor(recorder, expr, &factor));
        value.scale *= factor;
        break;
    }
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_PRODUCT: {
        DenseTerms terms = {0};
        add_parts(recorder, expr, 1, &terms);
        value.array = array_new(recorder->arena, recorded_integer(recorder, expr->rows),
                                recorded_integer(recorder, expr->cols));
        record_sum(recorder, terms, value.array, (Array){0});
        break;
    }
    case EXPR_SOLVE:
        return record_solve(recorder, expr->args[0], record_matrix(recorder, expr->args[1]));
    case EXPR_INVERSE: value.array = record_inverse(recorder, expr->args[0]); break;
    case EXPR_CHOLESKY: value.array = record_cholesky(recorder, expr->args[0]); break;
    default:
        if (expr->kind == EXPR_STORED && expr->operand->structure.kind == STRUCTURE_GENERAL)
            return record_matrix(recorder, expr->args[0]);
        value.array = assemble_matrix(recorder, expr);
    }
    return value;
}

DenseValue record_matrix(Recorder *recorder, const Expr *expr) {
    DenseValue *value = &recorder->values[expr->serial];
    if (!value->known) *value = compute_matrix(recorder, expr);
    return *value;
}

/* The old value of an inout operand is read from the inputs, so no output is ever in the way. */
static void record_output(Recorder *recorder, const Operand *operand, Array to) {
    const Expr *expr = operand->result->args[0];
    DenseValue *value = &recorder->values[expr->serial];
    DenseTerms terms = {0};
    (value->known ? add_whole : add_parts)(recorder, expr, 1, &terms);
    record_sum(recorder, terms, to, recorder->inputs->operands[operand->position]);
    if (!value->known) *value = (DenseValue){true, 1, to};
}

/* The output assigned next after that serial, so that later statements find earlier results. */
static const Operand *next_output(const Kernel *kernel, int serial) {
    const Operand *next = NULL;
    for (int i = 0; i < kernel->operands.count; i++) {
        const Operand *operand = kernel->operands.items[i];
        if (operand->result && operand->result->serial > serial &&
            (!next || operand->result->serial < next->result->serial))
            next = operand;
    }
    return next;
}

void record_kernel(Recorder *recorder, const Kernel *kernel, const Inputs *inputs,
                   const Array *outputs) {
    recorder->inputs = inputs;
    recorder->uses = kernel_survey(recorder->ctx, kernel).uses;
    recorder->values = NEW_ARRAY(recorder->ctx, DenseValue, kernel->expr_count);
    for (const Operand *output = next_output(kernel, -1); output;
         output = next_output(kernel, output->result->serial))
        record_output(recorder, output, outputs[output->position]);
}

bool baseline_run(const Baseline *baseline) {
    for (int i = 0; i < baseline->steps.count; i++)
        if (!step_run(&baseline->steps.items[i])) return false;
    return true;
}

double baseline_flops(const Baseline *baseline) {
    double flops = 0;
    for (int i = 0; i < baseline->steps.count; i++) flops += step_flops(&baseline->steps.items[i]);
    return flops;
}

const char *baseline_calls(Context *ctx, const Baseline *baseline) {
    int counts[STEP_KIND_COUNT] = {0};
    for (int i = 0; i < baseline->steps.count; i++) counts[baseline->steps.items[i].kind]++;
    Text text = {.ctx = ctx};
    for (BlasStepKind kind = 0; kind < STEP_KIND_COUNT; kind++)
        if (counts[kind])
            text_add(&text, "%s%d %c%s", text.length ? ", " : "", counts[kind],
                     baseline->steps.items[0].to.type == REAL_F32 ? 's' : 'd', step_name(kind));
    return text.length ? text_string(&text) : "no call";
}
