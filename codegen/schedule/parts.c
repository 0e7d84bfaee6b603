/* Flattens nested sums and blocks as far as that leaves their rounding alone. A sum inside another
 * becomes a bracket, and a product that is not added last is computed beforehand. */
#include "codegen/plan/structure.h"
#include "codegen/schedule/scheduler.h"

static bool is_strict(const Scheduler *scheduler) {
    return scheduler->planner->rewrite != REWRITE_ANY;
}

bool serves_as_alpha(const Scheduler *scheduler, Coefficient coefficient) {
    return !is_strict(scheduler) || coefficient.divisors.count == 0;
}

bool regions_overlap(const Scheduler *scheduler, Region a, Region b) {
    Region both = region_intersect(scheduler->ctx, scheduler->facts, a, b);
    return !region_is_empty(scheduler->ctx, scheduler->facts, both);
}

static void enclose(Context *ctx, Block *block, Bracket bracket) {
    Bracket *outer = NEW(ctx, Bracket);
    *outer = (Bracket){bracket.serial, bracket.coefficient, block->bracket};
    block->bracket = outer;
}

/* False if the bracket had to go around it. */
static bool scale_block(Scheduler *scheduler, Block *block, bool is_term, Bracket scale) {
    bool merges = !is_strict(scheduler) || coefficient_is_sign(scale.coefficient) ||
                  (!is_term && !block->bracket && coefficient_is_sign(block->coefficient));
    if (merges)
        block->coefficient =
            coefficient_multiply(scheduler->ctx, scale.coefficient, block->coefficient);
    else
        enclose(scheduler->ctx, block, scale);
    return merges;
}

void scale_blocks(Scheduler *scheduler, Blocks blocks, Coefficient coefficient) {
    for (int b = 0; b < blocks.count; b++)
        scale_block(scheduler, &blocks.items[b], false,
                    (Bracket){++scheduler->bracket_count, coefficient});
}

static Parts scaled(Scheduler *scheduler, Parts parts, Coefficient coefficient) {
    Bracket scale = {++scheduler->bracket_count, coefficient};
    prepare_coefficient(scheduler, coefficient);
    for (Part *part = parts.items; part < parts.items + parts.count; part++) {
        bool merges = scale_block(scheduler, &part->frame, part->is_term, scale);
        if (part->kind == PART_PRODUCT && !(merges && serves_as_alpha(scheduler, coefficient)))
            part->kind = PART_WHOLE;
        part->is_term = part->is_term && merges;
    }
    return parts;
}

static bool meets_part(const Scheduler *scheduler, const Part *part, Parts others) {
    for (int o = 0; o < others.count; o++)
        if (regions_overlap(scheduler, part->frame.region, others.items[o].frame.region))
            return true;
    return false;
}

/* Has the products of a sum computed beforehand where the others meet it, and then also those that
 * these must follow. */
static void complete(Scheduler *scheduler, Parts sum, Parts others) {
    Parts later = {0};
    for (int p = sum.count - 1; p >= 0; p--) {
        Part *part = &sum.items[p];
        if (part->kind != PART_PRODUCT || !part->is_term ||
            !(meets_part(scheduler, part, others) || meets_part(scheduler, part, later)))
            continue;
        part->kind = PART_WHOLE;
        PUSH(scheduler->ctx, later, *part);
    }
}

static bool has_terms(Parts parts) {
    for (int p = 0; p < parts.count; p++)
        if (parts.items[p].is_term) return true;
    return false;
}

/* Makes it safe to list the addend after the sum so far. */
static void keep_apart(Scheduler *scheduler, Parts sum, Parts addend) {
    Context *ctx = scheduler->ctx;
    Bracket bracket = {++scheduler->bracket_count, coefficient_of(ctx, 1)};
    Parts passed = {0};
    complete(scheduler, addend, sum);
    for (Part *part = addend.items; part < addend.items + addend.count; part++) {
        if (part->kind == PART_PRODUCT) continue;
        if (part->is_term) enclose(ctx, &part->frame, bracket);
        PUSH(ctx, passed, *part);
    }
    complete(scheduler, sum, passed);
}

static void append(Context *ctx, Parts *parts, Parts more) {
    for (int p = 0; p < more.count; p++) PUSH(ctx, *parts, more.items[p]);
}

