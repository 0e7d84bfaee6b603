#include "symbolic/entry/coefficient.h"

#include "symbolic/entry/polynomial.h"
#include "symbolic/entry/symbol.h"

#include <stdlib.h>

enum { MAX_DOUBTS = 6, MAX_THIN_WIDTH = 8, MAX_COUNTED_TERMS = 8 };

const Condition *cell_condition(Context *ctx, Cell cell) {
    const Condition *condition = guard_condition(ctx, cell.guard);
    for (int k = 0; k < cell.excluded.count; k++) {
        const Condition *equation = constraint_condition(ctx, cell.excluded.items[k]);
        condition = condition_and(ctx, condition, condition_not(ctx, equation));
    }
    return condition;
}

bool wants_doubts(const Cells *doubts) {
    return doubts && doubts->count < MAX_DOUBTS;
}

/* Whether the symbol is a group that is itself a coefficient, without cases. */
static bool is_transparent(const Symbol *symbol) {
    if (symbol->kind != SYMBOL_GROUP || symbol->body.count == 0) return false;
    for (int t = 0; t < symbol->body.count; t++) {
        Term term = symbol->body.items[t];
        if (term.guard.count) return false;
        for (int k = 0; k < term.atoms.count; k++) {
            const Symbol *inner = term.atoms.items[k].symbol;
            if (inner->has_data && inner->arity) return false;
        }
    }
    return true;
}

bool symbol_is_coefficient(const Symbol *symbol) {
    return !symbol->has_data || symbol->arity == 0 || is_transparent(symbol);
}

/* On a cell, variables and the atoms that are not rational in them count as indeterminates. */
typedef struct {
    Atom atom;
    Polynomial value;
} Indeterminate;

typedef struct {
    Algebra *algebra;
    Ring *ring;
    LIST(Indeterminate) known;
    bool has_pole;
} Expander;

static Polynomial indeterminate_for(Expander *expander, Atom atom) {
    for (int k = 0; k < expander->known.count; k++)
        if (atom_compare(expander->known.items[k].atom, atom) == 0)
            return expander->known.items[k].value;
    Polynomial fresh = ring_indeterminate(expander->ring);
    PUSH(expander->algebra->ctx, expander->known, (Indeterminate){atom, fresh});
    return fresh;
}

static Polynomial expand_sum(Expander *expander, Sum sum);

static Polynomial expand_base(Expander *expander, Atom atom) {
    Context *ctx = expander->algebra->ctx;
    Ring *ring = expander->ring;
    if (is_transparent(atom.symbol))
        return expand_sum(expander, atom_body(expander->algebra, atom));
    if (atom.symbol->kind != SYMBOL_INTEGER) return indeterminate_for(expander, atom);
    Polynomial value = polynomial_integer(ring, atom.args[0].constant);
    for (int k = 0; k < atom.args[0].count; k++) {
        AffineTerm part = atom.args[0].terms[k];
        Affine variable = affine_variable(ctx, part.variable);
        Polynomial x = indeterminate_for(expander, atom_new(ctx, atom.symbol, &variable, 1));
        value = polynomial_add(
            ring, value, polynomial_multiply(ring, polynomial_integer(ring, part.coefficient), x));
    }
    return value;
}

static Polynomial expand_sum(Expander *expander, Sum sum) {
    Ring *ring = expander->ring;
    Polynomial *coefficients = NEW_ARRAY(ring_context(ring), Polynomial, sum.count);
    Polynomial *products = NEW_ARRAY(ring_context(ring), Polynomial, sum.count);
    for (int t = 0; t < sum.count; t++) {
        coefficients[t] = polynomial_constant(ring, sum.items[t].coefficient);
        products[t] = polynomial_integer(ring, 1);
        for (int k = 0; k < sum.items[t].atoms.count; k++) {
            Atom atom = sum.items[t].atoms.items[k];
            Polynomial base = expand_base(expander, atom);
            if (atom.power < 0 && polynomial_is_zero(ring, base))
                expander->has_pole = true;
            else
                products[t] = polynomial_multiply(ring, products[t],
                                                  polynomial_power(ring, base, atom.power));
        }
    }
    return polynomial_dot(ring, coefficients, products, sum.count);
}

static bool is_identically_zero(Algebra *algebra, Sum sum) {
    if (sum.count == 1) return false;
    Expander expander = {.algebra = algebra, .ring = ring_new(algebra->ctx, &algebra->budget)};
    Polynomial value = expand_sum(&expander, sum);
    return !expander.has_pole && polynomial_is_zero(expander.ring, value);
}

typedef struct {
    Algebra *algebra;
    const Facts *facts;
    Cells *doubts;
} CellSearch;

