#include "symbolic/prove/identities.h"

#include "symbolic/entry/derive.h"
#include "symbolic/entry/determinant.h"
#include "symbolic/entry/power.h"

typedef struct {
    Algebra *algebra;
    const Domain *domain;
    SymbolKind kind;
    Lambda matrix;
    Identities found;
} Finder;

static void add_number(Finder *finder, Sum value, Guard guard) {
    Affine one = affine_constant(1);
    PUSH(finder->algebra->ctx, finder->found, (Identity){{one, one, value}, guard});
}

/* If so, a takes the form in which it is known, which is often the simpler one. */
static bool is_known_invertible(const Finder *finder, Lambda *a) {
    Algebra *algebra = finder->algebra;
    Lambda known = lambda_identity(algebra, a->rows);
    bool is_found = lambda_equal(algebra, *a, known);
    for (int k = 0; k < finder->domain->needs.count && !is_found; k++) {
        const Need *need = &finder->domain->needs.items[k];
        if (!need_is_of_matrix(need) || need->operation->is_local) continue;
        known = derive_lambda(algebra, need->subject);
        is_found = lambda_equal(algebra, *a, known) &&
                   (need->kind == NEED_INVERTIBLE ||
                    lambda_equal(algebra, known, lambda_transpose(algebra, known)));
    }
    if (is_found) *a = known;
    return is_found;
}

typedef struct {
    Affine first, count;
} IndexRun;

static Lambda block_of(const Finder *finder, IndexRun rows, IndexRun cols) {
    return lambda_slice(finder->algebra, finder->matrix, (Corner){rows.first, cols.first},
                        rows.count, cols.count);
}

static Sum placed(Algebra *algebra, Lambda block, IndexRun rows, IndexRun cols) {
    return lambda_place(algebra, block, (Corner){rows.first, cols.first});
}

/* Block elimination on an invertible diagonal block, which leaves its Schur complement. */
static void add_elimination(Finder *finder, Lambda a, IndexRun pivot, IndexRun other) {
    Algebra *algebra = finder->algebra;
    Lambda below = block_of(finder, other, pivot);
    Lambda inverse = lambda_inverse(algebra, a);
    Lambda right = lambda_multiply(algebra, inverse, block_of(finder, pivot, other));
    Lambda complement = lambda_subtract(algebra, block_of(finder, other, other),
                                        lambda_multiply(algebra, below, right));
    if (finder->kind == SYMBOL_DETERMINANT) {
        add_number(finder,
                   sum_multiply(algebra, lambda_determinant(algebra, a),
                                lambda_determinant(algebra, complement)),
                   (Guard){0});
        return;
    }
    Lambda corner = lambda_inverse(algebra, complement);
    Lambda left = lambda_multiply(algebra, corner, lambda_multiply(algebra, below, inverse));
    Sum sides = sum_add(algebra, placed(algebra, left, other, pivot),
                        placed(algebra, lambda_multiply(algebra, right, corner), pivot, other));
    inverse.entry = sum_add(algebra, inverse.entry, lambda_multiply(algebra, right, left).entry);
    Sum diagonal = sum_add(algebra, placed(algebra, inverse, pivot, pivot),
                           placed(algebra, corner, other, other));
    Lambda value = {finder->matrix.rows, finder->matrix.cols,
                    sum_subtract(algebra, diagonal, sides)};
    PUSH(algebra->ctx, finder->found, (Identity){value});
}

static void add_eliminations(Finder *finder) {
    Algebra *algebra = finder->algebra;
    Context *ctx = algebra->ctx;
    Affine order = finder->matrix.rows;
    Cuts cuts = lambda_row_cuts(algebra, finder->matrix);
    for (int k = 0; k < finder->domain->needs.count; k++) {
        const Expr *subject = finder->domain->needs.items[k].subject;
        if (!subject->is_matrix || subject->is_local) continue;
        cuts_add_distinct(ctx, &cuts, subject->rows);
        cuts_add_distinct(ctx, &cuts, affine_subtract(ctx, order, subject->rows));
    }
    for (int k = 0; k < cuts.count; k++) {
        if (!lambda_has_cut(algebra, finder->matrix, cuts.items[k])) continue;
        IndexRun top = {{0}, cuts.items[k]},
                 bottom = {top.count, affine_subtract(ctx, order, top.count)};
        bool is_triangular =
            finder->kind == SYMBOL_INVERSE && lambda_splits_at(algebra, finder->matrix, top.count);
        Lambda first = block_of(finder, top, top), last = block_of(finder, bottom, bottom);
        if (is_known_invertible(finder, &first) || is_triangular)
            add_elimination(finder, first, top, bottom);
        if (!is_triangular && is_known_invertible(finder, &last))
            add_elimination(finder, last, bottom, top);
    }
}

/* det(A + U V) = det(A) det(I + V inv(A) U), for an update that is written as a product. */
static void add_update(Finder *finder, const Expr *update) {
    Algebra *algebra = finder->algebra;
    if (update->kind != EXPR_PRODUCT) return;
    Lambda product = derive_lambda(algebra, update), v = derive_lambda(algebra, update->args[1]);
    Lambda u = derive_lambda(algebra, update->args[0]);
    for (int turn = 0; turn < 2; turn++) {
        Lambda a = lambda_subtract(algebra, finder->matrix, product);
        if (is_known_invertible(finder, &a)) {
            Lambda small = lambda_multiply(
                algebra, lambda_multiply(algebra, v, lambda_inverse(algebra, a)), u);
            small.entry = sum_add(algebra, small.entry, lambda_identity(algebra, small.rows).entry);
            add_number(finder,
                       sum_multiply(algebra, lambda_determinant(algebra, a),
                                    lambda_determinant(algebra, small)),
                       (Guard){0});
        }
        product.entry = sum_negate(algebra, product.entry);
        u.entry = sum_negate(algebra, u.entry);
    }
}

