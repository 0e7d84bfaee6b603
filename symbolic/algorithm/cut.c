/* Goes through the statements. Each joins the run before it if it can. */
#include "symbolic/algorithm/splitter.h"

/* A run that has grown so much ends, so that planning stays cheap and recursion shallow. */
enum { MOST_PORTS = 48, MOST_DEPTH = 256 };

static void cut(Nest *nest, Statements statements);

static bool is_possible(const Nest *nest, const Condition *condition) {
    return !condition || facts_allow(nest->splitter->ctx, nest->sequence->facts, condition);
}

static void cut_let(Nest *nest, const Statement *let) {
    const Expr *value = let->value;
    Run *run = evaluate(nest, &value, 1);
    for (int s = let->first_serial; s < let->end_serial; s++) nest->splitter->homes[s] = run;
}

static void cut_assignment(Nest *nest, const Statement *statement) {
    assign(nest, statement->target, statement->value);
    note_write(nest->splitter, statement->target.operand, statement->end_serial);
    const Run *run = nest->run;
    for (int p = 0; run && p < run->ports.count; p++)
        if (p >= MOST_PORTS || run->ports.items[p]->value->depth > MOST_DEPTH) nest->run = NULL;
}

static void cut_claim(Nest *nest, const Statement *statement) {
    Splitter *splitter = nest->splitter;
    if (splitter->computes) return;
    Claim claim = splitter->kernel->claims.items[statement->claim];
    const Expr *sides[] = {claim.left, claim.right};
    Run *run = evaluate(nest, sides, claim.right ? 2 : 1);
    claim.left = sides[0];
    claim.right = sides[1];
    PUSH(splitter->ctx, run->kernel->claims, claim);
    splitter->claim_runs.items[statement->claim] = run;
}

/* From the second turn on, what is assigned anywhere in the body has been written at its start. */
static void note_assigned(Nest *body, Statements statements) {
    for (int s = 0; s < statements.count; s++) {
        const Statement *statement = statements.items[s];
        note_assigned(body, statement->body);
        note_assigned(body, statement->otherwise);
        if (statement->kind != STATEMENT_ASSIGN) continue;
        *slot_of(body->splitter->ctx, &body->assigned, statement->target.operand) = body;
        note_write(body->splitter, statement->target.operand, body->first_serial);
    }
}

static void cut_for(Nest *nest, const Statement *loop) {
    if (!is_possible(nest, range_condition(nest->splitter->ctx, loop->range))) return;
    Nest *body = open_loop_stage(nest, add_stage(nest, STAGE_LOOP), loop->range);
    body->first_serial = loop->end_serial;
    note_assigned(body, loop->body);
    cut(body, loop->body);
}

static const Operand *add_number(Nest *nest, const Expr *like) {
    const Operand *read = like->kind == EXPR_ENTRY ? like->args[0]->operand : NULL;
    const char *name = like->kind == EXPR_SCALAR ? like->scalar->name
                       : read && read->is_number ? read->name
                                                 : like->name;
    Operand *var = add_var(nest, name, like, (Structure){STRUCTURE_GENERAL});
    PUSH(nest->splitter->ctx, nest->splitter->compared, var);
    return var;
}

static Stage *branch_on_atom(Nest *nest, const Predicate *atom) {
    Stage model = {STAGE_BRANCH, .condition = atom->condition, .relation = atom->relation};
    if (!atom->condition) {
        const Expr *sides[] = {atom->left, atom->right};
        Run *run = evaluate(nest, sides, 2);
        write_var(run, model.left = add_number(nest, atom->left), sides[0]);
        write_var(run, model.right = add_number(nest, atom->right), sides[1]);
    }
    Stage *stage = add_stage(nest, STAGE_BRANCH);
    *stage = model;
    return stage;
}

static Stage *branch_on_flag(Nest *nest, const Operand *flag, bool value) {
    Stage *stage = add_stage(nest, STAGE_BRANCH);
    stage->left = flag;
    stage->relation = value ? "!=" : "==";
    return stage;
}

