/* From the syntax of operators and conditions to checked expressions. */
#include "symbolic/lang/checker.h"

#include "symbolic/lang/bounds.h"

/* A sum is added from left to right while it stays this shallow, or has this few terms. */
enum { SHALLOW_SUM = 512, SHORT_SUM = 16 };

/* For a node that an operator has just made, and that only the next operator will use. */
static void leave_open(const Expr *node) {
    if (node->is_matrix) ((Expr *)node)->is_open = true;
}

/* Terms first to end - 1, taking the sign of the first as plus. Halving keeps long sums shallow. */
static const Expr *add_terms(Checker *checker, const Syntax *sum, const Expr **terms, int first,
                             int end) {
    int count = end - first;
    if (count == 1) return terms[first];
    bool in_order = count <= SHORT_SUM || terms[first]->depth + count <= SHALLOW_SUM;
    int split = in_order ? end - 1 : first + count / 2;
    bool first_is_minus = child(sum, first)->link == TOKEN_MINUS;
    bool differs = (child(sum, split)->link == TOKEN_MINUS) != first_is_minus;
    const Expr *left = add_terms(checker, sum, terms, first, split);
    if (split > first + 1) leave_open(left);
    return build_arithmetic(checker, differs ? EXPR_SUBTRACT : EXPR_ADD, child(sum, split)->place,
                            left, add_terms(checker, sum, terms, split, end));
}

static const Expr *check_sum(Checker *checker, Syntax *node) {
    const Expr **terms = NEW_ARRAY(checker->ctx, const Expr *, node->children.count);
    for (int i = 0; i < node->children.count; i++) {
        Syntax *term = child(node, i);
        terms[i] = check_expression(checker, child(term, 0));
        if (i == 0) continue;
        require_same_shape(checker, term->place,
                           term->link == TOKEN_PLUS ? "cannot add %s and %s"
                                                    : "cannot take the difference of %s and %s",
                           terms[0], terms[i]);
    }
    return add_terms(checker, node, terms, 0, node->children.count);
}

typedef enum { AS_MATRICES, LEFT_AS_NUMBER, RIGHT_AS_NUMBER } OperandRoles;

static OperandRoles read_factors(const Checker *checker, const Expr *a, const Expr *b) {
    if (!a->is_matrix) return LEFT_AS_NUMBER;
    if (!b->is_matrix) return RIGHT_AS_NUMBER;
    if (known_equal(checker, a->cols, b->rows)) return AS_MATRICES;
    if (is_one_by_one(checker, a)) return LEFT_AS_NUMBER;
    return is_one_by_one(checker, b) ? RIGHT_AS_NUMBER : AS_MATRICES;
}

static const Expr *multiply(Checker *checker, Syntax *link, const Expr *a, const Expr *b) {
    Place place = link->place;
    OperandRoles reading = checker_decide(checker, link, read_factors(checker, a, b));
    if (reading == LEFT_AS_NUMBER)
        return build_arithmetic(checker, EXPR_SCALE, place, as_number(checker, a, place), b);
    if (reading == RIGHT_AS_NUMBER)
        return build_arithmetic(checker, EXPR_SCALE, place, as_number(checker, b, place), a);
    require_agreement(checker, place, "cannot multiply %s by %s", a, b, a->cols, b->rows);
    return build_product(checker, place, a, b);
}

static const Expr *solve(Checker *checker, Place place, const Expr *a, const Expr *b) {
    return build_matrix(checker, (Expr){EXPR_SOLVE, .place = place}, a->cols, b->cols, a, b);
}

/* a / divisor, or divisor \ a. */
static const Expr *divide(Checker *checker, Syntax *link, const Expr *a, const Expr *divisor) {
    Place place = link->place;
    if (checker_decide(checker, link, is_one_by_one(checker, divisor))) {
        if (!checker->bindings && divisor->kind == EXPR_NUMBER && mpq_sgn(divisor->number) == 0)
            fail_at(checker->ctx, FAILURE_INPUT, place, "division by zero");
        return build_arithmetic(checker, EXPR_DIVIDE, place, a, as_number(checker, divisor, place));
    }
    if (!a->is_matrix && link->link == TOKEN_SLASH)
        fail_at(checker->ctx, FAILURE_INPUT, place,
                "cannot divide a number by %s; write inv(A), or 1 ./ A entry by entry",
                describe(checker, divisor));
    require_square(checker, place, "a solve", divisor);
    if (link->link == TOKEN_BACKSLASH) {
        require_agreement(checker, place, "cannot solve with %s for the right side %s", divisor, a,
                          divisor->rows, a->rows);
        return solve(checker, place, divisor, as_matrix(checker, a));
    }
    require_agreement(checker, place, "cannot divide %s by %s", a, divisor, a->cols, divisor->cols);
    divisor = build_transpose(checker, place, divisor);
    return build_transpose(checker, place,
                           solve(checker, place, divisor, build_transpose(checker, place, a)));
}

