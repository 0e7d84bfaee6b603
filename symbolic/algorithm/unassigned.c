/* What is never assigned of an output or a var is zero. Most are assigned all over before anything
 * reads them, and need not be cleared first; isl shows which. */
#include "symbolic/algorithm/splitter.h"

/* A condition on one entry of one operand says whether it has surely been assigned. NULL is false.
 */
typedef struct {
    Context *ctx;
    const Operand *operand;
    const Sequence *body;
    Affine member;
    Corner at;
    bool needs_clearing;
} Coverage;

static const Condition *either(Context *ctx, const Condition *a, const Condition *b) {
    return a && b ? condition_or(ctx, a, b) : a ? a : b;
}

static const Condition *both(Context *ctx, const Condition *a, const Condition *b) {
    return a && b ? condition_and(ctx, a, b) : NULL;
}

static void require_assigned(Coverage *c, const Facts *facts, const Condition *entries,
                             const Condition *assigned) {
    if (assigned) entries = condition_and(c->ctx, entries, condition_not(c->ctx, assigned));
    c->needs_clearing = c->needs_clearing || facts_allow(c->ctx, facts, entries);
}

static const Condition *after_run(Coverage *c, const Kernel *run, const Condition *before,
                                  bool checks) {
    const Condition *assigned = NULL;
    for (int o = 0; o < run->operands.count; o++) {
        const Operand *port = run->operands.items[o];
        if (port->window.operand != c->operand) continue;
        const Condition *inside = window_holds(c->ctx, port->window, c->member, c->at);
        if (checks && port->access != ACCESS_OUT) require_assigned(c, run->facts, inside, before);
        if (port->result) assigned = either(c->ctx, assigned, inside);
    }
    return assigned;
}

/* That some turn which meets `turns` has assigned the entry, where `turn` stands for its index. */
static const Condition *in_some_turn(Coverage *c, LoopRange range, const Condition *assigned,
                                     const Variable *turn, const Condition *turns) {
    Context *ctx = c->ctx;
    if (!assigned || affine_compare(range.step, affine_constant(1)) != 0) return NULL;
    assigned = condition_substitute(ctx, assigned, range.index, affine_variable(ctx, turn));
    if (condition_mentions(assigned, range.index)) return NULL; /* inside a derived size */
    range.index = turn;
    assigned = condition_and(ctx, assigned, range_condition(ctx, range));
    bool is_exact = false;
    const Condition *some =
        facts_project(ctx, facts_none(ctx), turns ? condition_and(ctx, assigned, turns) : assigned,
                      turn, &is_exact);
    return is_exact ? some : NULL;
}

static const Condition *after_sequence(Coverage *c, const Sequence *sequence,
                                       const Condition *before, bool checks);

static const Condition *after_loop(Coverage *c, const Stage *loop, const Condition *before,
                                   bool checks) {
    Context *ctx = c->ctx;
    const Condition *in_turn = after_sequence(c, &loop->body, NULL, false);
    const Variable *turn = variable_new(ctx, "turn", false);
    if (checks) {
        Affine then = affine_variable(ctx, turn), now = affine_variable(ctx, loop->range.index);
        const Condition *earlier = loop->range.is_reversed ? condition_less(ctx, now, then)
                                                           : condition_less(ctx, then, now);
        after_sequence(c, &loop->before, before, true);
        after_sequence(c, &loop->body,
                       either(ctx, before, in_some_turn(c, loop->range, in_turn, turn, earlier)),
                       true);
    }
    return in_some_turn(c, loop->range, in_turn, turn, NULL);
}

static const Condition *after_branch(Coverage *c, const Stage *branch, const Condition *before,
                                     bool checks) {
    Context *ctx = c->ctx;
    const Condition *yes = after_sequence(c, &branch->body, before, checks);
    const Condition *no = after_sequence(c, &branch->otherwise, before, checks);
    if (!branch->condition) return both(ctx, yes, no);
    return either(ctx, both(ctx, branch->condition, yes),
                  both(ctx, condition_not(ctx, branch->condition), no));
}

/* What the sequence itself assigns. With `checks`, its reads are held against that and `before`. */
static const Condition *after_sequence(Coverage *c, const Sequence *sequence,
                                       const Condition *before, bool checks) {
    const Condition *own = NULL;
    for (int s = 0; s < sequence->stages.count && !c->needs_clearing; s++) {
        const Stage *stage = sequence->stages.items[s];
        const Condition *so_far = either(c->ctx, before, own);
        own = either(c->ctx, own,
                     stage->kind == STAGE_RUN    ? after_run(c, stage->run, so_far, checks)
                     : stage->kind == STAGE_LOOP ? after_loop(c, stage, so_far, checks)
                                                 : after_branch(c, stage, so_far, checks));
    }
    return own;
}

static void survey(Context *ctx, void *data) {
    Coverage *c = data;
    const Condition *assigned = after_sequence(c, c->body, NULL, true);
    if (c->operand->is_var) return;
    const Condition *all = window_holds(ctx, window_of(c->operand, c->member), c->member, c->at);
    all = condition_and(ctx, all, condition_at_most(ctx, (Affine){0}, c->member));
    all = condition_and(ctx, all, condition_less(ctx, c->member, c->operand->count));
    require_assigned(c, c->body->facts, all, assigned);
}

static Affine unknown(Context *ctx, const char *name) {
    return affine_variable(ctx, variable_new(ctx, name, false));
}

Operands find_unassigned(Context *ctx, const Kernel *kernel, const Sequence *body) {
    Operands found = {0};
    for (int o = 0; o < kernel->operands.count + kernel->vars.count; o++) {
        const Operand *operand = o < kernel->operands.count
                                     ? kernel->operands.items[o]
                                     : kernel->vars.items[o - kernel->operands.count];
        if (operand->access != ACCESS_OUT) continue;
        Coverage c = {ctx, operand, body, unknown(ctx, "k")};
        c.at.row = unknown(ctx, "i");
        c.at.col = unknown(ctx, "j");
        Failure failure = context_try(ctx, survey, &c);
        if (failure && failure != FAILURE_LIMIT) fail(ctx, failure, "%s", context_message(ctx));
        if (failure || c.needs_clearing) PUSH(ctx, found, operand);
    }
    return found;
}
