#include "codegen/emit/real.h"

#include "symbolic/base/text.h"

#include <math.h>

Coefficient real_named(Context *ctx, const char *text) {
    Expr *factor = NEW(ctx, Expr);
    *factor = (Expr){EXPR_SCALAR, .name = text};
    Coefficient real = coefficient_of(ctx, 1);
    PUSH(ctx, real.factors, factor);
    return real;
}

bool real_may_vanish(Coefficient real) {
    return real.factors.count > 0;
}

const char *spell_rational(Context *ctx, Rational value) {
    if (rational_is(value, 0)) return "0";
    if (rational_is(value, 1)) return "1";
    double magnitude = fabs(rational_to_double(value));
    const char *digits = isinf(magnitude) ? "(REAL_MAX * 2)" : string_of_double(ctx, magnitude);
    return mpq_sgn(value) < 0 ? string_format(ctx, "(-%s)", digits) : digits;
}

const char *spell_real(Context *ctx, Coefficient real) {
    bool is_one = rational_is(real.constant, 1);
    const char *text = is_one && real.factors.count > 0 ? NULL : spell_rational(ctx, real.constant);
    for (int f = 0; f < real.factors.count; f++) {
        const char *factor = real.factors.items[f]->name;
        text = text ? string_format(ctx, "times(%s, %s)", text, factor) : factor;
    }
    return text;
}
