/* A loop of independent turns on small matrices, with a turn in each lane of a vector. A batch of
 * turns with a pivot that is not an ordinary number is left, untouched, to the plain loop. */
#include "codegen/lower/straight/batch.h"

#include "codegen/lower/straight/printout.h"
#include "codegen/lower/straight/straight.h"
#include "codegen/lower/straight/unrolling.h"

enum {
    /* Instructions for each lane, up to four. More would take seconds to compile. */
    MOST_TURN_COST = 750,
    EFFORT = 30000,
    /* Of a run in the plain loop: its call, and the latencies that lanes would share. */
    RUN_COST = 20,
    MOST_SUM_BYTES = 48 << 10,
};

/* The memory around a window, for the runs that touch it. */
typedef struct {
    Window window;
    const Grid *grid;
    bool is_written;
    const Buffer *buffer; /* of the first of those runs */
} Tenancy;

typedef struct {
    StagePlace at;
    const Stage *loop;
    Dataflow *flow;
    LIST(Tenancy) tenancies;
    int64_t sum_bytes;
} Batching;

/* How the integer grows from turn to turn. Sizes younger than the index may do so unevenly. */
static Affine slope(Batching *b, Affine a) {
    const Variable *index = b->loop->range.index;
    for (int t = 0; t < a.count; t++)
        if (a.terms[t].variable->serial > index->serial) dataflow_give_up(b->flow);
    return affine_constant(affine_coefficient(a, index));
}

static bool is_own(const Batching *b, const Operand *operand) {
    Operands vars = b->loop->body.vars;
    for (int v = 0; v < vars.count; v++)
        if (vars.items[v] == operand) return true;
    return false;
}

static bool is_same_matrix(Window a, Window b) {
    return a.operand == b.operand && affine_compare(a.member, b.member) == 0;
}

static bool is_sum(const Batching *b, Window window) {
    Windows sums = b->loop->sums;
    for (const Window *sum = sums.items; sum < sums.items + sums.count; sum++)
        if (is_same_matrix(*sum, window) &&
            affine_compare(sum->corner.row, window.corner.row) == 0 &&
            affine_compare(sum->corner.col, window.corner.col) == 0)
            return true;
    return false;
}

static Grid grid_in_memory(Batching *b, Window window, const Buffer *buffer) {
    const Emitter *e = &b->at.emitter;
    Affine one = affine_constant(1), line = leading_dimension_of(e, window.operand);
    bool by_rows = e->options->layout == LAYOUT_ROW;
    Window step = {window.operand,
                   slope(b, window.member),
                   {slope(b, window.corner.row), slope(b, window.corner.col)}};
    return (Grid){string_format(e->ctx, "(%s)", window_address(e, window)),
                  by_rows ? line : one,
                  by_rows ? one : line,
                  by_rows && !int_is(line, 1) ? AXIS_COL : AXIS_ROW,
                  .is_symmetric =
                      buffer_is_symmetric(buffer) && buffer->operand->access != ACCESS_OUT,
                  .turn_step = window_offset(e, step)};
}

static Grid grid_of_sum(Batching *b, Window window, const Buffer *buffer) {
    const Emitter *e = &b->at.emitter;
    bool is_small = affine_is_constant(window.rows) && affine_is_constant(window.cols) &&
                    window.rows.constant * window.cols.constant <= MOST_SUM_BYTES;
    if (is_small)
        b->sum_bytes += window.rows.constant * window.cols.constant * e->target->vector_bytes;
    if (!is_small || b->sum_bytes > MOST_SUM_BYTES) dataflow_give_up(b->flow);
    return (Grid){new_name(b->at, "sums"),
                  window.cols,
                  affine_constant(1),
                  AXIS_COL,
                  .is_symmetric = buffer_is_symmetric(buffer),
                  .is_sum = true};
}

/* Windows that lie a known way apart share a grid. Others must not see each other's writes. */
static Home home_of(Batching *b, const Buffer *buffer) {
    Context *ctx = b->flow->ctx;
    Window window = buffer->operand->window;
    bool is_written = buffer->operand->result != NULL, adds = is_sum(b, window);
    for (Tenancy *t = b->tenancies.items; t < b->tenancies.items + b->tenancies.count; t++) {
        if (t->window.operand != window.operand) continue;
        Affine row = affine_subtract(ctx, window.corner.row, t->window.corner.row);
        Affine col = affine_subtract(ctx, window.corner.col, t->window.corner.col);
        bool is_near =
            is_same_matrix(t->window, window) && affine_is_constant(row) && affine_is_constant(col);
        if (adds || t->grid->is_sum)
            is_near = is_near && int_is(row, 0) && int_is(col, 0) &&
                      affine_compare(window.rows, t->window.rows) == 0 &&
                      affine_compare(window.cols, t->window.cols) == 0;
        if (!is_near && (is_written || t->is_written)) dataflow_give_up(b->flow);
        if (!is_near) continue;
        t->is_written |= is_written;
        for (const Tenancy *later = t + 1; later < b->tenancies.items + b->tenancies.count; later++)
            if (is_written && later->window.operand == window.operand) dataflow_give_up(b->flow);
        return (Home){t->grid, row.constant, col.constant};
    }
    Grid grid = is_own(b, window.operand) ? (Grid){0}
                : adds                    ? grid_of_sum(b, window, buffer)
                                          : grid_in_memory(b, window, buffer);
    Tenancy tenancy = {window, grid_new(b->flow, grid), is_written, buffer};
    PUSH(ctx, b->tenancies, tenancy);
    return (Home){tenancy.grid};
}

