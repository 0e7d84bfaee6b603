#include "symbolic/prove/domain.h"

#include "symbolic/base/text.h"
#include "symbolic/entry/derive.h"
#include "symbolic/prove/evaluate.h"
#include "symbolic/prove/signs.h"

typedef struct {
    bool is_visited, has_data, can_fail;
} Traits;

typedef struct {
    Algebra *algebra;
    Domain domain;
    Traits *traits; /* by serial */
} Walk;

static const Facts *facts_in_range(Context *ctx, const Facts *facts, const Variable *index,
                                   Affine from, Affine to) {
    Guard range = guard_range(ctx, affine_variable(ctx, index), from, to);
    return facts_with(ctx, facts, guard_condition(ctx, range));
}

static const Facts *scope_of_argument(Context *ctx, const Facts *scope, const Expr *expr,
                                      int place) {
    switch (expr->kind) {
    case EXPR_CHOICE:
        return facts_with(ctx, scope,
                          place ? condition_not(ctx, expr->condition) : expr->condition);
    case EXPR_SUM_OVER:
    case EXPR_PROD_OVER: return facts_in_range(ctx, scope, expr->index, expr->from, expr->to);
    case EXPR_FORMULA:
        if (expr->col_index)
            scope = facts_in_range(ctx, scope, expr->col_index, (Affine){0}, expr->cols);
        return facts_in_range(ctx, scope, expr->index, (Affine){0}, expr->rows);
    default: return scope;
    }
}

static bool need_of(const Expr *expr, Need *need) {
    switch (expr->kind) {
    case EXPR_DIVIDE: *need = (Need){NEED_NONZERO, expr, expr->args[1]}; return true;
    case EXPR_LOGDET:
    case EXPR_SOLVE:
    case EXPR_INVERSE: *need = (Need){NEED_INVERTIBLE, expr, expr->args[0]}; return true;
    case EXPR_CHOLESKY: *need = (Need){NEED_DEFINITE, expr, expr->args[0]}; return true;
    case EXPR_RAISE: *need = (Need){NEED_REAL_POWER, expr, expr->args[0]}; return true;
    case EXPR_FUNCTION:
        if (expr->function != ELEMENTARY_SQRT && expr->function != ELEMENTARY_LOG &&
            expr->function != ELEMENTARY_TAN)
            return false;
        *need = (Need){NEED_IN_DOMAIN, expr, expr->args[0]};
        return true;
    default: return false;
    }
}

static bool is_natural(Walk *walk, const Facts *scope, const Expr *exponent) {
    if (exponent->kind == EXPR_INTEGER)
        return guard_implies(walk->algebra, scope, (Guard){0}, (Constraint){exponent->row, false});
    return exponent->kind == EXPR_NUMBER && mpq_sgn(exponent->number) >= 0 &&
           mpz_cmp_ui(mpq_denref(exponent->number), 1) == 0;
}

/* A proviso that mentions no index is made for the whole claim, even inside a choice. */
static bool add_need(Walk *walk, const Facts *scope, const Expr *expr) {
    Need need;
    if (!need_of(expr, &need)) return false;
    if (need.kind == NEED_REAL_POWER && is_natural(walk, scope, expr->args[1])) return false;
    need.has_data = walk->traits[need.subject->serial].has_data;
    if (need.kind == NEED_REAL_POWER) need.has_data |= walk->traits[expr->args[1]->serial].has_data;
    bool is_global = need.kind == NEED_NONZERO && need.has_data && !need.subject->is_local;
    need.scope = is_global ? walk->domain.facts : scope;
    PUSH(walk->algebra->ctx, walk->domain.needs, need);
    return true;
}

static void note_affine(Walk *walk, Affine a) {
    const Kernel *kernel = walk->algebra->kernel;
    algebra_spend(walk->algebra, a.count * kernel->sizes.count / 16);
    for (int k = 0; k < kernel->sizes.count && a.count; k++)
        walk->domain.uses_size[k] |= affine_mentions(a, kernel->sizes.items[k]);
}

static void note_condition(Walk *walk, const Condition *condition) {
    if (!condition) return;
    note_affine(walk, condition->value);
    note_condition(walk, condition->left);
    note_condition(walk, condition->right);
}

static void note_sizes(Walk *walk, const Expr *expr) {
    Structure structure = expr->operand ? expr->operand->structure : (Structure){0};
    Affine all[] = {expr->rows, expr->cols, expr->row,       expr->col,
                    expr->from, expr->to,   structure.below, structure.above};
    for (int k = 0; k < COUNT_OF(all); k++) note_affine(walk, all[k]);
    for (int k = 0; expr->corners && k < expr->arg_count; k++) {
        note_affine(walk, expr->corners[k].row);
        note_affine(walk, expr->corners[k].col);
    }
    note_condition(walk, expr->condition);
}

