/* Matrices from blocks and from formulas, and the built-in functions. */
#include "symbolic/lang/checker.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/bounds.h"

#include <string.h>

typedef struct {
    LIST(const Expr *) blocks;
    LIST(Corner) corners;
    LIST(bool) row_starts;
} BlockLayout;

static const Expr *add_block(Checker *checker, BlockLayout *tiling, Syntax *node, Corner corner) {
    if (tiling->blocks.count == MAX_BLOCKS)
        fail_at(checker->ctx, FAILURE_LIMIT, node->place, "a matrix has over %d blocks",
                MAX_BLOCKS);
    const Expr *block = check_matrix(checker, node);
    checker_spend(checker, corner.row.count + corner.col.count);
    PUSH(checker->ctx, tiling->blocks, block);
    PUSH(checker->ctx, tiling->corners, corner);
    return block;
}

static const Expr *build_blocks(Checker *checker, Place place, const BlockLayout *tiling,
                                Corner end) {
    Expr model = {EXPR_BLOCKS,
                  .place = place,
                  .is_matrix = true,
                  .rows = end.row,
                  .cols = end.col,
                  .corners = tiling->corners.items,
                  .row_starts = tiling->row_starts.items};
    return build_node(checker, model, tiling->blocks.items, tiling->blocks.count);
}

/* Returns the row's shape, in a node that serves only to describe it. */
static Expr add_row(Checker *checker, BlockLayout *tiling, Syntax *row, Affine top) {
    const Expr *first = add_block(checker, tiling, child(row, 0), (Corner){top});
    Affine width = first->cols;
    for (int i = 0; i < row->children.count; i++) PUSH(checker->ctx, tiling->row_starts, i == 0);
    for (int i = 1; i < row->children.count; i++) {
        const Expr *block = add_block(checker, tiling, child(row, i), (Corner){top, width});
        require_agreement(checker, child(row, i)->place,
                          "the blocks of a row differ in height, %s and %s", first, block,
                          first->rows, block->rows);
        width = affine_add(checker->ctx, width, block->cols);
    }
    return (Expr){.name = "this row", .is_matrix = true, .rows = first->rows, .cols = width};
}

const Expr *check_blocks(Checker *checker, Syntax *node) {
    BlockLayout tiling = {0};
    Expr first = add_row(checker, &tiling, child(node, 0), affine_constant(0));
    first.name = "the first row";
    Affine height = first.rows;
    for (int i = 1; i < node->children.count; i++) {
        Expr row = add_row(checker, &tiling, child(node, i), height);
        require_agreement(checker, child(node, i)->place, "%s and %s differ in width", &first, &row,
                          first.cols, row.cols);
        height = affine_add(checker->ctx, height, row.rows);
    }
    return build_blocks(checker, node->place, &tiling, (Corner){height, first.cols});
}

static const Expr *check_blkdiag(Checker *checker, Syntax *call, ExprKind kind) {
    (void)kind;
    BlockLayout tiling = {0};
    Corner end = {0};
    for (int i = 0; i < call->children.count; i++) {
        const Expr *block = add_block(checker, &tiling, child(call, i), end);
        end = (Corner){affine_add(checker->ctx, end.row, block->rows),
                       affine_add(checker->ctx, end.col, block->cols)};
    }
    return build_blocks(checker, call->place, &tiling, end);
}

/* Opens an index that counts from 0, whatever the loop starts from. */
static const Variable *open_axis(Checker *checker, Syntax *loop, const Variable *other,
                                 Affine *extent) {
    Affine from = check_integer(checker, child(loop, 0));
    Affine to = check_integer(checker, child(loop, 1));
    *extent = affine_subtract(checker->ctx, to, from);
    if (other && affine_coefficient(*extent, other) != 0)
        fail_at(checker->ctx, FAILURE_INPUT, loop->place,
                "the rows of a matrix have one length, so it cannot depend on '%s'",
                checker->scope->name);
    /* The width must be right even where there are no rows. */
    const Scope *inner = checker->scope;
    if (other) close_scope(checker);
    require_order(checker, loop->place, "this range ends before it starts", from, to);
    checker->scope = inner;
    return open_index(checker, loop->name, affine_constant(0), *extent, from);
}

