// What the engine's routines and its generators agree on.
#pragma once

/// Of a recipe, the trivial level included.
enum { MAX_LEVELS = 12 };
/// The cache lines of a run that a tile prefetches.
enum { RUN_LINES = 8 };

/// The three matrices of a product, as indices.
typedef enum { SIDE_A, SIDE_B, SIDE_C, SIDE_COUNT } ProductSide;

/* What a plan spends its time on. */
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

/* Places in plan_figures. A leaf and a window have three each, and every Expense has one. */
enum {
    FIGURE_BYTES = 0,
    FIGURE_THREADS = 1,
    FIGURE_TIME = 2,
    FIGURE_BLAS_TIME = 3,
    FIGURE_LEAF = 4,
    FIGURE_WINDOW = FIGURE_LEAF + 3,
    FIGURE_SPENDING = FIGURE_WINDOW + 3,
    FIGURE_COUNT = FIGURE_SPENDING + EXPENSE_COUNT,
};
