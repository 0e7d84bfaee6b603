/* From sources to the nodes of a run. A source may instead be evaluated elsewhere and be read from
 * a var: a let in its own run, what does not change before its loop, and a sum in a loop. */
#include "symbolic/algorithm/splitter.h"

static const Expr *translate(Run *run, const Expr *source, bool is_factor);

void note_write(Splitter *splitter, const Operand *operand, int serial) {
    int *last = NEW(splitter->ctx, int);
    *last = serial;
    *slot_of(splitter->ctx, &splitter->last_writes, operand) = last;
}

bool is_written(Splitter *splitter, const Operand *operand) {
    return *slot_of(splitter->ctx, &splitter->last_writes, operand);
}

bool is_written_since(Splitter *splitter, const Operand *operand, int serial) {
    const int *last = *slot_of(splitter->ctx, &splitter->last_writes, operand);
    return last && *last > serial;
}

static bool is_overwritten(Splitter *splitter, const Expr *source) {
    return source->kind == EXPR_OPERAND &&
           is_written_since(splitter, source->operand, source->serial);
}

/* The loop ends: a new run has written nothing, and by then all sums are held. */
Run *evaluate(Nest *nest, const Expr **values, int count) {
    const Expr **nodes = NEW_ARRAY(nest->splitter->ctx, const Expr *, count);
    Run *run;
    do {
        run = open_run(nest);
        for (int v = 0; v < count; v++) nodes[v] = translate(run, values[v], false);
    } while (nest->run != run);
    for (int v = 0; v < count; v++) values[v] = nodes[v];
    return run;
}

static const Operand *hold(Run *run, const Expr *source, const Expr *node) {
    const Operand *var = add_var(run->nest, source->name, source, structure_shown(run, node));
    write_var(run, var, node);
    *slot_of(run->nest->splitter->ctx, &run->nest->held, source) = (void *)var;
    return var;
}

static const Operand *held_var(Nest *nest, const Expr *source) {
    const Operand *var = NULL;
    for (; nest && !var; nest = nest->outer)
        var = *slot_of(nest->splitter->ctx, &nest->held, source);
    return var;
}

static bool is_inside(const Nest *nest, const Nest *outer) {
    while (nest && nest != outer) nest = nest->outer;
    return nest;
}

/* NULL if the source is to be evaluated in this run. */
static const Operand *var_for(Run *run, const Expr *source, bool is_factor) {
    Nest *nest = run->nest;
    Splitter *splitter = nest->splitter;
    const Operand *var = held_var(nest, source);
    if (var || source->is_local) return var;
    bool is_worth = splitter->computes && is_worth_holding(nest, source, is_factor);
    Run *home = splitter->homes[source->serial];
    if (home && home != run && is_inside(nest, home->nest)) {
        const Expr *node = *slot_of(splitter->ctx, &home->copies, source);
        if (node && (is_worth || is_overwritten(splitter, source))) return hold(home, source, node);
    }
    Nest *before = is_worth ? nest_for_invariant(nest, source, false) : NULL;
    if (before) {
        const Expr *node = source;
        Run *early = evaluate(before, &node, 1);
        var = held_var(before, source);
        return var ? var : hold(early, source, node);
    }
    if (!expr_is_loop(source)) return NULL;
    var = add_sum(nest, source);
    *slot_of(splitter->ctx, &nest->held, source) = (void *)var;
    return var;
}

/* The var that holds the Cholesky factor of a matrix that does not change in the loop, or else the
 * matrix as its LU factors. NULL if it changes, or is best solved with as it is. */
