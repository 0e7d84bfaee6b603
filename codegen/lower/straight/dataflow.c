#include "codegen/lower/straight/dataflow.h"

#include <string.h>

Dataflow *dataflow_new(Context *ctx, int width, int group, int64_t effort) {
    Dataflow *flow = NEW(ctx, Dataflow);
    *flow = (Dataflow){ctx, width, group, .effort = effort};
    flow->zero = op_real(flow, "0");
    flow->one = op_real(flow, "1");
    return flow;
}

bool dataflow_spend(Dataflow *flow, int64_t effort) {
    flow->effort = effort > flow->effort ? -1 : flow->effort - effort;
    return flow->effort >= 0;
}

void dataflow_give_up(Dataflow *flow) {
    flow->effort = -1;
}

Grid *grid_new(Dataflow *flow, Grid grid) {
    Grid *copy = NEW(flow->ctx, Grid);
    *copy = grid;
    copy->serial = flow->grid_count++;
    return copy;
}

Op *op_like(Dataflow *flow, Op pattern) {
    void **slot = table_slot(flow->ctx, &flow->ops, &pattern, offsetof(Op, is_uniform));
    if (*slot) return *slot;
    dataflow_spend(flow, 1);
    Op *op = *slot = NEW(flow->ctx, Op);
    *op = pattern;
    op->serial = (int)flow->ops.count;
    bool follows_args = op->kind != OP_LINE && op->kind != OP_SHUFFLE;
    for (int a = 0; a < COUNT_OF(op->args) && op->args[a]; a++)
        follows_args = follows_args && op->args[a]->is_uniform;
    op->is_uniform = op->is_uniform || follows_args;
    return op;
}

static const char *interned(Dataflow *flow, const char *text) {
    void **slot = table_slot(flow->ctx, &flow->texts, text, strlen(text));
    if (!*slot) *slot = (void *)text;
    return *slot;
}

Op *op_real(Dataflow *flow, const char *text) {
    return op_like(flow, (Op){.kind = OP_REAL, .text = interned(flow, text)});
}

Op *op_call(Dataflow *flow, const char *function, Op *a, Op *b) {
    return op_like(flow, (Op){{a, b}, interned(flow, function), .kind = OP_CALL});
}

Op *op_negate(Dataflow *flow, Op *a) {
    if (a == flow->zero) return a;
    return a->kind == OP_NEGATE ? a->args[0] : op_like(flow, (Op){{a}, .kind = OP_NEGATE});
}

Op *op_abs(Dataflow *flow, Op *a) {
    if (a == flow->zero || a == flow->one || a->kind == OP_ABS) return a;
    if (a->kind == OP_NEGATE) return op_abs(flow, a->args[0]);
    return op_like(flow, (Op){{a}, .kind = OP_ABS});
}

Op *op_sqrt(Dataflow *flow, Op *a) {
    return a == flow->zero || a == flow->one ? a : op_like(flow, (Op){{a}, .kind = OP_SQRT});
}

Op *op_add(Dataflow *flow, Op *a, Op *b) {
    if (a == flow->zero || b == flow->zero) return a == flow->zero ? b : a;
    if (b->kind == OP_NEGATE) return op_subtract(flow, a, b->args[0]);
    if (a->kind == OP_NEGATE) return op_subtract(flow, b, a->args[0]);
    return op_like(flow, (Op){{a, b}, .kind = OP_ADD});
}

Op *op_subtract(Dataflow *flow, Op *a, Op *b) {
    if (a == flow->zero || b == flow->zero) return op_add(flow, a, op_negate(flow, b));
    return op_like(flow, (Op){{a, b}, .kind = OP_SUBTRACT});
}

static bool is_trivial(const Dataflow *flow, const Op *factor) {
    if (factor->kind == OP_NEGATE) factor = factor->args[0];
    return factor == flow->zero || factor == flow->one;
}

Op *op_multiply(Dataflow *flow, Op *a, Op *b) {
    if (is_trivial(flow, b) && !is_trivial(flow, a)) return op_multiply(flow, b, a);
    if (!is_trivial(flow, a)) return op_like(flow, (Op){{a, b}, .kind = OP_MULTIPLY});
    return a == flow->zero ? a : a == flow->one ? b : op_negate(flow, b);
}

Op *op_divide(Dataflow *flow, Op *a, Op *b) {
    return b == flow->one ? a : op_like(flow, (Op){{a, b}, .kind = OP_DIVIDE});
}

Op *op_fma(Dataflow *flow, Op *a, Op *b, Op *c) {
    if (is_trivial(flow, a) || is_trivial(flow, b) || c == flow->zero)
        return op_add(flow, c, op_multiply(flow, a, b));
    return op_like(flow, (Op){{a, b, c}, .kind = OP_FMA});
}

Op *op_if_at_most(Dataflow *flow, Op *a, Op *b, Op *yes, Op *no) {
    if (yes == no || (a == flow->zero && b == flow->zero)) return yes;
    if (a == flow->one && b == flow->zero) return no;
    return op_like(flow, (Op){{a, b, yes, no}, .kind = OP_IF_AT_MOST});
}

Op *op_guarded(Dataflow *flow, Op *guard, Op *value, Op *idle) {
    return op_if_at_most(flow, guard, flow->zero, idle, value);
}

static int shuffle_cost(const Op *op) {
    for (int l = 0; l < MOST_GROUP; l++)
        if (op->picks[l] / 2 % 2 != l / 2) return 2; /* it crosses the halves */
    return 1;
}

static int own_cost(const Dataflow *flow, const Op *op) {
    enum { DIVISION = 6, CALL = 60 };
    switch (op->kind) {
    case OP_ENTRY: return !int_is(op->grid->turn_step, 0) ? flow->width : 1;
    case OP_SHUFFLE: return flow->group == MOST_GROUP ? shuffle_cost(op) : 1;
    case OP_SQRT:
    case OP_DIVIDE: return DIVISION;
    case OP_CALL: return is_batch(flow) ? CALL * flow->width : CALL;
    default: return 1;
    }
}

static int64_t visit(Dataflow *flow, Op *op, bool pays) {
    if (!op || op->is_paid || op->visit == flow->visit_count) return 0;
    op->visit = flow->visit_count;
    op->is_paid = pays;
    int64_t cost = own_cost(flow, op);
    for (int a = 0; a < COUNT_OF(op->args); a++) cost += visit(flow, op->args[a], pays);
    return cost;
}

int64_t unpaid_cost(Dataflow *flow, Ops roots, bool pays) {
    int64_t cost = 0;
    flow->visit_count++;
    for (int r = 0; r < roots.count; r++) cost += visit(flow, roots.items[r], pays);
    return cost;
}
