/* Finds a value in memory, computing into temporaries only what is not there yet. */
#include "codegen/schedule/scheduler.h"

static Region all_of(Scheduler *scheduler, const Task *task) {
    return region_of_shape(scheduler->ctx, task->form->rows, task->form->cols);
}

static Region needed_region(Scheduler *scheduler, const Task *task) {
    /* The support of many pieces is slow to find, and seldom less than the whole. */
    enum { MAX_PIECES = 64 };
    if (task->form->pieces.count > MAX_PIECES) return task->wanted;
    Region support = form_support(scheduler->planner->forms, task->form);
    support.spans[AXIS_ANTIDIAGONAL] = (Span){0};
    return region_simplify(
        scheduler->ctx, scheduler->facts,
        region_intersect(scheduler->ctx, scheduler->facts, task->wanted, support));
}

Region computed_region(Scheduler *scheduler, const Task *task) {
    PlanKind kind = chosen_plan(scheduler, task)->kind;
    return kind == PLAN_SOLVE || kind == PLAN_MIRROR ? all_of(scheduler, task)
                                                     : needed_region(scheduler, task);
}

Block block_of_piece(Scheduler *scheduler, const Piece *piece) {
    Block block = {NULL, piece->map, piece->region, piece->coefficient};
    if (piece->kind == PIECE_OPERAND)
        block.buffer = &scheduler->schedule.operands[piece->operand->position];
    if (piece->kind == PIECE_FORMULA) {
        block.formula = piece->formula;
        block.entry = piece->entry;
    }
    return block;
}

static Blocks only(Context *ctx, Block block) {
    Blocks blocks = {0};
    PUSH(ctx, blocks, block);
    return blocks;
}

/* False if the map turns a boundary into one that no region can have. */
static bool pull_blocks(Scheduler *scheduler, Blocks blocks, Block frame, Blocks *pulled) {
    Context *ctx = scheduler->ctx;
    *pulled = (Blocks){0};
    for (int t = 0; t < blocks.count; t++) {
        Block block = blocks.items[t];
        Region region = frame.region;
        if (!region_pull_back(scheduler->planner->forms, block.region, frame.map, &region))
            return false;
        if (region_is_empty(ctx, scheduler->facts, region)) continue;
        block.region = region_simplify(ctx, scheduler->facts, region);
        block.map = index_map_compose(ctx, block.map, frame.map);
        PUSH(ctx, *pulled, block);
    }
    return true;
}

Blocks view_through(Scheduler *scheduler, Use use, Block frame) {
    Context *ctx = scheduler->ctx;
    Blocks blocks = view(scheduler, use), pulled;
    if (pull_blocks(scheduler, blocks, frame, &pulled)) return pulled;
    Region all = all_of(scheduler, use.task);
    Block whole = new_temporary(scheduler, use.transposed ? region_transpose(ctx, all) : all);
    add_passes(scheduler, whole, blocks);
    return only(ctx, (Block){whole.buffer, frame.map, frame.region, whole.coefficient});
}

/* The leaves know no anti-diagonals. */
static bool needs_assembly(const Scheduler *scheduler, const Task *task, Blocks blocks) {
    for (int t = 0; t < blocks.count; t++)
        if (region_has_antidiagonal(blocks.items[t].region)) return true;
    return multiplies_blocks(scheduler, task, blocks.count);
}

/* A product would apply a factor's coefficient after multiplying, where it may be too late. */
static bool needs_copy(const Scheduler *scheduler, Block block) {
    return block.entry || block.bracket ||
           (block.buffer && scheduler->planner->rewrite != REWRITE_ANY &&
            !coefficient_is_sign(block.coefficient));
}

static Blocks readable(Scheduler *scheduler, const Task *task, Blocks blocks) {
    if (needs_assembly(scheduler, task, blocks)) {
        Block assembled = new_temporary(scheduler, needed_region(scheduler, task));
        add_passes(scheduler, assembled, blocks);
        return only(scheduler->ctx, assembled);
    }
    for (int t = 0; t < blocks.count; t++)
        if (needs_copy(scheduler, blocks.items[t]))
            blocks.items[t] = block_copy(scheduler, blocks.items[t]);
    return blocks;
}

static Blocks view_terms(Scheduler *scheduler, const Task *task, const Plan *plan) {
    Context *ctx = scheduler->ctx;
    Blocks blocks = {0};
    for (int t = 0; t < plan->terms.count; t++) {
        PlanTerm term = plan->terms.items[t];
        Block block = {NULL, SAME_PLACE, task->wanted, term.coefficient};
        if (term.piece) block = block_of_piece(scheduler, term.piece);
        if (!region_is_rectangle(task->wanted))
            block.region = region_intersect(ctx, scheduler->facts, block.region, task->wanted);
        block.coefficient = coefficient_of(ctx, 1);
        /* The numbers of a table are computed one by one, as they are stored. */
        if (plan->kind != PLAN_TABLE) prepare_coefficient(scheduler, term.coefficient);
        Blocks parts = term.use.task ? view_through(scheduler, term.use, block) : only(ctx, block);
        scale_blocks(scheduler, parts, term.coefficient);
        for (int p = 0; p < parts.count; p++) PUSH(ctx, blocks, parts.items[p]);
    }
    if (plan->kind != PLAN_TABLE) return readable(scheduler, task, blocks);
    return only(ctx, new_table(scheduler, needed_region(scheduler, task), blocks));
}

