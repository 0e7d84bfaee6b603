#include "codegen/plan/planner.h"

#include "codegen/plan/numbers.h"
#include "codegen/plan/strategies/strategies.h"

/* Effort is counted in tasks and their parts, so that it grows as the time to derive them. */
enum { BASE_EFFORT = 6000, EFFORT_PER_EXPRESSION = 24, MAX_DEPTH = 4000 };
/* Each slice of a large literal goes through all its pieces, however few it keeps. */
enum { BASE_PIECES = 20000, PIECES_PER_EXPRESSION = 4 };

bool planner_may_explore(const Planner *planner) {
    return planner->effort_left > 0 &&
           forms_pieces_assembled(planner->forms) <
               BASE_PIECES + PIECES_PER_EXPRESSION * planner->kernel->expr_count;
}

static Task **tasks_of(Planner *planner, const Form *form) {
    return (Task **)table_slot(planner->ctx, &planner->by_form, &form->serial, sizeof(int));
}

static Task *find_task(Planner *planner, Goal goal, const Form *form, Region wanted) {
    Task *task = *tasks_of(planner, form);
    while (task && (task->goal != goal || region_compare(task->wanted, wanted) != 0))
        task = task->next;
    return task;
}

static void check_extents(const Planner *planner, Affine rows, Affine cols) {
    const Affine extents[] = {rows, cols};
    for (int e = 0; e < COUNT_OF(extents); e++)
        if (affine_is_constant(extents[e]) && extents[e].constant > MAX_EXTENT)
            fail_at(planner->ctx, FAILURE_LIMIT, planner->kernel->place,
                    "an extent of %lld is more than the limit of %d",
                    (long long)extents[e].constant, MAX_EXTENT);
}

static Use need(Planner *planner, Goal goal, const Form *form, Region wanted) {
    Context *ctx = planner->ctx;
    Task *task = find_task(planner, goal, form, wanted);
    if (task) return (Use){task, false};
    /* The transpose of a Cholesky factor is defined by the factor, not the other way round. */
    if (goal == GOAL_FACTORS || form->kind != FORM_CHOLESKY)
        task = find_task(planner, goal, form_transpose(planner->forms, form),
                         region_transpose(ctx, wanted));
    if (task) return (Use){task, true};
    check_extents(planner, form->rows, form->cols);
    Task **first = tasks_of(planner, form);
    task = NEW(ctx, Task);
    *task = (Task){goal, form, wanted, planner->tasks.count, .next = *first};
    *first = task;
    PUSH(ctx, planner->tasks, task);
    planner->effort_left -= 1 + form->pieces.count + form->terms.count + form->factors.count;
    return (Use){task, false};
}

Use planner_need(Planner *planner, const Form *form) {
    return need(planner, GOAL_VALUE, form, region_of_shape(planner->ctx, form->rows, form->cols));
}

Use planner_need_factors(Planner *planner, const Form *form) {
    return need(planner, GOAL_FACTORS, form, region_of_shape(planner->ctx, form->rows, form->cols));
}

Use planner_need_diagonals(Planner *planner, const Form *form, Span diagonals) {
    Context *ctx = planner->ctx;
    Region wanted = region_of_shape(ctx, form->rows, form->cols);
    wanted.spans[AXIS_DIAGONAL] = diagonals;
    wanted = region_simplify(ctx, planner->facts, wanted);
    if (region_is_rectangle(wanted) ||
        region_contains(ctx, planner->facts, wanted, form_support(planner->forms, form)))
        return planner_need(planner, form);
    return need(planner, GOAL_VALUE, form, wanted);
}

void plan_add_term(Planner *planner, Plan *plan, Use use) {
    PUSH(planner->ctx, plan->terms, (PlanTerm){use, coefficient_of(planner->ctx, 1)});
}

static void add_inputs_of_number(Planner *planner, Plan *plan, const Expr *number) {
    Numbers entries = number_parts(planner->ctx, number, true).entries;
    for (int e = 0; e < entries.count; e++) {
        Lookups lookups = planner_look_up(planner, entries.items[e]);
        for (int l = 0; l < lookups.count; l++)
            PUSH(planner->ctx, plan->inputs, lookups.items[l].use.task);
    }
}

static void add_inputs_of_coefficient(Planner *planner, Plan *plan, Coefficient coefficient) {
    Numbers symbols = coefficient_symbols(planner->ctx, coefficient);
    for (int s = 0; s < symbols.count; s++) add_inputs_of_number(planner, plan, symbols.items[s]);
}