static void add_updates(Finder *finder) {
    Algebra *algebra = finder->algebra;
    for (int k = 0; k < finder->domain->determinants.count; k++) {
        const Expr *matrix = finder->domain->determinants.items[k]->args[0];
        if ((matrix->kind != EXPR_ADD && matrix->kind != EXPR_SUBTRACT) ||
            !lambda_equal(algebra, finder->matrix, derive_lambda(algebra, matrix)))
            continue;
        add_update(finder, matrix->args[0]);
        add_update(finder, matrix->args[1]);
    }
}

/* The matrix may be the product of two whose determinants the claim takes. */
static void add_factorisations(Finder *finder) {
    Algebra *algebra = finder->algebra;
    Exprs all = finder->domain->determinants;
    for (int k = 0; k < all.count * all.count; k++) {
        const Expr *first = all.items[k / all.count], *second = all.items[k % all.count];
        Lambda a = derive_lambda(algebra, first->args[0]),
               b = derive_lambda(algebra, second->args[0]);
        if (lambda_has_order(algebra, a, finder->matrix.rows) &&
            lambda_has_order(algebra, b, a.rows) &&
            lambda_equal(algebra, finder->matrix, lambda_multiply(algebra, a, b)))
            add_number(finder,
                       sum_multiply(algebra, derive_number(algebra, first),
                                    derive_number(algebra, second)),
                       (Guard){0});
    }
}

static void add_cramers_rule(Finder *finder) {
    Algebra *algebra = finder->algebra;
    Lambda value = lambda_adjugate(algebra, finder->matrix);
    value.entry = sum_multiply(
        algebra, value.entry, sum_reciprocal(algebra, lambda_determinant(algebra, finder->matrix)));
    PUSH(algebra->ctx, finder->found, (Identity){value});
}

static void add_cholesky(Finder *finder) {
    Algebra *algebra = finder->algebra;
    Lambda a = finder->matrix;
    for (int k = 0; k < finder->domain->needs.count; k++) {
        const Need *need = &finder->domain->needs.items[k];
        if (need->kind != NEED_DEFINITE || need->operation->is_local ||
            !lambda_equal(algebra, a, derive_lambda(algebra, need->subject)) ||
            !lambda_equal(algebra, a, lambda_transpose(algebra, a)))
            continue;
        Sum root = lambda_determinant(algebra, lambda_cholesky(algebra, a));
        add_number(finder, sum_multiply(algebra, root, root), (Guard){0});
        return;
    }
}

static bool has_only_sizes(Affine a) {
    for (int k = 0; k < a.count; k++)
        if (!a.terms[k].variable->is_size) return false;
    return true;
}

/* Along the lines that the claim's minors drop. */
static void add_expansions(Finder *finder) {
    Algebra *algebra = finder->algebra;
    Cuts lines = {0};
    for (int k = 0; k < finder->domain->minors.count; k++) {
        const Expr *minor = finder->domain->minors.items[k];
        if (has_only_sizes(minor->row)) cuts_add_distinct(algebra->ctx, &lines, minor->row);
        if (has_only_sizes(minor->col)) cuts_add_distinct(algebra->ctx, &lines, minor->col);
    }
    Lambda a = finder->matrix, turned = lambda_transpose(algebra, a);
    for (int k = 0; k < lines.count; k++) {
        Guard inside = guard_range(algebra->ctx, lines.items[k], (Affine){0}, a.rows);
        add_number(finder, lambda_expand_by_minors(algebra, a, lines.items[k]), inside);
        add_number(finder, lambda_expand_by_minors(algebra, turned, lines.items[k]), inside);
    }
}

Identities identities_of(Algebra *algebra, const Domain *domain, const Symbol *symbol) {
    Finder finder = {algebra, domain, symbol->kind, symbol->matrix};
    if (symbol->kind == SYMBOL_INVERSE && symbol->arity == 2) {
        if (domain->minors.count) add_cramers_rule(&finder);
        add_eliminations(&finder);
    }
    if (symbol->kind == SYMBOL_DETERMINANT && symbol->arity == 0) {
        add_eliminations(&finder);
        add_updates(&finder);
        add_factorisations(&finder);
        add_cholesky(&finder);
        add_expansions(&finder);
    }
    Identities usable = {0};
    for (int k = 0; k < finder.found.count; k++)
        if (!sum_has_symbol(finder.found.items[k].value.entry, symbol))
            PUSH(algebra->ctx, usable, finder.found.items[k]);
    return usable;
}

static Sum value_of_atom(Algebra *algebra, Atom atom, const void *data) {
    const Lambda *value = data;
    Sum base =
        atom.symbol->arity ? lambda_at(algebra, *value, atom.args[0], atom.args[1]) : value->entry;
    if (atom.power == 1) return base;
    return sum_raise(algebra, base, sum_of_affine(algebra, affine_constant(atom.power)));
}

Sum identity_apply(Algebra *algebra, Identity identity, const Symbol *symbol, Sum sum) {
    Sum pending = sum_where(algebra, sum, identity.guard);
    Sum done = sum_unless(algebra, sum, identity.guard);
    while (pending.count) {
        Term term = pending.items[--pending.count];
        int place = term_find_symbol(term, symbol);
        if (place < 0)
            PUSH(algebra->ctx, done, term);
        else
            sum_append(algebra, &pending,
                       term_rewrite_atom(algebra, term, place, value_of_atom, &identity.value));
    }
    return sum_collect(algebra, done);
}
