#include "symbolic/entry/derive.h"

#include "symbolic/entry/determinant.h"
#include "symbolic/entry/power.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/symbol.h"

Sum derive_number(Algebra *algebra, const Expr *expr) {
    Lambda value = derive_lambda(algebra, expr);
    return expr->is_matrix ? lambda_at(algebra, value, affine_constant(0), affine_constant(0))
                           : value.entry;
}

static Sum entry_of(Algebra *algebra, const Expr *expr) {
    return derive_lambda(algebra, expr).entry;
}

/* Disjoint guards that together are the condition, or its negation. */
typedef LIST(Guard) Guards;

static Guards guards_of(Algebra *algebra, const Condition *condition, bool holds);

static void add_conjunctions(Algebra *algebra, Guards *all, Guards left, Guards right) {
    for (int x = 0; x < left.count; x++)
        for (int y = 0; y < right.count; y++) {
            Guard both = guard_join(algebra->ctx, left.items[x], right.items[y]);
            algebra_spend(algebra, 1 + both.count);
            if (guard_normalise(algebra->ctx, &both)) PUSH(algebra->ctx, *all, both);
        }
}

static Guards guards_of(Algebra *algebra, const Condition *condition, bool holds) {
    Context *ctx = algebra->ctx;
    Guards guards = {0};
    budget_descend(ctx, &algebra->budget);
    if (condition->kind == CONDITION_NOT) {
        guards = guards_of(algebra, condition->left, !holds);
    } else if (condition->kind == CONDITION_AND || condition->kind == CONDITION_OR) {
        /* Either both sides are needed, or the left, or else the right. */
        bool needs_both = holds == (condition->kind == CONDITION_AND);
        if (!needs_both) guards = guards_of(algebra, condition->left, holds);
        add_conjunctions(algebra, &guards, guards_of(algebra, condition->left, holds == needs_both),
                         guards_of(algebra, condition->right, holds));
    } else {
        Constraint constraint = {condition->value, condition->kind == CONDITION_ZERO};
        Guard sides = constraint_alternatives(ctx, constraint);
        for (int k = !holds; k < (holds ? 1 : sides.count); k++)
            PUSH(ctx, guards, (Guard){&sides.items[k], 1, 1});
    }
    budget_ascend(&algebra->budget);
    return guards;
}

static Sum derive_choice(Algebra *algebra, const Expr *expr) {
    Sum result = {0};
    for (int side = 0; side < 2; side++) {
        Sum value = derive_number(algebra, expr->args[side]);
        Guards guards = value.count ? guards_of(algebra, expr->condition, side == 0) : (Guards){0};
        for (int k = 0; k < guards.count; k++)
            sum_append(algebra, &result, sum_where(algebra, value, guards.items[k]));
    }
    return sum_collect(algebra, result);
}

static bool is_square(Algebra *algebra, const Expr *matrix) {
    return guard_implies(algebra, algebra->kernel->facts, (Guard){0},
                         constraint_equal(algebra->ctx, matrix->rows, matrix->cols));
}

static Sum determinant_by_rules(Algebra *algebra, const Expr *matrix) {
    const Expr *const *args = matrix->args;
    Sum order = sum_of_affine(algebra, matrix->rows);
    switch (matrix->kind) {
    case EXPR_TRANSPOSE: return derive_determinant(algebra, args[0]);
    case EXPR_INVERSE: return sum_reciprocal(algebra, derive_determinant(algebra, args[0]));
    case EXPR_NEGATE:
        return sum_multiply(algebra, sum_sign(algebra, matrix->rows),
                            derive_determinant(algebra, args[0]));
    case EXPR_SCALE:
        return sum_multiply(algebra, sum_raise(algebra, derive_number(algebra, args[0]), order),
                            derive_determinant(algebra, args[1]));
    case EXPR_DIVIDE: {
        Sum factor = sum_reciprocal(algebra, derive_number(algebra, args[1]));
        return sum_multiply(algebra, sum_raise(algebra, factor, order),
                            derive_determinant(algebra, args[0]));
    }
    case EXPR_PRODUCT:
    case EXPR_SOLVE: {
        if (!is_square(algebra, args[0])) break;
        Sum left = derive_determinant(algebra, args[0]);
        if (matrix->kind == EXPR_SOLVE) left = sum_reciprocal(algebra, left);
        return sum_multiply(algebra, left, derive_determinant(algebra, args[1]));
    }
    default: break;
    }
    return lambda_determinant(algebra, derive_lambda(algebra, matrix));
}

