/* The making of expression nodes. Arithmetic on constants and on affine integers is done at once,
 * which is how `n - 1` comes to serve both as a number and as an index. */
#include "symbolic/lang/checker.h"

#include "symbolic/lang/bounds.h"

#include <stdlib.h>

/* Larger multiples of an index are left to floating point, where they cannot overflow. */
enum { MAX_FOLDED_COEFFICIENT = INT32_MAX };
/* This many terms take the memory of a node. */
enum { TERMS_AN_OPERATION = 8 };

void checker_spend(Checker *checker, int terms) {
    *checker->work += 1 + terms / TERMS_AN_OPERATION;
    if (*checker->work > MAX_WORK)
        fail_at(checker->ctx, FAILURE_LIMIT, checker->statement, "the file has over %d operations",
                MAX_WORK);
}

Expr *build_copy(Checker *checker, const Expr *a) {
    checker_spend(checker, a->rows.count + a->cols.count + a->row.count);
    Expr *copy = NEW(checker->ctx, Expr);
    *copy = *a;
    copy->serial = checker->kernel->expr_count++;
    return copy;
}

const Expr *build_kept(Checker *checker, const Expr *a) {
    Expr *kept = build_copy(checker, a);
    kept->is_kept = true;
    return kept;
}

const Expr *build_shared(Checker *checker, const Expr *a) {
    if (a->name || a->is_shared || a->arg_count == 0) return a;
    Expr *shared = build_copy(checker, a);
    shared->is_shared = true;
    return shared;
}

Expr *build_node(Checker *checker, Expr model, const Expr *const *args, int count) {
    Context *ctx = checker->ctx;
    const Expr **kept = NEW_ARRAY(ctx, const Expr *, count);
    model.args = kept;
    model.arg_count = count;
    model.depth = 1;
    model.is_local |= affine_has_index(model.rows) || affine_has_index(model.cols) ||
                      affine_has_index(model.row) || affine_has_index(model.col);
    for (int i = 0; i < count; i++) {
        kept[i] = args[i];
        model.is_local |= args[i]->is_local;
        if (model.depth <= args[i]->depth) model.depth = args[i]->depth + 1;
    }
    if (model.depth > MAX_EXPR_DEPTH)
        fail_at(ctx, FAILURE_LIMIT, model.place,
                "this value ends a chain of over %d operations that each use the one before",
                MAX_EXPR_DEPTH);
    return build_copy(checker, &model);
}

static Expr *build_shaped(Checker *checker, Expr model, Affine rows, Affine cols, const Expr *a,
                          const Expr *b) {
    const Expr *args[] = {a, b};
    model.rows = rows;
    model.cols = cols;
    return build_node(checker, model, args, !a ? 0 : !b ? 1 : 2);
}

Expr *build_matrix(Checker *checker, Expr model, Affine rows, Affine cols, const Expr *a,
                   const Expr *b) {
    model.is_matrix = true;
    return build_shaped(checker, model, rows, cols, a, b);
}

Expr *build_number(Checker *checker, Expr model, const Expr *a, const Expr *b) {
    return build_shaped(checker, model, affine_constant(1), affine_constant(1), a, b);
}

static const Expr *build_like(Checker *checker, ExprKind kind, Place place, const Expr *like,
                              const Expr *a, const Expr *b) {
    Expr model = {kind, .place = place, .is_matrix = like->is_matrix};
    return build_shaped(checker, model, like->rows, like->cols, a, b);
}

const Expr *build_constant(Checker *checker, Place place, Rational value) {
    return build_number(checker, (Expr){EXPR_NUMBER, .place = place, .number = value}, NULL, NULL);
}

const Expr *build_integer(Checker *checker, Place place, Affine value) {
    if (affine_is_constant(value))
        return build_constant(checker, place, rational_of(checker->ctx, value.constant, 1));
    return build_number(checker, (Expr){EXPR_INTEGER, .place = place, .row = value}, NULL, NULL);
}

const Expr *build_pi(Checker *checker, Place place) {
    Expr model = {EXPR_FUNCTION, .place = place, .function = ELEMENTARY_PI};
    return build_number(checker, model, NULL, NULL);
}

bool expr_is_integer(const Expr *a, Affine *value) {
    if (a->kind == EXPR_INTEGER) {
        *value = a->row;
        return true;
    }
    if (a->kind != EXPR_NUMBER || mpz_cmp_si(mpq_denref(a->number), 1) != 0 ||
        mpz_sizeinbase(mpq_numref(a->number), 2) > 63)
        return false;
    *value = affine_constant(mpz_get_si(mpq_numref(a->number)));
    return true;
}

static size_t bits_of(Rational a) {
    return mpz_sizeinbase(mpq_numref(a), 2) + mpz_sizeinbase(mpq_denref(a), 2);
}

static Rational fold_power(Context *ctx, Rational base, const Expr *exponent) {
    Affine whole = {0};
    int64_t most = (int64_t)(MAX_NUMBER_BITS / bits_of(base));
    if (!expr_is_integer(exponent, &whole) || whole.constant > most || whole.constant < -most ||
        (whole.constant < 0 && mpq_sgn(base) == 0))
        return NULL;
    mpq_ptr power = rational_variable(ctx);
    mpz_pow_ui(mpq_numref(power), mpq_numref(base), llabs(whole.constant));
    mpz_pow_ui(mpq_denref(power), mpq_denref(base), llabs(whole.constant));
    if (whole.constant < 0) mpq_inv(power, power);
    return power;
}

