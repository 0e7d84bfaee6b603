/* The making of stages, runs, vars and nodes. */
#include "symbolic/algorithm/splitter.h"

#include "symbolic/base/text.h"

void **slot_of(Context *ctx, Table *table, const void *key) {
    return table_slot(ctx, table, &key, sizeof(key));
}

Nest *open_nest(Nest *outer, Sequence *sequence, const Condition *condition) {
    Context *ctx = outer->splitter->ctx;
    Nest *nest = NEW(ctx, Nest);
    *nest = (Nest){outer->splitter, outer, sequence, .is_guessed = outer->is_guessed};
    for (int r = 0; r < outer->requirements.count; r++)
        PUSH(ctx, nest->requirements, outer->requirements.items[r]);
    for (int l = 0; l < outer->loops.count; l++) PUSH(ctx, nest->loops, outer->loops.items[l]);
    sequence->facts = outer->sequence->facts;
    if (!condition) return nest;
    sequence->facts = facts_with(ctx, sequence->facts, condition);
    PUSH(ctx, nest->requirements, (Requirement){outer->splitter->kernel->place, condition});
    return nest;
}

Stage *add_stage(Nest *nest, StageKind kind) {
    Stage *stage = NEW(nest->splitter->ctx, Stage);
    stage->kind = kind;
    PUSH(nest->splitter->ctx, nest->sequence->stages, stage);
    nest->run = NULL;
    return stage;
}

Nest *open_loop_stage(Nest *nest, Stage *stage, LoopRange range) {
    Context *ctx = nest->splitter->ctx;
    stage->range = range;
    Nest *before = open_nest(nest, &stage->before, range_condition(ctx, range));
    PUSH(ctx, before->loops, range);
    before->is_certain =
        facts_imply(ctx, nest->sequence->facts, condition_less(ctx, range.from, range.to));
    before->is_guessed |= !affine_is_constant(range.step);
    Nest *body = open_nest(before, &stage->body, NULL);
    body->index = range.index;
    return body;
}

Run *open_run(Nest *nest) {
    if (nest->run) return nest->run;
    Context *ctx = nest->splitter->ctx;
    const Kernel *whole = nest->splitter->kernel;
    Run *run = NEW(ctx, Run);
    *run = (Run){NEW(ctx, Kernel), nest, add_stage(nest, STAGE_RUN)};
    *run->kernel = (Kernel){whole->name,
                            whole->place,
                            .scalars = whole->scalars,
                            .facts = nest->sequence->facts,
                            .has_derived_sizes = whole->has_derived_sizes,
                            .whole = whole,
                            .loops = nest->loops};
    run->stage->run = run->kernel;
    PUSH(ctx, nest->splitter->runs, run);
    return nest->run = run;
}

Operand *add_var(Nest *nest, const char *name, const Expr *like, Structure structure) {
    Context *ctx = nest->splitter->ctx;
    Operand *var = NEW(ctx, Operand);
    int serial = ++nest->splitter->operand_count;
    *var = (Operand){name ? name : string_format(ctx, "v%d", serial),
                     like->place,
                     .access = ACCESS_OUT,
                     .rows = like->rows,
                     .cols = like->cols,
                     .is_column = structure.kind == STRUCTURE_GENERAL &&
                                  affine_compare(like->cols, affine_constant(1)) == 0,
                     .structure = structure,
                     .is_number = !like->is_matrix,
                     .count = affine_constant(1),
                     .is_var = true,
                     .serial = serial};
    PUSH(ctx, nest->sequence->vars, var);
    return var;
}

Expr *run_node(Run *run, Expr model, const Expr *a, const Expr *b) {
    Context *ctx = run->nest->splitter->ctx;
    Expr *node = NEW(ctx, Expr);
    *node = model;
    if (a) {
        const Expr **args = NEW_ARRAY(ctx, const Expr *, 2);
        args[0] = a;
        args[1] = b;
        node->args = args;
        node->arg_count = b ? 2 : 1;
    }
    if (!node->place.source) node->place = a ? a->place : run->kernel->place;
    node->serial = run->kernel->expr_count++;
    node->depth = 1;
    for (int i = 0; i < node->arg_count; i++)
        if (node->depth <= node->args[i]->depth) node->depth = node->args[i]->depth + 1;
    return node;
}

Expr *run_matrix(Run *run, ExprKind kind, Affine rows, Affine cols, const Expr *a, const Expr *b) {
    return run_node(run, (Expr){kind, .is_matrix = true, .rows = rows, .cols = cols}, a, b);
}

const Expr *run_transpose(Run *run, const Expr *a) {
    return run_matrix(run, EXPR_TRANSPOSE, a->cols, a->rows, a, NULL);
}

bool node_mentions(const Expr *node, const Variable *size) {
    const Affine integers[] = {node->rows, node->cols, node->member, node->row,
                               node->col,  node->from, node->to};
    for (int i = 0; i < COUNT_OF(integers); i++)
        if (affine_mentions(integers[i], size)) return true;
    return condition_mentions(node->condition, size);
}

bool may_fail(const Expr *node) {
    if (node->kind == EXPR_STORED) return node->operand->is_factored;
    return node->kind == EXPR_SOLVE || node->kind == EXPR_INVERSE || node->kind == EXPR_CHOLESKY ||
           node->kind == EXPR_LOGDET;
}
