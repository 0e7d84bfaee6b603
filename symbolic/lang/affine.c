#include "symbolic/lang/affine.h"

#include "symbolic/base/text.h"

#include <stdatomic.h>

/* A derived size is written out wherever it is used, so its text must stay short. */
enum { MAX_DERIVATION_LENGTH = 64 };

static Variable *variable_of(Context *ctx, const char *name, bool is_size, const Bounds *bounds) {
    /* Shared by all contexts, since one may add indices to a kernel that another parsed. */
    static _Atomic int64_t created;
    Variable *variable = NEW(ctx, Variable);
    *variable = (Variable){name, atomic_fetch_add(&created, 1), is_size, bounds};
    return variable;
}

const Variable *variable_new(Context *ctx, const char *name, bool is_size) {
    return variable_of(ctx, name, is_size, NULL);
}

const Variable *variable_bounded(Context *ctx, const char *name, const Bounds *bounds) {
    return variable_of(ctx, name, false, bounds);
}

Affine affine_constant(int64_t value) {
    return (Affine){.constant = value};
}

Affine affine_variable(Context *ctx, const Variable *variable) {
    AffineTerm *term = NEW(ctx, AffineTerm);
    *term = (AffineTerm){variable, 1};
    return (Affine){term, 1, 0};
}

static int64_t derived_value(DerivationKind kind, int64_t a, int64_t b) {
    if (kind == DERIVED_QUOTIENT) return a / b - (a % b < 0);
    return (a < b) == (kind == DERIVED_MIN) ? a : b;
}

static const Condition *meaning_of(Context *ctx, const Derivation *d, Affine value) {
    if (d->kind == DERIVED_QUOTIENT) {
        Affine multiple = affine_scale(ctx, value, d->b.constant);
        return condition_and(ctx, condition_at_most(ctx, multiple, d->a),
                             condition_less(ctx, d->a, affine_add(ctx, multiple, d->b)));
    }
    int sign = d->kind == DERIVED_MIN ? 1 : -1;
    Affine a = affine_scale(ctx, d->a, sign), b = affine_scale(ctx, d->b, sign);
    value = affine_scale(ctx, value, sign);
    return condition_and(
        ctx, condition_and(ctx, condition_at_most(ctx, value, a), condition_at_most(ctx, value, b)),
        condition_or(ctx, condition_at_most(ctx, a, value), condition_at_most(ctx, b, value)));
}

static int derived_length(Affine a) {
    int length = 0;
    for (int i = 0; i < a.count; i++)
        if (a.terms[i].variable->derivation) length += a.terms[i].variable->derivation->length;
    return length;
}

Affine affine_derived(Context *ctx, DerivationKind kind, Affine a, Affine b) {
    if (kind == DERIVED_QUOTIENT) {
        if (b.constant == 1) return a;
        if (affine_is_constant(a))
            return affine_constant(derived_value(kind, a.constant, b.constant));
    } else if (affine_is_constant(affine_subtract(ctx, a, b))) {
        return derived_value(kind, a.constant, b.constant) == a.constant ? a : b;
    }
    Derivation *d = NEW(ctx, Derivation);
    *d = (Derivation){kind, a, b, .length = 1 + derived_length(a) + derived_length(b)};
    if (d->length > MAX_DERIVATION_LENGTH)
        fail(ctx, FAILURE_LIMIT, "an integer is made of over %d uses of min, max and //",
             MAX_DERIVATION_LENGTH);
    const char *first = affine_string(ctx, a), *second = affine_string(ctx, b);
    const char *name =
        kind != DERIVED_QUOTIENT
            ? string_format(ctx, "%s(%s, %s)", kind == DERIVED_MIN ? "min" : "max", first, second)
        : a.count + (a.constant != 0) > 1 ? string_format(ctx, "((%s) // %s)", first, second)
                                          : string_format(ctx, "(%s // %s)", first, second);
    Variable *variable = variable_of(ctx, name, true, NULL);
    variable->derivation = d;
    Affine value = affine_variable(ctx, variable);
    d->meaning = meaning_of(ctx, d, value);
    return value;
}

/* a + factor * b */
static Affine add_multiple(Context *ctx, Affine a, int64_t factor, Affine b) {
    int64_t constant = checked_add(ctx, a.constant, checked_multiply(ctx, factor, b.constant));
    if (b.count == 0 || factor == 0) return (Affine){a.terms, a.count, constant};
    if (a.count == 0 && factor == 1) return (Affine){b.terms, b.count, constant};
    AffineTerm *terms = NEW_ARRAY(ctx, AffineTerm, a.count + b.count);
    int count = 0, i = 0;
    for (int j = 0; j < b.count; j++) {
        const Variable *variable = b.terms[j].variable;
        while (i < a.count && a.terms[i].variable->serial < variable->serial)
            terms[count++] = a.terms[i++];
        int64_t coefficient = checked_multiply(ctx, factor, b.terms[j].coefficient);
        if (i < a.count && a.terms[i].variable == variable)
            coefficient = checked_add(ctx, coefficient, a.terms[i++].coefficient);
        if (coefficient != 0) terms[count++] = (AffineTerm){variable, coefficient};
    }
    while (i < a.count) terms[count++] = a.terms[i++];
    return (Affine){terms, count, constant};
}

