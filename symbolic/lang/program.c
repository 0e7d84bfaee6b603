#include "symbolic/lang/program.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/checker.h"

#include <string.h>

const Program *program_parse(Context *ctx, const Source *source) {
    const Syntax *file = syntax_parse(ctx, source);
    Program *program = NEW(ctx, Program);
    program->source = source;
    Table names = {0};
    int work = 0;
    for (int i = 0; i < file->children.count; i++) {
        Syntax *syntax = child(file, i);
        void **twin = table_slot(ctx, &names, syntax->name, strlen(syntax->name));
        if (*twin)
            fail_at(ctx, FAILURE_INPUT, syntax->place, "a kernel '%s' already starts on line %d",
                    syntax->name, place_line(((const Syntax *)*twin)->place));
        *twin = syntax;
        PUSH(ctx, program->kernels, check_kernel(ctx, syntax, NULL, &work));
    }
    return program;
}

const Kernel *program_kernel(Context *ctx, const Program *program, const char *name) {
    for (int i = 0; i < program->kernels.count; i++) {
        const Kernel *kernel = program->kernels.items[i];
        if (name ? strcmp(kernel->name, name) == 0 : program->kernels.count == 1) return kernel;
    }
    Text names = {.ctx = ctx};
    for (int i = 0; i < program->kernels.count; i++)
        text_add(&names, "%s%s", i == 0 ? "" : ", ", program->kernels.items[i]->name);
    if (name)
        fail(ctx, FAILURE_INPUT, "%s has no kernel '%s'; it has %s", program->source->name, name,
             text_string(&names));
    fail(ctx, FAILURE_INPUT, "%s has several kernels; choose one of %s", program->source->name,
         text_string(&names));
}

const Kernel *kernel_bind(Context *ctx, const Kernel *kernel, const Bindings *bindings) {
    Bindings all = {0};
    for (int i = 0; i < kernel->bound.count; i++) PUSH(ctx, all, kernel->bound.items[i]);
    for (int i = 0; bindings && i < bindings->count; i++) PUSH(ctx, all, bindings->items[i]);
    return check_kernel(ctx, kernel->syntax, &all, &(int){0});
}

int kernel_stack_count(const Kernel *kernel) {
    int count = 0;
    for (int o = 0; o < kernel->operands.count; o++) count += kernel->operands.items[o]->is_stack;
    return count;
}

Window window_of(const Operand *operand, Affine member) {
    return (Window){operand, member, .rows = operand->rows, .cols = operand->cols};
}

/* A step that is no constant is beyond affine facts, which then allow every value. */
const Condition *range_condition(Context *ctx, LoopRange range) {
    Affine at = affine_variable(ctx, range.index), gone = affine_subtract(ctx, at, range.from);
    const Condition *inside = condition_and(ctx, condition_at_most(ctx, range.from, at),
                                            condition_less(ctx, at, range.to));
    if (!affine_is_constant(range.step) || range.step.constant <= 1) return inside;
    Affine turns = affine_derived(ctx, DERIVED_QUOTIENT, gone, range.step);
    return condition_and(ctx, inside,
                         condition_equal(ctx, gone, affine_scale(ctx, turns, range.step.constant)));
}

const Condition *predicate_implies(Context *ctx, const Predicate *predicate, bool outcome) {
    if (predicate->kind == PREDICATE_NUMBERS) return NULL;
    if (predicate->kind == PREDICATE_INTEGERS)
        return outcome ? predicate->condition : condition_not(ctx, predicate->condition);
    if (predicate->kind == PREDICATE_NOT) return predicate_implies(ctx, predicate->a, !outcome);
    const Condition *a = predicate_implies(ctx, predicate->a, outcome);
    const Condition *b = predicate_implies(ctx, predicate->b, outcome);
    if (outcome != (predicate->kind == PREDICATE_AND))
        return a && b ? condition_or(ctx, a, b) : NULL;
    return a && b ? condition_and(ctx, a, b) : a ? a : b;
}

bool relation_holds(const char *relation, double a, double b) {
    if (relation[0] == '!') return a != b;
    return (relation[0] == '<' && a < b) || (relation[0] == '>' && a > b) ||
           (relation[1] == '=' && a == b);
}

bool operand_is_written(const Kernel *kernel, const Operand *operand) {
    return kernel->has_statements ? operand->access != ACCESS_IN : operand->result != NULL;
}

bool expr_is_loop(const Expr *expr) {
    return expr->kind == EXPR_SUM_OVER && expr->index->is_size;
}