void planner_offer(Planner *planner, Task *task, Plan plan) {
    Context *ctx = planner->ctx;
    for (int t = 0; t < plan.terms.count; t++) {
        PlanTerm term = plan.terms.items[t];
        if (term.use.task) PUSH(ctx, plan.inputs, term.use.task);
        if (term.piece && term.piece->kind == PIECE_FORMULA)
            add_inputs_of_number(planner, &plan, term.piece->entry);
        add_inputs_of_coefficient(planner, &plan, term.coefficient);
    }
    if (plan.kind == PLAN_PRODUCT || plan.kind == PLAN_SOLVE) {
        plan.gate = planner_gate(planner, task->form);
        add_inputs_of_coefficient(planner, &plan, plan.gate);
    }
    if (!plan.strategy) plan.strategy = planner->strategy;
    plan.serial = planner->plan_count++;
    Plan *kept = NEW(ctx, Plan);
    *kept = plan;
    PUSH(ctx, task->plans, kept);
}

static void offer_equal(Planner *planner, Task *task, const Form *equal, bool is_rewrite) {
    Plan plan = {.kind = PLAN_SUM, .is_rewrite = is_rewrite};
    Span diagonals = task->wanted.spans[AXIS_DIAGONAL];
    Use use = planner_need_diagonals(planner, equal, diagonals);
    if (use.task == task) return; /* it would keep a strategy that works from being tried */
    plan_add_term(planner, &plan, use);
    planner_offer(planner, task, plan);
}

void planner_rewrite(Planner *planner, Task *task, const Form *equal) {
    offer_equal(planner, task, equal, false);
}

void planner_take_liberty(Planner *planner, Task *task, const Form *equal) {
    if (planner->rewrite != REWRITE_NONE) offer_equal(planner, task, equal, true);
}

static void add_output(Planner *planner, const Operand *operand) {
    Structure structure = operand->structure;
    if (structure.kind == STRUCTURE_SYMMETRIC || structure.kind == STRUCTURE_SPD)
        structure.kind = STRUCTURE_LOWER;
    Region stored = structure_region(planner->forms, structure, operand->rows, operand->cols);
    const Form *value = form_derive(planner->forms, operand->result->args[0]);
    PUSH(planner->ctx, planner->outputs,
         (Output){operand, planner_need_diagonals(planner, value, stored.spans[AXIS_DIAGONAL])});
}

static void apply_strategies(Planner *planner, Task *task) {
    for (const Strategy *strategy = STRATEGIES; strategy->name; strategy++) {
        if (strategy->goal != task->goal) continue;
        if (strategy->role == ROLE_OPTIONAL && !planner_may_explore(planner)) continue;
        planner->strategy = strategy->name;
        strategy->apply(planner, task);
        if (strategy->role == ROLE_DECISIVE && task->plans.count > 0) return;
    }
}

typedef enum { UNSEEN, OPEN, PLACED } Visit;

/* Rewriting can lead in a circle, as from A B + A C to A (B + C) and back. A task keeps the
 * plans that need nothing still open; if there is none, it may yet be placed later. */
static bool place(Planner *planner, Task *task, Visit *visits, int depth) {
    if (visits[task->serial] != UNSEEN) return visits[task->serial] == PLACED;
    if (depth > MAX_DEPTH)
        fail_at(planner->ctx, FAILURE_LIMIT, planner->kernel->place,
                "a result depends on a chain of more than %d intermediate results", MAX_DEPTH);
    visits[task->serial] = OPEN;
    int kept = 0;
    for (int p = 0; p < task->plans.count; p++) {
        const Plan *plan = task->plans.items[p];
        bool is_feasible = true;
        for (int i = 0; is_feasible && i < plan->inputs.count; i++)
            is_feasible = place(planner, plan->inputs.items[i], visits, depth + 1);
        if (is_feasible) task->plans.items[kept++] = plan;
    }
    visits[task->serial] = kept > 0 ? PLACED : UNSEEN;
    if (kept == 0) return false;
    task->plans.count = kept;
    PUSH(planner->ctx, planner->order, task);
    return true;
}

Planner *planner_explore(Context *ctx, const Kernel *kernel, const CodegenOptions *options) {
    Planner *planner = NEW(ctx, Planner);
    *planner = (Planner){ctx,
                         kernel,
                         options->rewrite,
                         kernel->facts,
                         forms_rounded(ctx, kernel, options->rewrite),
                         samples_of(ctx, kernel),
                         estimator_of(ctx, options, kernel->facts),
                         .effort_left = BASE_EFFORT + EFFORT_PER_EXPRESSION * kernel->expr_count};
    for (int o = 0; o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        check_extents(planner, operand->rows, operand->cols);
        if (operand->result) add_output(planner, operand);
    }
    /* Breadth first, so that the effort goes to the largest decisions. */
    for (int p = 0; p < planner->tasks.count; p++)
        apply_strategies(planner, planner->tasks.items[p]);
    Visit *visits = NEW_ARRAY(ctx, Visit, planner->tasks.count);
    for (int o = 0; o < planner->outputs.count; o++) {
        Output output = planner->outputs.items[o];
        if (!place(planner, output.use.task, visits, 0))
            fail(ctx, FAILURE_INTERNAL, "no strategy computes %s", output.operand->name);
    }
    return planner;
}
