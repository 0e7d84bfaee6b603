#include "runtime/tune/trials.h"

#include "codegen/engine/standalone.h"
#include "runtime/clock.h"
#include "runtime/jit/jit.h"

#include <cblas.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, LEAST_CAP = 4 << 20, FEW_RECIPES = 8 };

typedef struct {
    Standalone standalone;
    Recipe recipe;
    StandaloneProduct *run;
} Entrant;
typedef LIST(Entrant) Entrants;

/* An entrant that runs on a shape. */
typedef struct {
    const Entrant *entrant;
    PlanFigures plan;
} Start;
typedef LIST(Start) Starts;

typedef struct {
    double *a, *b, *c, *expected;
    void *work;
} Arrays;

static double now(void) {
    return clock_seconds() * 1e9;
}

static double *random_array(Context *ctx, int64_t count) {
    size_t bytes = ((size_t)count * sizeof(double) / HUGE_PAGE + 1) * HUGE_PAGE;
    double *array = context_own(ctx, aligned_alloc(HUGE_PAGE, bytes), free);
    madvise(array, bytes, MADV_HUGEPAGE);
    unsigned short seed[3] = {1, 2, (unsigned short)count};
    for (int64_t i = 0; i < count; i++) array[i] = 2 * erand48(seed) - 1;
    return array;
}

static int64_t default_cap(ProductShape shape) {
    int64_t cap = (shape.m * shape.k + shape.k * shape.n + shape.m * shape.n) * 12;
    return cap < LEAST_CAP ? LEAST_CAP : cap;
}

static PlanRequest request_for(ProductShape shape) {
    return (PlanRequest){shape.m, shape.n, shape.k, default_cap(shape), openblas_get_num_threads()};
}

static Arrays arrays_for(Context *ctx, const Contests *contests) {
    double a = 0, b = 0, c = 0, work = 0;
    for (int i = 0; i < contests->count; i++) {
        ProductShape shape = contests->items[i].shape;
        a = fmax(a, (double)(shape.m * shape.k));
        b = fmax(b, (double)(shape.k * shape.n));
        c = fmax(c, (double)(shape.m * shape.n));
        work = fmax(work, (double)default_cap(shape) / sizeof(double));
    }
    return (Arrays){random_array(ctx, (int64_t)a), random_array(ctx, (int64_t)b),
                    random_array(ctx, (int64_t)c), random_array(ctx, (int64_t)c),
                    random_array(ctx, (int64_t)work + 1)};
}

static void release_code(void *code) {
    jit_free(code);
}

static Entrants compile_entrants(Context *ctx, const CodegenOptions *options) {
    Emitter *emitter = NEW(ctx, Emitter);
    *emitter = (Emitter){ctx, ir_module_new(ctx, REAL_F64), options, target_of_host()};
    ir_select_target(emitter->module, emitter->target);
    Machine machine = machine_for(options, emitter->target);
    Recipes recipes = recipes_allowed(ctx, options, &machine, true, false);
    Entrants entrants = {0};
    for (int i = 0; i < recipes.count; i++)
        PUSH(ctx, entrants,
             (Entrant){standalone_define(emitter, recipes.items[i]), recipes.items[i]});
    const JitCode *code = context_own(ctx, jit_compile(emitter->module), release_code);
    for (int i = 0; i < entrants.count; i++)
        entrants.items[i].run =
            (StandaloneProduct *)jit_lookup(code, entrants.items[i].standalone.name);
    return entrants;
}

static int by_expectation(const void *a, const void *b) {
    int64_t x = ((const Start *)a)->plan.nanoseconds, y = ((const Start *)b)->plan.nanoseconds;
    return (x > y) - (x < y);
}

static bool has_started(const Starts *starts, const Recipe *recipe) {
    for (int i = 0; i < starts->count; i++) {
        const SchemeLevels *a = &starts->items[i].entrant->recipe.levels, *b = &recipe->levels;
        if (a->count && b->count ? a->items[a->count - 1] == b->items[b->count - 1]
                                 : a->count == b->count)
            return true;
    }
    return false;
}

/* The few most promising, and the most promising use of every scheme, so that one which the model
 * underrates is still found. */
static Starts choose_starts(Context *ctx, const Entrants *entrants, ProductShape shape, bool all) {
    Starts fitting = {0}, starts = {0};
    for (int i = 0; i < entrants->count; i++) {
        PlanFigures plan =
            catalogue_plan(&entrants->items[i].standalone.catalogue, request_for(shape));
        if (plan.recipe) PUSH(ctx, fitting, (Start){&entrants->items[i], plan});
    }
    if (fitting.items) qsort(fitting.items, (size_t)fitting.count, sizeof(Start), by_expectation);
    for (int i = 0; i < fitting.count; i++)
        if (all || i < FEW_RECIPES || !has_started(&starts, &fitting.items[i].entrant->recipe))
            PUSH(ctx, starts, fitting.items[i]);
    return starts;
}

