/* Entries and slices. */
#include "symbolic/lang/checker.h"

static const Expr *sum_over(Checker *checker, Place place, const Variable *index, Affine from,
                            Affine to, const Expr *term) {
    Expr model = {EXPR_SUM_OVER, .place = place, .is_local = true,
                  .from = from,  .to = to,       .index = index};
    return build_number(checker, model, term, NULL);
}

static const Expr *entry_of_product(Checker *checker, Place place, const Expr *a, const Expr *b,
                                    Corner at) {
    Affine zero = {0};
    const Variable *index = open_index(checker, "k", zero, a->cols, zero);
    Affine k = affine_variable(checker->ctx, index);
    const Expr *left = build_entry(checker, place, a, (Corner){at.row, k}, true);
    const Expr *right = build_entry(checker, place, b, (Corner){k, at.col}, true);
    close_scope(checker);
    return sum_over(checker, place, index, zero, a->cols,
                    build_arithmetic(checker, EXPR_SCALE, place, left, right));
}

/* A sum of one term gives an index its value. */
static const Expr *entry_of_formula(Checker *checker, Place place, const Expr *formula, Corner at) {
    const Expr *in_row = sum_over(checker, place, formula->col_index, at.col,
                                  affine_offset(checker->ctx, at.col, 1), formula->args[0]);
    return sum_over(checker, place, formula->index, at.row, affine_offset(checker->ctx, at.row, 1),
                    in_row);
}

static const Condition *is_within(Context *ctx, Affine at, Affine extent) {
    return condition_and(ctx, condition_at_most(ctx, (Affine){0}, at),
                         condition_less(ctx, at, extent));
}

static const Expr *entry_of_blocks(Checker *checker, Place place, const Expr *blocks, Corner at) {
    Context *ctx = checker->ctx;
    const Expr *entry = build_integer(checker, place, (Affine){0});
    for (int b = blocks->arg_count - 1; b >= 0; b--) {
        const Expr *block = blocks->args[b];
        Corner inside = {affine_subtract(ctx, at.row, blocks->corners[b].row),
                         affine_subtract(ctx, at.col, blocks->corners[b].col)};
        const Condition *holds = condition_and(ctx, is_within(ctx, inside.row, block->rows),
                                               is_within(ctx, inside.col, block->cols));
        entry = build_choice(checker, place, holds,
                             build_entry(checker, place, block, inside, true), entry);
    }
    return entry;
}

/* A matrix such as A[i, :] * x is another for each i, so its entry is written in those of its
 * parts, and later passes need no matrices that vary. */
static const Expr *entry_of_local(Checker *checker, Place place, const Expr *matrix, Corner at) {
    Context *ctx = checker->ctx;
    const Expr *const *args = matrix->args;
    switch (matrix->kind) {
    case EXPR_SLICE:
        at = (Corner){affine_add(ctx, at.row, matrix->row), affine_add(ctx, at.col, matrix->col)};
        return build_entry(checker, place, args[0], at, true);
    case EXPR_TRANSPOSE:
        return build_entry(checker, place, args[0], (Corner){at.col, at.row}, true);
    case EXPR_NEGATE:
        return build_negation(checker, place, build_entry(checker, place, args[0], at, true));
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_SCALE:
    case EXPR_DIVIDE: {
        const Expr *a = build_entry(checker, place, args[0], at, true);
        return build_arithmetic(checker, matrix->kind, place, a,
                                build_entry(checker, place, args[1], at, true));
    }
    case EXPR_PRODUCT: return entry_of_product(checker, place, args[0], args[1], at);
    case EXPR_FORMULA: return entry_of_formula(checker, place, matrix, at);
    case EXPR_BLOCKS: return entry_of_blocks(checker, place, matrix, at);
    case EXPR_ZEROS:
    case EXPR_ONES:
        return build_integer(checker, place, affine_constant(matrix->kind == EXPR_ONES));
    default:
        fail_at(ctx, FAILURE_INPUT, matrix->place,
                "inside a formula, only sums, products, transposes, slices and blocks of matrices "
                "may depend on an index; define this matrix with let");
    }
}

const Expr *build_entry(Checker *checker, Place place, const Expr *matrix, Corner at,
                        bool is_local) {
    if (!matrix->is_matrix) return matrix;
    if (matrix->is_local) {
        const Expr *entry = entry_of_local(checker, place, matrix, at);
        return matrix->is_kept ? build_kept(checker, entry) : entry;
    }
    Expr model = {EXPR_ENTRY, .place = place, .is_local = is_local, .row = at.row, .col = at.col};
    return build_number(checker, model, matrix, NULL);
}

const Expr *as_number(Checker *checker, const Expr *a, Place place) {
    if (!checker->bindings && !is_one_by_one(checker, a))
        fail_at(checker->ctx, FAILURE_INPUT, place, "expected a number, but this is %s",
                describe(checker, a));
    return build_entry(checker, place, a, (Corner){0}, false);
}

bool require_index(Checker *checker, Place place, Affine index, Affine extent) {
    const char *problem = "this index is out of range";
    bool is_local = require_order(checker, place, problem, affine_constant(0), index);
    is_local |=
        require_order(checker, place, problem, affine_offset(checker->ctx, index, 1), extent);
    return is_local;
}

/* The rows or the columns that one subscript takes. */
typedef struct {
    Affine first, count;
    bool is_range, is_local;
} Cut;