Affine affine_add(Context *ctx, Affine a, Affine b) {
    return add_multiple(ctx, a, 1, b);
}

Affine affine_subtract(Context *ctx, Affine a, Affine b) {
    return add_multiple(ctx, a, -1, b);
}

Affine affine_scale(Context *ctx, Affine a, int64_t factor) {
    return add_multiple(ctx, affine_constant(0), factor, a);
}

Affine affine_offset(Context *ctx, Affine a, int64_t offset) {
    return add_multiple(ctx, a, 1, affine_constant(offset));
}

Affine affine_substitute(Context *ctx, Affine a, const Variable *variable, Affine value) {
    int64_t coefficient = affine_coefficient(a, variable);
    if (coefficient == 0) return a;
    AffineTerm term = {variable, coefficient};
    return add_multiple(ctx, affine_subtract(ctx, a, (Affine){&term, 1, 0}), coefficient, value);
}

int64_t affine_coefficient(Affine a, const Variable *variable) {
    for (int i = 0; i < a.count; i++)
        if (a.terms[i].variable == variable) return a.terms[i].coefficient;
    return 0;
}

bool affine_is_constant(Affine a) {
    return a.count == 0;
}

bool affine_has_index(Affine a) {
    for (int i = 0; i < a.count; i++)
        if (!a.terms[i].variable->is_size) return true;
    return false;
}

bool affine_mentions(Affine a, const Variable *variable) {
    for (int i = 0; i < a.count; i++) {
        const Derivation *d = a.terms[i].variable->derivation;
        if (a.terms[i].variable == variable ||
            (d && (affine_mentions(d->a, variable) || affine_mentions(d->b, variable))))
            return true;
    }
    return false;
}

bool affine_is_plainly_nonnegative(Affine a) {
    for (int i = 0; i < a.count; i++) {
        const Derivation *d = a.terms[i].variable->derivation;
        if (a.terms[i].coefficient < 0 ||
            (d && !(affine_is_plainly_nonnegative(d->a) && affine_is_plainly_nonnegative(d->b))))
            return false;
    }
    return a.constant >= 0;
}

static int compare(int64_t a, int64_t b) {
    return (a > b) - (a < b);
}

int affine_compare(Affine a, Affine b) {
    int order = compare(a.count, b.count);
    for (int i = 0; order == 0 && i < a.count; i++) {
        order = compare(a.terms[i].variable->serial, b.terms[i].variable->serial);
        if (order == 0) order = compare(a.terms[i].coefficient, b.terms[i].coefficient);
    }
    return order != 0 ? order : compare(a.constant, b.constant);
}

static int64_t value_of(Context *ctx, const Variable *variable, const Valuation *values) {
    for (int i = values->count - 1; i >= 0; i--)
        if (values->items[i].variable == variable) return values->items[i].value;
    const Derivation *d = variable->derivation;
    if (!d) fail(ctx, FAILURE_INTERNAL, "%s has no value", variable->name);
    return derived_value(d->kind, affine_evaluate(ctx, d->a, values),
                         affine_evaluate(ctx, d->b, values));
}

int64_t affine_evaluate(Context *ctx, Affine a, const Valuation *values) {
    int64_t sum = a.constant;
    for (int i = 0; i < a.count; i++) {
        int64_t value = value_of(ctx, a.terms[i].variable, values);
        sum = checked_add(ctx, sum, checked_multiply(ctx, a.terms[i].coefficient, value));
    }
    return sum;
}

/* A NULL name is the constant; the rest of a name may follow. */
static void add_term(Text *text, bool negative, int64_t coefficient, const char *name) {
    unsigned long long size = coefficient < 0 ? -(uint64_t)coefficient : (uint64_t)coefficient;
    if (text->length > 0)
        text_add(text, negative ? " - " : " + ");
    else if (negative)
        text_add(text, "-");
    if (!name || size != 1) text_add(text, "%llu%s", size, name ? " * " : "");
    if (name) text_add(text, "%s", name);
}

static void add_variable(Text *text, const Variable *variable, const char *mark) {
    static const char *const FUNCTIONS[] = {
        [DERIVED_MIN] = "min", [DERIVED_MAX] = "max", [DERIVED_QUOTIENT] = "floor_quotient"};
    const Derivation *d = variable->derivation;
    if (d && *mark)
        text_add(text, "%s(%s, %s)", FUNCTIONS[d->kind],
                 affine_string_marked(text->ctx, d->a, mark),
                 affine_string_marked(text->ctx, d->b, mark));
    else
        text_add(text, "%s%s", variable->is_size ? mark : "", variable->name);
}

static void add_terms_of_sign(Text *text, Affine a, bool of_negative, bool as_negative,
                              const char *mark) {
    for (int i = 0; i < a.count; i++) {
        const Variable *variable = a.terms[i].variable;
        if ((a.terms[i].coefficient < 0) != of_negative) continue;
        add_term(text, as_negative, a.terms[i].coefficient, "");
        add_variable(text, variable, mark);
    }
}

