#include "symbolic/entry/determinant.h"

#include "symbolic/entry/power.h"
#include "symbolic/entry/simplify.h"
#include "symbolic/entry/square.h"
#include "symbolic/entry/symbol.h"

#include <stdlib.h>

enum { MAX_WRITTEN_ORDER = 6, MAX_NUMERIC_ORDER = 64 };

static Sum product_of_diagonal(Algebra *algebra, Lambda a) {
    const Variable *index = variable_new(algebra->ctx, "k", false);
    Affine k = affine_variable(algebra->ctx, index);
    return sum_product_over(algebra, lambda_at(algebra, a, k, k), index, affine_constant(0),
                            a.rows);
}

bool lambda_has_cut(Algebra *algebra, Lambda a, Affine cut) {
    Context *ctx = algebra->ctx;
    const Facts *facts = algebra->kernel->facts;
    return guard_is_possible(algebra, facts, guard_range(ctx, cut, affine_constant(1), a.rows)) &&
           guard_implies(algebra, facts, (Guard){0}, (Constraint){cut, false}) &&
           guard_implies(algebra, facts, (Guard){0}, constraint_at_most(ctx, cut, a.rows));
}

bool lambda_splits_at(Algebra *algebra, Lambda a, Affine cut) {
    Context *ctx = algebra->ctx;
    Affine i = lambda_row(algebra), j = lambda_col(algebra);
    Constraint above[] = {constraint_less(ctx, i, cut), constraint_at_most(ctx, cut, j)};
    Constraint below[] = {constraint_less(ctx, j, cut), constraint_at_most(ctx, cut, i)};
    return lambda_is_zero_where(algebra, a, (Guard){below, 2, 2}) ||
           lambda_is_zero_where(algebra, a, (Guard){above, 2, 2});
}

Cuts lambda_row_cuts(Algebra *algebra, Lambda a) {
    Context *ctx = algebra->ctx;
    Cuts cuts = {0};
    for (int t = 0; t < a.entry.count; t++)
        for (int k = 0; k < a.entry.items[t].guard.count; k++) {
            Constraint edge = a.entry.items[t].guard.items[k];
            int64_t slope = affine_coefficient(edge.value, algebra->row);
            if (llabs(slope) != 1 || affine_coefficient(edge.value, algebra->col) ||
                algebra_innermost(algebra, edge.value) >= 0)
                continue;
            Affine root = solve_for(ctx, edge.value, algebra->row).value;
            if (edge.is_equality || slope > 0) cuts_add_distinct(ctx, &cuts, root);
            if (edge.is_equality || slope < 0)
                cuts_add_distinct(ctx, &cuts, affine_offset(ctx, root, 1));
        }
    return cuts;
}

static Sum determinant_of_block(Algebra *algebra, Lambda a, Affine from, Affine to) {
    Affine order = affine_subtract(algebra->ctx, to, from);
    return lambda_determinant(algebra,
                              lambda_slice(algebra, a, (Corner){from, from}, order, order));
}

static Sum closed_form(Algebra *algebra, Lambda a) {
    if (lambda_is_triangular(algebra, a)) return product_of_diagonal(algebra, a);
    Cuts cuts = lambda_row_cuts(algebra, a);
    for (int k = 0; k < cuts.count; k++)
        if (lambda_has_cut(algebra, a, cuts.items[k]) &&
            lambda_splits_at(algebra, a, cuts.items[k]))
            return sum_multiply(algebra,
                                determinant_of_block(algebra, a, affine_constant(0), cuts.items[k]),
                                determinant_of_block(algebra, a, cuts.items[k], a.rows));
    return sum_of_atom(algebra, atom_of_matrix(algebra, SYMBOL_DETERMINANT, a));
}

static Sum entry_at(Algebra *algebra, Lambda a, int row, int col) {
    return sum_simplify(algebra, algebra->kernel->facts,
                        lambda_at(algebra, a, affine_constant(row), affine_constant(col)));
}

/* NULL unless every entry is a plain number. */
static Rational numeric_determinant(Algebra *algebra, Lambda a, int order) {
    if (sum_has_data(a.entry)) return NULL;
    Ring *ring = ring_new(algebra->ctx, &algebra->budget);
    Square square = square_new(ring, order);
    for (int i = 0; i < order; i++)
        for (int j = 0; j < order; j++) {
            Rational value = sum_constant(algebra, entry_at(algebra, a, i, j));
            if (!value) return NULL;
            *square_at(square, i, j) = polynomial_constant(ring, value);
        }
    return polynomial_value(ring, square_determinant(ring, square));
}

/* The minor of the first rows and each set of columns, from the smaller ones. */
static Sum written_out(Algebra *algebra, Lambda a, int order) {
    Sum minors[1 << MAX_WRITTEN_ORDER] = {sum_one(algebra)};
    for (unsigned columns = 1; columns < 1U << order; columns++) {
        int row = __builtin_popcount(columns) - 1;
        for (int col = 0; col < order; col++) {
            if (!(columns >> col & 1)) continue;
            Sum part =
                sum_multiply(algebra, minors[columns ^ 1U << col], entry_at(algebra, a, row, col));
            bool is_odd = __builtin_popcount(columns >> col) % 2 == 0;
            sum_append(algebra, &minors[columns], is_odd ? sum_negate(algebra, part) : part);
        }
        minors[columns] = sum_simplify(algebra, algebra->kernel->facts, minors[columns]);
    }
    return minors[(1U << order) - 1];
}

Sum lambda_determinant(Algebra *algebra, Lambda a) {
    if (affine_is_constant(a.rows) && a.rows.constant <= MAX_NUMERIC_ORDER) {
        int order = a.rows.constant < 0 ? 0 : (int)a.rows.constant;
        Rational value = numeric_determinant(algebra, a, order);
        if (value) return sum_of_rational(algebra, value);
        if (order <= MAX_WRITTEN_ORDER) return written_out(algebra, a, order);
    }
    budget_descend(algebra->ctx, &algebra->budget);
    Sum determinant = closed_form(algebra, a);
    budget_ascend(&algebra->budget);
    return determinant;
}

static Sum cofactor_at(Algebra *algebra, Lambda a, Affine row, Affine col) {
    return sum_multiply(algebra, sum_sign(algebra, affine_add(algebra->ctx, row, col)),
                        lambda_determinant(algebra, lambda_minor(algebra, a, row, col)));
}

Sum lambda_expand_by_minors(Algebra *algebra, Lambda a, Affine col) {
    Context *ctx = algebra->ctx;
    const Variable *index = variable_new(ctx, "k", false);
    Affine k = affine_variable(ctx, index);

    Sum summand =
        sum_multiply(algebra, lambda_at(algebra, a, k, col), cofactor_at(algebra, a, k, col));
    return sum_over(algebra, summand, index, affine_constant(0), a.rows);
}

Lambda lambda_adjugate(Algebra *algebra, Lambda a) {
    Context *ctx = algebra->ctx;
    const Variable *row = variable_new(ctx, "k", false), *col = variable_new(ctx, "k", false);
    Sum cofactor = cofactor_at(algebra, a, affine_variable(ctx, row), affine_variable(ctx, col));
    Replacement turned[] = {{row, lambda_col(algebra)}, {col, lambda_row(algebra)}};
    return (Lambda){a.rows, a.cols,
                    sum_substitute(algebra, cofactor, (Substitution){turned, 2, 2})};
}
