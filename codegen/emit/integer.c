#include "codegen/emit/integer.h"

#include <math.h>
#include <stdlib.h>

/* A question about a local with many bounds is given up after so many steps. */
enum { MOST_STEPS = 256 };
/* A larger factor stays outside an Affine, whose terms must not overflow. */
enum { LARGEST_FACTOR = 1 << 20 };

/* The local is at least each of `below` and at most each of `above`. A minimum has its operands as
 * both: it is below all of them, and at least the least. A maximum likewise. */
struct Bounds {
    enum { BOUNDS_RANGE, BOUNDS_MINIMUM, BOUNDS_MAXIMUM } kind;
    Cuts below, above;
};

static Affine local(Context *ctx, const char *text, Bounds bounds) {
    Bounds *kept = NEW(ctx, Bounds);
    *kept = bounds;
    return affine_variable(ctx, variable_bounded(ctx, text, kept));
}

Affine int_unknown(Context *ctx, const char *text) {
    return local(ctx, text, (Bounds){BOUNDS_RANGE});
}

Affine int_between(Context *ctx, const char *text, Affine least, Affine most) {
    return local(ctx, text, (Bounds){BOUNDS_RANGE, cuts_of(ctx, least), cuts_of(ctx, most)});
}

Affine int_within(Context *ctx, const char *text, Span span) {
    Bounds bounds = {BOUNDS_RANGE, span.from};
    for (int t = 0; t < span.to.count; t++)
        PUSH(ctx, bounds.above, affine_offset(ctx, span.to.items[t], -1));
    return local(ctx, text, bounds);
}

Affine int_alias(Context *ctx, const char *text, Affine value) {
    return int_between(ctx, text, value, value);
}

static Affine extreme(Context *ctx, Cuts cuts, bool largest) {
    if (cuts.count == 1) return cuts.items[0];
    const char *text = spell_int(ctx, cuts.items[0]);
    for (int c = 1; c < cuts.count; c++)
        text = string_format(ctx, "%s(%s, %s)", largest ? "max" : "min", text,
                             spell_int(ctx, cuts.items[c]));
    return local(ctx, text, (Bounds){largest ? BOUNDS_MAXIMUM : BOUNDS_MINIMUM, cuts, cuts});
}

Affine int_smallest(Context *ctx, Cuts cuts) {
    return extreme(ctx, cuts, false);
}

Affine int_largest(Context *ctx, Cuts cuts) {
    return extreme(ctx, cuts, true);
}

static Affine extreme_of_two(const Emitter *e, Affine a, Affine b, bool largest) {
    if (int_at_most(e, a, b)) return largest ? b : a;
    if (int_at_most(e, b, a)) return largest ? a : b;
    Cuts both = {0};
    PUSH(e->ctx, both, a);
    PUSH(e->ctx, both, b);
    return extreme(e->ctx, both, largest);
}

Affine int_min(const Emitter *e, Affine a, Affine b) {
    return extreme_of_two(e, a, b, false);
}

Affine int_max(const Emitter *e, Affine a, Affine b) {
    return extreme_of_two(e, a, b, true);
}

static bool folds_into(Affine factor, Affine other) {
    return affine_is_constant(factor) &&
           (affine_is_constant(other) || llabs(factor.constant) <= LARGEST_FACTOR);
}

Affine int_product(Context *ctx, Affine a, Affine b) {
    if (folds_into(a, b)) return affine_scale(ctx, b, a.constant);
    if (folds_into(b, a)) return affine_scale(ctx, a, b.constant);
    return int_unknown(ctx, string_format(ctx, "%s * %s", spell_int(ctx, a), spell_int(ctx, b)));
}

Affine int_round_down(Context *ctx, Affine a, int unit) {
    if (affine_is_constant(a)) return affine_constant(a.constant / unit * unit);
    const char *text = string_format(ctx, "(%s / %d * %d)", spell_int(ctx, a), unit, unit);
    return int_between(ctx, text, affine_offset(ctx, a, 1 - unit), a);
}

Affine int_length(const Emitter *e, Span span) {
    Affine length = affine_subtract(e->ctx, span.to.items[0], span.from.items[0]);
    for (int f = 0; f < span.from.count; f++)
        for (int t = 0; t < span.to.count; t++)
            length =
                int_min(e, length, affine_subtract(e->ctx, span.to.items[t], span.from.items[f]));
    return int_max(e, length, affine_constant(0));
}

bool int_is(Affine a, int64_t value) {
    return affine_is_constant(a) && a.constant == value;
}

/* The search for a ceiling. With `signs_only` all that matters is whether there is one <= 0, which
 * the facts answer far faster. */
typedef struct {
    const Emitter *e;
    bool signs_only;
    int steps_left;
} CeilingSearch;

