/* Whether the turns of a loop can meet in memory. */
#include "symbolic/algorithm/splitter.h"

/* Past so many pairs of windows, a loop is taken to depend on its order. */
enum { MOST_PAIRS = 4096 };

typedef struct {
    const Kernel *run;
    const Operand *port;
} Touch;

typedef struct {
    Context *ctx;
    Stage *loop;
    LIST(Touch) touches;
    Table own_vars;
    Table twins; /* a size that changes in the loop, to its value in another turn */
} Dependence;

static void collect(Dependence *d, const Sequence *sequence) {
    for (int v = 0; v < sequence->vars.count; v++)
        *slot_of(d->ctx, &d->own_vars, sequence->vars.items[v]) = d;
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        collect(d, &stage->before);
        collect(d, &stage->body);
        collect(d, &stage->otherwise);
        for (int o = 0; stage->run && o < stage->run->operands.count; o++) {
            const Operand *port = stage->run->operands.items[o];
            if (!*slot_of(d->ctx, &d->own_vars, port->window.operand))
                PUSH(d->ctx, d->touches, (Touch){stage->run, port});
        }
    }
}

static Affine twin(Dependence *d, Affine a);

/* The indices of inner loops are younger than the loop's own, and all other sizes are older. */
static Affine twin_of_size(Dependence *d, const Variable *size) {
    Context *ctx = d->ctx;
    if (size->serial < d->loop->range.index->serial) return affine_variable(ctx, size);
    Affine **known = (Affine **)slot_of(ctx, &d->twins, size);
    if (*known) return **known;
    const Derivation *derivation = size->derivation;
    Affine value = affine_variable(ctx, variable_new(ctx, size->name, true));
    if (derivation) {
        Affine a = twin(d, derivation->a);
        value = affine_derived(ctx, derivation->kind, a, twin(d, derivation->b));
    }
    *known = NEW(ctx, Affine);
    return **known = value;
}

static Affine twin(Dependence *d, Affine a) {
    Affine sum = affine_constant(a.constant);
    for (int t = 0; t < a.count; t++)
        sum = affine_add(
            d->ctx, sum,
            affine_scale(d->ctx, twin_of_size(d, a.terms[t].variable), a.terms[t].coefficient));
    return sum;
}

static const Condition *twin_condition(Dependence *d, const Condition *a) {
    if (!a) return NULL;
    Condition *copy = NEW(d->ctx, Condition);
    *copy = (Condition){a->kind, twin(d, a->value)};
    copy->left = twin_condition(d, a->left);
    copy->right = twin_condition(d, a->right);
    return copy;
}

/* Whether a, in one turn, may overlap b in a later one. */
static bool may_meet_later(Dependence *d, Touch a, Touch b) {
    Context *ctx = d->ctx;
    const Facts *facts = a.run->facts;
    for (int r = b.run->whole->requirements.count; r < b.run->requirements.count; r++)
        facts = facts_with(ctx, facts, twin_condition(d, b.run->requirements.items[r].condition));
    Affine now = affine_variable(ctx, d->loop->range.index);
    facts =
        facts_with(ctx, facts,
                   condition_at_most(ctx, affine_add(ctx, now, d->loop->range.step), twin(d, now)));
    Window later = b.port->window;
    Affine *integers[] = {&later.member, &later.corner.row, &later.corner.col, &later.rows,
                          &later.cols};
    for (int i = 0; i < COUNT_OF(integers); i++) *integers[i] = twin(d, *integers[i]);
    return facts_allow(ctx, facts, windows_meet(ctx, a.port->window, later));
}

static bool reads(const Expr *node, const Operand *port, bool *is_seen) {
    if (is_seen[node->serial]) return false;
    is_seen[node->serial] = true;
    for (int a = 0; a < node->arg_count; a++)
        if (reads(node->args[a], port, is_seen)) return true;
    return node->kind == EXPR_OPERAND && node->operand == port;
}