/* The nest of the sequence that is entered where the predicate has this outcome; NULL if never. */
static Nest *open_side(Nest *nest, Sequence *side, const Predicate *predicate, bool outcome) {
    const Condition *known = predicate_implies(nest->splitter->ctx, predicate, outcome);
    Nest *inner = open_nest(nest, side, known);
    inner->is_guessed |= predicate->kind != PREDICATE_INTEGERS;
    return is_possible(nest, known) ? inner : NULL;
}

static void set_number(Nest *nest, const Operand *flag, bool value) {
    if (!nest) return;
    Run *run = open_run(nest);
    write_var(run, flag,
              run_matrix(run, value ? EXPR_ONES : EXPR_ZEROS, flag->rows, flag->cols, NULL, NULL));
}

/* Sets the flag to `value` if the predicate holds, and else to the opposite. */
static void set_flag(Nest *nest, const Predicate *predicate, const Operand *flag, bool value) {
    if (!nest) return;
    if (predicate->kind == PREDICATE_NOT) {
        set_flag(nest, predicate->a, flag, !value);
    } else if (predicate->b) {
        bool goes_on = predicate->kind == PREDICATE_AND;
        set_flag(nest, predicate->a, flag, value);
        Stage *stage = branch_on_flag(nest, flag, value == goes_on);
        set_flag(open_side(nest, &stage->body, predicate->a, goes_on), predicate->b, flag, value);
    } else {
        Stage *stage = branch_on_atom(nest, predicate);
        set_number(open_side(nest, &stage->body, predicate, true), flag, value);
        set_number(open_side(nest, &stage->otherwise, predicate, false), flag, !value);
    }
}

static Stage *branch_on(Nest *nest, const Predicate *predicate) {
    if (!predicate->a) return branch_on_atom(nest, predicate);
    Expr like = {EXPR_NUMBER, .place = nest->splitter->kernel->place, .name = "holds",
                 .rows = affine_constant(1), .cols = affine_constant(1)};
    const Operand *flag = add_number(nest, &like);
    set_flag(nest, predicate, flag, true);
    return branch_on_flag(nest, flag, true);
}

static void cut_if(Nest *nest, const Statement *branch) {
    const Predicate *predicate = branch->predicate;
    for (int outcome = 0; predicate->kind == PREDICATE_INTEGERS && outcome < 2; outcome++) {
        if (is_possible(nest, predicate_implies(nest->splitter->ctx, predicate, !outcome)))
            continue;
        cut(nest, outcome ? branch->body : branch->otherwise);
        return;
    }
    Stage *stage = branch_on(nest, predicate);
    cut(open_side(nest, &stage->body, predicate, true), branch->body);
    cut(open_side(nest, &stage->otherwise, predicate, false), branch->otherwise);
}

static void cut(Nest *nest, Statements statements) {
    static void (*const CUT[])(Nest *, const Statement *) = {[STATEMENT_LET] = cut_let,
                                                             [STATEMENT_ASSIGN] = cut_assignment,
                                                             [STATEMENT_CLAIM] = cut_claim,
                                                             [STATEMENT_FOR] = cut_for,
                                                             [STATEMENT_IF] = cut_if};
    for (int s = 0; nest && s < statements.count; s++) {
        nest->splitter->first_serial = statements.items[s]->first_serial;
        CUT[statements.items[s]->kind](nest, statements.items[s]);
    }
}

Nest *cut_statements(Context *ctx, const Kernel *kernel, bool computes, Sequence *body) {
    Splitter *splitter = NEW(ctx, Splitter);
    *splitter =
        (Splitter){ctx, kernel, computes, .homes = NEW_ARRAY(ctx, Run *, kernel->expr_count)};
    for (int c = 0; c < kernel->claims.count; c++) PUSH(ctx, splitter->claim_runs, NULL);
    Nest *top = NEW(ctx, Nest);
    *top = (Nest){splitter, .sequence = body};
    /* Facts keep their answers only in the context that made them. */
    body->facts = facts_with(ctx, kernel->facts, condition_equal(ctx, (Affine){0}, (Affine){0}));
    for (int v = 0; v < kernel->vars.count; v++) PUSH(ctx, body->vars, kernel->vars.items[v]);
    cut(top, kernel->statements);
    return top;
}