/* A triangular matrix as the one block that a solve needs, which holds all of the diagonal. */
static Block triangle_block(Scheduler *scheduler, const Task *task, const Plan *plan) {
    Context *ctx = scheduler->ctx;
    Forms *forms = scheduler->planner->forms;
    Affine n = task->form->rows;
    Structure triangle = {.kind = plan->solve == SOLVE_LOWER ? STRUCTURE_LOWER : STRUCTURE_UPPER};
    Region diagonal = structure_region(forms, (Structure){.kind = STRUCTURE_DIAGONAL}, n, n);
    Region band =
        plan->solve == SOLVE_DIAGONAL ? diagonal : structure_region(forms, triangle, n, n);
    Region narrower = band;
    narrower.spans[AXIS_DIAGONAL] = form_support(forms, task->form).spans[AXIS_DIAGONAL];
    if (region_contains(ctx, scheduler->facts, narrower, diagonal))
        band = region_intersect(ctx, scheduler->facts, band, narrower);
    Blocks blocks = view(scheduler, plan->terms.items[0].use);
    if (blocks.count == 1 && coefficient_is(blocks.items[0].coefficient, 1) &&
        region_contains(ctx, scheduler->facts, blocks.items[0].region, band)) {
        blocks.items[0].region = band;
        return blocks.items[0];
    }
    Block assembled = new_temporary(scheduler, band);
    add_passes(scheduler, assembled, blocks);
    return assembled;
}

static bool is_cholesky_factor(Scheduler *scheduler, const Form *form) {
    return form->kind == FORM_CHOLESKY ||
           form_transpose(scheduler->planner->forms, form)->kind == FORM_CHOLESKY;
}

Factors *factors_of_operand(Context *ctx, const Buffer *buffer) {
    Factors *factors = NEW(ctx, Factors);
    *factors = (Factors){SOLVE_LU, buffer->operand->rows, NEW(ctx, Buffer), .is_solved_with = true,
                         .is_operand = true};
    *factors->pivots = (Buffer){buffer->operand, .is_pivots = true};
    return factors;
}

static ViewedValue view_given_factors(Scheduler *scheduler, const Task *task) {
    const Piece *piece = task->form->pieces.items;
    Buffer *buffer = &scheduler->schedule.operands[piece->operand->position];
    Factors *factors = factors_of_operand(scheduler->ctx, buffer);
    factors->is_turned = index_map_is_transposed(piece->map);
    Block matrix = {buffer, SAME_PLACE, buffer->region, coefficient_of(scheduler->ctx, 1)};
    return (ViewedValue){true, only(scheduler->ctx, matrix), factors};
}

static ViewedValue view_factors(Scheduler *scheduler, const Task *task, const Plan *plan) {
    Context *ctx = scheduler->ctx;
    if (plan->is_given) return view_given_factors(scheduler, task);
    Factors *factors = NEW(ctx, Factors);
    *factors = (Factors){plan->solve, task->form->rows, .is_definite = plan->is_definite};
    Step step = {.kind = STEP_FACTOR, .factors = factors};
    bool is_overwritten = plan->solve == SOLVE_CHOLESKY || plan->solve == SOLVE_LU;
    if (is_overwritten) {
        step.target = new_temporary(scheduler, all_of(scheduler, task));
        if (plan->solve == SOLVE_CHOLESKY) {
            step.target.region =
                structure_region(scheduler->planner->forms, (Structure){.kind = STRUCTURE_LOWER},
                                 factors->n, factors->n);
            step.target.buffer->inner_axis = AXIS_ROW;
        }
        store(scheduler, plan->terms.items[0].use, step.target, coefficient_of(ctx, 1), false);
    }
    if (plan->solve == SOLVE_LU) {
        factors->pivots =
            new_temporary(scheduler, region_of_shape(ctx, factors->n, affine_constant(1))).buffer;
        factors->pivots->is_pivots = true;
    }
    Block matrix = is_overwritten ? step.target : triangle_block(scheduler, task, plan);
    step.a = only(ctx, matrix);
    factors->has_roots = !is_overwritten && is_cholesky_factor(scheduler, task->form);
    if (!factors->has_roots) add_step(scheduler, step);
    return (ViewedValue){true, only(ctx, matrix), factors};
}

/* A sum of one term is that term's view, unless it is better scaled while it is computed. */
static bool is_another_view(const Scheduler *scheduler, const Task *task, const Plan *plan) {
    if (plan->kind != PLAN_SUM || plan->terms.count != 1) return false;
    PlanTerm term = plan->terms.items[0];
    if (task->form->sum_kind == SUM_KEPT) return term.use.task->form->sum_kind == SUM_KEPT;
    return scheduler->planner->rewrite == REWRITE_ANY || coefficient_is_sign(term.coefficient) ||
           chosen_plan(scheduler, term.use.task)->kind == PLAN_PIECES;
}

static ViewedValue view_anew(Scheduler *scheduler, Task *task) {
    const Plan *plan = chosen_plan(scheduler, task);
    if (plan->kind == PLAN_FACTOR) return view_factors(scheduler, task, plan);
    if (plan->kind == PLAN_PIECES || plan->kind == PLAN_TABLE ||
        is_another_view(scheduler, task, plan))
        return (ViewedValue){true, view_terms(scheduler, task, plan)};
    Block block = new_temporary(scheduler, computed_region(scheduler, task));
    store_anew(scheduler, task, block);
    block.region = needed_region(scheduler, task);
    return (ViewedValue){true, only(scheduler->ctx, block)};
}

/* The blocks are a copy, which the step that reads them may change. */
Blocks view(Scheduler *scheduler, Use use) {
    ViewedValue *known = &scheduler->views[use.task->serial];
    if (!known->is_ready) *known = view_anew(scheduler, use.task);
    return blocks_through(scheduler->ctx, known->blocks,
                          use.transposed ? MIRRORED_PLACE : SAME_PLACE);
}
