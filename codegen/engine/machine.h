/* What the cost model knows about a machine. A plan's time is linear in the prices, so `tune` can
 * fit them to measured runs. */
#ifndef CODEGEN_ENGINE_MACHINE_H
#define CODEGEN_ENGINE_MACHINE_H

#include "codegen/options.h"

typedef enum {
    EXPENSE_FLOPS,    /* f64 flops in tiles */
    EXPENSE_TILES,    /* tiles started and stored */
    EXPENSE_SUMS,     /* bytes moved or added in cache while forming sums */
    EXPENSE_PANELS,   /* bytes of B's panels brought into the second-level cache */
    EXPENSE_OPERANDS, /* bytes read from A and B, and updated in C */
    EXPENSE_LEAVES,   /* bytes of sums written and of products read */
    EXPENSE_EXPOSED,  /* bytes of those two kinds that are waited for, with no tile to work on */
    EXPENSE_COUNT,
} Expense;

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
/* Whether leaf products are BLAS calls rather than generated tiles. */
bool machine_uses_blas(const CodegenOptions *options, const Target *target);

bool scheme_has_shape(const Scheme *scheme, SchemeShape shape);
bool machine_has_winner(const Machine *machine, const Scheme *scheme);

#endif