const Expr *check_formula(Checker *checker, Syntax *node) {
    if (node->children.count > 3)
        fail_at(checker->ctx, FAILURE_INPUT, child(node, 3)->place,
                "a matrix has at most two indices");
    const Scope *outer = checker->scope;
    Affine rows = {0}, cols = affine_constant(1);
    Expr model = {EXPR_FORMULA, .place = node->place, .is_column = node->children.count == 2};
    model.index = open_axis(checker, child(node, 1), NULL, &rows);
    if (model.is_column) {
        model.col_index = variable_new(checker->ctx, "j", false);
    } else {
        if (strcmp(child(node, 1)->name, child(node, 2)->name) == 0)
            fail_at(checker->ctx, FAILURE_INPUT, child(node, 2)->place,
                    "'%s' is already the index of the rows", child(node, 2)->name);
        model.col_index = open_axis(checker, child(node, 2), model.index, &cols);
    }
    const Expr *entry = check_number(checker, child(node, 0));
    checker->scope = outer;
    return end_of_scope(checker, build_matrix(checker, model, rows, cols, entry, NULL));
}

static const Expr *check_loops(Checker *checker, Syntax *generator, ExprKind kind, int position) {
    if (position == generator->children.count) return check_number(checker, child(generator, 0));
    Syntax *loop = child(generator, position);
    Expr model = {kind, .place = loop->place, .from = check_integer(checker, child(loop, 0))};
    model.to = check_integer(checker, child(loop, 1));
    model.index = open_index(checker, loop->name, model.from, model.to, affine_constant(0));
    const Expr *term = check_loops(checker, generator, kind, position + 1);
    close_scope(checker);
    return end_of_scope(checker, build_number(checker, model, term, NULL));
}

typedef struct {
    Checker *checker;
    Syntax *generator;
    const Expr *sum;
} SumAttempt;

static void attempt_formula_sum(Context *ctx, void *data) {
    (void)ctx;
    SumAttempt *attempt = data;
    attempt->sum = check_loops(attempt->checker, attempt->generator, EXPR_SUM_OVER, 1);
}

/* A sum is part of a formula if its terms allow that, and otherwise a loop. */
static const Expr *check_outer_sum(Checker *checker, Syntax *generator) {
    Context *ctx = checker->ctx;
    SumAttempt attempt = {checker, generator};
    Checker before = *checker;
    if (!checker->bindings || !generator->reading) {
        Failure failure = context_try(ctx, attempt_formula_sum, &attempt);
        if (failure && failure != FAILURE_INPUT) fail(ctx, failure, "%s", context_message(ctx));
        checker->scope = before.scope;
    }
    bool is_loop = checker_decide(checker, generator, !attempt.sum);
    return is_loop ? check_loop_sum(checker, generator, 1) : attempt.sum;
}

static const Expr *check_reduction(Checker *checker, Syntax *call, ExprKind kind) {
    if (child(call, 0)->kind != SYNTAX_GENERATOR)
        fail_at(checker->ctx, FAILURE_INPUT, call->place,
                "%s needs a range, as in %s(v[k] for k in 0:n)", call->name, call->name);
    if (kind == EXPR_SUM_OVER && !checker->scope) return check_outer_sum(checker, child(call, 0));
    return check_loops(checker, child(call, 0), kind, 1);
}

static const Expr *check_filled(Checker *checker, Syntax *call, ExprKind kind) {
    Affine extents[2] = {0};
    bool is_local = false;
    for (int i = 0; i < call->children.count; i++) {
        extents[i] = check_integer(checker, child(call, i));
        is_local |= require_order(checker, child(call, i)->place, "this extent is negative",
                                  affine_constant(0), extents[i]);
    }
    Expr model = {kind, .place = call->place, .is_local = checker_decide(checker, call, is_local)};
    return build_matrix(checker, model, extents[0], extents[call->children.count - 1], NULL, NULL);
}

static const Expr *check_diag(Checker *checker, Syntax *call, ExprKind kind) {
    enum { OF_MATRIX, OF_COLUMN, OF_ROW };
    const Expr *a = check_matrix(checker, child(call, 0));
    Affine one = affine_constant(1);
    int reading = checker_decide(checker, call,
                                 known_equal(checker, a->cols, one)   ? OF_COLUMN
                                 : known_equal(checker, a->rows, one) ? OF_ROW
                                                                      : OF_MATRIX);
    if (reading == OF_ROW) a = build_transpose(checker, call->place, a);
    if (reading != OF_MATRIX)
        return build_matrix(checker, (Expr){kind, .place = call->place}, a->rows, a->rows, a, NULL);
    require_square(checker, call->place, "diag of anything but a vector", a);
    Expr model = {EXPR_DIAGONAL_OF, .place = call->place};
    return build_matrix(checker, model, a->rows, one, a, NULL);
}

