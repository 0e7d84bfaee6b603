#include "symbolic/prove/trial.h"

#include "symbolic/base/text.h"
#include "symbolic/prove/scratch.h"

enum { TRIAL_STEPS = 200, MAX_SHOWN_DATA = 36 };

typedef struct {
    Algebra *algebra; /* results go to its context */
    const Domain *domain;
    Point point;
    Data data;
    Ring *ring;
    Evaluator *evaluator;
    Trial trial;
} TrialRun;

Bindings point_sizes(Context *ctx, const Kernel *kernel, Point point) {
    Bindings sizes = {0};
    for (int k = 0; k < kernel->sizes.count; k++)
        PUSH(ctx, sizes, (Binding){kernel->sizes.items[k]->name, point.sizes[k]});
    for (int k = 0; k < kernel->bound.count; k++) PUSH(ctx, sizes, kernel->bound.items[k]);
    return sizes;
}

static const char *value_string(const TrialRun *run, Polynomial value) {
    Rational number = polynomial_value(run->ring, value);
    return number ? rational_string(run->algebra->ctx, number) : NULL;
}

static const char *operand_string(const TrialRun *run, const Operand *operand) {
    Context *ctx = run->algebra->ctx;
    int64_t rows = evaluate_integer(run->evaluator, operand->rows);
    int64_t cols = evaluate_integer(run->evaluator, operand->cols);
    if (rows == 0 || cols == 0)
        return string_format(ctx, "zeros(%lld, %lld)", (long long)rows, (long long)cols);
    Text text = {.ctx = ctx};
    for (int64_t i = 0; i < rows; i++)
        for (int64_t j = 0; j < cols; j++)
            text_add(&text, "%s%s", j ? ", " : (i ? "; " : "["),
                     value_string(run, evaluate_operand(run->evaluator, operand, i, j)));
    text_add(&text, "]");
    return text_string(&text);
}

static bool has_few_data(const TrialRun *run) {
    double count = 0;
    for (int k = 0; k < run->domain->inputs.count; k++) {
        const Expr *input = run->domain->inputs.items[k];
        count += (double)evaluate_integer(run->evaluator, input->rows) *
                 (double)evaluate_integer(run->evaluator, input->cols);
    }
    return run->data != DATA_INDETERMINATE && count <= MAX_SHOWN_DATA;
}

static void add_data(const TrialRun *run, Counterexample *example) {
    for (int k = 0; k < run->domain->inputs.count; k++) {
        const Expr *input = run->domain->inputs.items[k];
        PUSH(run->algebra->ctx, example->data,
             input->operand
                 ? (Datum){input->operand->name, operand_string(run, input->operand)}
                 : (Datum){input->scalar->name,
                           value_string(run, evaluate_scalar(run->evaluator, input->scalar))});
    }
}

static bool agrees_at(TrialRun *run, int64_t row, int64_t col) {
    const Claim *claim = run->domain->claim;
    bool is_mirrored = !claim->right && claim->structure.kind == STRUCTURE_SYMMETRIC;
    ring_spend(run->ring, 1);
    if (!claim->right && !is_mirrored &&
        !evaluate_is_outside(run->evaluator, claim->structure, row, col))
        return true;
    Polynomial left = evaluate_entry(run->evaluator, claim->left, row, col), right = {0};
    if (claim->right) right = evaluate_entry(run->evaluator, claim->right, row, col);
    if (is_mirrored) right = evaluate_entry(run->evaluator, claim->left, col, row);
    if (polynomial_is_zero(run->ring, polynomial_subtract(run->ring, left, right))) return true;
    Counterexample example = {point_sizes(run->algebra->ctx, run->algebra->kernel, run->point), row,
                              col, value_string(run, left), value_string(run, right)};
    if (has_few_data(run)) add_data(run, &example);
    run->trial = (Trial){TRIAL_DIFFERS, .counterexample = example};
    return false;
}

/* Also the operations whose results the claim does not use must have values. */
static void evaluate_fallible(const TrialRun *run) {
    for (int k = 0; k < run->domain->fallible.count; k++) {
        const Expr *expr = run->domain->fallible.items[k];
        int64_t rows = evaluate_integer(run->evaluator, expr->rows);
        int64_t cols = evaluate_integer(run->evaluator, expr->cols);
        for (int64_t i = 0; i < rows && cols > 0; i++)
            for (int64_t j = 0; j < cols; j++) evaluate_entry(run->evaluator, expr, i, j);
    }
}

static void compare(Context *ctx, void *data) {
    TrialRun *run = data;
    const Expr *left = run->domain->claim->left;
    run->ring = ring_new(ctx, &run->algebra->budget);
    ring_spend(run->ring, TRIAL_STEPS);
    run->evaluator = evaluator_new(run->ring, run->algebra->kernel, run->point.sizes, run->data);
    int64_t rows = evaluate_integer(run->evaluator, left->rows);
    int64_t cols = evaluate_integer(run->evaluator, left->cols);
    if (rows == 0 || cols == 0) {
        run->trial.outcome = TRIAL_EMPTY;
        return;
    }
    if (run->point.is_one_entry && agrees_at(run, run->point.row, run->point.col)) return;
    for (int64_t i = 0; i < rows && run->trial.outcome == TRIAL_AGREES; i++)
        for (int64_t j = 0; j < cols && agrees_at(run, i, j);) j++;
    evaluate_fallible(run);
}

Trial trial_run(Algebra *algebra, const Domain *domain, Point point, Data data) {
    TrialRun run = {algebra, domain, point, data};
    const char *message = NULL;
    Failure failure = scratch_try(algebra->ctx, compare, &run, &message);
    /* A differing entry may have passed over an inverse, which then has to be seen to exist. */
    bool may_be_undefined =
        failure == FAILURE_INPUT || (failure == FAILURE_LIMIT && domain_has_matrix_need(domain));
    if (run.trial.outcome == TRIAL_DIFFERS && !may_be_undefined) return run.trial;
    switch (failure) {
    case FAILURE_NONE: return run.trial;
    case FAILURE_INPUT: return (Trial){TRIAL_UNDEFINED, message};
    case FAILURE_UNAVAILABLE: return (Trial){TRIAL_IRRATIONAL, message};
    default: return (Trial){TRIAL_TOO_LARGE, message};
    }
}
