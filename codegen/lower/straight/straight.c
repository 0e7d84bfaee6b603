#include "codegen/lower/straight/straight.h"

#include "codegen/lower/straight/printout.h"
#include "codegen/lower/straight/unrolling.h"

enum {
    /* Instructions. More would keep the JIT over 100 ms, and overflow the cache of decoded ones. */
    MOST_COST = 2400,
    /* What a step may cost before its own loops, which spill nothing, repay their start. */
    STEP_COST = 150,
    /* A larger step's operands are far beyond the registers, and tiles reuse them better. */
    STEP_FLOPS = 2000,
    /* Building tries both directions of each step, and makes an op of each place. */
    EFFORT = 10 * MOST_COST,
};

static const Home *homes_of(Dataflow *flow, const Kernel *kernel, const Schedule *schedule) {
    Home *homes = NEW_ARRAY(flow->ctx, Home, kernel->operands.count);
    for (int o = 0; o < kernel->operands.count; o++) {
        const Buffer *b = &schedule->operands[o];
        bool is_symmetric = buffer_is_symmetric(b) && b->operand->access != ACCESS_OUT;
        homes[o].grid = grid_new(flow, (Grid){b->start, b->row_step, b->col_step, b->inner_axis,
                                              b->region, is_symmetric});
    }
    return homes;
}

static int64_t allowance(const Schedule *schedule) {
    int64_t cost = STEP_COST / 2;
    for (int s = 0; s < schedule->steps.count; s++)
        cost += schedule->steps.items[s].kind == STEP_NUMBER ? 0 : STEP_COST;
    return cost < MOST_COST ? cost : MOST_COST;
}

bool may_unroll(const Emitter *e) {
    return e->options->leaf != LEAF_BLAS && !scheme_is_forced(e);
}

bool lower_straight(const Emitter *e, const Kernel *kernel, const Schedule *schedule, Body *body) {
    Context *ctx = e->ctx;
    if (!may_unroll(e)) return false;
    body->unrolled_cost = EFFORT;
    int lanes = target_lanes(e->target, e->options->type);
    int width = lanes < MOST_GROUP ? lanes : MOST_GROUP;
    Dataflow *flow = dataflow_new(ctx, width, width, EFFORT);
    double *flops = NEW_ARRAY(ctx, double, schedule->steps.count);
    unroll_schedule(flow, schedule, homes_of(flow, kernel, schedule), flops);
    if (flow->effort < 0) return false;
    Printout *printout = printout_of(flow);
    body->unrolled_cost = printout->cost;
    if (printout->cost > allowance(schedule)) return false;
    for (int s = 0; s < schedule->steps.count; s++)
        if (flops[s] > STEP_FLOPS) return false;

    Text text = {.ctx = ctx};
    for (int s = 0; s < schedule->steps.count; s++) {
        const Step *step = &schedule->steps.items[s];
        body->reports[s] = (Report){"straight-line code", flops[s]};
        if (step->kind != STEP_NUMBER) text_add(&text, "/// %s\n", step_string(ctx, step));
    }
    body->statements =
        string_format(ctx, "%s%s", text_string(&text), printout_text(printout, e->module));
    return true;
}
