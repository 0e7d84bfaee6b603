// What the engine's routines and its generators agree on.
#pragma once

#include <stdbool.h>
#include <stdint.h>

/// Of a recipe, the trivial level included.
enum { MAX_LEVELS = 12 };
/// The cache lines of a run that a tile prefetches.
enum { RUN_LINES = 8, LINE_BYTES = 64 };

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

/// How leaves are laid out and multiplied. layout.h has the same as constants.
typedef struct {
    int64_t real_bytes, lanes, tile_rows, tile_cols, tile_depth, edge_rows;
    int64_t unroll, group_depth, block_depth, row_padding, runs_in_group;
    bool by_blas;
} LeafShape;

/// An engine can use `fixed` bytes, and `for_each_entry` of the three matrices. It declines a
/// product below the shortest side or the least volume.
typedef struct {
    int64_t shortest_side, least_volume, fixed, for_each_entry;
} Appetite;