/* Whether the port's result is its own value plus terms, and nothing else reads that value. */
static bool only_adds(Context *ctx, Touch touch) {
    bool *is_seen = NEW_ARRAY(ctx, bool, touch.run->expr_count);
    for (int o = 0; o < touch.run->operands.count; o++) {
        const Operand *other = touch.run->operands.items[o];
        if (other != touch.port && other->result && reads(other->result, touch.port, is_seen))
            return false;
    }
    const Expr *node = touch.port->result;
    bool is_number = affine_compare(touch.port->rows, affine_constant(1)) == 0 &&
                     affine_compare(touch.port->cols, affine_constant(1)) == 0;
    for (; node && node->kind != EXPR_OPERAND; node = node->args[0]) {
        bool adds = node->kind == EXPR_ADD || node->kind == EXPR_SUBTRACT;
        bool converts =
            is_number && (node->kind == EXPR_ENTRY ||
                          (node->kind == EXPR_SCALE && node->args[1]->kind == EXPR_ONES));
        if (adds ? reads(node->args[1], touch.port, is_seen)
                 : !converts && (node->kind != EXPR_STORED || node->operand != touch.port))
            return false;
    }
    return node && node->operand == touch.port;
}

static bool same_in_all_turns(Dependence *d, Window a, Window b) {
    const Affine x[] = {a.member, a.corner.row, a.corner.col, a.rows, a.cols};
    const Affine y[] = {b.member, b.corner.row, b.corner.col, b.rows, b.cols};
    for (int i = 0; i < COUNT_OF(x); i++) {
        if (affine_compare(x[i], y[i]) != 0) return false;
        for (int t = 0; t < x[i].count; t++)
            if (x[i].terms[t].variable->serial >= d->loop->range.index->serial) return false;
    }
    return true;
}

static void note_sum(Dependence *d, Window window) {
    Windows *sums = &d->loop->sums;
    for (int s = 0; s < sums->count; s++)
        if (sums->items[s].operand == window.operand &&
            same_in_all_turns(d, sums->items[s], window))
            return;
    PUSH(d->ctx, *sums, window);
}

/* Two touches of one sum may meet. Nothing else may touch a sum, even in the same turn. */
static bool may_coexist(Dependence *d, Touch a, Touch b) {
    Context *ctx = d->ctx;
    if (same_in_all_turns(d, a.port->window, b.port->window) && only_adds(ctx, a) &&
        only_adds(ctx, b)) {
        note_sum(d, a.port->window);
        return true;
    }
    if (same_in_all_turns(d, a.port->window, a.port->window) && a.port->result)
        return !facts_allow(ctx, b.run->facts, windows_meet(ctx, a.port->window, b.port->window));
    return !may_meet_later(d, a, b);
}

static void judge(Context *ctx, void *data) {
    Dependence d = {ctx, data};
    collect(&d, &d.loop->body);
    int pairs = 0;
    for (const Touch *a = d.touches.items; a && a < d.touches.items + d.touches.count; a++)
        for (const Touch *b = d.touches.items; b < d.touches.items + d.touches.count; b++)
            if (a->port->window.operand == b->port->window.operand &&
                (a->port->result || b->port->result) &&
                (++pairs > MOST_PAIRS || !may_coexist(&d, *a, *b)))
                return;
    d.loop->is_independent = true;
}

void find_independent_loops(Context *ctx, const Sequence *sequence) {
    for (int s = 0; s < sequence->stages.count; s++) {
        Stage *stage = sequence->stages.items[s];
        find_independent_loops(ctx, &stage->before);
        find_independent_loops(ctx, &stage->body);
        find_independent_loops(ctx, &stage->otherwise);
        if (stage->kind != STAGE_LOOP) continue;
        Failure failure = context_try(ctx, judge, stage);
        if (failure && failure != FAILURE_LIMIT) fail(ctx, failure, "%s", context_message(ctx));
        if (!stage->is_independent) stage->sums = (Windows){0};
    }
}
