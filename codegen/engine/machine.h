/* What the cost model knows about a machine. A plan's time is linear in the prices, so `tune` can
 * fit them to measured runs. */
#ifndef CODEGEN_ENGINE_MACHINE_H
#define CODEGEN_ENGINE_MACHINE_H

#include "codegen/options.h"
#include "codegen/routines/engine/constants.h"

typedef struct {
    int m, k, n;
} SchemeShape;

struct Machine {
    const Target *target;         /* that the two prices of a flop are for */
    double prices[EXPENSE_COUNT]; /* nanoseconds of one core */
    double blas_flop;             /* likewise, in a large dgemm */
    double memory_threads;        /* how many cores memory serves at full speed */
    int64_t core_cache;           /* bytes of second-level cache */
    bool tuned;
    LIST(SchemeShape) winners; /* schemes beside Strassen's that were fastest for some shape */
};

/* Typical figures for the target. With `on_host` the caches are this machine's. */
Machine machine_typical(const Target *target, bool on_host);
/* The figures for code of this target under these options. */
Machine machine_for(const CodegenOptions *options, const Target *target);
/* Nanoseconds of one cycle, in which a core at best multiplies two vectors. */
double machine_cycle(const Machine *machine, RealType type);
/* Whether leaf products are BLAS calls rather than generated tiles. */
bool machine_uses_blas(const CodegenOptions *options, const Target *target);

bool scheme_has_shape(const Scheme *scheme, SchemeShape shape);
bool machine_has_winner(const Machine *machine, const Scheme *scheme);

#endif
