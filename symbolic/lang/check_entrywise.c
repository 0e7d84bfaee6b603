/* What works entry by entry, and the numbers that sum over a matrix. All become formulas and sums
 * of entries, so later passes know only functions of numbers. */
#include "symbolic/lang/checker.h"

/* A chain of so many entry-wise operations on matrices becomes one formula, and so one pass. */
enum { FUSED_OPERATIONS = 32 };

static const Expr *fused_entry(Checker *checker, Place place, const Expr *a, Corner at, int *fuel);

/* The body of an entry-wise formula at another place. */
static const Expr *moved_body(Checker *checker, const Expr *body, Corner at, int *fuel) {
    if (!body->is_local) return body;
    if (body->kind == EXPR_ENTRY) return fused_entry(checker, body->place, body->args[0], at, fuel);
    --*fuel;
    const Expr *a = moved_body(checker, body->args[0], at, fuel);
    return build_number(checker, *body, a,
                        body->arg_count > 1 ? moved_body(checker, body->args[1], at, fuel) : NULL);
}

/* A scalar other than a constant stays with its matrix, which is not read if it is 0. */
static bool is_linear_pass(const Expr *a) {
    if (a->kind == EXPR_SCALE)
        return a->args[0]->kind == EXPR_NUMBER && mpq_sgn(a->args[0]->number) != 0;
    return a->kind == EXPR_ADD || a->kind == EXPR_SUBTRACT || a->kind == EXPR_NEGATE ||
           a->kind == EXPR_DIVIDE;
}

static const Expr *fused_entry(Checker *checker, Place place, const Expr *a, Corner at, int *fuel) {
    bool is_value = !a->is_matrix || a->is_local || a->name || a->is_kept || a->is_shared;
    if (is_value || *fuel <= 0 || !(a->is_entrywise || is_linear_pass(a)))
        return build_entry(checker, place, a, at, true);
    if (a->is_entrywise) return moved_body(checker, a->args[0], at, fuel);
    --*fuel;
    const Expr *left = fused_entry(checker, place, a->args[0], at, fuel);
    if (a->kind == EXPR_NEGATE) return build_negation(checker, place, left);
    return build_arithmetic(checker, a->kind, place, left,
                            fused_entry(checker, place, a->args[1], at, fuel));
}

/* Opens a scope for each index. */
static Corner open_entries(Checker *checker, const Expr *a, const Variable **row,
                           const Variable **col) {
    Affine zero = {0};
    *row = open_index(checker, "i", zero, a->rows, zero);
    *col = open_index(checker, "j", zero, a->cols, zero);
    return (Corner){affine_variable(checker->ctx, *row), affine_variable(checker->ctx, *col)};
}

static const Expr *operate(Checker *checker, Expr model, const Expr *a, const Expr *b) {
    if (model.kind == EXPR_FUNCTION) return build_number(checker, model, a, b);
    return build_arithmetic(checker, model.kind, model.place, a, b);
}

const Expr *build_entrywise(Checker *checker, Syntax *node, Expr model, const Expr *a,
                            const Expr *b) {
    enum { A_IS_NUMBER = 1, B_IS_NUMBER = 2 };
    Place place = model.place;
    int reading = checker_decide(checker, node,
                                 (is_one_by_one(checker, a) ? A_IS_NUMBER : 0) |
                                     (b && is_one_by_one(checker, b) ? B_IS_NUMBER : 0));
    if (reading & A_IS_NUMBER) a = as_number(checker, a, place);
    if (reading & B_IS_NUMBER) b = as_number(checker, b, place);
    const Expr *like = a->is_matrix || !b ? a : b;
    if (!like->is_matrix) return operate(checker, model, a, b);
    if (b && !reading)
        require_same_shape(checker, place, "cannot combine %s with %s entry by entry", a, b);

    const Scope *outer = checker->scope;
    Expr formula = {EXPR_FORMULA, .place = place};
    Corner at = open_entries(checker, like, &formula.index, &formula.col_index);
    int fuel = FUSED_OPERATIONS;
    const Expr *left = fused_entry(checker, place, a, at, &fuel);
    const Expr *entry =
        operate(checker, model, left, b ? fused_entry(checker, place, b, at, &fuel) : NULL);
    checker->scope = outer;
    Expr *matrix = build_matrix(checker, formula, like->rows, like->cols, entry, NULL);
    matrix->is_local = a->is_local || (b && b->is_local);
    matrix->is_entrywise = !matrix->is_local && --fuel > 0;
    return matrix;
}