static const Operand *early_factor(Nest *nest, const Expr *matrix) {
    Context *ctx = nest->splitter->ctx;
    bool is_block_diagonal = matrix->kind == EXPR_BLOCKS && !matrix->row_starts;
    if (!nest->splitter->computes || matrix->is_local || is_block_diagonal) return NULL;
    Nest *before = nest_for_invariant(nest, matrix, true);
    if (!before) return NULL;
    const Operand *known = *slot_of(ctx, &before->factors, matrix);
    if (known) return known;
    const Expr *node = matrix;
    Run *early = evaluate(before, &node, 1);
    StructureKind kind = structure_shown(early, node).kind;
    bool is_definite = kind == STRUCTURE_SPD;
    if ((kind >= STRUCTURE_UPPER && kind <= STRUCTURE_DIAGONAL) ||
        facts_at_most(ctx, before->sequence->facts, matrix->rows, affine_constant(1)))
        return NULL;
    Operand *factor = add_var(before, NULL, matrix,
                              (Structure){is_definite ? STRUCTURE_LOWER : STRUCTURE_GENERAL});
    factor->is_factored = !is_definite;
    write_var(early, factor,
              is_definite ? run_matrix(early, EXPR_CHOLESKY, node->rows, node->cols, node, NULL)
                          : node);
    *slot_of(ctx, &before->factors, matrix) = (void *)factor;
    return factor;
}

/* inv(L') inv(L), times the right side if the source has one. */
static const Expr *solve_with_factor(Run *run, const Expr *source, const Operand *factor) {
    Affine rows = source->rows, cols = source->cols;
    const Expr *lower = read_var(run, factor), *upper = run_transpose(run, lower);
    const Expr *half =
        source->kind == EXPR_INVERSE
            ? run_matrix(run, EXPR_INVERSE, rows, cols, lower, NULL)
            : run_matrix(run, EXPR_SOLVE, rows, cols, lower, translate(run, source->args[1], true));
    Expr *solved = run_matrix(run, EXPR_SOLVE, rows, cols, upper, half);
    solved->is_kept = source->is_kept;
    return solved;
}

/* A reader is best served by what the caller gave as one matrix, in which its parts are related. */
static const Expr *read_source(Run *run, const Expr *source) {
    Splitter *splitter = run->nest->splitter;
    Window all = window_of(source->operand, source->member);
    Window window = {
        all.operand, all.member, {source->row, source->col}, source->rows, source->cols};
    bool is_all =
        affine_compare(all.rows, window.rows) == 0 && affine_compare(all.cols, window.cols) == 0;
    if (splitter->computes || is_all || all.operand->access != ACCESS_IN)
        return read_window(run, window);
    Expr *slice =
        run_matrix(run, EXPR_SLICE, window.rows, window.cols, read_window(run, all), NULL);
    slice->row = source->row;
    slice->col = source->col;
    return slice;
}

static bool has_factors(const Expr *source, bool is_factor) {
    bool hands_on =
        source->kind == EXPR_TRANSPOSE || source->kind == EXPR_NEGATE || source->kind == EXPR_SCALE;
    return hands_on ? is_factor : source->kind == EXPR_PRODUCT;
}

static const Expr *finish_copy(Run *run, const Expr *source, const Expr **args) {
    /* A number that has just been assigned is read as itself. */
    if (source->kind == EXPR_ENTRY && !source->is_local && args[0]->kind == EXPR_SCALE &&
        args[0]->args[1]->kind == EXPR_ONES)
        return args[0]->args[0];
    Expr model = *source;
    model.args = args;
    const Expr *node = run_node(run, model, NULL, NULL);
    if (node->name) PUSH(run->nest->splitter->ctx, run->kernel->lets, node);
    return node;
}

static const Expr *translate_anew(Run *run, const Expr *source, bool is_factor) {
    const Operand *var = var_for(run, source, is_factor);
    if (var) return read_var(run, var);
    if (source->kind == EXPR_OPERAND) return read_source(run, source);
    if (source->kind == EXPR_SOLVE || source->kind == EXPR_INVERSE)
        var = early_factor(run->nest, source->args[0]);
    if (var && !var->is_factored) return solve_with_factor(run, source, var);
    const Expr **args = NEW_ARRAY(run->nest->splitter->ctx, const Expr *, source->arg_count);
    for (int a = 0; a < source->arg_count; a++)
        args[a] = var && a == 0 ? read_var(run, var)
                                : translate(run, source->args[a], has_factors(source, is_factor));
    return finish_copy(run, source, args);
}

static const Expr *translate(Run *run, const Expr *source, bool is_factor) {
    void **copy = slot_of(run->nest->splitter->ctx, &run->copies, source);
    if (!*copy) *copy = (void *)translate_anew(run, source, is_factor);
    return *copy;
}
