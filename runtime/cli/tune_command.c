#include "runtime/cli/command.h"
#include "runtime/host.h"
#include "runtime/tune/fit.h"
#include "runtime/tune/tuning.h"

#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };

/* Squares, and each side in turn made short, in sixteenths of the largest size. */
static const ProductShape SHAPES[] = {{4, 4, 4},   {8, 8, 8},   {16, 16, 16}, {24, 24, 3},
                                      {3, 24, 24}, {24, 3, 24}, {6, 6, 32}};

/* A bar on a terminal; elsewhere a line for each tenth. */
static void show_progress(int done, int total, const ProductShape *shape) {
    bool terminal = isatty(STDERR_FILENO);
    if (!terminal && done * 10 / total == (done - 1) * 10 / total) return;
    int filled = done * BAR_WIDTH / total;
    fprintf(stderr, "%s[%.*s%*s] %3d%%  %lld x %lld x %lld%s", terminal ? "\r" : "", filled,
            "##############################", BAR_WIDTH - filled, "", done * 100 / total,
            (long long)shape->m, (long long)shape->k, (long long)shape->n,
            terminal && done < total ? "\033[K" : "\n");
}

static const char *trial_name(Context *ctx, const TimedTrial *trial) {
    const char *name = recipe_name(ctx, &trial->recipe);
    return trial->recipe.outer ? string_format(ctx, "%s, %d outer", name, trial->recipe.outer)
                               : name;
}

static double percent_slower(const Contest *contest, const Machine *machine) {
    return 100 * (contest_favourite(contest, machine)->nanoseconds /
                      contest_winner(contest)->nanoseconds -
                  1);
}

static void print_results(Context *ctx, const Contests *contests, const Machine *before,
                          const Machine *after) {
    printf("%-20s %5s  %-32s %7s  %s\n", "m x k x n", "plans", "fastest", "vs BLAS",
           "auto is slower by: untuned, tuned");
    for (int i = 0; i < contests->count; i++) {
        const Contest *contest = &contests->items[i];
        const TimedTrial *winner = contest_winner(contest);
        printf("%-20s %5d  %-32s %6.2fx  %4.1f%%, %4.1f%%\n",
               string_format(ctx, "%lld x %lld x %lld", (long long)contest->shape.m,
                             (long long)contest->shape.k, (long long)contest->shape.n),
               contest->trials.count, trial_name(ctx, winner),
               contest->blas_nanoseconds / winner->nanoseconds, percent_slower(contest, before),
               percent_slower(contest, after));
    }
}

/* While memory keeps up with every core there is, it may keep up with more. */
static double memory_threads(Context *ctx, const Machine *prior, int cores) {
    double speedup = cores > 1 ? trials_memory_speedup(ctx, cores) : 1;
    return speedup > 0.75 * cores ? fmax(speedup, prior->memory_threads) : fmax(speedup, 1);
}

static ExitStatus tune(Context *ctx, Invocation *call) {
    int64_t largest = option_integer(ctx, call, "largest", 64, 16384, 2048);
    TrialSettings settings = {(int)option_integer(ctx, call, "rounds", 1, 99, 5),
                              option_value(call, "all") != NULL, show_progress};
    const char *path = tuning_prepare(ctx);
    Machine prior = machine_typical(target_of_host(), true);
    CodegenOptions options = host_options(
        ctx, &(CodegenOptions){.leaf = LEAF_GENERATED, .threads = 1, .unguarded = true});
    options.machine = &prior;
    Contests contests = {0};
    for (int i = 0; i < COUNT_OF(SHAPES); i++)
        PUSH(ctx, contests,
             (Contest){{SHAPES[i].m * largest / 16, SHAPES[i].n * largest / 16,
                        SHAPES[i].k * largest / 16}});
    int cores = openblas_get_num_threads();
    openblas_set_num_threads(1); /* this process is the command's own */
    printf("Measuring f64 products on one thread, beside %s.\n", openblas_get_config());
    fflush(stdout);
    trials_run(ctx, &options, &settings, &contests);
    Machine machine = fit_machine(ctx, &prior, &contests);
    machine.memory_threads = memory_threads(ctx, &prior, cores);
    tuning_store(ctx, path, &machine);
    print_results(ctx, &contests, &prior, &machine);
    printf("Stored in %s.\n", path);
    return EXIT_DONE;
}

static const Option OPTIONS[] = {
    {"largest", "N", "the largest square product to time (default 2048); other shapes follow"},
    {"rounds", "N", "how often to time each plan (default 5)"},
    {"all", NULL, "time every plan, not just the promising ones"},
    {0},
};

const Command TUNE_COMMAND = {
    .name = "tune",
    .arguments = "",
    .summary = "measure this machine and store what the planner should know of it",
    .details = "It takes a few minutes, and wants a quiet machine. Schemes registered with\n"
               "'symblock scheme add' take part. The JIT, run, bench and explain use the result.\n",
    .options = OPTIONS,
    .run = tune,
};