static Cut check_cut(Checker *checker, Syntax *subscript, Affine extent) {
    Syntax *node = child(subscript, 0);
    if (subscript->children.count == 1) {
        Affine index = check_integer(checker, node);
        return (Cut){
            index, affine_constant(1), false,
            checker_decide(checker, subscript, require_index(checker, node->place, index, extent))};
    }
    Syntax *end = child(subscript, 1);
    Affine from = node->kind == SYNTAX_OMITTED ? affine_constant(0) : check_integer(checker, node);
    Affine to = end->kind == SYNTAX_OMITTED ? extent : check_integer(checker, end);
    const char *problem = "this slice is out of range";
    bool is_local = require_order(checker, node->place, problem, affine_constant(0), from);
    is_local |= require_order(checker, end->place, problem, to, extent);
    is_local |=
        require_order(checker, subscript->place, "this slice ends before it starts", from, to);
    return (Cut){from, affine_subtract(checker->ctx, to, from), true,
                 checker_decide(checker, subscript, is_local)};
}

typedef struct {
    Cut rows, cols;
} Selection;

static Selection check_selection(Checker *checker, Syntax *node, const Expr *a) {
    Affine one = affine_constant(1);
    Selection taken = {{.count = one}, {.count = one}};
    if (node->children.count == 3) {
        taken.rows = check_cut(checker, child(node, 1), a->rows);
        taken.cols = check_cut(checker, child(node, 2), a->cols);
    } else if (checker_decide(checker, node, known_equal(checker, a->cols, one))) {
        taken.rows = check_cut(checker, child(node, 1), a->rows);
    } else if (checker->bindings || known_equal(checker, a->rows, one)) {
        taken.cols = check_cut(checker, child(node, 1), a->cols);
    } else {
        fail_at(checker->ctx, FAILURE_INPUT, child(node, 1)->place,
                "%s needs two subscripts, as in A[i, j] or A[i, :]", describe(checker, a));
    }
    return taken;
}

static bool varies_in_formula(Cut cut) {
    return cut.is_local || affine_has_index(cut.first) || affine_has_index(cut.count);
}

static Window narrowed(Window all, Selection taken) {
    return (Window){all.operand,
                    all.member,
                    {taken.rows.first, taken.cols.first},
                    taken.rows.count,
                    taken.cols.count};
}

const Expr *build_window(Checker *checker, Place place, Window window) {
    Expr model = {EXPR_OPERAND,
                  .place = place,
                  .operand = window.operand,
                  .member = window.member,
                  .row = window.corner.row,
                  .col = window.corner.col};
    return build_matrix(checker, model, window.rows, window.cols, NULL, NULL);
}

/* The stack that the node takes a member of, or NULL. */
static const Operand *stack_under(Checker *checker, const Syntax *node) {
    const Operand *operand =
        node->kind == SYNTAX_SUBSCRIPT ? checker_storage(checker, child(node, 0)) : NULL;
    return operand && operand->is_stack ? operand : NULL;
}

static Window check_member(Checker *checker, Syntax *node, const Operand *stack) {
    if (node->children.count > 2 || child(node, 1)->children.count > 1)
        fail_at(checker->ctx, FAILURE_INPUT, child(node, 1)->place,
                "'%s' is a stack; take one of it first, as in %s[k][%s]", stack->name, stack->name,
                stack->is_column ? "i" : "i, j");
    Cut member = check_cut(checker, child(node, 1), stack->count);
    if (varies_in_formula(member))
        fail_at(checker->ctx, FAILURE_INPUT, child(node, 1)->place,
                "a formula's index or condition cannot choose from a stack; use a for loop or an "
                "if statement");
    return window_of(stack, member.first);
}

Window check_target(Checker *checker, Syntax *node, const Operand *operand) {
    if (stack_under(checker, node)) return check_member(checker, node, operand);
    if (node->kind == SYNTAX_NAME && operand->is_stack)
        fail_at(checker->ctx, FAILURE_INPUT, node->place,
                "'%s' is a stack; assign one of it, as in %s[0] = ...", node->name, node->name);
    if (node->kind == SYNTAX_NAME) return window_of(operand, (Affine){0});
    if (child(node, 0)->kind != SYNTAX_NAME && !operand->is_stack)
        fail_at(checker->ctx, FAILURE_INPUT, child(node, 1)->place,
                "'%s' is no stack; write its subscripts in one bracket, as in %s[i, j]",
                operand->name, operand->name);
    Window all = check_target(checker, child(node, 0), operand);
    return narrowed(all, check_selection(checker, node, build_window(checker, node->place, all)));
}

const Expr *check_subscript(Checker *checker, Syntax *node) {
    const Operand *stack = stack_under(checker, node);
    if (stack) return build_window(checker, node->place, check_member(checker, node, stack));
    const Expr *a = check_matrix(checker, child(node, 0));
    Selection taken = check_selection(checker, node, a);
    Cut rows = taken.rows, cols = taken.cols;
    bool is_local = rows.is_local || cols.is_local, is_entry = !rows.is_range && !cols.is_range;
    /* A statement reads no more of an operand than it names. */
    if (a->kind == EXPR_OPERAND && !varies_in_formula(rows) && !varies_in_formula(cols) &&
        (checker_storage(checker, child(node, 0)) || stack_under(checker, child(node, 0)))) {
        a = build_window(checker, node->place, narrowed(window_of(a->operand, a->member), taken));
        return is_entry ? as_number(checker, a, node->place) : a;
    }
    if (is_entry)
        return build_entry(checker, node->place, a, (Corner){rows.first, cols.first}, is_local);
    Expr model = {EXPR_SLICE, .place = node->place, .is_local = is_local, .row = rows.first,
                  .col = cols.first};
    return build_matrix(checker, model, rows.count, cols.count, a, NULL);
}