static int64_t ceiling_of_sizes(const CeilingSearch *search, Affine a) {
    const Emitter *e = search->e;
    if (affine_is_constant(a)) return a.constant;
    if (search->signs_only)
        return facts_at_most(e->ctx, e->facts, a, affine_constant(0)) ? 0 : INT64_MAX;
    int64_t most;
    return facts_maximum(e->ctx, e->facts, a, &most) ? most : INT64_MAX;
}

/* Whether the term is largest at one of its bounds, but it is not known at which. */
static bool needs_every_bound(const AffineTerm *term) {
    const Bounds *bounds = term->variable->bounds;
    return bounds && bounds->kind == (term->coefficient > 0 ? BOUNDS_MAXIMUM : BOUNDS_MINIMUM);
}

/* Splitting into cases loses nothing, so it comes first; then the newest local. */
static const AffineTerm *next_to_replace(Affine a) {
    const AffineTerm *next = NULL;
    for (const AffineTerm *term = a.terms; term && term < a.terms + a.count; term++)
        if (!term->variable->is_size &&
            (!next || !needs_every_bound(next) || needs_every_bound(term)))
            next = term;
    return next;
}

static int64_t ceiling_of(CeilingSearch *search, Affine a) {
    const AffineTerm *term = next_to_replace(a);
    if (!term) return ceiling_of_sizes(search, a);
    const Bounds *bounds = term->variable->bounds;
    if (!bounds || --search->steps_left < 0) return INT64_MAX;
    bool every = needs_every_bound(term);
    Cuts cuts = term->coefficient > 0 ? bounds->above : bounds->below;
    int64_t ceiling = every ? INT64_MIN : INT64_MAX;
    for (int c = 0; c < cuts.count; c++) {
        int64_t found =
            ceiling_of(search, affine_substitute(search->e->ctx, a, term->variable, cuts.items[c]));
        if (every ? found > ceiling : found < ceiling) ceiling = found;
        if (search->signs_only && every == (ceiling > 0)) break;
    }
    return ceiling;
}

bool int_at_most(const Emitter *e, Affine a, Affine b) {
    return ceiling_of(&(CeilingSearch){e, true, MOST_STEPS}, affine_subtract(e->ctx, a, b)) <= 0;
}

int64_t int_ceiling(const Emitter *e, Affine a) {
    return ceiling_of(&(CeilingSearch){e, false, MOST_STEPS}, a);
}

/* With sizes up to MAX_EXTENT, an expression and the sum of a few such stay within 64 bits. */
static void check_magnitude(Context *ctx, Affine a) {
    double most = fabs((double)a.constant);
    for (int t = 0; t < a.count; t++)
        if (a.terms[t].variable->is_size) most += fabs((double)a.terms[t].coefficient) * MAX_EXTENT;
    if (most > 0x1p60 && a.count > 0)
        fail(ctx, FAILURE_LIMIT, "'%s' could overflow 64 bits in the generated code",
             affine_string(ctx, a));
}

const char *spell_int(Context *ctx, Affine a) {
    check_magnitude(ctx, a);
    bool is_atom = a.count == 0 ? a.constant >= 0
                                : a.count == 1 && a.constant == 0 && a.terms[0].coefficient == 1;
    const char *text = affine_string_marked(ctx, a, "$");
    return is_atom ? text : string_format(ctx, "(%s)", text);
}

/* Compares the positive terms with the negative ones, so that it reads "q <= n". */
static const char *spell_comparison(Context *ctx, Affine value, const char *relation) {
    Affine positive = affine_constant(value.constant > 0 ? value.constant : 0);
    for (int t = 0; t < value.count; t++)
        if (value.terms[t].coefficient > 0)
            positive = affine_add(ctx, positive, (Affine){&value.terms[t], 1});
    return string_format(ctx, "(%s %s %s)", spell_int(ctx, affine_subtract(ctx, positive, value)),
                         relation, spell_int(ctx, positive));
}

const char *spell_condition(Context *ctx, const Condition *condition) {
    Affine value = condition->value;
    if (condition->kind == CONDITION_ZERO) return spell_comparison(ctx, value, "==");
    if (condition->kind == CONDITION_NONNEGATIVE)
        return value.constant == -1 ? spell_comparison(ctx, affine_offset(ctx, value, 1), "<")
                                    : spell_comparison(ctx, value, "<=");
    const char *left = spell_condition(ctx, condition->left);
    if (condition->kind == CONDITION_NOT) return string_format(ctx, "(!%s)", left);
    return string_format(ctx, "(%s %s %s)", left, condition->kind == CONDITION_AND ? "&&" : "||",
                         spell_condition(ctx, condition->right));
}
