/* The passes over a kernel's statements, and the stages that no statement asks for. */
#include "symbolic/algorithm/splitter.h"

#include "symbolic/base/text.h"

#include <string.h>

static bool holds_loop(Statements statements) {
    for (int s = 0; s < statements.count; s++) {
        const Statement *statement = statements.items[s];
        if (statement->kind == STATEMENT_FOR || holds_loop(statement->body) ||
            holds_loop(statement->otherwise))
            return true;
    }
    return false;
}

bool kernel_has_loop(const Kernel *kernel) {
    return holds_loop(kernel->statements);
}

static bool is_taken(const Kernel *kernel, const char *name) {
    for (int s = 0; s < kernel->sizes.count; s++)
        if (strcmp(kernel->sizes.items[s]->name, name) == 0) return true;
    for (int s = 0; s < kernel->scalars.count; s++)
        if (strcmp(kernel->scalars.items[s]->name, name) == 0) return true;
    for (int o = 0; o < kernel->operands.count; o++)
        if (strcmp(kernel->operands.items[o]->name, name) == 0) return true;
    for (int v = 0; v < kernel->vars.count; v++)
        if (strcmp(kernel->vars.items[v]->name, name) == 0) return true;
    return false;
}

/* Sets every member of an operand to the same one of another, or with `from` NULL to zero. */
static void fill(Nest *nest, const Operand *to, const Operand *from) {
    Context *ctx = nest->splitter->ctx;
    Affine member = {0};
    if (to->is_stack) {
        const char *name = "k";
        while (is_taken(nest->splitter->kernel, name)) name = string_format(ctx, "%s_", name);
        LoopRange all = {variable_new(ctx, name, true), .to = to->count,
                         .step = affine_constant(1)};
        if (!facts_allow(ctx, nest->sequence->facts, range_condition(ctx, all))) return;
        nest = open_loop_stage(nest, add_stage(nest, STAGE_LOOP), all);
        member = affine_variable(ctx, all.index);
    }
    Run *run = open_run(nest);
    write_window(run, window_of(to, member), to->structure,
                 from ? read_window(run, window_of(from, member))
                      : run_matrix(run, EXPR_ZEROS, to->rows, to->cols, NULL, NULL));
    Port *written = run->ports.items[run->ports.count - 1];
    written->is_kept = true;
    need(run, written->operand->result);
    finish_run(run);
    nest->run = NULL;
}

/* The inout operands that one run changes before another may fail. */
static Operands find_endangered(const Splitter *splitter, const Sequence *sequence,
                                Operands *changed, Operands endangered) {
    Context *ctx = splitter->ctx;
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        endangered = find_endangered(splitter, &stage->before, changed, endangered);
        endangered = find_endangered(splitter, &stage->body, changed, endangered);
        endangered = find_endangered(splitter, &stage->otherwise, changed, endangered);
        if (!stage->run) continue;
        if (stage->may_fail) endangered = *changed;
        for (int o = 0; o < stage->run->operands.count; o++) {
            const Operand *port = stage->run->operands.items[o], *whole = port->window.operand;
            int c = 0;
            while (c < changed->count && changed->items[c] != whole) c++;
            if (port->result && whole->access == ACCESS_INOUT && c == changed->count)
                PUSH(ctx, *changed, whole);
        }
    }
    return endangered;
}

/* Clears what may go unassigned, and saves what a failure must give back. */
static void add_preparations(Nest *top, Algorithm *algorithm) {
    Context *ctx = top->splitter->ctx;
    Sequence *body = &algorithm->body;
    Operands unassigned = find_unassigned(ctx, algorithm->kernel, body), endangered = {0};
    if (!kernel_has_loop(algorithm->kernel))
        endangered = find_endangered(top->splitter, body, &(Operands){0}, endangered);
    Sequence rest = *body;
    body->stages = (Sequence){0}.stages;
    top->run = NULL;
    for (int o = 0; o < unassigned.count; o++) fill(top, unassigned.items[o], NULL);
    Nest *undo = open_nest(top, &algorithm->undo, NULL);
    for (int o = 0; o < endangered.count; o++) {
        const Operand *operand = endangered.items[o];
        Expr like = {.place = operand->place,
                     .is_matrix = true,
                     .rows = operand->rows,
                     .cols = operand->cols};
        Operand *saved =
            add_var(top, string_format(ctx, "old_%s", operand->name), &like, operand->structure);
        saved->is_stack = operand->is_stack;
        saved->count = operand->count;
        fill(top, saved, operand);
        fill(undo, operand, saved);
    }
    for (int s = 0; s < rest.stages.count; s++) PUSH(ctx, body->stages, rest.stages.items[s]);
}