/* A cell and the sum on it. Equations have been solved and put into `sum`, `edges` and `apart`. */
typedef struct {
    Cell cell;
    Sum sum;
    Guard edges; /* inequalities that hold, the kernel's among them */
    Guard apart; /* the cell's excluded equations */
} Branch;

static Guard replace_in(Context *ctx, Guard guard, Replacement replacement) {
    guard = guard_join(ctx, guard, (Guard){0});
    for (int k = 0; k < guard.count; k++)
        guard.items[k].value =
            affine_substitute(ctx, guard.items[k].value, replacement.variable, replacement.value);
    return guard;
}

static const Variable *unit_variable(Affine zero) {
    const Variable *pivot = pivot_of(zero);
    for (int k = zero.count - 1; !pivot && k >= 0; k--)
        if (llabs(zero.terms[k].coefficient) == 1) pivot = zero.terms[k].variable;
    return pivot;
}

/* Without the terms that `known` rules out, and the constraints that it settles. */
static Sum settle(Algebra *algebra, Sum sum, Constraint known) {
    Sum settled = {0};
    for (int t = 0; t < sum.count; t++) {
        Term term = sum.items[t];
        algebra_spend(algebra, 1 + term.guard.count / 2);
        Truth truth = TRUTH_OPEN;
        for (int k = term.guard.count - 1; k >= 0 && truth != TRUTH_FAILS; k--) {
            truth = constraint_decide(known, term.guard.items[k]);
            if (truth == TRUTH_HOLDS) term.guard = guard_without(algebra->ctx, term.guard, k);
        }
        if (truth != TRUTH_FAILS) PUSH(algebra->ctx, settled, term);
    }
    return sum_collect(algebra, settled);
}

static Branch branch_where(Algebra *algebra, Branch branch, Constraint constraint) {
    Context *ctx = algebra->ctx;
    branch.cell.guard = guard_with(ctx, branch.cell.guard, constraint);
    branch.sum = settle(algebra, branch.sum, constraint);
    if (!constraint.is_equality) branch.edges = guard_with(ctx, branch.edges, constraint);
    const Variable *pivot = constraint.is_equality ? unit_variable(constraint.value) : NULL;
    if (!pivot) return branch;

    Replacement solved = solve_for(ctx, constraint.value, pivot);
    branch.edges = replace_in(ctx, branch.edges, solved);
    branch.apart = replace_in(ctx, branch.apart, solved);
    bool is_empty = !guard_normalise(ctx, &(Guard){branch.edges.items, branch.edges.count, 0});
    for (int k = 0; k < branch.apart.count; k++)
        if (affine_compare(branch.apart.items[k].value, affine_constant(0)) == 0) is_empty = true;
    branch.sum = is_empty ? (Sum){0} : sum_replace(algebra, branch.sum, pivot, solved.value);
    return branch;
}

static bool guard_has(Guard guard, Constraint constraint) {
    for (int k = 0; k < guard.count; k++)
        if (constraint_compare(guard.items[k], constraint) == 0) return true;
    return false;
}

/* A failed equation is only noted. Splitting it into < and > would double the cells each time. */
static Branch branch_unless(Algebra *algebra, Branch branch, Constraint constraint) {
    Context *ctx = algebra->ctx;
    if (!constraint.is_equality)
        return branch_where(algebra, branch, constraint_negate(ctx, constraint));
    Sum rest = {0};
    for (int t = 0; t < branch.sum.count; t++)
        if (!guard_has(branch.sum.items[t].guard, constraint)) PUSH(ctx, rest, branch.sum.items[t]);
    branch.sum = rest;
    branch.cell.excluded = guard_with(ctx, branch.cell.excluded, constraint);
    branch.apart = guard_with(ctx, branch.apart, constraint);
    return branch;
}

/* What all terms share costs no split, and an equation removes a variable. Returns how many terms
 * have the chosen constraint. */
static int choose_cut(Algebra *algebra, Sum sum, Constraint *cut) {
    int best_score = 0, best_count = 0, counted = 0;
    for (int t = 0; t < sum.count && counted < MAX_COUNTED_TERMS; t++) {
        Guard guard = sum.items[t].guard;
        counted += guard.count > 0;
        algebra_spend(algebra, (int64_t)guard.count * guard.count * sum.count / 16);
        for (int k = 0; k < guard.count; k++) {
            int count = 0;
            for (int u = 0; u < sum.count; u++)
                count += guard_has(sum.items[u].guard, guard.items[k]);
            int score = count + sum.count * (2 * (count == sum.count) + guard.items[k].is_equality);
            if (score <= best_score) continue;
            best_score = score;
            best_count = count;
            *cut = guard.items[k];
        }
    }
    return best_count;
}