/* tril(A, k) is [A[i, j] if j <= i + k else 0 for i, j]. */
static const Expr *shifted_triangle(Checker *checker, Place place, ExprKind kind, const Expr *a,
                                    Affine shift) {
    Context *ctx = checker->ctx;
    const Scope *outer = checker->scope;
    Affine zero = {0};
    Expr model = {EXPR_FORMULA, .place = place};
    model.index = open_index(checker, "i", zero, a->rows, zero);
    model.col_index = open_index(checker, "j", zero, a->cols, zero);
    Corner at = {affine_variable(ctx, model.index), affine_variable(ctx, model.col_index)};
    Affine edge = affine_add(ctx, at.row, shift);
    const Condition *kept = kind == EXPR_TRIL ? condition_at_most(ctx, at.col, edge)
                                              : condition_at_most(ctx, edge, at.col);
    const Expr *entry = build_entry(checker, place, a, at, true);
    entry = build_choice(checker, place, kept, entry, build_integer(checker, place, zero));
    checker->scope = outer;
    return end_of_scope(checker, build_matrix(checker, model, a->rows, a->cols, entry, NULL));
}

static const Expr *check_triangle(Checker *checker, Syntax *call, ExprKind kind) {
    const Expr *a = check_matrix(checker, child(call, 0));
    if (call->children.count == 2)
        return shifted_triangle(checker, call->place, kind, a,
                                check_integer(checker, child(call, 1)));
    return build_matrix(checker, (Expr){kind, .place = call->place}, a->rows, a->cols, a, NULL);
}

static const Expr *check_minor(Checker *checker, Syntax *call, ExprKind kind) {
    const Expr *a = check_matrix(checker, child(call, 0));
    Expr model = {kind, .place = call->place, .row = check_integer(checker, child(call, 1))};
    model.col = check_integer(checker, child(call, 2));
    bool is_local = require_index(checker, child(call, 1)->place, model.row, a->rows);
    is_local |= require_index(checker, child(call, 2)->place, model.col, a->cols);
    model.is_local = checker_decide(checker, call, is_local);
    return build_matrix(checker, model, affine_offset(checker->ctx, a->rows, -1),
                        affine_offset(checker->ctx, a->cols, -1), a, NULL);
}

static const Expr *check_of_square(Checker *checker, Syntax *call, ExprKind kind) {
    const Expr *a = check_matrix(checker, child(call, 0));
    require_square(checker, call->place, call->name, a);
    Expr model = {kind, .place = call->place};
    if (kind == EXPR_DET || kind == EXPR_LOGDET) return build_number(checker, model, a, NULL);
    return build_matrix(checker, model, a->rows, a->cols, a, NULL);
}

static const Expr *check_delta(Checker *checker, Syntax *call, ExprKind kind) {
    (void)kind;
    Affine i = check_integer(checker, child(call, 0)), j = check_integer(checker, child(call, 1));
    const Expr *one = build_integer(checker, call->place, affine_constant(1));
    return build_choice(checker, call->place, condition_equal(checker->ctx, i, j), one,
                        build_integer(checker, call->place, affine_constant(0)));
}

static const Expr *check_factorial(Checker *checker, Syntax *call, ExprKind kind) {
    Expr model = {kind, .place = call->place, .row = check_integer(checker, child(call, 0))};
    bool is_local = require_order(checker, child(call, 0)->place, "this factorial is undefined",
                                  affine_constant(0), model.row);
    model.is_local = checker_decide(checker, call, is_local);
    return build_number(checker, model, NULL, NULL);
}

static const Expr *check_keep(Checker *checker, Syntax *call, ExprKind kind) {
    (void)kind;
    return build_kept(checker, check_expression(checker, child(call, 0)));
}