Sum derive_determinant(Algebra *algebra, const Expr *matrix) {
    budget_descend(algebra->ctx, &algebra->budget);
    Sum determinant = determinant_by_rules(algebra, matrix);
    budget_ascend(&algebra->budget);
    return sum_simplify(algebra, algebra->kernel->facts, determinant);
}

static Sum derive_factorial(Algebra *algebra, Affine of) {
    const Variable *index = variable_new(algebra->ctx, "k", false);
    Affine factor = affine_offset(algebra->ctx, affine_variable(algebra->ctx, index), 1);
    Atom atom = atom_new(algebra->ctx, algebra->integer, &factor, 1);
    return sum_of_atom(algebra, atom_of_run(algebra, atom, index, affine_constant(0), of));
}

static bool is_root(const Expr *expr) {
    return expr->kind == EXPR_FUNCTION &&
           (expr->function == ELEMENTARY_SQRT || expr->function == ELEMENTARY_NORM);
}

static Sum function_of(Algebra *algebra, Elementary function, Sum a, Sum b) {
    return sum_of_atom(algebra, atom_of_function(algebra, function, a, b));
}

static Sum derive_function(Algebra *algebra, const Expr *expr) {
    Sum args[2] = {0};
    for (int k = 0; k < expr->arg_count; k++) args[k] = derive_number(algebra, expr->args[k]);
    if (!is_root(expr)) return function_of(algebra, expr->function, args[0], args[1]);
    return sum_raise(algebra, args[0], sum_of_rational(algebra, rational_of(algebra->ctx, 1, 2)));
}

static Sum derive_power(Algebra *algebra, const Expr *base, const Expr *exponent) {
    if (is_root(base) && exponent->kind == EXPR_NUMBER && rational_is(exponent->number, 2))
        return derive_number(algebra, base->args[0]);
    return sum_raise(algebra, derive_number(algebra, base), derive_number(algebra, exponent));
}

static Sum derive_logdet(Algebra *algebra, const Expr *matrix) {
    Sum size = function_of(algebra, ELEMENTARY_ABS, derive_determinant(algebra, matrix), (Sum){0});
    return function_of(algebra, ELEMENTARY_LOG, size, (Sum){0});
}

static Sum derive_stored(Algebra *algebra, const Expr *expr) {
    Lambda value = derive_lambda(algebra, expr->args[0]);
    Structure structure = expr->operand->structure;
    if (structure.kind != STRUCTURE_SYMMETRIC && structure.kind != STRUCTURE_SPD)
        return sum_where(algebra, value.entry, structure_guard(algebra, structure));
    Constraint lower = constraint_at_most(algebra->ctx, lambda_col(algebra), lambda_row(algebra));
    value.entry = sum_add(algebra, sum_if(algebra, value.entry, lower),
                          sum_if(algebra, lambda_transpose(algebra, value).entry,
                                 constraint_negate(algebra->ctx, lower)));
    return lambda_tidy(algebra, value).entry;
}

static Sum derive_blocks(Algebra *algebra, const Expr *expr) {
    Sum entry = {0};
    for (int k = 0; k < expr->arg_count; k++)
        sum_append(algebra, &entry,
                   lambda_place(algebra, derive_lambda(algebra, expr->args[k]), expr->corners[k]));
    return sum_collect(algebra, entry);
}

static Sum derive_formula(Algebra *algebra, const Expr *expr) {
    Replacement place[] = {{expr->index, lambda_row(algebra)},
                           {expr->col_index, lambda_col(algebra)}};
    Substitution substitution = {.items = place, .count = expr->col_index ? 2 : 1};
    return sum_substitute(algebra, derive_number(algebra, expr->args[0]), substitution);
}

static Sum within(Algebra *algebra, Sum entry, StructureKind kind) {
    return sum_where(algebra, entry, structure_guard(algebra, (Structure){.kind = kind}));
}

