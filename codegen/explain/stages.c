/* The account of a kernel with statements: one plan, in which loops and branches head the steps of
 * their runs. */
#include "codegen/explain/account.h"
#include "codegen/explain/dense.h"

#include <math.h>

/* Arithmetic that changes from turn to turn is added up over no more turns than this. */
enum { MOST_COUNTED_TURNS = 1 << 20 };

typedef struct {
    Context *ctx;
    const Procedure *procedure;
    const Account *runs; /* by run_number */
    PlanAccount plan;
} Narration;

static void add_heading(Narration *n, int depth, const char *heading, const char *remark) {
    PUSH(n->ctx, n->plan.steps, (StepAccount){heading, remark, 0, depth, true});
}

static void merge_phrases(Context *ctx, Phrases *to, Phrases more) {
    for (int p = 0; p < more.count; p++) add_phrase(ctx, to, more.items[p]);
}

static void narrate_run(Narration *n, const Account *run, int depth) {
    for (int p = 0; p < run->plans.count; p++) {
        const PlanAccount *plan = &run->plans.items[p];
        if (run->plans.count > 1)
            add_heading(n, depth, string_format(n->ctx, "plan %d", p), "where it is the cheapest");
        for (int s = 0; s < plan->steps.count; s++) {
            StepAccount step = plan->steps.items[s];
            step.depth = depth + (run->plans.count > 1);
            PUSH(n->ctx, n->plan.steps, step);
        }
        merge_phrases(n->ctx, &n->plan.reasons, plan->reasons);
        merge_phrases(n->ctx, &n->plan.rewrites, plan->rewrites);
        n->plan.growth = fmax(n->plan.growth, plan->growth);
        n->plan.solves |= plan->solves;
    }
}

static void narrate(Narration *n, const Sequence *sequence, int depth) {
    for (int s = 0; s < sequence->stages.count; s++) {
        const Stage *stage = sequence->stages.items[s];
        if (stage->run) {
            narrate_run(n, &n->runs[stage->run->run_number], depth);
            continue;
        }
        narrate(n, &stage->before, depth);
        add_heading(n, depth, stage_heading(n->ctx, stage),
                    stage->kind == STAGE_BRANCH ? "a branch"
                    : !stage->is_independent    ? "each turn after the one before"
                    : stage->sums.count > 0     ? "independent turns that add to a sum"
                                                : "independent turns");
        narrate(n, &stage->body, depth + 1);
        if (stage->otherwise.stages.count > 0) add_heading(n, depth, "else", "a branch");
        narrate(n, &stage->otherwise, depth + 1);
    }
}

typedef struct {
    Context *ctx;
    Cost *costs;   /* by run_number */
    double *flops; /* likewise; negative where the cost must be evaluated */
    Valuation indices;
    int64_t turns_left;
} FlopTally;

static double tally_sequence(FlopTally *t, const Sequence *sequence);

static double tally_loop(FlopTally *t, const Stage *loop) {
    int64_t from = affine_evaluate(t->ctx, loop->range.from, &t->indices);
    int64_t to = affine_evaluate(t->ctx, loop->range.to, &t->indices);
    int64_t step = affine_evaluate(t->ctx, loop->range.step, &t->indices);
    if (from >= to) return 0;
    PUSH(t->ctx, t->indices, (VariableValue){loop->range.index, from});
    double flops = tally_sequence(t, &loop->before);
    int64_t turns = (to - from - 1) / step + 1;
    if (!sequence_depends_on(&loop->body, loop->range.index))
        flops += (double)turns * tally_sequence(t, &loop->body);
    else
        for (int64_t turn = 0; turn < turns && --t->turns_left >= 0; turn++) {
            t->indices.items[t->indices.count - 1].value = from + turn * step;
            flops += tally_sequence(t, &loop->body);
        }
    t->indices.count--;
    return flops;
}

/* A branch on numbers counts as its dearer side. */
static double tally_stage(FlopTally *t, const Stage *stage) {
    if (stage->kind == STAGE_LOOP) return tally_loop(t, stage);
    if (stage->condition)
        return tally_sequence(t, condition_evaluate(t->ctx, stage->condition, &t->indices)
                                     ? &stage->body
                                     : &stage->otherwise);
    if (!stage->run)
        return fmax(tally_sequence(t, &stage->body), tally_sequence(t, &stage->otherwise));
    int run = stage->run->run_number;
    return t->flops[run] >= 0 ? t->flops[run] : cost_evaluate(t->ctx, t->costs[run], &t->indices);
}

static double tally_sequence(FlopTally *t, const Sequence *sequence) {
    double flops = 0;
    for (int s = 0; s < sequence->stages.count; s++)
        flops += tally_stage(t, sequence->stages.items[s]);
    return flops;
}

static Figure total_flops(const Narration *n, bool is_dense) {
    Context *ctx = n->ctx;
    const Algorithm *algorithm = n->procedure->algorithm;
    if (algorithm->kernel->sizes.count > 0) return (Figure){-1};
    FlopTally tally = {ctx, NEW_ARRAY(ctx, Cost, algorithm->runs.count),
                       NEW_ARRAY(ctx, double, algorithm->runs.count),
                       .turns_left = MOST_COUNTED_TURNS};
    for (int r = 0; r < algorithm->runs.count; r++) {
        tally.costs[r] = arithmetic_of(ctx, is_dense ? dense_cost(ctx, algorithm->runs.items[r])
                                                     : n->procedure->runs[r].items[0].cost);
        tally.flops[r] = is_dense ? -1 : n->runs[r].plans.items[0].flops.value;
    }
    double flops = round(tally_sequence(&tally, &algorithm->body));
    return (Figure){tally.turns_left >= 0 ? flops : -1};
}

Account account_of_stages(Context *ctx, const Procedure *procedure, const Body *body,
                          const CodegenOptions *options) {
    const Algorithm *algorithm = procedure->algorithm;
    Account account = account_heading(algorithm->kernel, options);
    Account *runs = NEW_ARRAY(ctx, Account, algorithm->runs.count);
    for (int r = 0; r < algorithm->runs.count; r++) {
        runs[r] = account_of_variants(&procedure->runs[r], options);
        account.plans_compared += runs[r].plans_compared;
    }
    Narration n = {ctx,
                   procedure,
                   runs,
                   {.workspace = figure_of_bytes(body_workspace(ctx, body)),
                    .temporaries = {-1},
                    .cap = {-1},
                    .growth = 1}};
    narrate(&n, &algorithm->body, 0);
    n.plan.flops = total_flops(&n, false);
    n.plan.error_bound = error_bound(ctx, options, &n.plan);
    account.dense_flops = total_flops(&n, true);
    PUSH(ctx, account.plans, n.plan);
    return account;
}
