#include "codegen/schedule/scheduler.h"

const Plan *chosen_plan(const Scheduler *scheduler, const Task *task) {
    return scheduler->choice.plans[task->serial];
}

bool multiplies_blocks(const Scheduler *scheduler, const Task *task, int count) {
    enum { MAX_REPEATED_BLOCKS = 1024 };
    int64_t repeats = scheduler->choice.uses[task->serial] - 1;
    return (count - 1) * repeats > MAX_REPEATED_BLOCKS;
}

/* Pieces that only name operands cost nothing to take apart again. */
bool is_shared(const Scheduler *scheduler, const Task *task) {
    const Plan *plan = chosen_plan(scheduler, task);
    bool has_work = plan->inputs.count > 0 || plan->cost.count > 0 ||
                    multiplies_blocks(scheduler, task, plan->terms.count);
    return has_work &&
           (scheduler->choice.uses[task->serial] > 1 || scheduler->views[task->serial].is_ready);
}

static Block block_of_buffer(Context *ctx, Buffer *buffer, Region region) {
    return (Block){buffer, SAME_PLACE, region, coefficient_of(ctx, 1)};
}

Block new_temporary(Scheduler *scheduler, Region region) {
    Buffer *buffer = NEW(scheduler->ctx, Buffer);
    *buffer = (Buffer){.region = region,
                       .inner_axis = scheduler->inner_axis,
                       .number = scheduler->schedule.temporaries.count};
    PUSH(scheduler->ctx, scheduler->schedule.temporaries, buffer);
    return block_of_buffer(scheduler->ctx, buffer, region);
}

static void prepare_number(Scheduler *scheduler, const Expr *number) {
    void **known = table_slot(scheduler->ctx, &scheduler->numbers, &number, sizeof(number));
    if (*known || number_is_plain(number)) return;
    *known = scheduler;
    add_step(scheduler, (Step){.kind = STEP_NUMBER, .number = number});
}

void prepare_coefficient(Scheduler *scheduler, Coefficient coefficient) {
    Numbers symbols = coefficient_symbols(scheduler->ctx, coefficient);
    for (int s = 0; s < symbols.count; s++) prepare_number(scheduler, symbols.items[s]);
}

static Reading reading_of(Scheduler *scheduler, const Expr *entry, Lookup lookup) {
    const Task *task = lookup.use.task;
    Reading reading = {entry, lookup.corner, view(scheduler, lookup.use),
                       .order = task->form->rows};
    Region wanted = task->wanted;
    if (lookup.use.transposed) wanted = region_transpose(scheduler->ctx, wanted);
    if (entry->kind != EXPR_ENTRY)
        wanted = structure_region(scheduler->planner->forms, (Structure){STRUCTURE_DIAGONAL},
                                  reading.order, reading.order);
    reading.is_whole =
        reading.blocks.count == 1 &&
        region_contains(scheduler->ctx, scheduler->facts, reading.blocks.items[0].region, wanted);
    if (task->goal == GOAL_FACTORS) reading.pivots = scheduler->views[task->serial].factors->pivots;
    return reading;
}

static void prepare_parts(Scheduler *scheduler, Step *step, const Expr *number) {
    NumberParts parts = number_parts(scheduler->ctx, number, false);
    for (int s = 0; s < parts.separate.count; s++)
        prepare_number(scheduler, parts.separate.items[s]);
    for (int e = 0; e < parts.entries.count; e++) {
        const Expr *entry = parts.entries.items[e];
        Lookups lookups = planner_look_up(scheduler->planner, entry);
        for (int l = 0; l < lookups.count; l++)
            PUSH(scheduler->ctx, step->readings, reading_of(scheduler, entry, lookups.items[l]));
    }
}

static void add_reads(Context *ctx, Reads *reads, Blocks blocks) {
    for (int t = 0; t < blocks.count; t++) PUSH(ctx, *reads, &blocks.items[t]);
}

Reads step_reads(Context *ctx, Step *step) {
    Reads reads = {0};
    add_reads(ctx, &reads, step->a);
    add_reads(ctx, &reads, step->b);
    for (int r = 0; r < step->readings.count; r++)
        add_reads(ctx, &reads, step->readings.items[r].blocks);
    for (int p = 0; p < step->packing.count; p++) add_reads(ctx, &reads, step->packing.items[p].a);
    return reads;
}

Blocks step_writes(const Scheduler *scheduler, const Step *step) {
    Context *ctx = scheduler->ctx;
    Blocks written = {0};
    if (step->has_image) PUSH(ctx, written, block_image(ctx, scheduler->facts, step->target));
    PUSH(ctx, written, step->target);
    return written;
}

Blocks step_own_reads(const Scheduler *scheduler, const Step *step) {
    Blocks written = step_writes(scheduler, step);
    if (step->kind == STEP_MIRROR) {
        written.items->map = index_map_compose(scheduler->ctx, step->target.map, MIRRORED_PLACE);
        return written;
    }
    bool accumulates = step->beta.constant && !coefficient_is(step->beta, 0);
    return step->kind == STEP_SOLVE || accumulates ? written : (Blocks){0};
}

bool step_is_copy(const Step *step) {
    const Block *from = step->a.items;
    return step->kind == STEP_PASS && step->a.count == 1 && from->buffer && !from->bracket &&
           coefficient_is(from->coefficient, 1) && map_is_rigid(from->map);
}