static bool explore(const CellSearch *search, Branch branch);

static bool depends_on(Sum sum, Affine edge) {
    for (int t = 0; t < sum.count; t++)
        for (int a = 0; a < sum.items[t].atoms.count; a++)
            for (int k = 0; k < edge.count; k++)
                if (atom_mentions(sum.items[t].atoms.items[a], edge.terms[k].variable)) return true;
    return false;
}

/* The edge that the cell keeps closest to, and how far from it the cell reaches; -1 if none. */
static int64_t find_thin_edge(const CellSearch *search, Branch branch, Affine *thinnest) {
    Algebra *algebra = search->algebra;
    const Facts *facts = NULL;
    int64_t least = -1;
    for (int k = 0; k < branch.edges.count && least != 0; k++) {
        Affine edge = branch.edges.items[k].value;
        if (!unit_variable(edge) || !depends_on(branch.sum, edge)) continue;
        if (!facts) facts = guard_assume(algebra, search->facts, branch.cell.guard);
        guard_charge(algebra, 2 * branch.cell.guard.count);
        int64_t width = 0;
        if (!facts_maximum(algebra->ctx, facts, edge, &width) || width > MAX_THIN_WIDTH) continue;
        if (least < 0 || width < least) {
            least = width;
            *thinnest = edge;
        }
    }
    return least;
}

/* A function that is not zero as written may still be zero on a thin cell, layer by layer. */
static bool explore_cell(const CellSearch *search, Branch branch) {
    Algebra *algebra = search->algebra;
    Context *ctx = algebra->ctx;
    if (is_identically_zero(algebra, branch.sum)) return true;
    if (!guard_is_possible(algebra, search->facts, branch.cell.guard)) return true;
    if (branch.cell.excluded.count) {
        for (int k = 0; k <= branch.cell.excluded.count; k++)
            guard_charge(algebra, branch.cell.guard.count);
        if (!facts_allow(ctx, search->facts, cell_condition(ctx, branch.cell))) return true;
    }
    Affine edge = {0};
    int64_t width = find_thin_edge(search, branch, &edge);
    if (width < 0 && wants_doubts(search->doubts)) PUSH(ctx, *search->doubts, branch.cell);
    for (int64_t layer = 0; layer <= width; layer++) {
        Constraint on_layer = constraint_equal(ctx, edge, affine_constant(layer));
        if (!explore(search, branch_where(algebra, branch, on_layer))) return false;
    }
    return width >= 0;
}

static bool explore(const CellSearch *search, Branch branch) {
    Algebra *algebra = search->algebra;
    Constraint cut = {0};
    int sharing = 0;
    while (branch.sum.count &&
           (sharing = choose_cut(algebra, branch.sum, &cut)) == branch.sum.count)
        branch = branch_where(algebra, branch, cut);
    if (branch.sum.count == 0) return true;

    budget_descend(algebra->ctx, &algebra->budget);
    bool vanishes = true;
    if (sharing == 0) {
        vanishes = explore_cell(search, branch);
    } else if (guard_is_possible(algebra, search->facts, branch.cell.guard)) {
        vanishes = explore(search, branch_where(algebra, branch, cut));
        if (vanishes || wants_doubts(search->doubts))
            vanishes = explore(search, branch_unless(algebra, branch, cut)) && vanishes;
    }
    budget_ascend(&algebra->budget);
    return vanishes;
}

static void add_edges(Context *ctx, Guard *edges, const Condition *condition) {
    if (condition->kind == CONDITION_AND) {
        add_edges(ctx, edges, condition->left);
        add_edges(ctx, edges, condition->right);
    } else if (condition->kind == CONDITION_NONNEGATIVE || condition->kind == CONDITION_ZERO) {
        PUSH(ctx, *edges, (Constraint){condition->value, false});
    }
}

bool coefficient_vanishes(Algebra *algebra, const Facts *facts, Sum sum, Cells *doubts) {
    Context *ctx = algebra->ctx;
    const Kernel *kernel = algebra->kernel;
    Guard edges = {0};
    algebra_spend(algebra, kernel->sizes.count + kernel->requirements.count);
    for (int k = 0; k < kernel->sizes.count; k++)
        PUSH(ctx, edges, (Constraint){affine_variable(ctx, kernel->sizes.items[k]), false});
    for (int k = 0; k < kernel->requirements.count; k++)
        add_edges(ctx, &edges, kernel->requirements.items[k].condition);
    return explore(&(CellSearch){algebra, facts, doubts}, (Branch){.sum = sum, .edges = edges});
}
