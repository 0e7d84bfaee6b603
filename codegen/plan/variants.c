/* With sizes unbound, the best choice at each sample is a candidate, and candidates are taken, the
 * most useful first, until no sample is served badly. */
#include "codegen/plan/choice.h"

#include <math.h>
#include <string.h>

enum { MAX_VARIANTS = 32, MAX_TOTAL_STEPS = 160, MAX_PRICED_TERMS = 1 << 19 };

/* A sample is served well within this factor, or if it is so small that a step more is nothing. */
static const double GOOD_RATIO = 1.08, NEGLIGIBLE_CYCLES = 180;

typedef struct {
    Choice choice;
    double *prices; /* by sample */
} Candidate;
typedef LIST(Candidate) Candidates;

static int affordable_samples(const Planner *planner) {
    int64_t terms = 1;
    bool has_alternatives = false;
    for (int o = 0; o < planner->order.count; o++) {
        const Task *task = planner->order.items[o];
        has_alternatives |= task->plans.count > 1;
        for (int p = 0; p < task->plans.count; p++) terms += task->plans.items[p]->cost.count;
    }
    int64_t count = has_alternatives ? 1 + MAX_PRICED_TERMS / terms : 1;
    return count < planner->samples.count ? (int)count : planner->samples.count;
}

static const double *prices_at(const Planner *planner, const Valuation *sizes) {
    double *prices = NEW_ARRAY(planner->ctx, double, planner->plan_count);
    for (int o = 0; o < planner->order.count; o++) {
        const Task *task = planner->order.items[o];
        for (int p = 0; p < task->plans.count; p++) {
            const Plan *plan = task->plans.items[p];
            prices[plan->serial] = estimate_price(&planner->estimator, plan->cost, sizes);
        }
    }
    return prices;
}

static Candidates find_candidates(const Planner *planner, int samples) {
    Context *ctx = planner->ctx;
    const double **prices = NEW_ARRAY(ctx, const double *, samples);
    for (int s = 0; s < samples; s++) prices[s] = prices_at(planner, &planner->samples.items[s]);
    Chooser *chooser = chooser_new(planner, samples);
    size_t bytes = planner->tasks.count * sizeof(Plan *);
    Candidates candidates = {0};
    for (int s = 0; s < samples; s++) {
        Choice choice = choose(chooser, prices[s]);
        int c = 0;
        while (c < candidates.count &&
               memcmp(candidates.items[c].choice.plans, choice.plans, bytes) != 0)
            c++;
        if (c < candidates.count) continue;
        Candidate candidate = {choice, NEW_ARRAY(ctx, double, samples)};
        for (int t = 0; t < samples; t++)
            candidate.prices[t] = choice_price(planner, choice, prices[t]) +
                                  NEGLIGIBLE_CYCLES * planner->estimator.unit_prices[UNIT_CYCLE];
        PUSH(ctx, candidates, candidate);
    }
    return candidates;
}

/* How far the samples are from their best with one more candidate, the worst counting most. */
static double regret(const Candidate *extra, const double *reached, const double *best, int count) {
    double total = 0;
    for (int s = 0; s < count; s++) {
        double loss = log(fmin(reached[s], extra->prices[s]) / best[s]);
        total += loss * loss;
    }
    return total;
}

static int step_count(const Planner *planner, Choice choice) {
    int count = 0;
    for (int p = 0; p < planner->tasks.count; p++)
        count += choice.plans[p] && choice.plans[p]->cost.count > 0;
    return count;
}

Choices choose_variants(const Planner *planner) {
    Context *ctx = planner->ctx;
    int samples = affordable_samples(planner);
    Candidates candidates = find_candidates(planner, samples);
    double *best = NEW_ARRAY(ctx, double, samples), *reached = NEW_ARRAY(ctx, double, samples);
    for (int s = 0; s < samples; s++) {
        best[s] = reached[s] = INFINITY;
        for (int c = 0; c < candidates.count; c++)
            best[s] = fmin(best[s], candidates.items[c].prices[s]);
    }
    Choices variants = {0};
    for (int steps = 0, unserved = samples; unserved > 0 && variants.count < MAX_VARIANTS;) {
        const Candidate *next = candidates.items;
        double least = INFINITY;
        for (int c = 0; c < candidates.count; c++) {
            double left = regret(&candidates.items[c], reached, best, samples);
            if (left < least) next = &candidates.items[c];
            least = fmin(least, left);
        }
        steps += step_count(planner, next->choice);
        if (variants.count > 0 && steps > MAX_TOTAL_STEPS) break;
        PUSH(ctx, variants, next->choice);
        unserved = 0;
        for (int s = 0; s < samples; s++) {
            reached[s] = fmin(reached[s], next->prices[s]);
            unserved += reached[s] > GOOD_RATIO * best[s];
        }
    }
    return variants;
}