/* The kinds that do something to the matrix or number args[0]. */
static Sum derive_operation(Algebra *algebra, const Expr *expr, Lambda a) {
    Affine row = lambda_row(algebra);
    const Expr *second = expr->args[expr->arg_count - 1];
    switch (expr->kind) {
    case EXPR_ENTRY: return lambda_at(algebra, a, expr->row, expr->col);
    case EXPR_SUM_OVER:
        return sum_over(algebra, derive_number(algebra, expr->args[0]), expr->index, expr->from,
                        expr->to);
    case EXPR_PROD_OVER:
        return sum_product_over(algebra, derive_number(algebra, expr->args[0]), expr->index,
                                expr->from, expr->to);
    case EXPR_RAISE: return derive_power(algebra, expr->args[0], second);
    case EXPR_ADD: return sum_add(algebra, a.entry, entry_of(algebra, second));
    case EXPR_SUBTRACT: return sum_subtract(algebra, a.entry, entry_of(algebra, second));
    case EXPR_NEGATE: return sum_negate(algebra, a.entry);
    case EXPR_SCALE:
        return sum_multiply(algebra, derive_number(algebra, expr->args[0]),
                            entry_of(algebra, second));
    case EXPR_DIVIDE:
        return sum_multiply(algebra, a.entry,
                            sum_reciprocal(algebra, derive_number(algebra, second)));
    case EXPR_PRODUCT: return lambda_multiply(algebra, a, derive_lambda(algebra, second)).entry;
    case EXPR_TRANSPOSE: return lambda_transpose(algebra, a).entry;
    case EXPR_DIAGONAL_MATRIX:
        return within(algebra, lambda_at(algebra, a, row, affine_constant(0)), STRUCTURE_DIAGONAL);
    case EXPR_DIAGONAL_OF: return lambda_at(algebra, a, row, row);
    case EXPR_TRIL: return within(algebra, a.entry, STRUCTURE_LOWER);
    case EXPR_TRIU: return within(algebra, a.entry, STRUCTURE_UPPER);
    case EXPR_SLICE:
        return lambda_slice(algebra, a, (Corner){expr->row, expr->col}, expr->rows, expr->cols)
            .entry;
    case EXPR_MINOR: return lambda_minor(algebra, a, expr->row, expr->col).entry;
    case EXPR_SOLVE:
        a = lambda_inverse(algebra, a);
        return lambda_multiply(algebra, a, derive_lambda(algebra, second)).entry;
    case EXPR_INVERSE: return lambda_inverse(algebra, a).entry;
    case EXPR_CHOLESKY: return lambda_cholesky(algebra, a).entry;
    default: fail(algebra->ctx, FAILURE_INTERNAL, "an expression has no entry form");
    }
}

static Sum derive_entry(Algebra *algebra, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_NUMBER: return sum_of_rational(algebra, expr->number);
    case EXPR_INTEGER: return sum_of_affine(algebra, expr->row);
    case EXPR_SCALAR: return sum_of_atom(algebra, atom_of_scalar(algebra, expr->scalar));
    case EXPR_CHOICE: return derive_choice(algebra, expr);
    case EXPR_FACTORIAL: return derive_factorial(algebra, expr->row);
    case EXPR_DET: return derive_determinant(algebra, expr->args[0]);
    case EXPR_LOGDET: return derive_logdet(algebra, expr->args[0]);
    case EXPR_FUNCTION: return derive_function(algebra, expr);
    case EXPR_OPERAND: return lambda_of_operand(algebra, expr->operand).entry;
    case EXPR_STORED: return derive_stored(algebra, expr);
    case EXPR_BLOCKS: return derive_blocks(algebra, expr);
    case EXPR_EYE: return lambda_identity(algebra, expr->rows).entry;
    case EXPR_ZEROS: return (Sum){0};
    case EXPR_ONES: return sum_one(algebra);
    case EXPR_FORMULA: return derive_formula(algebra, expr);
    default: return derive_operation(algebra, expr, derive_lambda(algebra, expr->args[0]));
    }
}

/* The index of an extent of 1 is 0, so that v[i, j] is v[i, 0] and a number has no place. */
static Sum pin_indices(Algebra *algebra, const Expr *expr, Sum entry) {
    Affine zero = affine_constant(0), one = affine_constant(1);
    if (affine_compare(expr->rows, one) == 0)
        entry = sum_replace(algebra, entry, algebra->row, zero);
    if (affine_compare(expr->cols, one) == 0)
        entry = sum_replace(algebra, entry, algebra->col, zero);
    return entry;
}

/* A node may be shared by places of which different things are known, so its form rests on the
 * kernel's facts alone. */
Lambda derive_lambda(Algebra *algebra, const Expr *expr) {
    if (algebra->derived[expr->serial]) return *algebra->derived[expr->serial];
    budget_descend(algebra->ctx, &algebra->budget);
    Sum entry = pin_indices(algebra, expr, derive_entry(algebra, expr));
    budget_ascend(&algebra->budget);
    Affine value;
    if (!expr->is_matrix) entry = sum_simplify(algebra, algebra->kernel->facts, entry);
    if (entry.count > 1 && sum_is_affine(algebra, entry, &value))
        entry = sum_of_affine(algebra, value);

    Lambda *lambda = NEW(algebra->ctx, Lambda);
    *lambda = (Lambda){expr->rows, expr->cols, entry};
    algebra->derived[expr->serial] = lambda;
    return *lambda;
}