static const Expr *combine_entries(Checker *checker, Syntax *link, const Expr *a, const Expr *b) {
    bool divides = link->link == TOKEN_DOT_SLASH;
    if (divides && !b->is_matrix) return divide(checker, link, a, b);
    if (!divides && (!a->is_matrix || !b->is_matrix)) return multiply(checker, link, a, b);
    Expr model = {divides ? EXPR_DIVIDE : EXPR_SCALE, .place = link->place};
    return build_entrywise(checker, link, model, a, b);
}

static const Expr *check_product(Checker *checker, Syntax *node) {
    const Expr *a = check_expression(checker, child(child(node, 0), 0));
    for (int i = 1; i < node->children.count; i++) {
        Syntax *link = child(node, i);
        if (link->link == TOKEN_DOUBLE_SLASH) {
            a = check_quotient(checker, a, link);
            continue;
        }
        const Expr *b = check_expression(checker, child(link, 0));
        if (i > 1) leave_open(a);
        if (link->link == TOKEN_TIMES)
            a = multiply(checker, link, a, b);
        else if (link->link == TOKEN_SLASH)
            a = divide(checker, link, a, b);
        else if (link->link == TOKEN_BACKSLASH)
            a = divide(checker, link, b, a);
        else
            a = combine_entries(checker, link, a, b);
    }
    return a;
}

static const Expr *repeat_product(Checker *checker, Place place, const Expr *a, int64_t count) {
    if (count == 1) return a;
    const Expr *half = repeat_product(checker, place, a, count / 2);
    const Expr *even = build_product(checker, place, half, half);
    return count % 2 == 0 ? even : build_product(checker, place, even, a);
}

static const Expr *check_power(Checker *checker, Syntax *node) {
    Place place = node->place;
    const Expr *a = check_expression(checker, child(node, 0));
    const Expr *exponent = check_number(checker, child(node, 1));
    if (checker_decide(checker, node, is_one_by_one(checker, a)))
        return build_arithmetic(checker, EXPR_RAISE, place, as_number(checker, a, place), exponent);
    require_square(checker, place, "a power", a);
    Affine whole = {0};
    if (!expr_is_integer(exponent, &whole) || !affine_is_constant(whole))
        fail_at(checker->ctx, FAILURE_INPUT, child(node, 1)->place,
                "the power of a matrix must be a constant integer");
    int64_t count = whole.constant < 0 ? -whole.constant : whole.constant;
    if (count > MAX_MATRIX_POWER)
        fail_at(checker->ctx, FAILURE_LIMIT, child(node, 1)->place,
                "the power of a matrix may be at most %d", MAX_MATRIX_POWER);
    Expr model = {count == 0 ? EXPR_EYE : EXPR_INVERSE, .place = place};
    if (count == 0) return build_matrix(checker, model, a->rows, a->cols, NULL, NULL);
    if (whole.constant < 0) a = build_matrix(checker, model, a->rows, a->cols, a, NULL);
    return repeat_product(checker, place, a, count);
}

static const Expr *check_branch(Checker *checker, Syntax *node, const Condition *condition) {
    open_condition(checker, condition);
    const Expr *value = check_number(checker, node);
    close_scope(checker);
    return value;
}

static const Expr *check_choice(Checker *checker, Syntax *node) {
    const Condition *condition = check_condition(checker, child(node, 1));
    const Expr *a = check_branch(checker, child(node, 0), condition);
    const Expr *b = check_branch(checker, child(node, 2), condition_not(checker->ctx, condition));
    return build_choice(checker, node->place, condition, a, b);
}