static void add_input(Walk *walk, const Expr *input) {
    Exprs *inputs = &walk->domain.inputs;
    algebra_spend(walk->algebra, inputs->count / 16);
    for (int k = 0; k < inputs->count; k++)
        if (inputs->items[k]->operand == input->operand &&
            inputs->items[k]->scalar == input->scalar)
            return;
    PUSH(walk->algebra->ctx, *inputs, input);
}

static Traits visit(Walk *walk, const Facts *scope, const Expr *expr) {
    Context *ctx = walk->algebra->ctx;
    Domain *domain = &walk->domain;
    if (!expr->is_local && (expr->is_matrix || expr->name)) scope = domain->facts;
    bool is_outermost = scope == domain->facts, has_scope = false;
    if (walk->traits[expr->serial].is_visited) return walk->traits[expr->serial];
    algebra_spend(walk->algebra, 2);
    Traits traits = {is_outermost, expr->kind == EXPR_OPERAND || expr->kind == EXPR_SCALAR};
    if (traits.has_data) add_input(walk, expr);
    note_sizes(walk, expr);
    for (int k = 0; k < expr->arg_count; k++) {
        const Facts *inner = scope_of_argument(ctx, scope, expr, k);
        Traits below = visit(walk, inner, expr->args[k]);
        traits.has_data |= below.has_data;
        traits.can_fail |= below.can_fail;
        has_scope |= inner != scope;
    }
    bool has_need = add_need(walk, scope, expr);
    traits.can_fail |= has_need;
    if (is_outermost && (has_need || (has_scope && traits.can_fail)))
        PUSH(ctx, domain->fallible, expr);
    if (expr->kind == EXPR_DET && !expr->is_local) PUSH(ctx, domain->determinants, expr);
    domain->has_functions |= expr->kind == EXPR_FUNCTION || expr->kind == EXPR_LOGDET;
    if (expr->kind == EXPR_MINOR) PUSH(ctx, domain->minors, expr);
    return walk->traits[expr->serial] = traits;
}

Domain domain_of(Algebra *algebra, const Claim *claim) {
    Context *ctx = algebra->ctx;
    const Condition *has_entry =
        condition_and(ctx, condition_less(ctx, (Affine){0}, claim->left->rows),
                      condition_less(ctx, (Affine){0}, claim->left->cols));
    Walk walk = {algebra,
                 {claim, facts_with(ctx, algebra->kernel->facts, has_entry)},
                 NEW_ARRAY(ctx, Traits, algebra->kernel->expr_count)};
    walk.domain.uses_size = NEW_ARRAY(ctx, bool, algebra->kernel->sizes.count);
    note_affine(&walk, claim->structure.below);
    note_affine(&walk, claim->structure.above);
    visit(&walk, walk.domain.facts, claim->left);
    if (claim->right) visit(&walk, walk.domain.facts, claim->right);
    return walk.domain;
}

/* Whether it is a polynomial in sizes and indices with integer coefficients. */
static bool is_whole(Sum sum) {
    for (int t = 0; t < sum.count; t++) {
        Term term = sum.items[t];
        if (mpz_cmp_ui(mpq_denref(term.coefficient), 1) != 0) return false;
        for (int k = 0; k < term.atoms.count; k++)
            if (term.atoms.items[k].symbol->kind != SYMBOL_INTEGER || term.atoms.items[k].power < 0)
                return false;
    }
    return true;
}

static bool power_is_real(Algebra *algebra, const Need *need) {
    Sum base = derive_number(algebra, need->subject);
    Sum exponent = derive_number(algebra, need->operation->args[1]);
    const Facts *scope = need->scope;
    Affine count;
    if (sum_is_affine(algebra, exponent, &count))
        scope = facts_with(algebra->ctx, scope, condition_less(algebra->ctx, count, (Affine){0}));
    if (!is_whole(exponent) && !sum_has_data(base)) return sum_is_positive(algebra, scope, base);
    return (is_whole(exponent) && sum_is_nonnegative(algebra, need->scope, exponent)) ||
           sum_is_nonzero(algebra, scope, base);
}

/* The poles of tan are not rational. */
static bool is_in_domain(Algebra *algebra, const Need *need) {
    Sum x = derive_number(algebra, need->subject);
    Elementary function = need->operation->function;
    if (function == ELEMENTARY_TAN)
        return sum_has_data(x) || is_whole(x) || sum_constant(algebra, x);
    if (!sum_has_data(x))
        return (function == ELEMENTARY_LOG ? sum_is_positive : sum_is_nonnegative)(algebra,
                                                                                   need->scope, x);
    return function == ELEMENTARY_SQRT || sum_is_nonzero(algebra, need->scope, x);
}