static const struct {
    const char *name, *usage;
    int fewest, most;
    ExprKind kind;
    const Expr *(*check)(Checker *checker, Syntax *call, ExprKind kind);
    bool yields;         /* to a declaration of its name */
    Elementary function; /* if it has no check */
} FUNCTIONS[] = {
    {"abs", "(x)", 1, 1, .function = ELEMENTARY_ABS},
    {"atan2", "(y, x)", 2, 2, .function = ELEMENTARY_ATAN2},
    {"blkdiag", "(A, ...)", 1, INT32_MAX, EXPR_BLOCKS, check_blkdiag},
    {"chol", "(A)", 1, 1, EXPR_CHOLESKY, check_of_square},
    {"cos", "(x)", 1, 1, .function = ELEMENTARY_COS},
    {"cross", "(u, v)", 2, 2, EXPR_BLOCKS, check_cross},
    {"delta", "(i, j)", 2, 2, EXPR_CHOICE, check_delta},
    {"det", "(A)", 1, 1, EXPR_DET, check_of_square},
    {"diag", "(A)", 1, 1, EXPR_DIAGONAL_MATRIX, check_diag},
    {"exp", "(x)", 1, 1, .function = ELEMENTARY_EXP},
    {"eye", "(n)", 1, 1, EXPR_EYE, check_filled},
    {"factorial", "(k)", 1, 1, EXPR_FACTORIAL, check_factorial},
    {"inv", "(A)", 1, 1, EXPR_INVERSE, check_of_square},
    {"keep", "(E)", 1, 1, .check = check_keep, .yields = true},
    {"log", "(x)", 1, 1, .function = ELEMENTARY_LOG},
    {"logdet", "(A)", 1, 1, EXPR_LOGDET, check_of_square},
    {"max", "(a, b)", 2, 2, .function = ELEMENTARY_MAX},
    {"min", "(a, b)", 2, 2, .function = ELEMENTARY_MIN},
    {"minor", "(A, row, column)", 3, 3, EXPR_MINOR, check_minor},
    {"norm", "(A)", 1, 1, EXPR_FUNCTION, check_norm},
    {"ones", "(m, n)", 1, 2, EXPR_ONES, check_filled},
    {"prod", "(E for k in a:b)", 1, 1, EXPR_PROD_OVER, check_reduction},
    {"sin", "(x)", 1, 1, .function = ELEMENTARY_SIN},
    {"sqrt", "(x)", 1, 1, .function = ELEMENTARY_SQRT},
    {"sum", "(E for k in a:b)", 1, 1, EXPR_SUM_OVER, check_reduction},
    {"tan", "(x)", 1, 1, .function = ELEMENTARY_TAN},
    {"trace", "(A)", 1, 1, EXPR_SUM_OVER, check_trace},
    {"tril", "(A) or tril(A, k)", 1, 2, EXPR_TRIL, check_triangle},
    {"triu", "(A) or triu(A, k)", 1, 2, EXPR_TRIU, check_triangle},
    {"zeros", "(m, n)", 1, 2, EXPR_ZEROS, check_filled},
};

const Expr *check_call(Checker *checker, Syntax *node) {
    Context *ctx = checker->ctx;
    bool is_declared = !checker->arguments && checker_symbol(checker, node->name)->declaration;
    for (int i = 0; i < COUNT_OF(FUNCTIONS); i++) {
        if (strcmp(node->name, FUNCTIONS[i].name) != 0 || (is_declared && FUNCTIONS[i].yields))
            continue;
        if (node->children.count < FUNCTIONS[i].fewest || node->children.count > FUNCTIONS[i].most)
            fail_at(ctx, FAILURE_INPUT, node->place, "wrong number of arguments; write %s%s",
                    node->name, FUNCTIONS[i].usage);
        if (!FUNCTIONS[i].check) return check_elementary(checker, node, FUNCTIONS[i].function);
        return FUNCTIONS[i].check(checker, node, FUNCTIONS[i].kind);
    }
    if (is_declared)
        fail_at(ctx, FAILURE_INPUT, node->place,
                "'%s' is not a function; subscripts take square brackets, and a product needs a *",
                node->name);
    Text known = {.ctx = ctx};
    for (int i = 0; i < COUNT_OF(FUNCTIONS); i++)
        text_add(&known, "%s%s", i == 0 ? "" : ", ", FUNCTIONS[i].name);
    fail_at(ctx, FAILURE_INPUT, node->place,
            "there is no function '%s'; there are %s, and those that earlier lines define",
            node->name, text_string(&known));
}
