/* Threads for a long loop of independent turns. Its turns become a function of their range, which
 * is called once, or once for each share; see routines/kernel/shares.h. */
#include "codegen/lower/staging.h"
#include "codegen/routines/kernel/constants.h"

#include <math.h>
#include <string.h>

/* A share's sum takes the place of its operand, so it must be all of that. */
static bool is_whole(Window sum) {
    const Operand *operand = sum.operand;
    return !operand->is_stack && affine_compare(sum.rows, operand->rows) == 0 &&
           affine_compare(sum.cols, operand->cols) == 0;
}

static const char *turn_count(Context *ctx, LoopRange range) {
    Affine length = affine_subtract(ctx, range.to, range.from);
    if (int_is(range.step, 1)) return spell_int(ctx, length);
    return string_format(ctx, "(%s / %s + 1)", spell_int(ctx, affine_offset(ctx, length, -1)),
                         spell_int(ctx, range.step));
}

/* The most nanoseconds that it takes; negative if that is not known yet. */
static double known_price(StagePlace at, const Sequence *sequence);

static double known_loop_price(StagePlace at, const Stage *loop) {
    at.emitter.facts = loop->before.facts;
    int64_t length =
        int_ceiling(&at.emitter, affine_subtract(at.emitter.ctx, loop->range.to, loop->range.from));
    double turn = known_price(at, &loop->body);
    double step = affine_is_constant(loop->range.step) ? (double)loop->range.step.constant : 1;
    return turn < 0 || length == INT64_MAX ? -1 : turn * ceil((double)length / step);
}

static double known_price(StagePlace at, const Sequence *sequence) {
    double total = 0;
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        const Variants *run = stage->run ? &at.procedure->runs[stage->run->run_number] : NULL;
        if (run && stage->run->sizes.count > 0) return -1;
        double own =
            run ? estimate_price(&run->planner->estimator, run->items[0].cost, &(Valuation){0})
            : stage->kind == STAGE_LOOP ? known_loop_price(at, stage)
                                        : known_price(at, &stage->body);
        double other = known_price(at, &stage->otherwise);
        if (own < 0 || other < 0) return -1;
        total += own + other;
    }
    return total;
}

bool may_share(StagePlace at, const Stage *loop) {
    const CodegenOptions *options = at.emitter.options;
    if (!loop->is_independent || at.is_shared || at.is_undoing || options->threads == 1 ||
        options->workspace_capped)
        return false;
    for (int s = 0; s < loop->sums.count; s++)
        if (!is_whole(loop->sums.items[s])) return false;
    double price = known_loop_price(at, loop);
    return (price < 0 || price >= FEWEST_SHARES * SHARE_PRICE) &&
           known_price(at, &loop->body) <= DEAREST_SHARED_TURN;
}

static void open_middle_turn(const Emitter *e, LoopRange range) {
    Context *ctx = e->ctx;
    EMIT(e, "if (%s) {\ni64 %s = %s / 2;\n",
         spell_condition(ctx, condition_less(ctx, range.from, range.to)),
         spell_user_name(ctx, range.index->name),
         spell_int(ctx, affine_add(ctx, range.from, range.to)));
}

/* Adds to `price` that of the sequence, `times` over. A loop is judged by its middle turn. */
static void add_price(StagePlace at, const Sequence *sequence, const char *price,
                      const char *times) {
    const Emitter *e = &at.emitter;
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        if (stage->run) {
            const Variants *run = &at.procedure->runs[stage->run->run_number];
            add_variant_price(e->body, run, price, times);
        } else if (stage->kind == STAGE_LOOP) {
            open_middle_turn(e, stage->range);
            add_price(
                at, &stage->body, price,
                string_format(e->ctx, "%s(f64)%s * ", times, turn_count(e->ctx, stage->range)));
            EMIT(e, "}\n");
        } else {
            add_price(at, &stage->body, price, times);
            add_price(at, &stage->otherwise, price, times);
        }
    }
}

Affine declare_share_count(StagePlace at, const Stage *loop) {
    const Emitter *e = &at.emitter;
    const char *count = new_name(at, "shares");
    ir_include(e->module, "kernel/shares.h");
    EMIT(e, "i64 %s = 0;\n", count);
    open_middle_turn(e, loop->range);
    EMIT(e, "f64 price = 0;\n");
    add_price(at, &loop->body, "price", "");
    EMIT(e, "%s = share_count(%s, price);\n}\n", count, turn_count(e->ctx, loop->range));
    return int_between(e->ctx, count, affine_constant(0), affine_constant(MOST_SHARES));
}

Affine sums_bytes(const Emitter *e, const Stage *loop, int count) {
    Affine bytes = {0};
    for (int s = 0; s < count; s++)
        bytes = affine_add(e->ctx, bytes, var_bytes(e, loop->sums.items[s].operand));
    return bytes;
}

/* All that the turns may name. A var's position is -1. */
static Parameters surroundings(StagePlace at) {
    Context *ctx = at.emitter.ctx;
    Parameters all = parameters_of(ctx, at.procedure->algorithm->kernel);
    for (const Visible *name = at.visible; name; name = name->outer)
        PUSH(ctx, all,
             (Parameter){name->is_var ? PARAMETER_OPERAND : PARAMETER_SIZE, -1,
                         name->is_var ? "real *" : "i64 ", name->text});
    return all;
}

