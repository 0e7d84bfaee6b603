#include "symbolic/entry/lambda.h"

#include "symbolic/entry/power.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/symbol.h"
#include "symbolic/entry/vanish.h"

Affine lambda_row(Algebra *algebra) {
    return affine_variable(algebra->ctx, algebra->row);
}

Affine lambda_col(Algebra *algebra) {
    return affine_variable(algebra->ctx, algebra->col);
}

Guard lambda_range(Algebra *algebra, Lambda a) {
    Context *ctx = algebra->ctx;
    return guard_join(ctx, guard_range(ctx, lambda_row(algebra), affine_constant(0), a.rows),
                      guard_range(ctx, lambda_col(algebra), affine_constant(0), a.cols));
}

const Facts *lambda_facts(Algebra *algebra, Lambda a) {
    return guard_assume(algebra, algebra->kernel->facts, lambda_range(algebra, a));
}

Guard structure_guard(Algebra *algebra, Structure structure) {
    Context *ctx = algebra->ctx;
    StructureKind kind = structure.kind;
    bool is_band = kind == STRUCTURE_BAND, has_both = is_band || kind == STRUCTURE_DIAGONAL;
    Affine depth = affine_subtract(ctx, lambda_row(algebra), lambda_col(algebra)), zero = {0};
    Guard guard = {0};
    if (has_both || kind == STRUCTURE_UPPER)
        PUSH(ctx, guard, constraint_at_most(ctx, depth, is_band ? structure.below : zero));
    if (has_both || kind == STRUCTURE_LOWER)
        PUSH(ctx, guard,
             (Constraint){affine_add(ctx, depth, is_band ? structure.above : zero), false});
    return guard;
}

Sum lambda_at(Algebra *algebra, Lambda a, Affine row, Affine col) {
    Replacement place[] = {{algebra->row, row}, {algebra->col, col}};
    return sum_substitute(algebra, a.entry, (Substitution){place, 2, 2});
}

Lambda lambda_substitute(Algebra *algebra, Lambda a, Substitution substitution) {
    return (Lambda){substitute_affine(algebra->ctx, a.rows, substitution),
                    substitute_affine(algebra->ctx, a.cols, substitution),
                    sum_substitute(algebra, a.entry, substitution)};
}

Lambda lambda_simplify(Algebra *algebra, Lambda a) {
    return (Lambda){a.rows, a.cols, sum_simplify(algebra, lambda_facts(algebra, a), a.entry)};
}

Lambda lambda_tidy(Algebra *algebra, Lambda a) {
    return (Lambda){a.rows, a.cols, sum_tidy(algebra, lambda_facts(algebra, a), a.entry)};
}

bool lambda_is_zero_where(Algebra *algebra, Lambda a, Guard guard) {
    guard = guard_join(algebra->ctx, guard, lambda_range(algebra, a));
    return sum_vanishes(algebra, algebra->kernel->facts, sum_where(algebra, a.entry, guard), NULL);
}

bool lambda_is_within(Algebra *algebra, Lambda a, Constraint constraint) {
    Constraint outside = constraint_negate(algebra->ctx, constraint);
    return lambda_is_zero_where(algebra, a, (Guard){&outside, 1, 1});
}

bool lambda_is_triangular(Algebra *algebra, Lambda a) {
    Guard sides = structure_guard(algebra, (Structure){.kind = STRUCTURE_DIAGONAL});
    return lambda_is_within(algebra, a, sides.items[0]) ||
           lambda_is_within(algebra, a, sides.items[1]);
}

bool lambda_is_diagonal(Algebra *algebra, Lambda a) {
    Guard sides = structure_guard(algebra, (Structure){.kind = STRUCTURE_DIAGONAL});
    return lambda_is_within(algebra, a, sides.items[0]) &&
           lambda_is_within(algebra, a, sides.items[1]);
}

bool lambda_has_order(Algebra *algebra, Lambda a, Affine order) {
    return guard_implies(algebra, algebra->kernel->facts, (Guard){0},
                         constraint_equal(algebra->ctx, a.rows, order));
}

bool lambda_equal(Algebra *algebra, Lambda a, Lambda b) {
    return lambda_has_order(algebra, a, b.rows) &&
           sum_vanishes(algebra, lambda_facts(algebra, a), sum_subtract(algebra, a.entry, b.entry),
                        NULL);
}

