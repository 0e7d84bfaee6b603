#include "symbolic/form/store.h"

#include <stdlib.h>
#include <string.h>

/* Products of constants stay well inside the range of a float. */
enum { MAX_SYMBOLS = 32, MAX_BITS = 2048, MAX_EXPONENT = 100, MAX_DEPTH = 64 };

Coefficient coefficient_of(Context *ctx, int64_t integer) {
    return (Coefficient){.constant = rational_of(ctx, integer, 1)};
}

static bool is_constant(Coefficient a) {
    return a.factors.count == 0 && a.divisors.count == 0;
}

bool coefficient_is(Coefficient a, int64_t integer) {
    return rational_is(a.constant, integer) && (integer == 0 || is_constant(a));
}

/* Merges two lists that are in order of serial. */
static const Expr **merge(Context *ctx, const Expr **a, int a_count, const Expr **b, int b_count) {
    if (a_count == 0 || b_count == 0) return a_count == 0 ? b : a;
    const Expr **merged = NEW_ARRAY(ctx, const Expr *, a_count + b_count);
    for (int x = 0, y = 0; x < a_count || y < b_count;) {
        int at = x + y;
        bool from_a = y == b_count || (x < a_count && a[x]->serial <= b[y]->serial);
        merged[at] = from_a ? a[x++] : b[y++];
    }
    return merged;
}

Coefficient coefficient_multiply(Context *ctx, Coefficient a, Coefficient b) {
    if (coefficient_is(a, 1) || coefficient_is(b, 0)) return b;
    if (coefficient_is(b, 1) || coefficient_is(a, 0)) return a;
    int factors = a.factors.count + b.factors.count;
    int divisors = a.divisors.count + b.divisors.count;
    return (Coefficient){
        rational_multiply(ctx, a.constant, b.constant),
        {merge(ctx, a.factors.items, a.factors.count, b.factors.items, b.factors.count), factors,
         factors},
        {merge(ctx, a.divisors.items, a.divisors.count, b.divisors.items, b.divisors.count),
         divisors, divisors}};
}

bool coefficient_is_sign(Coefficient a) {
    return coefficient_is(a, 1) || coefficient_is(a, -1);
}

static long bits(mpz_srcptr a, mpz_srcptr b) {
    return (long)(mpz_sizeinbase(a, 2) + mpz_sizeinbase(b, 2));
}

bool coefficient_product_fits(Coefficient a, Coefficient b) {
    if (coefficient_is_sign(a) || coefficient_is_sign(b)) return true;
    long above = bits(mpq_numref(a.constant), mpq_numref(b.constant));
    long below = bits(mpq_denref(a.constant), mpq_denref(b.constant));
    return a.factors.count + a.divisors.count + b.factors.count + b.divisors.count <= MAX_SYMBOLS &&
           above + below <= MAX_BITS && labs(above - below) <= MAX_EXPONENT;
}

bool coefficients_may_merge(const Forms *forms, Coefficient a, Coefficient b) {
    if (forms->rewrite == REWRITE_ANY) return coefficient_product_fits(a, b);
    return coefficient_is_sign(a) || coefficient_is_sign(b) || coefficient_is(a, 0) ||
           coefficient_is(b, 0);
}

int coefficient_compare_symbols(Coefficient a, Coefficient b) {
    int order = a.factors.count - b.factors.count;
    if (order == 0) order = a.divisors.count - b.divisors.count;
    for (int f = 0; order == 0 && f < a.factors.count; f++)
        order = a.factors.items[f]->serial - b.factors.items[f]->serial;
    for (int d = 0; order == 0 && d < a.divisors.count; d++)
        order = a.divisors.items[d]->serial - b.divisors.items[d]->serial;
    return order;
}

int coefficient_compare(Coefficient a, Coefficient b) {
    int order = coefficient_compare_symbols(a, b);
    return order != 0 ? order : mpq_cmp(a.constant, b.constant);
}

/* Of two with the same text. That does not tell the constant pi from a name. */
static bool are_alike(const Expr *a, const Expr *b) {
    if (a->name && b->name) return true;
    if (a->kind == EXPR_FUNCTION || b->kind == EXPR_FUNCTION)
        if (a->kind != b->kind || a->function != b->function || a->name || b->name) return false;
    for (int k = 0; k < a->arg_count && k < b->arg_count; k++)
        if (!are_alike(a->args[k], b->args[k])) return false;
    return true;
}

