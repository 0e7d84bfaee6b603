/* Names: the kernel's own, and the indices of formulas, which may hide them. */
#include "symbolic/lang/checker.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/bounds.h"

#include <string.h>

Declared *checker_symbol(Checker *checker, const char *name) {
    void **slot = table_slot(checker->ctx, &checker->symbols, name, strlen(name));
    if (!*slot) *slot = NEW(checker->ctx, Declared);
    return *slot;
}

Declared *checker_declare(Checker *checker, const Syntax *declaration) {
    Declared *symbol = checker_symbol(checker, declaration->name);
    if (symbol->declaration)
        fail_at(checker->ctx, FAILURE_INPUT, declaration->place,
                "'%s' is already declared on line %d", declaration->name,
                place_line(symbol->declaration->place));
    symbol->declaration = declaration;
    return symbol;
}

static const Scope *scope_named(const Checker *checker, const char *name) {
    const Scope *scope = checker->scope;
    while (scope && !(scope->name && strcmp(scope->name, name) == 0)) scope = scope->outer;
    return scope;
}

const Operand *checker_storage(Checker *checker, const Syntax *node) {
    if (!checker->kernel->has_statements || node->kind != SYNTAX_NAME ||
        scope_named(checker, node->name))
        return NULL;
    return checker_symbol(checker, node->name)->operand;
}

static const Expr *read_storage(Checker *checker, const Operand *operand, Place place) {
    if (operand->is_stack)
        fail_at(checker->ctx, FAILURE_INPUT, place, "'%s' is a stack; take one of it, as in %s[0]",
                operand->name, operand->name);
    const Expr *value = build_window(checker, place, window_of(operand, (Affine){0}));
    return operand->is_number ? as_number(checker, value, place) : value;
}

const Expr *checker_look_up(Checker *checker, const Syntax *name) {
    const Scope *scope = scope_named(checker, name->name);
    if (scope) return build_integer(checker, name->place, scope->value);
    const Operand *storage = checker_storage(checker, name);
    if (storage) return read_storage(checker, storage, name->place);
    const Declared *symbol = checker_symbol(checker, name->name);
    if (!symbol->declaration) {
        if (strcmp(name->name, "pi") == 0) return build_pi(checker, name->place);
        const char *advice = advice_on_name(name->name);
        fail_at(checker->ctx, FAILURE_INPUT, name->place, "'%s' is not declared%s%s", name->name,
                advice ? "; " : "", advice ? advice : "");
    }
    if (!symbol->value)
        fail_at(checker->ctx, FAILURE_INPUT, name->place,
                "the output '%s' is read before it is assigned; declare it inout to read what it "
                "holds on entry",
                name->name);
    return symbol->value;
}

static bool is_taken(Checker *checker, const char *name) {
    checker_spend(checker, 0);
    for (const Scope *scope = checker->scope; scope; scope = scope->outer)
        if (scope->index && strcmp(scope->index->name, name) == 0) return true;
    for (int i = 0; i < checker->loops.count; i++)
        if (strcmp(checker->loops.items[i].index->name, name) == 0) return true;
    return checker_symbol(checker, name)->declaration;
}

/* So that printing cannot capture. */
static const char *distinct_name(Checker *checker, const char *name) {
    const char *distinct = name;
    for (int suffix = 1; is_taken(checker, distinct); suffix++)
        distinct = string_format(checker->ctx, "%s_%d", name, suffix);
    return distinct;
}

static Scope *open_scope(Checker *checker, const Condition *condition) {
    const Scope *outer = checker->scope;
    Scope *scope = NEW(checker->ctx, Scope);
    *scope = (Scope){
        outer, facts_with(checker->ctx, outer ? outer->facts : checker->kernel->facts, condition)};
    checker->scope = scope;
    return scope;
}

const Variable *open_index(Checker *checker, const char *name, Affine from, Affine to,
                           Affine shift) {
    Context *ctx = checker->ctx;
    const Variable *index = variable_new(ctx, distinct_name(checker, name), false);
    Affine at = affine_variable(ctx, index);
    Scope *scope = open_scope(
        checker, condition_and(ctx, condition_at_most(ctx, from, at), condition_less(ctx, at, to)));
    scope->name = name;
    scope->index = index;
    scope->value = affine_add(ctx, at, shift);
    return index;
}

void open_condition(Checker *checker, const Condition *condition) {
    open_scope(checker, condition);
}

void close_scope(Checker *checker) {
    checker->scope = checker->scope->outer;
}

Surroundings enter_body(Checker *checker, Place place, const Condition *condition) {
    Surroundings surroundings = {checker->kernel->facts};
    if (++checker->body_depth > MAX_BODY_NESTING)
        fail_at(checker->ctx, FAILURE_LIMIT, place,
                "for, if and sums of matrices nest over %d deep", MAX_BODY_NESTING);
    if (condition) checker->kernel->facts = facts_with(checker->ctx, surroundings.facts, condition);
    return surroundings;
}

Surroundings enter_loop(Checker *checker, const Syntax *node, LoopRange *range) {
    Context *ctx = checker->ctx;
    if (!range->index) range->index = variable_new(ctx, distinct_name(checker, node->name), true);
    Surroundings surroundings = enter_body(checker, node->place, range_condition(ctx, *range));
    surroundings.symbol = checker_symbol(checker, node->name);
    surroundings.hidden = *surroundings.symbol;
    *surroundings.symbol =
        (Declared){node, build_integer(checker, node->place, affine_variable(ctx, range->index))};
    PUSH(ctx, checker->loops, *range);
    return surroundings;
}

void leave_body(Checker *checker, Surroundings surroundings) {
    checker->kernel->facts = surroundings.facts;
    checker->body_depth--;
    if (!surroundings.symbol) return;
    *surroundings.symbol = surroundings.hidden;
    checker->loops.count--;
}