Lambda lambda_of_operand(Algebra *algebra, const Operand *operand) {
    Sum entry = sum_of_atom(algebra, atom_of_operand(algebra, operand));
    return (Lambda){operand->rows, operand->cols,
                    sum_where(algebra, entry, structure_guard(algebra, operand->structure))};
}

Lambda lambda_identity(Algebra *algebra, Affine order) {
    Constraint diagonal = constraint_equal(algebra->ctx, lambda_row(algebra), lambda_col(algebra));
    return (Lambda){order, order, sum_if(algebra, sum_one(algebra), diagonal)};
}

Lambda lambda_where(Algebra *algebra, Lambda a, Guard guard) {
    return (Lambda){a.rows, a.cols, sum_where(algebra, a.entry, guard)};
}

Lambda lambda_subtract(Algebra *algebra, Lambda a, Lambda b) {
    return (Lambda){a.rows, a.cols, sum_subtract(algebra, a.entry, b.entry)};
}

Lambda lambda_multiply(Algebra *algebra, Lambda a, Lambda b) {
    const Variable *index = variable_new(algebra->ctx, "k", false);
    Affine k = affine_variable(algebra->ctx, index);
    Sum summand = sum_multiply(algebra, lambda_at(algebra, a, lambda_row(algebra), k),
                               lambda_at(algebra, b, k, lambda_col(algebra)));
    Sum entry = sum_over(algebra, summand, index, affine_constant(0), a.cols);
    return lambda_simplify(algebra, (Lambda){a.rows, b.cols, entry});
}

Lambda lambda_transpose(Algebra *algebra, Lambda a) {
    return (Lambda){a.cols, a.rows,
                    lambda_at(algebra, a, lambda_col(algebra), lambda_row(algebra))};
}

Lambda lambda_slice(Algebra *algebra, Lambda a, Corner corner, Affine rows, Affine cols) {
    Sum entry = lambda_at(algebra, a, affine_add(algebra->ctx, lambda_row(algebra), corner.row),
                          affine_add(algebra->ctx, lambda_col(algebra), corner.col));
    return lambda_simplify(algebra, (Lambda){rows, cols, entry});
}

static Sum skip_line(Algebra *algebra, Sum entry, const Variable *index, Affine line) {
    Context *ctx = algebra->ctx;
    Affine place = affine_variable(ctx, index);
    Constraint before = constraint_less(ctx, place, line);
    Sum next = sum_replace(algebra, entry, index, affine_offset(ctx, place, 1));
    return sum_add(algebra, sum_if(algebra, entry, before),
                   sum_if(algebra, next, constraint_negate(ctx, before)));
}

Lambda lambda_minor(Algebra *algebra, Lambda a, Affine row, Affine col) {
    Sum entry =
        skip_line(algebra, skip_line(algebra, a.entry, algebra->row, row), algebra->col, col);
    return lambda_simplify(algebra, (Lambda){affine_offset(algebra->ctx, a.rows, -1),
                                             affine_offset(algebra->ctx, a.cols, -1), entry});
}

Sum lambda_place(Algebra *algebra, Lambda a, Corner corner) {
    return lambda_at(algebra, lambda_where(algebra, a, lambda_range(algebra, a)),
                     affine_subtract(algebra->ctx, lambda_row(algebra), corner.row),
                     affine_subtract(algebra->ctx, lambda_col(algebra), corner.col));
}

Lambda lambda_inverse(Algebra *algebra, Lambda a) {
    Guard sides = structure_guard(algebra, (Structure){.kind = STRUCTURE_DIAGONAL}), shape = {0};
    for (int k = 0; k < sides.count; k++)
        if (lambda_is_within(algebra, a, sides.items[k])) PUSH(algebra->ctx, shape, sides.items[k]);
    Affine row = lambda_row(algebra);
    a.entry = shape.count == sides.count
                  ? sum_reciprocal(algebra, lambda_at(algebra, a, row, row))
                  : sum_of_atom(algebra, atom_of_matrix(algebra, SYMBOL_INVERSE, a));
    return lambda_simplify(algebra, lambda_where(algebra, a, shape));
}

Lambda lambda_cholesky(Algebra *algebra, Lambda a) {
    a.entry = sum_of_atom(algebra, atom_of_matrix(algebra, SYMBOL_CHOLESKY, a));
    return lambda_where(algebra, a, structure_guard(algebra, (Structure){.kind = STRUCTURE_LOWER}));
}
