#include "symbolic/entry/notation.h"

#include "symbolic/base/text.h"

#include <string.h>

const Notation TEXT_NOTATION = {
    .times = " * ",
    .at_most = " <= ",
    .equals = " == ",
    .conjunction = " and ",
    .infinity = "inf",
    .minimum = "min",
    .maximum = "max",
    .brackets = "(%s)",
    .subscript = "%s[%s]",
    .power = "%s^%s",
    .factorial = "factorial(%s)",
    .determinant = "det(%s)",
    .inverse = "inv(%s)",
    .cholesky = "chol(%s)",
};

const Notation LATEX_NOTATION = {
    .is_latex = true,
    .times = "\\,",
    .at_most = " \\le ",
    .equals = " = ",
    .conjunction = ",\\ ",
    .infinity = "\\infty",
    .minimum = "\\min",
    .maximum = "\\max",
    .brackets = "\\left(%s\\right)",
    .subscript = "{%s}_{%s}",
    .power = "{%s}^{%s}",
    .factorial = "%s!",
    .determinant = "\\det %s",
    .inverse = "\\left(%s^{-1}\\right)",
    .cholesky = "\\left(\\operatorname{chol} %s\\right)",
};

static const char GREEK[] = " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu "
                            "nu xi pi rho sigma tau upsilon phi chi psi omega Gamma Delta Theta "
                            "Lambda Xi Pi Sigma Upsilon Phi Psi Omega ";

const char *notation_name(Context *ctx, const Notation *notation, const char *name) {
    if (!notation->is_latex || (strlen(name) == 1 && *name != '_')) return name;
    if (strstr(GREEK, string_format(ctx, " %s ", name))) return string_format(ctx, "{\\%s}", name);
    Text text = {.ctx = ctx};
    for (const char *at = name; *at; at++)
        text_add(&text, "%s%c", strchr("_ ", *at) ? "\\" : "", *at);
    return string_format(ctx, "\\mathit{%s}", text_string(&text));
}

static void add_part(Text *text, const Notation *notation, int64_t factor, const char *name) {
    unsigned long long size = factor < 0 ? -(unsigned long long)factor : (unsigned long long)factor;
    if (text->length)
        text_add(text, factor < 0 ? " - " : " + ");
    else if (factor < 0)
        text_add(text, "-");
    if (!name || size != 1) text_add(text, "%llu%s", size, name ? notation->times : "");
    if (name) text_add(text, "%s", notation_name(text->ctx, notation, name));
}

/* What is added comes before what is subtracted, and indices before sizes. */
const char *notation_affine(Context *ctx, const Notation *notation, Affine a) {
    Text text = {.ctx = ctx};
    for (int turn = 0; turn < 4; turn++)
        for (int k = 0; k < a.count; k++) {
            AffineTerm part = a.terms[k];
            if (2 * (part.coefficient < 0) + part.variable->is_size == turn)
                add_part(&text, notation, part.coefficient, part.variable->name);
        }
    if (a.constant || !text.length) add_part(&text, notation, a.constant, NULL);
    return text_string(&text);
}

/* left <= right, left < right or left == right */
typedef struct {
    Affine left, right;
    const char *relation;
} Inequality;

static Inequality comparison_of(Context *ctx, const Notation *notation, Constraint constraint) {
    Affine value = constraint.value;
    const Variable *pivot = constraint.is_equality ? pivot_of(value) : NULL;
    if (pivot && affine_coefficient(value, pivot) > 0) value = affine_scale(ctx, value, -1);
    Inequality comparison = {.relation =
                                 constraint.is_equality ? notation->equals : notation->at_most};
    for (int k = 0; k < value.count; k++) {
        Affine part = {&value.terms[k], 1, 0};
        if (value.terms[k].coefficient < 0)
            comparison.left = affine_subtract(ctx, comparison.left, part);
        else
            comparison.right = affine_add(ctx, comparison.right, part);
    }
    if (!constraint.is_equality && value.constant < 0 && comparison.left.count) {
        comparison.relation = " < ";
        value.constant++;
    }
    if (value.constant < 0 && comparison.right.count)
        comparison.left.constant = checked_multiply(ctx, value.constant, -1);
    else
        comparison.right.constant = value.constant;
    return comparison;
}

static bool continues(Inequality a, Inequality b) {
    return a.right.count == 1 && !a.right.terms[0].variable->is_size &&
           affine_compare(a.right, b.left) == 0;
}

const char *notation_guard(Context *ctx, const Notation *notation, Guard guard) {
    LIST(Inequality) left = {0};
    for (int k = 0; k < guard.count; k++)
        PUSH(ctx, left, comparison_of(ctx, notation, guard.items[k]));
    Text text = {.ctx = ctx};
    for (int k = 0; k < left.count; k++) {
        Inequality first = left.items[k], second = {0};
        if (!first.relation) continue;
        for (int other = k + 1; other < left.count && !second.relation; other++) {
            Inequality next = left.items[other];
            if (!next.relation || !(continues(first, next) || continues(next, first))) continue;
            second = continues(first, next) ? next : first;
            first = continues(first, next) ? first : next;
            left.items[other].relation = NULL;
        }
        text_add(&text, "%s%s%s%s", text.length ? notation->conjunction : "",
                 notation_affine(ctx, notation, first.left), first.relation,
                 notation_affine(ctx, notation, first.right));
        if (second.relation)
            text_add(&text, "%s%s", second.relation, notation_affine(ctx, notation, second.right));
    }
    return text_string(&text);
}