static void list_runs(Context *ctx, Algorithm *algorithm, const Sequence *sequence,
                      Operands outer) {
    Operands vars = {0};
    for (int v = 0; v < outer.count + sequence->vars.count; v++)
        PUSH(ctx, vars, v < outer.count ? outer.items[v] : sequence->vars.items[v - outer.count]);
    for (int s = 0; s < sequence->stages.count; s++) {
        Stage *stage = sequence->stages.items[s];
        Operands inner = {0};
        for (int v = 0; v < vars.count + stage->before.vars.count; v++)
            PUSH(ctx, inner,
                 v < vars.count ? vars.items[v] : stage->before.vars.items[v - vars.count]);
        list_runs(ctx, algorithm, &stage->before, vars);
        list_runs(ctx, algorithm, &stage->body, inner);
        list_runs(ctx, algorithm, &stage->otherwise, vars);
        if (!stage->run) continue;
        Kernel *run = NEW(ctx, Kernel);
        *run = *stage->run;
        run->run_number = algorithm->runs.count;
        run->vars = vars;
        PUSH(ctx, algorithm->runs, stage->run = run);
    }
}

static Algorithm *algorithm_for(Context *ctx, const Kernel *kernel, bool computes) {
    Algorithm *algorithm = NEW(ctx, Algorithm);
    algorithm->kernel = kernel;
    if (!kernel->has_statements) {
        Stage *only = NEW(ctx, Stage);
        only->run = kernel;
        PUSH(ctx, algorithm->body.stages, only);
        PUSH(ctx, algorithm->runs, kernel);
        return algorithm;
    }
    Nest *top = cut_statements(ctx, kernel, computes, &algorithm->body);
    prune(top->splitter, &algorithm->body);
    if (computes) {
        find_independent_loops(ctx, &algorithm->body);
        add_preparations(top, algorithm);
    }
    list_runs(ctx, algorithm, &algorithm->body, (Operands){0});
    list_runs(ctx, algorithm, &algorithm->undo, algorithm->body.vars);
    return algorithm;
}

const Algorithm *algorithm_of(Context *ctx, const Kernel *kernel) {
    return algorithm_for(ctx, kernel, true);
}

const Algorithm *algorithm_as_written(Context *ctx, const Kernel *kernel) {
    return algorithm_for(ctx, kernel, false);
}

const char *stage_heading(Context *ctx, const Stage *stage) {
    if (stage->kind == STAGE_BRANCH && stage->condition)
        return string_format(ctx, "if %s", condition_string(ctx, stage->condition));
    if (stage->kind == STAGE_BRANCH)
        return string_format(ctx, "if %s %s %s", stage->left->name, stage->relation,
                             stage->right ? stage->right->name : "0");
    LoopRange range = stage->range;
    Text text = {.ctx = ctx};
    text_add(&text, "for %s in %s%s:%s", range.index->name, range.is_reversed ? "reverse(" : "",
             affine_string(ctx, range.from), affine_string(ctx, range.to));
    if (affine_compare(range.step, affine_constant(1)) != 0)
        text_add(&text, " step %s", affine_string(ctx, range.step));
    text_add(&text, "%s", range.is_reversed ? ")" : "");
    return text_string(&text);
}

bool sequence_depends_on(const Sequence *sequence, const Variable *index) {
    for (int v = 0; v < sequence->vars.count; v++)
        if (affine_mentions(sequence->vars.items[v]->rows, index) ||
            affine_mentions(sequence->vars.items[v]->cols, index))
            return true;
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        for (int i = 0; stage->run && i < stage->run->sizes.count; i++)
            if (stage->run->sizes.items[i] == index) return true;
        if (affine_mentions(stage->range.from, index) || affine_mentions(stage->range.to, index) ||
            affine_mentions(stage->range.step, index) ||
            condition_mentions(stage->condition, index) ||
            sequence_depends_on(&stage->before, index) ||
            sequence_depends_on(&stage->body, index) ||
            sequence_depends_on(&stage->otherwise, index))
            return true;
    }
    return false;
}