static Variant *variant_of(const Batching *b, int stage) {
    return b->at.procedure->runs[b->loop->body.stages.items[stage]->run->run_number].items;
}

/* NULL if the turns cannot be unrolled, or are as cheap one by one. */
static Printout *unroll_turn(Batching *b) {
    Dataflow *flow = b->flow;
    int64_t plain_cost = 0;
    for (int s = 0; s < b->loop->body.stages.count && flow->effort >= 0; s++) {
        const Kernel *run = b->loop->body.stages.items[s]->run;
        if (!run) return NULL;
        const Variant *variant = variant_of(b, s);
        Home *homes = NEW_ARRAY(flow->ctx, Home, run->operands.count);
        for (int o = 0; o < run->operands.count; o++)
            homes[o] = home_of(b, &variant->schedule.operands[o]);
        unroll_schedule(flow, &variant->schedule, homes, NULL);
        plain_cost += RUN_COST + variant->body.unrolled_cost;
    }
    if (flow->effort < 0) return NULL;
    Printout *printout = printout_of(flow);
    int64_t most = (int64_t)MOST_TURN_COST * (flow->width < MOST_GROUP ? flow->width : MOST_GROUP);
    return printout->cost <= most && printout->cost < plain_cost * flow->width ? printout : NULL;
}

/* The lanes are added in one order, so the result does not change from call to call. */
static void add_partial_sums(Batching *b, const Tenancy *sum) {
    const Emitter *e = &b->at.emitter;
    Context *ctx = e->ctx;
    Grid to = grid_in_memory(b, sum->window, sum->buffer);
    Corner at = any_entry(ctx);
    long long rows = sum->window.rows.constant, cols = sum->window.cols.constant;
    Affine offset = affine_add(ctx, int_product(ctx, at.row, to.row_step),
                               int_product(ctx, at.col, to.col_step));
    EMIT(e, "for (i64 i = 0; i < %lld; i++)\nfor (i64 j = 0; j < %lld; j++)\n", rows, cols);
    if (!region_is_rectangle(sum->buffer->region))
        EMIT(e, "if (%s)\n",
             spell_condition(ctx, region_condition(ctx, sum->buffer->region, at.row, at.col)));
    EMIT(e,
         sum->grid->is_symmetric ? "%s[%s] += sum_lanes(%s[max(i, j) * %lld + min(i, j)]);\n"
                                 : "%s[%s] += sum_lanes(%s[i * %lld + j]);\n",
         to.start, spell_int(ctx, offset), sum->grid->start, cols);
}

static void report_batches(const Batching *b) {
    const char *words =
        string_format(b->flow->ctx, "straight-line code, for %d turns at once", b->flow->width);
    for (int s = 0; s < b->loop->body.stages.count; s++) {
        Variant *variant = variant_of(b, s);
        for (int r = 0; r < variant->schedule.steps.count; r++)
            variant->body.reports[r].description = words;
    }
}

static bool may_batch(const Emitter *e, const Stage *loop, int width) {
    LoopRange range = loop->range;
    Affine turns = affine_subtract(e->ctx, range.to, range.from);
    return loop->is_independent && !range.is_reversed && int_is(range.step, 1) && may_unroll(e) &&
           (!affine_is_constant(turns) || turns.constant >= width);
}

bool write_batches(StagePlace at, const Stage *loop,
                   void (*write_plain)(StagePlace, const Stage *)) {
    const Emitter *e = &at.emitter;
    Context *ctx = e->ctx;
    int width = target_lanes(e->target, e->options->type);
    if (!may_batch(e, loop, width)) return false;
    Batching b = {at, loop, dataflow_new(ctx, width, 1, EFFORT)};
    Printout *printout = unroll_turn(&b);
    if (!printout) return false;

    const Tenancy *first = b.tenancies.items, *end = first + b.tenancies.count;
    for (const Tenancy *t = first; t < end; t++) {
        long long count = t->window.rows.constant * t->window.cols.constant;
        if (t->grid->is_sum)
            EMIT(e, "vec %s[%lld];\nfor (i64 i = 0; i < %lld; i++) %s[i] = splat(0);\n",
                 t->grid->start, count > 0 ? count : 1, count, t->grid->start);
    }
    const char *next = new_name(at, "next"), *to = spell_int(ctx, loop->range.to);
    EMIT(e, "for (i64 %s = %s; %s < %s; %s += LANES) {\n", next, spell_int(ctx, loop->range.from),
         next, to, next);
    EMIT(e, "/// A turn in each lane, until few are left or a pivot is unusual.\n");
    EMIT(e, "for (; %s + LANES <= %s; %s += LANES) {\ni64 %s = %s;\n%s}\n", next, to, next,
         spell_user_name(ctx, loop->range.index->name), next, printout_text(printout, e->module));
    Stage rest = *loop;
    rest.range.from = int_unknown(ctx, next);
    rest.range.to = int_unknown(ctx, string_format(ctx, "min(%s + LANES, %s)", next, to));
    write_plain(at, &rest);
    EMIT(e, "}\n");
    for (const Tenancy *t = first; t < end; t++)
        if (t->grid->is_sum) add_partial_sums(&b, t);
    report_batches(&b);
    return true;
}
