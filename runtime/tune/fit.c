#include "runtime/tune/fit.h"

#include <math.h>

enum { SWEEPS = 2000 };

/* A price that strays from the common factor by all of it weighs as much as this relative error in
 * one run. Without that pull, noise would set the prices that the runs cannot tell apart. */
static const double STRAY = 0.05;
/* No price falls below this share of its prior, scaled by the common factor. */
static const double FLOOR = 0.1;

static double predicted(const TimedTrial *trial, const Machine *machine) {
    double time = 0;
    for (int i = 0; i < EXPENSE_COUNT; i++) time += trial->spent[i] * machine->prices[i];
    return time;
}

/* By how much this machine is slower than the prior overall. */
static double common_factor(const Machine *prior, const Contests *contests) {
    double logarithms = 0;
    int count = 0;
    for (int c = 0; c < contests->count; c++)
        for (int t = 0; t < contests->items[c].trials.count; t++, count++) {
            const TimedTrial *trial = &contests->items[c].trials.items[t];
            logarithms += log(trial->nanoseconds / predicted(trial, prior));
        }
    return exp(logarithms / count);
}

/* One step of coordinate descent on the squared relative errors. */
static void improve_price(Machine *machine, Expense expense, double expected,
                          const Contests *contests) {
    double curvature = STRAY * STRAY / (expected * expected);
    double slope = curvature * (machine->prices[expense] - expected);
    for (int c = 0; c < contests->count; c++)
        for (int t = 0; t < contests->items[c].trials.count; t++) {
            const TimedTrial *trial = &contests->items[c].trials.items[t];
            double weight = trial->spent[expense] / trial->nanoseconds;
            slope += weight * (predicted(trial, machine) / trial->nanoseconds - 1);
            curvature += weight * weight;
        }
    machine->prices[expense] = fmax(machine->prices[expense] - slope / curvature, FLOOR * expected);
}

/* The inverse of blas_time in routines/engine/cost.h, as a geometric mean. */
static double blas_flop(const Machine *machine, const Contests *contests) {
    double logarithms = 0;
    for (int c = 0; c < contests->count; c++) {
        ProductShape s = contests->items[c].shape;
        double whole = contests->items[c].blas_nanoseconds;
        double moved =
            (3 * (double)(s.m * s.k) + 1.5 * (double)(s.n * (s.k + s.m))) * sizeof(double);
        double arithmetic = fmax(whole - moved * machine->prices[EXPENSE_EXPOSED], whole / 2);
        logarithms += log(arithmetic / (2 * (double)(s.m * s.n * s.k)));
    }
    return exp(logarithms / contests->count);
}

const TimedTrial *contest_winner(const Contest *contest) {
    const TimedTrial *best = contest->trials.items;
    for (int t = 1; t < contest->trials.count; t++)
        if (contest->trials.items[t].nanoseconds < best->nanoseconds)
            best = &contest->trials.items[t];
    return best;
}

const TimedTrial *contest_favourite(const Contest *contest, const Machine *machine) {
    const TimedTrial *best = contest->trials.items;
    for (int t = 1; t < contest->trials.count; t++)
        if (predicted(&contest->trials.items[t], machine) < predicted(best, machine))
            best = &contest->trials.items[t];
    return best;
}

static void note_winner(Context *ctx, Machine *machine, const Scheme *scheme) {
    if (!machine_has_winner(machine, scheme))
        PUSH(ctx, machine->winners, (SchemeShape){scheme->m, scheme->k, scheme->n});
}

Machine fit_machine(Context *ctx, const Machine *prior, const Contests *contests) {
    Machine machine = *prior;
    machine.tuned = true;
    double factor = common_factor(prior, contests);
    for (int i = 0; i < EXPENSE_COUNT; i++) machine.prices[i] *= factor;
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (Expense expense = 0; expense < EXPENSE_COUNT; expense++)
            improve_price(&machine, expense, prior->prices[expense] * factor, contests);
    machine.blas_flop = blas_flop(&machine, contests);
    for (int c = 0; c < contests->count; c++) {
        const SchemeLevels *levels = &contest_winner(&contests->items[c])->recipe.levels;
        if (levels->count > 0) note_winner(ctx, &machine, levels->items[levels->count - 1]);
    }
    return machine;
}
