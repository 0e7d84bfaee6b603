/* Names: the kernel's own, and the indices of formulas, which may hide them. */
#include "symbolic/lang/checker.h"

#include "symbolic/base/text.h"

#include <string.h>

Declared *checker_symbol(Checker *checker, const char *name) {
    void **slot = table_slot(checker->ctx, &checker->symbols, name, strlen(name));
    if (!*slot) *slot = NEW(checker->ctx, Declared);
    return *slot;
}

const Expr *checker_look_up(Checker *checker, const Syntax *name) {
    for (const Scope *scope = checker->scope; scope; scope = scope->outer)
        if (scope->name && strcmp(scope->name, name->name) == 0)
            return build_integer(checker, name->place, scope->value);
    const Declared *symbol = checker_symbol(checker, name->name);
    if (!symbol->declaration)
        fail_at(checker->ctx, FAILURE_INPUT, name->place, "'%s' is not declared", name->name);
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
    return checker_symbol(checker, name)->declaration;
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
    const char *distinct = name; /* so that printing cannot capture */
    for (int suffix = 1; is_taken(checker, distinct); suffix++)
        distinct = string_format(ctx, "%s_%d", name, suffix);
    const Variable *index = variable_new(ctx, distinct, false);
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