static const char *define_turns(StagePlace at, const Stage *loop, Parameters parameters) {
    Context *ctx = at.emitter.ctx;
    Text body = {.ctx = ctx};
    Stage part = *loop;
    part.range.from = int_unknown(ctx, "first");
    part.range.to = int_unknown(ctx, "end");
    at.emitter.body = &body;
    at.work = "work";
    at.is_shared = true;
    start_function(at, &loop->body);
    write_turns(at, &part);
    return ir_function(
        at.emitter.module, "turns",
        string_format(ctx, "noinline i32 @(%s) {\n%sreturn 0;\n}\n",
                      spell_declarations(ctx, parameters,
                                         "i64 first, i64 end, byte *work, const byte *work_end"),
                      text_string(&body)));
}

static Affine line_length(const Emitter *e, const Operand *operand) {
    return e->options->layout == LAYOUT_ROW ? operand->cols : operand->rows;
}

/* What a share passes for a parameter: its own sums, and else what the caller has. */
static const char *share_argument(const Emitter *e, const Stage *loop, const char *name) {
    Context *ctx = e->ctx;
    for (int s = 0; s < loop->sums.count; s++) {
        const Operand *sum = loop->sums.items[s].operand;
        if (strcmp(name, spell_operand(ctx, sum)) == 0) return string_format(ctx, "sum%d", s);
        if (strcmp(name, spell_leading_dimension(ctx, sum)) == 0)
            return spell_int(ctx, line_length(e, sum));
    }
    return name;
}

/* Defines the task of a thread, and the type `record` that it takes. */
static const char *define_task(StagePlace at, const Stage *loop, Parameters parameters,
                               const char *turns, const char *record) {
    const Emitter *e = &at.emitter;
    Context *ctx = e->ctx;
    Text fields = {.ctx = ctx}, body = {.ctx = ctx};
    Parameters arguments = {0};
    for (int p = 0; p < parameters.count; p++) {
        Parameter parameter = parameters.items[p];
        text_add(&fields, "%s%s;\n", parameter.type, parameter.name);
        text_add(&body, "%s%s = job->%s;\n", parameter.type, parameter.name, parameter.name);
        parameter.name = share_argument(e, loop, parameter.name);
        PUSH(ctx, arguments, parameter);
    }
    for (int s = 0; s < loop->sums.count; s++) {
        const Operand *sum = loop->sums.items[s].operand;
        text_add(&body, "real *sum%d = (real *)work;\nclear_sum(sum%d, %s);\nwork += %s;\n", s, s,
                 spell_int(ctx, int_product(ctx, sum->rows, sum->cols)),
                 spell_int(ctx, var_bytes(e, sum)));
    }
    ir_define(e->module, string_format(ctx, "typedef struct {\nShares *all;\n%s} %s;\n",
                                       text_string(&fields), record));
    return ir_function(
        e->module, "run_share",
        string_format(
            ctx,
            "void @(const void *data, i64 share, i64 thread) {\nconst %s *job = data;\nShares *all "
            "= job->all;\n"
            "byte *work = share_memory(all, share);\n%sall->statuses[share] = %s(%s);\n}\n",
            record, text_string(&body), turns,
            spell_arguments(ctx, arguments,
                            "share_start(all, share), share_start(all, share + 1), work, "
                            "share_memory(all, share + 1)")));
}

static void add_sum_of_shares(const Emitter *e, const Stage *loop, int position) {
    Context *ctx = e->ctx;
    const Operand *sum = loop->sums.items[position].operand;
    StructureKind kind = sum->structure.kind;
    bool is_banded = kind == STRUCTURE_BAND || kind == STRUCTURE_DIAGONAL;
    bool by_rows = e->options->layout == LAYOUT_ROW;
    Affine below = is_banded || kind == STRUCTURE_UPPER ? sum->structure.below : sum->rows;
    Affine above = is_banded || kind == STRUCTURE_LOWER ? sum->structure.above : sum->cols;
    EMIT(e, "add_shares(&all, %s, %s, %s, %s, %s, %s, %s);\n",
         spell_int(ctx, sums_bytes(e, loop, position)), spell_operand(ctx, sum),
         spell_int(ctx, leading_dimension_of(e, sum)),
         spell_int(ctx, by_rows ? sum->rows : sum->cols), spell_int(ctx, line_length(e, sum)),
         spell_int(ctx, by_rows ? below : above), spell_int(ctx, by_rows ? above : below));
}

void write_shared_turns(StagePlace at, const Stage *loop) {
    const Emitter *e = &at.emitter;
    Context *ctx = e->ctx;
    Parameters parameters = surroundings(at);
    const char *from = spell_int(ctx, loop->range.from), *to = spell_int(ctx, loop->range.to);
    const char *count = spell_int(ctx, declare_share_count(at, loop));
    const char *threads = spell_int(ctx, thread_count(e)),
               *turns = define_turns(at, loop, parameters);
    const char *record = spell_function(ctx, at.procedure->algorithm->kernel, new_name(at, "job"));
    const char *task = define_task(at, loop, parameters, turns, record);
    EMIT(
        e,
        "if (%s > 1 && %s > 1) {\nShares all = {%s, %s, %s, %s, %s, (work_end - %s) / %s & -64};\n",
        count, threads, count, from, to, spell_int(ctx, loop->range.step), at.work, at.work, count);
    EMIT(e, "%s job = {&all, %s};\nstatus = run_shares(&all, %s, &job, %s);\n", record,
         spell_arguments(ctx, parameters, NULL), task, threads);
    for (int s = 0; s < loop->sums.count; s++) add_sum_of_shares(e, loop, s);
    EMIT(e, "} else {\nstatus = %s(%s);\n}\n", turns,
         spell_arguments(ctx, parameters,
                         string_format(ctx, "%s, %s, %s, work_end", from, to, at.work)));
    return_on_failure(at);
}