/* The products of a free sum are one longer product. */
static void add_term(Scheduler *scheduler, SumKind kind, Parts *sum, Parts addend) {
    Parts first = *sum;
    if (has_terms(addend) && !has_terms(first)) {
        *sum = addend;
        addend = first;
    }
    keep_apart(scheduler, *sum, addend);
    append(scheduler->ctx, sum, addend);
    bool is_product = kind == SUM_FREE;
    for (int p = 0; p < sum->count; p++)
        is_product = is_product && sum->items[p].kind == PART_PRODUCT && !sum->items[p].is_term;
    for (int p = 0; p < sum->count; p++) sum->items[p].is_term = !is_product;
}

static Parts only(Context *ctx, Part part) {
    Parts parts = {0};
    PUSH(ctx, parts, part);
    return parts;
}

static Parts parts_of_term(Scheduler *scheduler, PlanTerm term, Block frame) {
    Context *ctx = scheduler->ctx;
    Block block = {NULL, frame.map, frame.region};
    if (term.piece) {
        block = block_through(ctx, block_of_piece(scheduler, term.piece), frame.map);
        block.region = region_intersect(ctx, scheduler->facts, block.region, frame.region);
        if (region_is_empty(ctx, scheduler->facts, block.region)) return (Parts){0};
        block.region = region_simplify(ctx, scheduler->facts, block.region);
    }
    block.coefficient = term.coefficient;
    return term.use.task ? parts_of(scheduler, term.use, block)
                         : only(ctx, (Part){PART_BLOCK, block});
}

/* The factor that a product only repeats, because the other is a column or a row of ones; else -1.
 */
static int repeated_factor(Scheduler *scheduler, const Task *task) {
    const Form *product = task->form;
    if (product->factors.count != 2) return -1;
    const Affine one = affine_constant(1);
    if (product->factors.items[0] == ones_of(scheduler->planner, product->rows, one)) return 1;
    return product->factors.items[1] == ones_of(scheduler->planner, one, product->cols) ? 0 : -1;
}

Parts parts_of_plan(Scheduler *scheduler, Task *task, Block frame) {
    Context *ctx = scheduler->ctx;
    const Plan *plan = chosen_plan(scheduler, task);
    Coefficient coefficient = frame.coefficient;
    frame.coefficient = coefficient_of(ctx, 1);
    int repeated = plan->kind == PLAN_PRODUCT ? repeated_factor(scheduler, task) : -1;
    if (repeated >= 0) {
        IndexMap line = {.row_by_i = repeated == 0, .col_by_j = repeated == 1};
        frame.map = index_map_compose(ctx, line, frame.map);
        return scaled(scheduler, parts_of(scheduler, plan->terms.items[repeated].use, frame),
                      coefficient);
    }
    if (plan->kind == PLAN_PRODUCT)
        return scaled(scheduler, only(ctx, (Part){PART_PRODUCT, frame, task}), coefficient);
    Parts parts = {0};
    for (int t = 0; t < plan->terms.count; t++) {
        Parts term = parts_of_term(scheduler, plan->terms.items[t], frame);
        if (t > 0 && plan->kind == PLAN_SUM && is_strict(scheduler))
            add_term(scheduler, task->form->sum_kind, &parts, term);
        else
            append(ctx, &parts, term);
    }
    return scaled(scheduler, parts, coefficient);
}

Parts parts_of(Scheduler *scheduler, Use use, Block frame) {
    Context *ctx = scheduler->ctx;
    Parts parts = {0};
    PlanKind kind = chosen_plan(scheduler, use.task)->kind;
    if (!map_is_rigid(frame.map) || region_has_antidiagonal(frame.region) || kind == PLAN_TABLE) {
        Blocks blocks = view_through(scheduler, use, frame);
        for (int b = 0; b < blocks.count; b++)
            PUSH(ctx, parts, (Part){PART_BLOCK, blocks.items[b]});
        return scaled(scheduler, parts, frame.coefficient);
    }
    prepare_coefficient(scheduler, frame.coefficient);
    if (use.transposed) frame.map = index_map_compose(ctx, MIRRORED_PLACE, frame.map);
    if (is_shared(scheduler, use.task) || use.task->form->sum_kind == SUM_KEPT ||
        kind == PLAN_SOLVE || kind == PLAN_MIRROR || kind == PLAN_FACTOR)
        return only(ctx, (Part){PART_WHOLE, frame, use.task});
    return parts_of_plan(scheduler, use.task, frame);
}
