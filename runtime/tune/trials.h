/* Timed runs of the engine's recipes beside BLAS, in f64. */
#ifndef RUNTIME_TUNE_TRIALS_H
#define RUNTIME_TUNE_TRIALS_H

#include "codegen/engine/recipes.h"

typedef struct {
    int64_t m, n, k;
} ProductShape;

typedef struct {
    Recipe recipe;
    double spent[EXPENSE_COUNT];
    double nanoseconds;
} TimedTrial;

/* Every recipe that was tried on one shape. */
typedef struct {
    ProductShape shape;
    LIST(TimedTrial) trials;
    double blas_nanoseconds;
} Contest;
typedef LIST(Contest) Contests;

typedef struct {
    int rounds;
    bool exhaustive; /* else only recipes that the cost model puts near the best */
    void (*progress)(int done, int total, const ProductShape *shape);
} TrialSettings;

/* Fills in each contest, whose shape is set, on as many threads as OpenBLAS uses. Fails if a
 * result differs from BLAS's. */
void trials_run(Context *ctx, const CodegenOptions *options, const TrialSettings *settings,
                Contests *contests);

/* How many times one thread's speed this many threads reach together, reading memory. */
double trials_memory_speedup(Context *ctx, int threads);

#endif
