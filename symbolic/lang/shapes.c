/* Tests of shapes and indices for all sizes, and errors that give sizes at which they fail. */
#include "symbolic/lang/checker.h"

#include "symbolic/base/text.h"

#include <string.h>

int checker_decide(const Checker *checker, Syntax *node, int reading) {
    if (!checker->bindings) node->reading = reading;
    return node->reading;
}

bool known_equal(const Checker *checker, Affine a, Affine b) {
    return !checker->bindings && facts_equal(checker->ctx, checker->kernel->facts, a, b);
}

bool is_one_by_one(const Checker *checker, const Expr *a) {
    return known_equal(checker, a->rows, affine_constant(1)) &&
           known_equal(checker, a->cols, affine_constant(1));
}

static const char *extent_string(Context *ctx, Affine extent) {
    const char *text = affine_string(ctx, extent);
    return strchr(text, ' ') ? string_format(ctx, "(%s)", text) : text;
}

const char *describe(const Checker *checker, const Expr *a) {
    Context *ctx = checker->ctx;
    if (!a->is_matrix) return "a number";
    const char *name = a->name ? a->name : a->operand ? a->operand->name : "a matrix";
    return string_format(ctx, "%s (%s x %s)", name, extent_string(ctx, a->rows),
                         extent_string(ctx, a->cols));
}

static bool any_mentions(const Affine *shown, int count, const Variable *variable) {
    for (int i = 0; i < count; i++)
        if (affine_mentions(shown[i], variable)) return true;
    return false;
}

static bool bounds_a_loop(const Checker *checker, const Variable *size) {
    for (int i = 0; i < checker->loops.count; i++) {
        LoopRange range = checker->loops.items[i];
        if (affine_mentions(range.from, size) || affine_mentions(range.to, size)) return true;
    }
    return false;
}

/* Finds values at which `fault` holds, and lists those of the shown expressions. Sizes above 0
 * make the better example. */
static const char *find_example(const Checker *checker, const Facts *facts, const Condition *fault,
                                const Affine *shown, int count, Valuation *values) {
    Context *ctx = checker->ctx;
    LIST(const Variable *) listed = {0};
    const Facts *positive = facts;
    for (int i = 0; i < checker->kernel->sizes.count; i++) {
        const Variable *size = checker->kernel->sizes.items[i];
        if (!any_mentions(shown, count, size) && !bounds_a_loop(checker, size)) continue;
        PUSH(ctx, listed, size);
        positive = facts_with(ctx, positive,
                              condition_less(ctx, affine_constant(0), affine_variable(ctx, size)));
    }
    for (int i = 0; i < checker->loops.count; i++) PUSH(ctx, listed, checker->loops.items[i].index);
    for (const Scope *scope = checker->scope; scope; scope = scope->outer) {
        if (!scope->index || !any_mentions(shown, count, scope->index)) continue;
        PUSH(ctx, listed, scope->index);
        PUSH(ctx, *values, (VariableValue){scope->index, 0}); /* in case nothing constrains it */
    }
    if (!facts_example(ctx, positive, fault, values)) facts_example(ctx, facts, fault, values);
    Text text = {.ctx = ctx};
    for (int i = 0; i < listed.count; i++)
        text_add(&text, "%s%s = %lld", i == 0 ? "" : ", ", listed.items[i]->name,
                 (long long)affine_evaluate(ctx, affine_variable(ctx, listed.items[i]), values));
    return text_string(&text);
}

static const char *shape_at(Context *ctx, const Expr *a, const Valuation *values) {
    return string_format(ctx, "%lld x %lld", (long long)affine_evaluate(ctx, a->rows, values),
                         (long long)affine_evaluate(ctx, a->cols, values));
}

/* ": at n = 1 they are 1 x 2 and 2 x 2", or nothing if the shapes are constant; b may be NULL. */
static const char *shapes_where_unequal(const Checker *checker, const Expr *a, const Expr *b,
                                        Affine x, Affine y) {
    Context *ctx = checker->ctx;
    Affine shown[] = {a->rows, a->cols, b ? b->rows : x, b ? b->cols : y};
    Valuation values = {0};
    const char *sizes = find_example(checker, checker->kernel->facts,
                                     condition_not(ctx, condition_equal(ctx, x, y)), shown,
                                     COUNT_OF(shown), &values);
    if (!*sizes) return "";
    if (!b) return string_format(ctx, ": at %s it is %s", sizes, shape_at(ctx, a, &values));
    return string_format(ctx, ": at %s they are %s and %s", sizes, shape_at(ctx, a, &values),
                         shape_at(ctx, b, &values));
}

void require_agreement(const Checker *checker, Place place, const char *problem, const Expr *a,
                       const Expr *b, Affine of_a, Affine of_b) {
    if (checker->bindings || known_equal(checker, of_a, of_b)) return;
    fail_at(checker->ctx, FAILURE_INPUT, place, "%s%s%s",
            string_format(checker->ctx, problem, describe(checker, a), describe(checker, b)),
            shapes_where_unequal(checker, a, b, of_a, of_b),
            a->is_matrix == b->is_matrix ? "" : "; multiply the number by eye(n) or ones(m, n)");
}

void require_same_shape(const Checker *checker, Place place, const char *problem, const Expr *a,
                        const Expr *b) {
    require_agreement(checker, place, problem, a, b, a->rows, b->rows);
    require_agreement(checker, place, problem, a, b, a->cols, b->cols);
}

void require_square(const Checker *checker, Place place, const char *user, const Expr *a) {
    if (checker->bindings || known_equal(checker, a->rows, a->cols)) return;
    fail_at(checker->ctx, FAILURE_INPUT, place, "%s needs a square matrix, not %s%s", user,
            describe(checker, a), shapes_where_unequal(checker, a, NULL, a->rows, a->cols));
}

bool require_order(const Checker *checker, Place place, const char *problem, Affine low,
                   Affine high) {
    Context *ctx = checker->ctx;
    if (checker->bindings) return false;
    const Facts *facts = checker->scope ? checker->scope->facts : checker->kernel->facts;
    if (facts_at_most(ctx, facts, low, high))
        return checker->scope && !facts_at_most(ctx, checker->kernel->facts, low, high);
    const Condition *needed = condition_at_most(ctx, low, high);
    Affine shown[] = {low, high};
    Valuation values = {0};
    const char *sizes =
        find_example(checker, facts, condition_not(ctx, needed), shown, COUNT_OF(shown), &values);
    if (!*sizes)
        fail_at(ctx, FAILURE_INPUT, place, "%s: it needs %s <= %s", problem,
                affine_string(ctx, low), affine_string(ctx, high));
    bool could_be_assumed =
        !checker->scope && checker->loops.count == 0 && facts_allow(ctx, facts, needed);
    fail_at(ctx, FAILURE_INPUT, place, "%s at %s: it needs %s%s%s", problem, sizes,
            could_be_assumed ? "'assume " : "", condition_string(ctx, needed),
            could_be_assumed ? "'" : "");
}