const char *affine_string_marked(Context *ctx, Affine a, const char *mark) {
    Text text = {.ctx = ctx};
    add_terms_of_sign(&text, a, false, false, mark);
    bool constant_leads = text.length == 0 && (a.constant > 0 || a.count == 0);
    if (constant_leads) add_term(&text, a.constant < 0, a.constant, NULL);
    add_terms_of_sign(&text, a, true, true, mark);
    if (!constant_leads && a.constant != 0) add_term(&text, a.constant < 0, a.constant, NULL);
    return text_string(&text);
}

const char *affine_string(Context *ctx, Affine a) {
    return affine_string_marked(ctx, a, "");
}

static const Condition *condition_new(Context *ctx, Condition value) {
    Condition *condition = NEW(ctx, Condition);
    *condition = value;
    return condition;
}

const Condition *condition_at_most(Context *ctx, Affine a, Affine b) {
    return condition_new(ctx, (Condition){CONDITION_NONNEGATIVE, affine_subtract(ctx, b, a)});
}

const Condition *condition_less(Context *ctx, Affine a, Affine b) {
    return condition_at_most(ctx, affine_offset(ctx, a, 1), b);
}

const Condition *condition_equal(Context *ctx, Affine a, Affine b) {
    return condition_new(ctx, (Condition){CONDITION_ZERO, affine_subtract(ctx, b, a)});
}

const Condition *condition_and(Context *ctx, const Condition *a, const Condition *b) {
    return condition_new(ctx, (Condition){CONDITION_AND, .left = a, .right = b});
}

const Condition *condition_or(Context *ctx, const Condition *a, const Condition *b) {
    return condition_new(ctx, (Condition){CONDITION_OR, .left = a, .right = b});
}

const Condition *condition_not(Context *ctx, const Condition *a) {
    return condition_new(ctx, (Condition){CONDITION_NOT, .left = a});
}

const Condition *condition_substitute(Context *ctx, const Condition *a, const Variable *variable,
                                      Affine value) {
    Condition result = {a->kind, affine_substitute(ctx, a->value, variable, value)};
    if (a->left) result.left = condition_substitute(ctx, a->left, variable, value);
    if (a->right) result.right = condition_substitute(ctx, a->right, variable, value);
    return condition_new(ctx, result);
}

bool condition_mentions(const Condition *a, const Variable *variable) {
    return a && (affine_mentions(a->value, variable) || condition_mentions(a->left, variable) ||
                 condition_mentions(a->right, variable));
}

bool condition_evaluate(Context *ctx, const Condition *a, const Valuation *values) {
    if (a->kind == CONDITION_NONNEGATIVE) return affine_evaluate(ctx, a->value, values) >= 0;
    if (a->kind == CONDITION_ZERO) return affine_evaluate(ctx, a->value, values) == 0;
    bool left = condition_evaluate(ctx, a->left, values);
    if (a->kind == CONDITION_NOT) return !left;
    if (left == (a->kind == CONDITION_OR)) return left;
    return condition_evaluate(ctx, a->right, values);
}

/* Negative terms go to the left of the relation and positive ones to its right. */
static void add_comparison(Text *text, Affine value, const char *relation) {
    Text left = {.ctx = text->ctx}, right = {.ctx = text->ctx};
    add_terms_of_sign(&left, value, true, false, "");
    add_terms_of_sign(&right, value, false, false, "");
    if (value.constant != 0)
        add_term(value.constant < 0 ? &left : &right, false, value.constant, NULL);
    text_add(text, "%s %s %s", left.length ? text_string(&left) : "0", relation,
             right.length ? text_string(&right) : "0");
}

static void add_inequality(Text *text, Affine value) {
    bool has_negative_term = false;
    for (int i = 0; i < value.count; i++) has_negative_term |= value.terms[i].coefficient < 0;
    bool strict = value.constant == -1 || (value.constant < 0 && has_negative_term);
    value.constant += strict;
    add_comparison(text, value, strict ? "<" : "<=");
}

static void add_condition(Text *text, const Condition *a, ConditionKind parent) {
    if (a->kind == CONDITION_NONNEGATIVE) {
        add_inequality(text, a->value);
    } else if (a->kind == CONDITION_ZERO) {
        add_comparison(text, a->value, "==");
    } else if (a->kind != CONDITION_NOT) {
        bool bracketed = a->kind != parent && parent != CONDITION_OR;
        text_add(text, "%s", bracketed ? "(" : "");
        add_condition(text, a->left, a->kind);
        text_add(text, a->kind == CONDITION_AND ? " and " : " or ");
        add_condition(text, a->right, a->kind);
        text_add(text, "%s", bracketed ? ")" : "");
    } else if (a->left->kind == CONDITION_ZERO) {
        add_comparison(text, a->left->value, "!=");
    } else {
        text_add(text, "not ");
        add_condition(text, a->left, CONDITION_NOT);
    }
}

const char *condition_string(Context *ctx, const Condition *a) {
    Text text = {.ctx = ctx};
    add_condition(&text, a, CONDITION_OR);
    return text_string(&text);
}