void add_step(Scheduler *scheduler, Step step) {
    if (step.factors && step.kind != STEP_FACTOR) ((Factors *)step.factors)->is_solved_with = true;
    if (step.number) prepare_parts(scheduler, &step, step.number);
    for (int t = 0; t < step.a.count; t++)
        if (step.a.items[t].entry) prepare_parts(scheduler, &step, step.a.items[t].entry);
    Reads reads = step_reads(scheduler->ctx, &step);
    for (int r = 0; r < reads.count; r++) {
        prepare_table(scheduler, reads.items[r]->buffer);
        prepare_coefficient(scheduler, reads.items[r]->coefficient);
    }
    prepare_coefficient(scheduler, step.alpha);
    prepare_coefficient(scheduler, step.beta);
    PUSH(scheduler->ctx, scheduler->schedule.steps, step);
}

/* What the steps from `first` on have written, without regions that lie inside others. */
static Regions changed_regions(Scheduler *scheduler, const Buffer *buffer, int first) {
    Context *ctx = scheduler->ctx;
    Regions changed = {0};
    for (int s = first; s < scheduler->schedule.steps.count; s++) {
        Block target = scheduler->schedule.steps.items[s].target;
        if (target.buffer != buffer) continue;
        Region region = region_behind(ctx, target.region, rigid_inverse(ctx, target.map));
        bool is_new = true;
        int kept = 0;
        for (int c = 0; c < changed.count; c++) {
            is_new = is_new && !region_contains(ctx, scheduler->facts, changed.items[c], region);
            if (!is_new || !region_contains(ctx, scheduler->facts, region, changed.items[c]))
                changed.items[kept++] = changed.items[c];
        }
        changed.count = kept;
        if (is_new) PUSH(ctx, changed, region);
    }
    return changed;
}

static void store_output(Scheduler *scheduler, Output output) {
    Context *ctx = scheduler->ctx;
    const Operand *operand = output.operand;
    Buffer *buffer = &scheduler->schedule.operands[operand->position];
    Structure structure = operand->structure;
    if (buffer_is_symmetric(buffer)) structure.kind = STRUCTURE_LOWER;
    Region region =
        structure_region(scheduler->planner->forms, structure, operand->rows, operand->cols);
    Block target = block_of_buffer(ctx, buffer, region);
    int first = scheduler->schedule.steps.count;
    store(scheduler, output.use, target, coefficient_of(ctx, 1), operand->access == ACCESS_OUT);
    if (!buffer_is_symmetric(buffer)) return;
    if (operand->access == ACCESS_OUT) {
        store_mirror(scheduler, target, region);
        return;
    }
    Regions changed = changed_regions(scheduler, buffer, first);
    for (int c = 0; c < changed.count; c++) store_mirror(scheduler, target, changed.items[c]);
}

/* Scheduling recurses from a value to its inputs. Where they go deep, some are computed beforehand,
 * from the bottom up, so that the stack stays small. */
static void cut_long_chains(Scheduler *scheduler) {
    enum { MAX_DEPTH = 24 };
    const Planner *planner = scheduler->planner;
    int *depths = NEW_ARRAY(scheduler->ctx, int, planner->tasks.count);
    for (int p = 0; p < planner->order.count; p++) {
        Task *task = planner->order.items[p];
        const Plan *plan = chosen_plan(scheduler, task);
        int *depth = &depths[task->serial];
        for (int i = 0; plan && i < plan->inputs.count; i++)
            if (depths[plan->inputs.items[i]->serial] >= *depth)
                *depth = depths[plan->inputs.items[i]->serial] + 1;
        if (*depth < MAX_DEPTH) continue;
        *depth = 0;
        view(scheduler, (Use){task, false});
    }
}

/* An output that another one needs comes first, so that the other can read it where it is. */
static void store_outputs(Scheduler *scheduler) {
    const Planner *planner = scheduler->planner;
    for (int p = 0; p < planner->order.count; p++) {
        if (!chosen_plan(scheduler, planner->order.items[p])) continue;
        for (int o = 0; o < planner->outputs.count; o++)
            if (planner->outputs.items[o].use.task == planner->order.items[p])
                store_output(scheduler, planner->outputs.items[o]);
    }
}

/* Last, since other outputs may read such an operand as the matrix that it was given. */
static void factor_outputs(Scheduler *scheduler) {
    Context *ctx = scheduler->ctx;
    for (int o = 0; o < scheduler->planner->outputs.count; o++) {
        const Operand *operand = scheduler->planner->outputs.items[o].operand;
        if (!operand->is_factored) continue;
        Buffer *buffer = &scheduler->schedule.operands[operand->position];
        Step step = {STEP_FACTOR, block_of_buffer(ctx, buffer, buffer->region),
                     .factors = factors_of_operand(ctx, buffer)};
        PUSH(ctx, step.a, step.target);
        add_step(scheduler, step);
    }
}

Schedule schedule_choice(Planner *planner, Choice choice, Layout layout) {
    Context *ctx = planner->ctx;
    const Kernel *kernel = planner->kernel;
    Scheduler scheduler = {ctx,
                           planner->facts,
                           planner,
                           choice,
                           layout == LAYOUT_ROW ? AXIS_COL : AXIS_ROW,
                           .schedule.operands = NEW_ARRAY(ctx, Buffer, kernel->operands.count),
                           .views = NEW_ARRAY(ctx, ViewedValue, planner->tasks.count)};
    for (int o = 0; o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        scheduler.schedule.operands[o] =
            (Buffer){operand, region_of_shape(ctx, operand->rows, operand->cols),
                     operand->is_column ? AXIS_ROW : scheduler.inner_axis};
    }
    cut_long_chains(&scheduler);
    store_outputs(&scheduler);
    unfold_mirrors(&scheduler);
    replay_for_mirrors(&scheduler);
    orient_buffers(&scheduler);
    remove_hazards(&scheduler);
    factor_outputs(&scheduler);
    add_guards(&scheduler);
    coalesce_buffers(&scheduler);
    pack_sums(&scheduler);
    find_fusions(&scheduler);
    assign_slots(&scheduler);
    return scheduler.schedule;
}
