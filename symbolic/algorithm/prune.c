/* Keeps what the outputs need, and makes each run that is left a complete kernel. */
#include "symbolic/algorithm/splitter.h"

void need(Run *run, const Expr *node) {
    Context *ctx = run->nest->splitter->ctx;
    if (!run->is_needed) run->is_needed = NEW_ARRAY(ctx, bool, run->kernel->expr_count);
    if (!node || run->is_needed[node->serial]) return;
    run->is_needed[node->serial] = true;
    PUSH(ctx, run->needed, node);
    run->stage->may_fail |= may_fail(node);
    if (node->kind == EXPR_OPERAND) run->ports.items[node->operand->position]->is_read = true;
    for (int a = 0; a < node->arg_count; a++) need(run, node->args[a]);
}

static bool run_mentions(const Run *run, const Variable *size) {
    for (int n = 0; n < run->needed.count; n++) {
        const Expr *node = run->needed.items[n];
        if (node_mentions(node, size) ||
            (node->operand && (affine_mentions(node->operand->structure.below, size) ||
                               affine_mentions(node->operand->structure.above, size))))
            return true;
    }
    return false;
}

static void list_sizes(const Run *run) {
    Context *ctx = run->nest->splitter->ctx;
    Kernel *kernel = run->kernel;
    const Kernel *whole = kernel->whole;
    for (int s = 0; s < whole->sizes.count + kernel->loops.count; s++) {
        const Variable *size = s < whole->sizes.count
                                   ? whole->sizes.items[s]
                                   : kernel->loops.items[s - whole->sizes.count].index;
        if (run_mentions(run, size)) PUSH(ctx, kernel->sizes, size);
    }
    for (int r = 0; r < whole->requirements.count; r++)
        PUSH(ctx, kernel->requirements, whole->requirements.items[r]);
    for (int r = 0; r < run->nest->requirements.count; r++)
        PUSH(ctx, kernel->requirements, run->nest->requirements.items[r]);
}

void finish_run(Run *run) {
    Context *ctx = run->nest->splitter->ctx;
    Kernel *kernel = run->kernel;
    need(run, NULL);
    list_sizes(run);
    for (int p = 0; p < run->ports.count; p++) {
        const Port *port = run->ports.items[p];
        Operand *operand = port->operand;
        if (!port->is_kept) operand->result = NULL;
        if (!port->is_kept && !port->is_read) continue;
        /* A run that fails leaves its inout operands alone. */
        bool is_protected = operand->window.operand->access == ACCESS_INOUT && !kernel->loops.count;
        if (port->is_kept)
            operand->access = port->is_read || is_protected ? ACCESS_INOUT : ACCESS_OUT;
        operand->position = kernel->operands.count;
        PUSH(ctx, kernel->operands, operand);
    }
    int kept = 0;
    for (int l = 0; l < kernel->lets.count; l++)
        if (run->is_needed[kernel->lets.items[l]->serial])
            kernel->lets.items[kept++] = kernel->lets.items[l];
    kernel->lets.count = kept;
}

static bool is_live(Context *ctx, Table *live, const Operand *operand) {
    return !operand->is_var || *slot_of(ctx, live, operand);
}

/* Whether it has found another var to be needed. */
static bool keep_live_results(Run *run, Table *live) {
    Context *ctx = run->nest->splitter->ctx;
    bool has_grown = false;
    for (int p = 0; p < run->ports.count; p++) {
        Port *port = run->ports.items[p];
        port->is_kept = port->operand->result && is_live(ctx, live, port->operand->window.operand);
        if (port->is_kept) need(run, port->operand->result);
    }
    for (int p = 0; p < run->ports.count; p++) {
        const Operand *whole = run->ports.items[p]->operand->window.operand;
        if (!run->ports.items[p]->is_read || is_live(ctx, live, whole)) continue;
        *slot_of(ctx, live, whole) = run;
        has_grown = true;
    }
    return has_grown;
}

static bool has_effect(const Stage *stage) {
    if (stage->kind != STAGE_RUN)
        return stage->body.stages.count + stage->otherwise.stages.count > 0;
    for (int o = 0; o < stage->run->operands.count; o++)
        if (stage->run->operands.items[o]->result) return true;
    return stage->run->claims.count > 0;
}

static void drop_idle(Context *ctx, Sequence *sequence, Table *live) {
    int vars = 0, stages = 0;
    for (int v = 0; v < sequence->vars.count; v++)
        if (is_live(ctx, live, sequence->vars.items[v]))
            sequence->vars.items[vars++] = sequence->vars.items[v];
    for (int s = 0; s < sequence->stages.count; s++) {
        Stage *stage = sequence->stages.items[s];
        drop_idle(ctx, &stage->before, live);
        drop_idle(ctx, &stage->body, live);
        drop_idle(ctx, &stage->otherwise, live);
        if (has_effect(stage)) sequence->stages.items[stages++] = stage;
    }
    sequence->vars.count = vars;
    sequence->stages.count = stages;
}

void prune(Splitter *splitter, Sequence *sequence) {
    Context *ctx = splitter->ctx;
    Table live = {0};
    for (int c = 0; c < splitter->compared.count; c++)
        *slot_of(ctx, &live, splitter->compared.items[c]) = splitter;
    for (int r = 0; r < splitter->runs.count; r++) {
        Run *run = splitter->runs.items[r];
        for (int c = 0; c < run->kernel->claims.count; c++) {
            need(run, run->kernel->claims.items[c].left);
            need(run, run->kernel->claims.items[c].right);
        }
    }
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int r = splitter->runs.count - 1; r >= 0; r--)
            has_grown |= keep_live_results(splitter->runs.items[r], &live);
    }
    for (int r = 0; r < splitter->runs.count; r++) finish_run(splitter->runs.items[r]);
    drop_idle(ctx, sequence, &live);
}