const Expr *check_elementary(Checker *checker, Syntax *call, Elementary function) {
    const Expr *a = check_expression(checker, child(call, 0));
    const Expr *b = call->children.count > 1 ? check_expression(checker, child(call, 1)) : NULL;
    if (function == ELEMENTARY_MIN || function == ELEMENTARY_MAX) {
        const Expr *integer = build_extreme(
            checker, function == ELEMENTARY_MIN ? DERIVED_MIN : DERIVED_MAX, call->place, a, b);
        if (integer) return integer;
    }
    Expr model = {EXPR_FUNCTION, .place = call->place, .function = function};
    return build_entrywise(checker, call, model, a, b);
}

static Expr *free_sum(Checker *checker, const Variable *index, Affine count, const Expr *term) {
    Expr model = {EXPR_SUM_OVER,  .place = term->place, .is_local = true,
                  .index = index, .to = count,          .is_unordered = true};
    return build_number(checker, model, term, NULL);
}

/* The planner computes no more of a matrix than the diagonal that is read. */
const Expr *check_trace(Checker *checker, Syntax *call, ExprKind kind) {
    (void)kind;
    const Expr *a = check_matrix(checker, child(call, 0));
    require_square(checker, call->place, "trace", a);
    const Variable *index = open_index(checker, "i", (Affine){0}, a->rows, (Affine){0});
    Affine i = affine_variable(checker->ctx, index);
    const Expr *entry = build_entry(checker, call->place, a, (Corner){i, i}, true);
    close_scope(checker);
    Expr *trace = free_sum(checker, index, a->rows, entry);
    trace->is_local = a->is_local;
    return trace;
}

const Expr *check_norm(Checker *checker, Syntax *call, ExprKind kind) {
    Place place = call->place;
    const Expr *a = check_matrix(checker, child(call, 0));
    const Scope *outer = checker->scope;
    const Variable *row = NULL, *col = NULL;
    Corner at = open_entries(checker, a, &row, &col);
    const Expr *entry = fused_entry(checker, place, a, at, &(int){FUSED_OPERATIONS});
    checker->scope = outer;
    const Expr *square = build_number(checker, (Expr){EXPR_RAISE, .place = place}, entry,
                                      build_integer(checker, place, affine_constant(2)));
    const Expr *sum = free_sum(checker, row, a->rows, free_sum(checker, col, a->cols, square));
    Expr *norm =
        build_number(checker, (Expr){kind, .place = place, .function = ELEMENTARY_NORM}, sum, NULL);
    norm->is_local = a->is_local;
    return norm;
}

/* As a column. */
static const Expr *check_triple(Checker *checker, Syntax *node, bool is_row, const Expr *a) {
    Affine length = is_row ? a->cols : a->rows, width = is_row ? a->rows : a->cols;
    if (!checker->bindings && !(known_equal(checker, length, affine_constant(3)) &&
                                known_equal(checker, width, affine_constant(1))))
        fail_at(checker->ctx, FAILURE_INPUT, node->place,
                "cross needs two columns or two rows of 3 entries, but this is %s",
                describe(checker, a));
    return is_row ? build_transpose(checker, node->place, a) : a;
}

const Expr *check_cross(Checker *checker, Syntax *call, ExprKind kind) {
    static const Corner CORNERS[] = {{{.constant = 0}}, {{.constant = 1}}, {{.constant = 2}}};
    static const bool ROW_STARTS[] = {true, true, true};
    Place place = call->place;
    const Expr *sides[] = {check_expression(checker, child(call, 0)),
                           check_expression(checker, child(call, 1))};
    bool is_row =
        checker_decide(checker, call, known_equal(checker, sides[0]->rows, affine_constant(1)));
    const Expr *entries[2][3], *blocks[3];
    for (int s = 0; s < 2; s++) {
        const Expr *column = check_triple(checker, child(call, s), is_row, sides[s]);
        for (int e = 0; e < 3; e++)
            entries[s][e] = build_entry(checker, place, column, CORNERS[e], false);
    }
    for (int e = 0; e < 3; e++) {
        const Expr *terms[2];
        for (int s = 0; s < 2; s++)
            terms[s] = build_arithmetic(checker, EXPR_SCALE, place, entries[0][(e + 1 + s) % 3],
                                        entries[1][(e + 2 - s) % 3]);
        blocks[e] =
            as_matrix(checker, build_arithmetic(checker, EXPR_SUBTRACT, place, terms[0], terms[1]));
    }
    Expr model = {kind,
                  .place = place,
                  .is_matrix = true,
                  .rows = affine_constant(3),
                  .cols = affine_constant(1),
                  .corners = CORNERS,
                  .row_starts = ROW_STARTS};
    const Expr *product = build_node(checker, model, blocks, 3);
    return is_row ? build_transpose(checker, place, product) : product;
}