/* Short numbers that read the same are one, so that a form can be seen to be symmetric. */
static const Expr *representative(Forms *forms, const Expr *number) {
    enum { MOST_LEVELS = 6, LONGEST_TEXT = 256 };
    bool is_simple = forms->is_rounded ? number->depth <= MOST_LEVELS : number->kind == EXPR_SCALAR;
    if (!is_simple) return number;
    Expr plain = *number;
    plain.is_kept = false;
    const char *text = expr_string(forms->ctx, &plain);
    if (strlen(text) > LONGEST_TEXT) return number;
    void **first = table_slot(forms->ctx, &forms->numbers, text, strlen(text));
    if (!*first) *first = (void *)number;
    return are_alike(*first, number) ? *first : number;
}

static Coefficient whole(Forms *forms, const Expr *number) {
    number = representative(forms, number);
    const Expr **only = NEW(forms->ctx, const Expr *);
    *only = number;
    return (Coefficient){.constant = rational_of(forms->ctx, 1, 1), .factors = {only, 1, 1}};
}

static Coefficient derive(Forms *forms, const Expr *number, int depth);

/* Whether dividing by it is multiplying by its reciprocal, to the last bit. */
static bool is_power_of_two(Context *ctx, Coefficient a) {
    mpq_ptr size = rational_variable(ctx);
    mpq_abs(size, a.constant);
    return is_constant(a) && mpz_popcount(mpq_numref(size)) == 1 &&
           mpz_popcount(mpq_denref(size)) == 1 &&
           bits(mpq_numref(size), mpq_denref(size)) <= MAX_EXPONENT;
}

static Coefficient reciprocal(Forms *forms, const Expr *number, int depth) {
    Context *ctx = forms->ctx;
    Coefficient a = derive(forms, number, depth);
    /* A divisor must not turn into a factor: 1 / (1 / 0) would skip the term that it scales. */
    if (coefficient_is(a, 0) || a.divisors.count > 0) a = whole(forms, number);
    if (forms->rewrite != REWRITE_ANY && !is_power_of_two(ctx, a)) a = whole(forms, number);
    return (Coefficient){.constant = rational_divide(ctx, rational_of(ctx, 1, 1), a.constant),
                         .divisors = {a.factors.items, a.factors.count, a.factors.count}};
}

static int count_multipliers(Coefficient a) {
    return a.factors.count + !coefficient_is_sign((Coefficient){.constant = a.constant});
}

/* A coefficient forgets the order of its factors, which matters from the third on. */
static bool stays_as_written(Coefficient a, Coefficient b) {
    return b.divisors.count == 0 && count_multipliers(a) + count_multipliers(b) <= 2;
}

static Coefficient derive_arithmetic(Forms *forms, const Expr *number, int depth) {
    Context *ctx = forms->ctx;
    Coefficient a = derive(forms, number->args[0], depth);
    if (number->kind == EXPR_NEGATE) return coefficient_multiply(ctx, coefficient_of(ctx, -1), a);
    Coefficient b = number->kind == EXPR_DIVIDE ? reciprocal(forms, number->args[1], depth)
                                                : derive(forms, number->args[1], depth);
    if (!coefficient_product_fits(a, b) ||
        (forms->rewrite != REWRITE_ANY && !stays_as_written(a, b)))
        return whole(forms, number);
    if (number->kind == EXPR_SCALE || number->kind == EXPR_DIVIDE)
        return coefficient_multiply(ctx, a, b);
    if (!is_constant(a) || !is_constant(b)) return whole(forms, number);
    return (Coefficient){.constant = number->kind == EXPR_ADD
                                         ? rational_add(ctx, a.constant, b.constant)
                                         : rational_subtract(ctx, a.constant, b.constant)};
}

static Coefficient derive_anew(Forms *forms, const Expr *number, int depth) {
    if (number->is_kept && forms->is_rounded) return whole(forms, number);
    switch (number->kind) {
    case EXPR_NUMBER: return (Coefficient){.constant = number->number};
    case EXPR_INTEGER:
        return affine_is_constant(number->row) ? coefficient_of(forms->ctx, number->row.constant)
                                               : whole(forms, number);
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE:
    case EXPR_SCALE:
    case EXPR_DIVIDE:
        return depth < MAX_DEPTH ? derive_arithmetic(forms, number, depth + 1)
                                 : whole(forms, number);
    default: return whole(forms, number);
    }
}

static Coefficient derive(Forms *forms, const Expr *number, int depth) {
    Coefficient **known = &forms->coefficients[number->serial];
    if (!*known) {
        Coefficient *derived = NEW(forms->ctx, Coefficient);
        *derived = derive_anew(forms, number, depth);
        *known = derived;
    }
    return **known;
}

Coefficient coefficient_derive(Forms *forms, const Expr *number) {
    return derive(forms, number, 0);
}

Coefficient coefficient_reciprocal(Forms *forms, const Expr *number) {
    return reciprocal(forms, number, 0);
}
