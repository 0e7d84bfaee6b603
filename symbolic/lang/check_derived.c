/* min, max and // of integers. */
#include "symbolic/lang/checker.h"

typedef LIST(int64_t) SizeKey;

static void add_key(Context *ctx, SizeKey *key, Affine a) {
    PUSH(ctx, *key, a.count);
    PUSH(ctx, *key, a.constant);
    for (int t = 0; t < a.count; t++) {
        PUSH(ctx, *key, a.terms[t].variable->serial);
        PUSH(ctx, *key, a.terms[t].coefficient);
    }
}

Affine derive_size(Checker *checker, DerivationKind kind, Affine a, Affine b) {
    Context *ctx = checker->ctx;
    checker_spend(checker, a.count + b.count);
    if (kind != DERIVED_QUOTIENT) {
        const Facts *facts = checker->kernel->facts;
        if (facts_at_most(ctx, facts, a, b)) return kind == DERIVED_MIN ? a : b;
        if (facts_at_most(ctx, facts, b, a)) return kind == DERIVED_MIN ? b : a;
    }
    checker->kernel->has_derived_sizes = true;
    SizeKey key = {0};
    PUSH(ctx, key, kind);
    add_key(ctx, &key, a);
    add_key(ctx, &key, b);
    void **slot = table_slot(ctx, &checker->derived_sizes, key.items, key.count * sizeof(int64_t));
    if (!*slot) {
        Affine *size = NEW(ctx, Affine);
        *size = affine_derived(ctx, kind, a, b);
        *slot = size;
    }
    return *(Affine *)*slot;
}

static bool is_size_expression(const Expr *a, Affine *value) {
    return expr_is_integer(a, value) && !affine_has_index(*value);
}

const Expr *check_quotient(Checker *checker, const Expr *a, Syntax *link) {
    Affine dividend = {0}, divisor = {0};
    if (!is_size_expression(a, &dividend))
        fail_at(checker->ctx, FAILURE_INPUT, link->place,
                expr_is_integer(a, &dividend)
                    ? "// cannot divide the index of a formula"
                    : "unexpected //: it divides integers, and a comment starts with #");
    divisor = check_integer(checker, child(link, 0));
    if (!affine_is_constant(divisor) || divisor.constant < 1)
        fail_at(checker->ctx, FAILURE_INPUT, child(link, 0)->place,
                "// divides by a constant that is at least 1, as in n // 2");
    return build_integer(checker, link->place,
                         derive_size(checker, DERIVED_QUOTIENT, dividend, divisor));
}

const Expr *build_extreme(Checker *checker, DerivationKind kind, Place place, const Expr *a,
                          const Expr *b) {
    Affine x = {0}, y = {0};
    if (!is_size_expression(a, &x) || !is_size_expression(b, &y)) return NULL;
    return build_integer(checker, place, derive_size(checker, kind, x, y));
}
