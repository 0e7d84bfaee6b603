/* Most claims are polynomial identities, which the test for zero settles. For the others, a
 * breadth-first search goes through goals: matrices that are zero only if the defect is. */
#include "symbolic/prove/deduce.h"

#include "symbolic/entry/derive.h"
#include "symbolic/entry/vanish.h"
#include "symbolic/prove/divisors.h"
#include "symbolic/prove/identities.h"
#include "symbolic/prove/induction.h"
#include "symbolic/prove/relation.h"
#include "symbolic/prove/runs.h"

enum { MAX_GOALS = 48 };

Lambda claim_defect(Algebra *algebra, const Claim *claim) {
    Lambda left = derive_lambda(algebra, claim->left);
    if (claim->right) return lambda_subtract(algebra, left, derive_lambda(algebra, claim->right));
    if (claim->structure.kind == STRUCTURE_SYMMETRIC)
        return lambda_subtract(algebra, left, lambda_transpose(algebra, left));
    Guard sides = structure_guard(algebra, claim->structure);
    Sum outside = {0};
    for (int k = 0; k < sides.count; k++)
        outside =
            sum_add(algebra, outside,
                    sum_if(algebra, left.entry, constraint_negate(algebra->ctx, sides.items[k])));
    return (Lambda){left.rows, left.cols, outside};
}

typedef struct {
    Algebra *algebra;
    const Domain *domain;
    const Facts *facts; /* that Algebra.row and Algebra.col are in the defect, as in every goal */
    Relations relations;
    LIST(Lambda) goals;
    Cells doubts; /* of the first few goals, which rewriting has made sharper than the defect */
} Deduction;

/* Whether the goal is zero. If it is not seen to be, it joins the queue. */
static bool try_goal(Deduction *search, Lambda goal) {
    Algebra *algebra = search->algebra;
    if (search->goals.count == MAX_GOALS) return false;
    goal.entry = divisors_clear(algebra, search->facts, goal.entry);
    goal.entry = relations_reduce(algebra, &search->relations, search->facts, goal.entry);
    goal.entry = runs_align(algebra, search->facts, goal.entry);
    PUSH(algebra->ctx, search->goals, goal);
    return sum_vanishes(algebra, search->facts, goal.entry, &search->doubts);
}

/* inv(A) == R if A R == I, and A \ B == R if A R == B. */
static bool try_undoing(Deduction *search, const Expr *side, const Expr *other) {
    Algebra *algebra = search->algebra;
    if (side->kind != EXPR_INVERSE && side->kind != EXPR_SOLVE) return false;
    Lambda product = lambda_multiply(algebra, derive_lambda(algebra, side->args[0]),
                                     derive_lambda(algebra, other));
    Lambda wanted = side->kind == EXPR_SOLVE ? derive_lambda(algebra, side->args[1])
                                             : lambda_identity(algebra, side->rows);
    return try_goal(search, lambda_subtract(algebra, product, wanted));
}

static bool has_argument(Sum sum, const Symbol *symbol, int place, const Variable *index) {
    for (int t = 0; t < sum.count; t++)
        for (int k = 0; k < sum.items[t].atoms.count; k++) {
            Atom atom = sum.items[t].atoms.items[k];
            if (atom.symbol == symbol &&
                (affine_coefficient(atom.args[place], index) ||
                 (symbol->is_symmetric && affine_coefficient(atom.args[1 - place], index))))
                return true;
        }
    return false;
}

/* An inverse at either end of a term goes if the goal is multiplied by its matrix. */
static bool try_multiplying(Deduction *search, Lambda goal, const Symbol *inverse) {
    Algebra *algebra = search->algebra;
    Lambda a = inverse->matrix;
    for (int turn = 0; turn <= !inverse->is_symmetric; turn++) {
        if (turn) a = lambda_transpose(algebra, a);
        if (has_argument(goal.entry, inverse, turn, algebra->row) &&
            lambda_has_order(algebra, a, goal.rows) &&
            try_goal(search, lambda_multiply(algebra, a, goal)))
            return true;
        if (has_argument(goal.entry, inverse, 1 - turn, algebra->col) &&
            lambda_has_order(algebra, a, goal.cols) &&
            try_goal(search, lambda_multiply(algebra, goal, a)))
            return true;
    }
    return false;
}

static bool try_symbol(Deduction *search, Lambda goal, const Symbol *symbol) {
    Algebra *algebra = search->algebra;
    if (!sum_has_symbol(goal.entry, symbol)) return false;
    if (symbol->kind == SYMBOL_INVERSE && symbol->arity == 2 &&
        try_multiplying(search, goal, symbol))
        return true;
    Identities identities = identities_of(algebra, search->domain, symbol);
    for (int k = 0; k < identities.count; k++) {
        Sum entry = identity_apply(algebra, identities.items[k], symbol, goal.entry);
        if (try_goal(search, (Lambda){goal.rows, goal.cols, entry})) return true;
    }
    return false;
}

/* Such a matrix need not exist outside its formula, but shares its symbol with equal ones. */
static bool has_local_factor(const Domain *domain) {
    for (int k = 0; k < domain->needs.count; k++) {
        const Need *need = &domain->needs.items[k];
        if (need_is_of_matrix(need) && need->operation->is_local) return true;
    }
    return false;
}

static void add_relations(Deduction *search) {
    Algebra *algebra = search->algebra;
    const Domain *domain = search->domain;
    for (int k = 0; k < domain->needs.count; k++)
        if (domain->needs.items[k].kind == NEED_INVERTIBLE)
            relations_add_diagonal(algebra, &search->relations,
                                   derive_lambda(algebra, domain->needs.items[k].subject));
    for (int k = 0; k < domain->determinants.count && domain->minors.count; k++)
        relations_add_adjugate(algebra, &search->relations,
                               derive_lambda(algebra, domain->determinants.items[k]->args[0]));
}

bool deduce_claim(Algebra *algebra, const Domain *domain, Cells *doubts) {
    const Claim *claim = domain->claim;
    Lambda defect = claim_defect(algebra, claim);
    Deduction search = {algebra, domain, lambda_facts(algebra, defect)};
    if (sum_vanishes(algebra, search.facts, defect.entry, doubts)) return true;
    if (has_local_factor(domain)) return false;
    add_relations(&search);
    if (claim->right && (try_undoing(&search, claim->left, claim->right) ||
                         try_undoing(&search, claim->right, claim->left)))
        return true;
    if (try_goal(&search, defect)) return true;
    for (int k = 0; doubts && k < search.doubts.count; k++)
        PUSH(algebra->ctx, *doubts, search.doubts.items[k]);
    if (vanishes_by_induction(algebra, defect)) return true;
    for (int next = 0; next < search.goals.count && search.goals.count < MAX_GOALS; next++)
        for (int k = algebra->symbols.count - 1; k >= 0; k--)
            if (try_symbol(&search, search.goals.items[next], algebra->symbols.items[k]))
                return true;
    return false;
}