static double time_blas(ProductShape s, const Arrays *arrays) {
    double start = now();
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)s.m, (int)s.n, (int)s.k, 1,
                arrays->a, (int)s.k, arrays->b, (int)s.n, 0, arrays->expected, (int)s.n);
    return now() - start;
}

static double time_entrant(Context *ctx, const Entrant *entrant, ProductShape s,
                           const Arrays *arrays) {
    memset(arrays->c, 0, (size_t)(s.m * s.n) * sizeof(double));
    double start = now();
    entrant->run(s.m, s.n, s.k, arrays->a, arrays->b, arrays->c, arrays->work, default_cap(s));
    double time = now() - start;
    double tolerance = 0x1p-50 * recipe_growth(&entrant->recipe) * (double)s.k;
    for (int64_t i = 0; i < s.m * s.n; i++)
        if (!(fabs(arrays->c[i] - arrays->expected[i]) <= tolerance))
            fail(ctx, FAILURE_INTERNAL, "%s and BLAS give different products",
                 recipe_name(ctx, &entrant->recipe));
    return time;
}

static void record(Context *ctx, Contest *contest, const Start *start, double nanoseconds) {
    TimedTrial trial = {.recipe = start->entrant->recipe, .nanoseconds = nanoseconds};
    memcpy(trial.spent, start->plan.spent, sizeof trial.spent);
    PUSH(ctx, contest->trials, trial);
}

void trials_run(Context *ctx, const CodegenOptions *options, const TrialSettings *settings,
                Contests *contests) {
    Entrants entrants = compile_entrants(ctx, options);
    Arrays arrays = arrays_for(ctx, contests);
    Starts *starts = NEW_ARRAY(ctx, Starts, contests->count);
    int rounds = settings->rounds, done = 0, total = 0;
    for (int c = 0; c < contests->count; c++) {
        starts[c] = choose_starts(ctx, &entrants, contests->items[c].shape, settings->exhaustive);
        total += starts[c].count * rounds;
    }
    for (int c = 0; c < contests->count; c++) {
        Contest *contest = &contests->items[c];
        double *times = NEW_ARRAY(ctx, double, starts[c].count *rounds);
        double *blas = NEW_ARRAY(ctx, double, rounds);
        /* Taking turns spreads a busy moment of the machine over all of them. */
        for (int round = 0; round < rounds; round++) {
            blas[round] = time_blas(contest->shape, &arrays);
            for (int i = 0; i < starts[c].count; i++) {
                times[i * rounds + round] =
                    time_entrant(ctx, starts[c].items[i].entrant, contest->shape, &arrays);
                settings->progress(++done, total, &contest->shape);
            }
        }
        contest->blas_nanoseconds = median_of(blas, rounds);
        for (int i = 0; i < starts[c].count; i++)
            record(ctx, contest, &starts[c].items[i], median_of(times + i * rounds, rounds));
    }
}

typedef struct {
    const char *bytes;
    size_t length;
    const void *found;
    pthread_t thread;
    bool started;
} Sweep;

static void *sweep(void *data) {
    Sweep *part = data;
    part->found = memchr(part->bytes, 0, part->length);
    return NULL;
}

static double time_sweeps(Context *ctx, const char *bytes, size_t length, int threads) {
    Sweep *parts = NEW_ARRAY(ctx, Sweep, threads);
    double best = INFINITY;
    for (int round = 0; round < 5; round++) {
        double start = now();
        for (int i = 0; i < threads; i++) {
            parts[i] =
                (Sweep){bytes + length / (size_t)threads * (size_t)i, length / (size_t)threads};
            parts[i].started = pthread_create(&parts[i].thread, NULL, sweep, &parts[i]) == 0;
            if (!parts[i].started) sweep(&parts[i]);
        }
        for (int i = 0; i < threads; i++)
            if (parts[i].started) pthread_join(parts[i].thread, NULL);
        best = fmin(best, now() - start);
    }
    return best;
}

double trials_memory_speedup(Context *ctx, int threads) {
    size_t length = (size_t)512 << 20; /* well past any cache */
    char *bytes = memset(context_own(ctx, malloc(length), free), 1, length);
    return time_sweeps(ctx, bytes, length, 1) / time_sweeps(ctx, bytes, length, threads);
}