const Expr *check_expression(Checker *checker, Syntax *node) {
    switch (node->kind) {
    case SYNTAX_NUMBER: return build_constant(checker, node->place, node->number);
    case SYNTAX_NAME: return checker_look_up(checker, node);
    case SYNTAX_CALL: return check_call(checker, node);
    case SYNTAX_APPLICATION: return check_application(checker, node);
    case SYNTAX_PARAMETER: return checker->arguments[node->position];
    case SYNTAX_PI: return build_pi(checker, node->place);
    case SYNTAX_SUBSCRIPT: return check_subscript(checker, node);
    case SYNTAX_TRANSPOSE:
        return build_transpose(checker, node->place, check_expression(checker, child(node, 0)));
    case SYNTAX_NEGATE:
        return build_negation(checker, node->place, check_expression(checker, child(node, 0)));
    case SYNTAX_POWER: return check_power(checker, node);
    case SYNTAX_PRODUCT: return check_product(checker, node);
    case SYNTAX_SUM: return check_sum(checker, node);
    case SYNTAX_CHOICE: return check_choice(checker, node);
    case SYNTAX_BLOCKS: return check_blocks(checker, node);
    case SYNTAX_FORMULA: return check_formula(checker, node);
    case SYNTAX_GENERATOR:
        fail_at(checker->ctx, FAILURE_INPUT, node->place,
                "'for' belongs in sum(...), prod(...) or square brackets");
    default:
        fail_at(checker->ctx, FAILURE_INPUT, node->place,
                "a condition is not a value; write 1 if CONDITION else 0");
    }
}

const Expr *check_matrix(Checker *checker, Syntax *node) {
    return as_matrix(checker, check_expression(checker, node));
}

const Expr *check_number(Checker *checker, Syntax *node) {
    return as_number(checker, check_expression(checker, node), node->place);
}

Affine check_integer(Checker *checker, Syntax *node) {
    const Expr *a = check_expression(checker, node);
    Affine value = {0};
    if (expr_is_integer(a, &value)) return value;
    if (a->kind == EXPR_NUMBER && mpz_cmp_si(mpq_denref(a->number), 1) == 0)
        fail_at(checker->ctx, FAILURE_LIMIT, node->place, "this integer overflows 64 bits");
    fail_at(checker->ctx, FAILURE_INPUT, node->place,
            "expected an integer that is affine in sizes and indices, such as 2 * n - i + 1%s",
            a->kind == EXPR_DIVIDE ? "; to halve n, write n // 2"
            : a->kind == EXPR_FUNCTION && a->function >= ELEMENTARY_MIN
                ? "; min and max give integers only of integers without a formula's index"
                : "");
}

const Condition *compare_integers(Context *ctx, TokenKind relation, Affine a, Affine b) {
    switch (relation) {
    case TOKEN_LESS: return condition_less(ctx, a, b);
    case TOKEN_AT_MOST: return condition_at_most(ctx, a, b);
    case TOKEN_GREATER: return condition_less(ctx, b, a);
    case TOKEN_AT_LEAST: return condition_at_most(ctx, b, a);
    case TOKEN_EQUAL: return condition_equal(ctx, a, b);
    default: return condition_not(ctx, condition_equal(ctx, a, b));
    }
}

/* Links first to end - 1 of a chain, as a balanced tree. A comparison's link is the relation
 * between its operand and the one `before`. */
static const Condition *check_links(Checker *checker, Syntax *chain, int first, int end,
                                    Affine *before) {
    if (end - first > 1) {
        int split = first + (end - first + 1) / 2;
        const Condition *left = check_links(checker, chain, first, split, before);
        return (chain->kind == SYNTAX_OR ? condition_or : condition_and)(
            checker->ctx, left, check_links(checker, chain, split, end, before));
    }
    Syntax *link = child(chain, first);
    if (chain->kind != SYNTAX_COMPARISON) return check_condition(checker, child(link, 0));
    Affine left = *before;
    *before = check_integer(checker, child(link, 0));
    return compare_integers(checker->ctx, link->link, left, *before);
}

const Condition *check_condition(Checker *checker, Syntax *node) {
    if (node->kind == SYNTAX_NOT)
        return condition_not(checker->ctx, check_condition(checker, child(node, 0)));
    if (node->kind != SYNTAX_AND && node->kind != SYNTAX_OR && node->kind != SYNTAX_COMPARISON)
        fail_at(checker->ctx, FAILURE_INPUT, node->place, "expected a condition, such as i < n");
    bool compares = node->kind == SYNTAX_COMPARISON;
    Affine before = compares ? check_integer(checker, child(child(node, 0), 0)) : (Affine){0};
    return check_links(checker, node, compares, node->children.count, &before);
}
