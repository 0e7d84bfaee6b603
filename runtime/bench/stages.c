/* The baseline of a kernel with statements: its loops are unrolled, and each branch goes the way
 * that the inputs send it. */
#include "runtime/bench/recorder.h"

#include "symbolic/algorithm/algorithm.h"
#include "symbolic/base/table.h"

enum { MOST_RECORDED_RUNS = 1 << 18 };

typedef struct {
    Recorder recorder;
    const Inputs *inputs;
    const Array *outputs;
    Table vars;
    int runs;
} Unroller;

static int64_t integer(const Unroller *u, Affine a) {
    return recorded_integer(&u->recorder, a);
}

static Array **var_slot(Unroller *u, const Operand *var) {
    return (Array **)table_slot(u->recorder.ctx, &u->vars, &var, sizeof(var));
}

static Array array_of_window(Unroller *u, Window window) {
    const Operand *operand = window.operand;
    Array all = operand->is_var                ? **var_slot(u, operand)
                : operand->access == ACCESS_IN ? u->inputs->operands[operand->position]
                                               : u->outputs[operand->position];
    Array member = array_member(all, integer(u, operand->count), integer(u, window.member));
    return array_slice(member, integer(u, window.corner.row), integer(u, window.corner.col),
                       integer(u, window.rows), integer(u, window.cols));
}

/* The steps are run again later, when memory has moved on, so they read what changes from copies.
 */
static Array snapshot(Unroller *u, Array a) {
    Array copy = array_new_ordered(u->recorder.arena, a.rows, a.cols, a.by_rows);
    if (!array_is_empty(a)) step_run(&(BlasStep){STEP_COPY, copy, a, .alpha = 1});
    return copy;
}

static void store_result(Unroller *u, const Operand *port, Array dense) {
    Array to = array_of_window(u, port->window);
    Structure structure = recorded_structure(&u->recorder, port->structure);
    for (int i = 0; i < to.rows; i++)
        for (int j = 0; j < to.cols; j++) {
            bool mirror = structure_is_mirrored(&structure) && i < j;
            if (structure_holds(&structure, i, j))
                array_set(to, i, j, array_get(dense, mirror ? j : i, mirror ? i : j));
        }
}

static void unroll_run(Unroller *u, const Kernel *run) {
    Context *ctx = u->recorder.ctx;
    if (++u->runs > MOST_RECORDED_RUNS)
        fail(ctx, FAILURE_LIMIT, "the baseline would unroll over %d turns; choose smaller sizes",
             MOST_RECORDED_RUNS);
    Inputs *inputs = NEW(ctx, Inputs);
    *inputs = (Inputs){u->inputs->scalars, NEW_ARRAY(ctx, Array, run->operands.count)};
    Array *results = NEW_ARRAY(ctx, Array, run->operands.count);
    for (int o = 0; o < run->operands.count; o++) {
        const Operand *port = run->operands.items[o];
        Array memory = array_of_window(u, port->window);
        if (port->access != ACCESS_OUT)
            inputs->operands[o] =
                port->window.operand->access == ACCESS_IN ? memory : snapshot(u, memory);
        if (port->result) results[o] = snapshot(u, memory);
    }
    record_kernel(&u->recorder, run, inputs, results);
    for (int o = 0; o < run->operands.count; o++)
        if (run->operands.items[o]->result) store_result(u, run->operands.items[o], results[o]);
}

static bool branch_holds(Unroller *u, const Stage *branch) {
    if (branch->condition)
        return condition_evaluate(u->recorder.ctx, branch->condition, &u->recorder.indices);
    double a = array_get(**var_slot(u, branch->left), 0, 0);
    double b = branch->right ? array_get(**var_slot(u, branch->right), 0, 0) : 0;
    return relation_holds(branch->relation, a, b);
}

static void unroll(Unroller *u, const Sequence *sequence);

static void unroll_loop(Unroller *u, const Stage *loop) {
    Valuation *indices = &u->recorder.indices;
    int64_t from = integer(u, loop->range.from), to = integer(u, loop->range.to);
    int64_t step = integer(u, loop->range.step), turns = from < to ? (to - from - 1) / step + 1 : 0;
    PUSH(u->recorder.ctx, *indices, (VariableValue){loop->range.index, from});
    if (turns > 0) unroll(u, &loop->before);
    for (int64_t turn = 0; turn < turns; turn++) {
        indices->items[indices->count - 1].value =
            from + step * (loop->range.is_reversed ? turns - 1 - turn : turn);
        unroll(u, &loop->body);
    }
    indices->count--;
}

static void unroll(Unroller *u, const Sequence *sequence) {
    for (int v = 0; v < sequence->vars.count; v++) {
        const Operand *var = sequence->vars.items[v];
        Array *array = *var_slot(u, var) = NEW(u->recorder.ctx, Array);
        *array = array_new_stack(u->recorder.arena, integer(u, var->count), integer(u, var->rows),
                                 integer(u, var->cols));
    }
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        if (stage->kind == STAGE_RUN) unroll_run(u, stage->run);
        if (stage->kind == STAGE_LOOP) unroll_loop(u, stage);
        if (stage->kind == STAGE_BRANCH)
            unroll(u, branch_holds(u, stage) ? &stage->body : &stage->otherwise);
    }
}

Baseline baseline_record(Arena *arena, const Kernel *kernel, const Inputs *inputs,
                         const Array *outputs) {
    Unroller u = {{arena->ctx, arena}, inputs, outputs};
    if (kernel->has_statements)
        unroll(&u, &algorithm_of(arena->ctx, kernel)->body);
    else
        record_kernel(&u.recorder, kernel, inputs, outputs);
    return u.recorder.baseline;
}
