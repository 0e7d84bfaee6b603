#include "codegen/lower/straight/batch.h"

/* The stack allowance of vars, in entries: for one, and for all. */
enum { MOST_STACK_VAR = 1024, MOST_STACK_VARS = 4096 };

static bool is_by_rows(const Emitter *e, const Operand *operand) {
    return e->options->layout == LAYOUT_ROW && !operand->is_column;
}

Affine leading_dimension_of(const Emitter *e, const Operand *operand) {
    if (operand->is_column && e->options->layout == LAYOUT_ROW) return affine_constant(1);
    if (!operand->is_var && !operand->is_column)
        return int_unknown(e->ctx, spell_leading_dimension(e->ctx, operand));
    return is_by_rows(e, operand) ? operand->cols : operand->rows;
}

Affine window_offset(const Emitter *e, Window window) {
    Context *ctx = e->ctx;
    const Operand *operand = window.operand;
    bool by_rows = e->options->layout == LAYOUT_ROW;
    Affine line = by_rows ? window.corner.row : window.corner.col;
    Affine offset = affine_add(ctx, int_product(ctx, line, leading_dimension_of(e, operand)),
                               by_rows ? window.corner.col : window.corner.row);
    if (operand->is_stack) {
        Affine stride = operand->is_var ? int_product(ctx, operand->rows, operand->cols)
                                        : int_unknown(ctx, spell_stride(ctx, operand));
        offset = affine_add(ctx, offset, int_product(ctx, window.member, stride));
    }
    return offset;
}

const char *window_address(const Emitter *e, Window window) {
    Context *ctx = e->ctx;
    Affine offset = window_offset(e, window);
    const char *start = spell_operand(ctx, window.operand);
    return int_is(offset, 0) ? start : string_format(ctx, "%s + %s", start, spell_int(ctx, offset));
}

const char *new_name(StagePlace at, const char *stem) {
    return string_format(at.emitter.ctx, "%s%lld", stem, (long long)++*at.local_count);
}

bool is_on_stack(StagePlace at, const Operand *var) {
    return *table_slot(at.emitter.ctx, at.on_stack, &var, sizeof(var));
}

static StagePlace with_visible(StagePlace at, const char *text, bool is_var) {
    Visible *name = NEW(at.emitter.ctx, Visible);
    *name = (Visible){text, is_var, at.visible};
    at.visible = name;
    return at;
}

static StagePlace with_index(StagePlace at, LoopRange range) {
    return with_visible(at, spell_user_name(at.emitter.ctx, range.index->name), false);
}

StagePlace declare_vars(StagePlace at, const Sequence *sequence) {
    const Emitter *e = &at.emitter;
    Context *ctx = e->ctx;
    at.emitter.facts = sequence->facts;
    for (int v = 0; v < sequence->vars.count; v++) {
        const Operand *var = sequence->vars.items[v];
        at = with_visible(at, spell_operand(ctx, var), true);
        Affine bytes = var_bytes(e, var);
        long long entries = var->is_number ? 1 : bytes.constant / real_bytes(e->options->type);
        if (affine_is_constant(bytes) && entries <= MOST_STACK_VAR &&
            (var->is_number || *at.stack_entries + entries <= MOST_STACK_VARS)) {
            *at.stack_entries += entries;
            *table_slot(ctx, at.on_stack, &var, sizeof(var)) = at.on_stack;
            EMIT(e, "real %s[%lld];\n", spell_operand(ctx, var), entries > 0 ? entries : 1);
            continue;
        }
        const char *rest = new_name(at, "work");
        EMIT(e, "real *%s = (real *)%s;\nbyte *%s = %s + %s;\n", spell_operand(ctx, var), at.work,
             rest, at.work, spell_int(ctx, bytes));
        at.work = rest;
    }
    return at;
}

