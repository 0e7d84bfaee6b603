#include "codegen/plan/planner.h"

#include "codegen/plan/numbers.h"
#include "codegen/plan/strategies/strategies.h"

/* Effort is counted in problems and their parts, so that it grows as the time to derive them. */
enum { BASE_EFFORT = 6000, EFFORT_PER_EXPRESSION = 24, MAX_DEPTH = 4000 };

bool planner_may_explore(const Planner *planner) {
    return planner->effort_left > 0;
}

static Problem **problems_of(Planner *planner, const Form *form) {
    return (Problem **)table_slot(planner->ctx, &planner->by_form, &form->serial, sizeof(int));
}

static Problem *find_problem(Planner *planner, Goal goal, const Form *form, Region wanted) {
    Problem *problem = *problems_of(planner, form);
    while (problem && (problem->goal != goal || region_compare(problem->wanted, wanted) != 0))
        problem = problem->next;
    return problem;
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
    Problem *problem = find_problem(planner, goal, form, wanted);
    if (problem) return (Use){problem, false};
    /* The transpose of a Cholesky factor is defined by the factor, not the other way round. */
    if (goal == GOAL_FACTORS || form->kind != FORM_CHOLESKY)
        problem = find_problem(planner, goal, form_transpose(planner->forms, form),
                               region_transpose(ctx, wanted));
    if (problem) return (Use){problem, true};
    check_extents(planner, form->rows, form->cols);
    Problem **first = problems_of(planner, form);
    problem = NEW(ctx, Problem);
    *problem = (Problem){goal, form, wanted, planner->problems.count, .next = *first};
    *first = problem;
    PUSH(ctx, planner->problems, problem);
    planner->effort_left -= 1 + form->pieces.count + form->terms.count + form->factors.count;
    return (Use){problem, false};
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
    for (int e = 0; e < entries.count; e++)
        PUSH(planner->ctx, plan->inputs, planner_look_up(planner, entries.items[e]).use.problem);
}

static void add_inputs_of_coefficient(Planner *planner, Plan *plan, Coefficient coefficient) {
    Numbers symbols = coefficient_symbols(planner->ctx, coefficient);
    for (int s = 0; s < symbols.count; s++) add_inputs_of_number(planner, plan, symbols.items[s]);
}

void planner_offer(Planner *planner, Problem *problem, Plan plan) {
    Context *ctx = planner->ctx;
    for (int t = 0; t < plan.terms.count; t++) {
        PlanTerm term = plan.terms.items[t];
        if (term.use.problem) PUSH(ctx, plan.inputs, term.use.problem);
        if (term.piece && term.piece->kind == PIECE_FORMULA)
            add_inputs_of_number(planner, &plan, term.piece->entry);
        add_inputs_of_coefficient(planner, &plan, term.coefficient);
    }
    if (plan.kind == PLAN_PRODUCT || plan.kind == PLAN_SOLVE) {
        plan.gate = planner_gate(planner, problem->form);
        add_inputs_of_coefficient(planner, &plan, plan.gate);
    }
    plan.strategy = planner->strategy;
    plan.serial = planner->plan_count++;
    Plan *kept = NEW(ctx, Plan);
    *kept = plan;
    PUSH(ctx, problem->plans, kept);
}

static void offer_equal(Planner *planner, Problem *problem, const Form *equal, bool is_rewrite) {
    Plan plan = {.kind = PLAN_SUM, .is_rewrite = is_rewrite};
    Span diagonals = problem->wanted.spans[AXIS_DIAGONAL];
    Use use = planner_need_diagonals(planner, equal, diagonals);
    if (use.problem == problem) return; /* it would keep a strategy that works from being tried */
    plan_add_term(planner, &plan, use);
    planner_offer(planner, problem, plan);
}

void planner_rewrite(Planner *planner, Problem *problem, const Form *equal) {
    offer_equal(planner, problem, equal, false);
}

void planner_take_liberty(Planner *planner, Problem *problem, const Form *equal) {
    if (planner->rewrite != REWRITE_NONE) offer_equal(planner, problem, equal, true);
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

static void apply_strategies(Planner *planner, Problem *problem) {
    for (const Strategy *strategy = STRATEGIES; strategy->name; strategy++) {
        if (strategy->goal != problem->goal) continue;
        if (strategy->role == ROLE_OPTIONAL && !planner_may_explore(planner)) continue;
        planner->strategy = strategy->name;
        strategy->apply(planner, problem);
        if (strategy->role == ROLE_DECISIVE && problem->plans.count > 0) return;
    }
}

typedef enum { UNSEEN, OPEN, PLACED } Visit;

/* Rewriting can lead in a circle, as from A B + A C to A (B + C) and back. A problem keeps the
 * plans that need nothing still open; if there is none, it may yet be placed later. */
static bool place(Planner *planner, Problem *problem, Visit *visits, int depth) {
    if (visits[problem->serial] != UNSEEN) return visits[problem->serial] == PLACED;
    if (depth > MAX_DEPTH)
        fail_at(planner->ctx, FAILURE_LIMIT, planner->kernel->place,
                "a result depends on a chain of more than %d intermediate results", MAX_DEPTH);
    visits[problem->serial] = OPEN;
    int kept = 0;
    for (int p = 0; p < problem->plans.count; p++) {
        const Plan *plan = problem->plans.items[p];
        bool is_feasible = true;
        for (int i = 0; is_feasible && i < plan->inputs.count; i++)
            is_feasible = place(planner, plan->inputs.items[i], visits, depth + 1);
        if (is_feasible) problem->plans.items[kept++] = plan;
    }
    visits[problem->serial] = kept > 0 ? PLACED : UNSEEN;
    if (kept == 0) return false;
    problem->plans.count = kept;
    PUSH(planner->ctx, planner->order, problem);
    return true;
}

Planner *planner_explore(Context *ctx, const Kernel *kernel, Rewrite rewrite) {
    Planner *planner = NEW(ctx, Planner);
    *planner = (Planner){ctx,
                         kernel,
                         rewrite,
                         kernel->facts,
                         forms_rounded(ctx, kernel, rewrite),
                         samples_of(ctx, kernel),
                         .effort_left = BASE_EFFORT + EFFORT_PER_EXPRESSION * kernel->expr_count};
    for (int o = 0; o < kernel->operands.count; o++) {
        const Operand *operand = kernel->operands.items[o];
        check_extents(planner, operand->rows, operand->cols);
        if (operand->result) add_output(planner, operand);
    }
    /* Breadth first, so that the effort goes to the largest decisions. */
    for (int p = 0; p < planner->problems.count; p++)
        apply_strategies(planner, planner->problems.items[p]);
    Visit *visits = NEW_ARRAY(ctx, Visit, planner->problems.count);
    for (int o = 0; o < planner->outputs.count; o++) {
        Output output = planner->outputs.items[o];
        if (!place(planner, output.use.problem, visits, 0))
            fail(ctx, FAILURE_INTERNAL, "no strategy computes %s", output.operand->name);
    }
    return planner;
}
