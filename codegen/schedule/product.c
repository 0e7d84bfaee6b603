/* The step for a product. Diagonal factors only scale rows or columns, so a chain of them around
 * one matrix is a single pass, which can also work in place. */
#include "codegen/schedule/scheduler.h"

/* Entry (i, j) of a diagonal matrix's weights is its entry (i, i), or on the right (j, j). */
static const IndexMap WEIGHT_OF_ROW = {.row_by_i = 1, .col_by_i = 1};
static const IndexMap WEIGHT_OF_COLUMN = {.row_by_j = 1, .col_by_j = 1};

static bool view_as_one_block(Scheduler *scheduler, Use use, Region region, Block *block) {
    Blocks blocks = view(scheduler, use);
    if (blocks.count != 1) return false;
    *block = blocks.items[0];
    return region_contains(scheduler->ctx, scheduler->facts, block->region, region);
}

static bool view_as_diagonal(Scheduler *scheduler, Use use, Block *block) {
    Forms *forms = scheduler->planner->forms;
    const Form *form = use.task->form;
    if (affine_compare(form->rows, form->cols) != 0) return false;
    Region diagonal =
        structure_region(forms, (Structure){.kind = STRUCTURE_DIAGONAL}, form->rows, form->cols);
    return region_contains(scheduler->ctx, scheduler->facts, diagonal, form_support(forms, form)) &&
           view_as_one_block(scheduler, use, diagonal, block);
}

static Use factor_of(const Plan *plan, bool transposed, int side) {
    Use use = plan->terms.items[transposed ? 1 - side : side].use;
    use.transposed = use.transposed != transposed;
    return use;
}

/* Makes the step a scaling for this product, or leaves it as it is. */
static bool find_scaling(Scheduler *scheduler, Use product, Step *step) {
    Context *ctx = scheduler->ctx;
    const Plan *plan = chosen_plan(scheduler, product.task);
    for (int side = 0; side < 2; side++) {
        Block weights, scaled;
        if (!view_as_diagonal(scheduler, factor_of(plan, product.transposed, side), &weights))
            continue;
        Use rest = factor_of(plan, product.transposed, 1 - side);
        bool may_fuse = chosen_plan(scheduler, rest.task)->kind == PLAN_PRODUCT &&
                        !is_shared(scheduler, rest.task);
        if (!may_fuse || !find_scaling(scheduler, rest, step)) {
            if (!view_as_one_block(scheduler, rest, step->target.region, &scaled)) return false;
            scaled.region = step->target.region;
            step->alpha = coefficient_multiply(ctx, step->alpha, scaled.coefficient);
            scaled.coefficient = step->target.coefficient;
            PUSH(ctx, step->a, scaled);
        }
        step->alpha = coefficient_multiply(ctx, step->alpha, weights.coefficient);
        IndexMap map =
            index_map_compose(ctx, weights.map, side == 0 ? WEIGHT_OF_ROW : WEIGHT_OF_COLUMN);
        if (weights.buffer)
            PUSH(ctx, step->b,
                 (Block){weights.buffer, map, step->target.region, step->target.coefficient});
        return true;
    }
    return false;
}

void add_product(Scheduler *scheduler, Task *task, Block target, Coefficient alpha,
                 Coefficient beta) {
    target.region = region_simplify(scheduler->ctx, scheduler->facts, target.region);
    const Plan *plan = chosen_plan(scheduler, task);
    prepare_coefficient(scheduler, plan->gate);
    alpha = coefficient_multiply(scheduler->ctx, alpha, plan->gate);
    Step step = {STEP_SCALE, target, .alpha = alpha, .beta = beta};
    if (!find_scaling(scheduler, (Use){task, false}, &step)) {
        Use a = plan->terms.items[0].use, b = plan->terms.items[1].use;
        const Form *front = a.task->form;
        step.kind = STEP_PRODUCT;
        step.inner = a.transposed ? front->rows : front->cols;
        step.a = view(scheduler, a);
        step.b = view(scheduler, b);
        step.gram = a.task == b.task && (a.transposed != b.transposed ||
                                         form_is_symmetric(scheduler->planner->forms, front));
        find_sparse_product(scheduler, &step);
    }
    add_step(scheduler, step);
}