static const char *run_arguments(StagePlace at, const Kernel *run) {
    const Emitter *e = &at.emitter;
    Parameters parameters = parameters_of(e->ctx, run);
    for (Parameter *p = parameters.items; p < parameters.items + parameters.count; p++) {
        if (p->kind == PARAMETER_SIZE || p->kind == PARAMETER_SCALAR) continue;
        Window window = run->operands.items[p->position]->window;
        p->name = p->kind == PARAMETER_OPERAND
                      ? window_address(e, window)
                      : spell_int(e->ctx, leading_dimension_of(e, window.operand));
    }
    return spell_arguments(e->ctx, parameters, string_format(e->ctx, "%s, work_end", at.work));
}

static bool uses_index(const Kernel *run) {
    for (int l = 0; l < run->loops.count; l++)
        for (int s = 0; s < run->sizes.count; s++)
            if (run->sizes.items[s] == run->loops.items[l].index) return true;
    return false;
}

static void choose_plan(const Emitter *e, const Kernel *run) {
    Parameters sizes = size_parameters_of(e->ctx, run);
    for (int s = run->whole->sizes.count; !uses_index(run) && s < sizes.count; s++)
        sizes.items[s].name = "0";
    EMIT(e, "i64 plan%d = %s(%s);\n", run->run_number, spell_function(e->ctx, run, "choose"),
         spell_arguments(e->ctx, sizes, NULL));
}

static void choose_fixed_plans(StagePlace at, const Sequence *sequence) {
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        if (stage->run && at.procedure->runs[stage->run->run_number].count > 1 &&
            !uses_index(stage->run))
            choose_plan(&at.emitter, stage->run);
        choose_fixed_plans(at, &stage->before);
        if (stage->kind != STAGE_LOOP || !may_share(at, stage))
            choose_fixed_plans(at, &stage->body);
        choose_fixed_plans(at, &stage->otherwise);
    }
}

void start_function(StagePlace at, const Sequence *sequence) {
    EMIT(&at.emitter, "i32 status = 0;\n");
    choose_fixed_plans(at, sequence);
    at.is_undoing = true;
    if (!at.is_shared) choose_fixed_plans(at, &at.procedure->algorithm->undo);
}

void return_on_failure(StagePlace at) {
    const Sequence *undo = &at.procedure->algorithm->undo;
    EMIT(&at.emitter, "if (status != 0) {\n");
    if (undo->stages.count > 0 && !at.is_shared) {
        at.is_undoing = true;
        write_sequence(at, undo);
    }
    EMIT(&at.emitter, "return status;\n}\n");
}

static void write_run(StagePlace at, const Stage *stage) {
    const Emitter *e = &at.emitter;
    const Kernel *run = stage->run;
    const Variants *variants = &at.procedure->runs[run->run_number];
    const char *arguments = run_arguments(at, run);
    if (variants->count > 1 && uses_index(run)) choose_plan(e, run);
    for (int v = 0; v < variants->count; v++) {
        if (v > 0) EMIT(e, "else ");
        if (v + 1 < variants->count) EMIT(e, "if (plan%d == %d) ", run->run_number, v);
        EMIT(e, "%s%s(%s);\n", stage->may_fail ? "status = " : "", spell_steps(variants, v),
             arguments);
    }
    if (stage->may_fail) return_on_failure(at);
}

void open_turns(const Emitter *e, LoopRange range) {
    Context *ctx = e->ctx;
    const char *index = spell_user_name(ctx, range.index->name), *from = spell_int(ctx, range.from);
    const char *step = spell_int(ctx, range.step);
    if (!range.is_reversed) {
        EMIT(e, "for (i64 %s = %s; %s < %s; %s += %s) {\n", index, from, index,
             spell_int(ctx, range.to), index, step);
        return;
    }
    Affine end = affine_offset(ctx, range.to, -1);
    const char *last =
        int_is(range.step, 1)
            ? spell_int(ctx, end)
            : string_format(ctx, "%s + %s / %s * %s", from,
                            spell_int(ctx, affine_subtract(ctx, end, range.from)), step, step);
    EMIT(e, "for (i64 %s = %s; %s >= %s; %s -= %s) {\n", index, last, index, from, index, step);
}

static void write_stages(StagePlace at, const Sequence *sequence);