static bool has_no_empty_row(Algebra *algebra, const Facts *scope, Lambda a) {
    Context *ctx = algebra->ctx;
    const Facts *inside = facts_in_range(ctx, scope, algebra->row, (Affine){0}, a.rows);
    return sum_has_term(algebra, inside,
                        sum_over(algebra, a.entry, algebra->col, (Affine){0}, a.cols));
}

/* A matrix whose product with the other side of the claim is the identity has an inverse. */
static bool is_inverted_by_claim(Algebra *algebra, const Claim *claim, const Need *need) {
    if (!claim->right || need->operation->kind != EXPR_INVERSE) return false;
    if (need->operation != claim->left && need->operation != claim->right) return false;
    Lambda a = derive_lambda(algebra, need->subject);
    Lambda other =
        derive_lambda(algebra, need->operation == claim->left ? claim->right : claim->left);
    Lambda rest = lambda_subtract(algebra, lambda_multiply(algebra, a, other),
                                  lambda_identity(algebra, a.rows));
    return lambda_is_zero_where(algebra, rest, (Guard){0});
}

static bool is_positive_diagonal(Algebra *algebra, const Facts *scope, Lambda a) {

    const Facts *inside = facts_in_range(algebra->ctx, scope, algebra->row, (Affine){0}, a.rows);
    return lambda_is_diagonal(algebra, a) &&
           sum_is_positive(algebra, inside,
                           lambda_at(algebra, a, lambda_row(algebra), lambda_row(algebra)));
}

/* Without data the need has to be shown. With data it is a proviso, and the aim is only to notice
 * sizes at which no data can meet it. */
static bool can_be_met(Algebra *algebra, const Claim *claim, const Need *need) {
    if (need->kind == NEED_REAL_POWER) return power_is_real(algebra, need);
    if (need->kind == NEED_IN_DOMAIN) return is_in_domain(algebra, need);
    if (need->kind == NEED_NONZERO)
        return sum_is_nonzero(algebra, need->scope, derive_number(algebra, need->subject));
    Lambda a = derive_lambda(algebra, need->subject);
    if (sum_has_data(a.entry))
        return has_no_empty_row(algebra, need->scope, a) &&
               has_no_empty_row(algebra, need->scope, lambda_transpose(algebra, a));
    if (need->kind == NEED_DEFINITE) return is_positive_diagonal(algebra, need->scope, a);
    return sum_is_nonzero(algebra, need->scope, derive_determinant(algebra, need->subject)) ||
           is_inverted_by_claim(algebra, claim, need);
}

const Need *domain_doubtful_need(Algebra *algebra, const Domain *domain) {
    for (int k = 0; k < domain->needs.count; k++) {
        const Need *need = &domain->needs.items[k];
        if (!need_is_declared(need) && !can_be_met(algebra, domain->claim, need)) return need;
    }
    return NULL;
}

bool need_is_of_matrix(const Need *need) {
    return need->kind == NEED_INVERTIBLE || need->kind == NEED_DEFINITE;
}

bool domain_has_matrix_need(const Domain *domain) {
    for (int k = 0; k < domain->needs.count; k++)
        if (need_is_of_matrix(&domain->needs.items[k])) return true;
    return false;
}

bool need_is_declared(const Need *need) {
    const Expr *subject = need->subject;
    while (subject->kind == EXPR_TRANSPOSE) subject = subject->args[0];
    if (need->kind == NEED_INVERTIBLE && subject->kind == EXPR_CHOLESKY) return true;
    return need_is_of_matrix(need) && subject->kind == EXPR_OPERAND &&
           subject->operand->structure.kind == STRUCTURE_SPD;
}

bool need_is_plain(const Need *need) {
    const Expr *read = need->subject->kind == EXPR_ENTRY ? need->subject->args[0] : need->subject;
    while (read->kind == EXPR_TRANSPOSE) read = read->args[0];
    if (need->kind == NEED_IN_DOMAIN && read->kind == EXPR_OPERAND &&
        read->operand->structure.kind == STRUCTURE_GENERAL)
        return true;
    return !need->has_data || need_is_declared(need) ||
           (need->kind != NEED_DEFINITE && need->subject->arg_count == 0);
}

const char *need_string(Context *ctx, const Need *need) {
    static const char *const PHRASES[] = {[NEED_NONZERO] = "is not zero",
                                          [NEED_INVERTIBLE] = "is invertible",
                                          [NEED_DEFINITE] = "is positive definite",
                                          [NEED_REAL_POWER] = "has a real value",
                                          [NEED_IN_DOMAIN] = "has a real value"};

    const Expr *subject = need->kind >= NEED_REAL_POWER ? need->operation : need->subject;
    return string_format(ctx, "%s %s", expr_brief(ctx, subject), PHRASES[need->kind]);
}