/* NULL if the result has no value, or would be huge. */
static Rational fold_constants(Context *ctx, ExprKind kind, const Expr *a, const Expr *b) {
    if (a->kind != EXPR_NUMBER || b->kind != EXPR_NUMBER || a->is_kept || b->is_kept ||
        bits_of(a->number) + bits_of(b->number) > MAX_NUMBER_BITS)
        return NULL;
    switch (kind) {
    case EXPR_ADD: return rational_add(ctx, a->number, b->number);
    case EXPR_SUBTRACT: return rational_subtract(ctx, a->number, b->number);
    case EXPR_SCALE: return rational_multiply(ctx, a->number, b->number);
    case EXPR_DIVIDE: return mpq_sgn(b->number) ? rational_divide(ctx, a->number, b->number) : NULL;
    default: return fold_power(ctx, a->number, b);
    }
}

static bool fold_multiple(Context *ctx, Affine a, Affine factor, Affine *result) {
    int64_t product = 0;
    if (!affine_is_constant(factor) ||
        __builtin_mul_overflow(a.constant, factor.constant, &product))
        return false;
    for (int i = 0; i < a.count; i++)
        if (__builtin_mul_overflow(a.terms[i].coefficient, factor.constant, &product) ||
            product > MAX_FOLDED_COEFFICIENT || product < -MAX_FOLDED_COEFFICIENT)
            return false;
    *result = affine_scale(ctx, a, factor.constant);
    return true;
}

static bool fold_integers(Context *ctx, ExprKind kind, const Expr *a, const Expr *b,
                          Affine *result) {
    Affine x = {0}, y = {0};
    if (!expr_is_integer(a, &x) || !expr_is_integer(b, &y)) return false;
    if (kind == EXPR_SCALE)
        return fold_multiple(ctx, x, y, result) || fold_multiple(ctx, y, x, result);
    if (kind != EXPR_ADD && kind != EXPR_SUBTRACT) return false;
    *result = kind == EXPR_ADD ? affine_add(ctx, x, y) : affine_subtract(ctx, x, y);
    return true;
}

const Expr *build_arithmetic(Checker *checker, ExprKind kind, Place place, const Expr *a,
                             const Expr *b) {
    Rational constant = fold_constants(checker->ctx, kind, a, b);
    if (constant) return build_constant(checker, place, constant);
    Affine integer = {0};
    if (fold_integers(checker->ctx, kind, a, b, &integer))
        return build_integer(checker, place, integer);
    if (a->is_matrix != b->is_matrix && (kind == EXPR_ADD || kind == EXPR_SUBTRACT)) {
        a = as_matrix(checker, a);
        b = as_matrix(checker, b);
    }
    return build_like(checker, kind, place, kind == EXPR_SCALE ? b : a, a, b);
}

const Expr *build_negation(Checker *checker, Place place, const Expr *a) {
    if (a->kind == EXPR_NUMBER)
        return build_constant(checker, place, rational_negate(checker->ctx, a->number));
    if (a->kind == EXPR_INTEGER)
        return build_integer(checker, place, affine_scale(checker->ctx, a->row, -1));
    return build_like(checker, EXPR_NEGATE, place, a, a, NULL);
}

const Expr *build_transpose(Checker *checker, Place place, const Expr *a) {
    if (!a->is_matrix) return a;
    return build_matrix(checker, (Expr){EXPR_TRANSPOSE, .place = place}, a->cols, a->rows, a, NULL);
}

const Expr *build_product(Checker *checker, Place place, const Expr *a, const Expr *b) {
    return build_matrix(checker, (Expr){EXPR_PRODUCT, .place = place}, a->rows, b->cols, a, b);
}

const Expr *end_of_scope(const Checker *checker, Expr *binder) {
    binder->is_local = checker->scope != NULL;
    return binder;
}

static bool has_variable(const Condition *a) {
    return a && (a->value.count > 0 || has_variable(a->left) || has_variable(a->right));
}

const Expr *build_choice(Checker *checker, Place place, const Condition *condition, const Expr *a,
                         const Expr *b) {
    if (!has_variable(condition)) {
        const Expr *chosen = condition_evaluate(checker->ctx, condition, &(Valuation){0}) ? a : b;
        if (!chosen->is_local || checker->scope) return chosen;
    }
    Expr model = {EXPR_CHOICE, .place = place, .condition = condition};
    return end_of_scope(checker, build_number(checker, model, a, b));
}

const Expr *as_matrix(Checker *checker, const Expr *a) {
    if (a->is_matrix) return a;
    bool is_zero = a->kind == EXPR_NUMBER && rational_is(a->number, 0);
    bool is_one = a->kind == EXPR_NUMBER && rational_is(a->number, 1);
    Expr model = {is_zero ? EXPR_ZEROS : EXPR_ONES, .place = a->place};
    const Expr *unit = build_matrix(checker, model, a->rows, a->cols, NULL, NULL);
    return is_zero || is_one ? unit : build_like(checker, EXPR_SCALE, a->place, unit, a, unit);
}