static void write_plain_turns(StagePlace at, const Stage *loop) {
    open_turns(&at.emitter, loop->range);
    write_sequence(with_index(at, loop->range), &loop->body);
    EMIT(&at.emitter, "}\n");
}

void write_turns(StagePlace at, const Stage *loop) {
    if (!write_batches(at, loop, write_plain_turns)) write_plain_turns(at, loop);
}

static void write_loop(StagePlace at, const Stage *loop) {
    const Emitter *e = &at.emitter;
    Context *ctx = e->ctx;
    LoopRange range = loop->range;
    Test has_turns = test_ordered(e, affine_offset(ctx, range.from, 1), range.to);
    if (!test_always(has_turns)) EMIT(e, "if (%s) ", spell_test(has_turns));
    EMIT(e, "{\n");
    StagePlace inside = declare_vars(at, &loop->before);
    if (loop->before.stages.count > 0) {
        EMIT(e, "{\ni64 %s = %s;\n", spell_user_name(ctx, range.index->name),
             spell_int(ctx, range.from));
        write_stages(with_index(inside, range), &loop->before);
        EMIT(e, "}\n");
    }
    (may_share(at, loop) ? write_shared_turns : write_turns)(inside, loop);
    EMIT(e, "}\n");
}

static void write_branch(StagePlace at, const Stage *branch) {
    const Emitter *e = &at.emitter;
    Context *ctx = e->ctx;
    if (branch->condition)
        EMIT(e, "if (%s) {\n", spell_condition(ctx, branch->condition));
    else
        EMIT(e, "if (%s[0] %s %s%s) {\n", spell_operand(ctx, branch->left), branch->relation,
             branch->right ? spell_operand(ctx, branch->right) : "0", branch->right ? "[0]" : "");
    if (branch->body.stages.count > 0) write_sequence(at, &branch->body);
    if (branch->otherwise.stages.count > 0) {
        EMIT(e, "} else {\n");
        write_sequence(at, &branch->otherwise);
    }
    EMIT(e, "}\n");
}

static void write_stages(StagePlace at, const Sequence *sequence) {
    static void (*const WRITE[])(StagePlace, const Stage *) = {
        [STAGE_RUN] = write_run, [STAGE_LOOP] = write_loop, [STAGE_BRANCH] = write_branch};
    for (int s = 0; s < sequence->stages.count; s++)
        WRITE[sequence->stages.items[s]->kind](at, sequence->stages.items[s]);
}

void write_sequence(StagePlace at, const Sequence *sequence) {
    write_stages(declare_vars(at, sequence), sequence);
}

/* The planner has seen only windows of them. */
static void check_bound_extents(Context *ctx, Operands operands) {
    for (int o = 0; o < operands.count; o++) {
        const Operand *operand = operands.items[o];
        const Affine extents[] = {operand->count, operand->rows, operand->cols};
        for (int e = 0; e < COUNT_OF(extents); e++)
            if (affine_is_constant(extents[e]) && extents[e].constant > MAX_EXTENT)
                fail_at(ctx, FAILURE_LIMIT, operand->place,
                        "an extent of %lld is more than the limit of %d",
                        (long long)extents[e].constant, MAX_EXTENT);
    }
}

Body lower_stages(IrModule *module, const Procedure *procedure, const CodegenOptions *options,
                  const Target *target) {
    Context *ctx = ir_context(module);
    const Algorithm *algorithm = procedure->algorithm;
    Text statements = {.ctx = ctx}, preamble = {.ctx = ctx};
    StagePlace at = {{ctx, module, options, target, &statements, algorithm->body.facts},
                     procedure,
                     "work",
                     &(Table){0},
                     &(int64_t){0},
                     &(int64_t){0}};
    check_bound_extents(ctx, algorithm->kernel->operands);
    check_bound_extents(ctx, algorithm->kernel->vars);
    ir_include(module, "kernel/sizes.h");
    start_function(at, &algorithm->body);
    write_sequence(at, &algorithm->body);
    at.emitter.body = &preamble;
    Body body = {text_string(&statements), .solver_bytes = sequence_bytes(at, &algorithm->body)};
    body.preamble = text_string(&preamble);
    return body;
}
