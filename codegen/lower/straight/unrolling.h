/* Runs the steps of a schedule at compile time, on places that hold lanes of a dataflow graph. What
 * cannot be run so, such as a block of unbound size, gives the graph up. */
#ifndef CODEGEN_LOWER_STRAIGHT_UNROLLING_H
#define CODEGEN_LOWER_STRAIGHT_UNROLLING_H

#include "codegen/lower/straight/dataflow.h"
#include "codegen/schedule/schedule.h"

/* An operand's entry (0, 0) is at (row, col) of the grid. */
typedef struct {
    const Grid *grid;
    int64_t row, col;
} Home;

typedef struct {
    Context *ctx;
    Dataflow *flow;
    const Home *homes; /* by the operand's position */
    const Step *step;
    Table temporaries, numbers, swaps;
    Valuation indices; /* of the formulas and sums being evaluated */
} Unrolling;

/* A rectangle of entries, row by row. Those without an op are not covered. */
typedef struct {
    int64_t row0, col0, rows, cols;
    Lane *lanes;
} Swatch;

/* A coefficient. Where its guard is 0, what it scales counts as 0, even if that is NaN. */
typedef struct {
    Op *factor, *divisor, *guard;
} Weight;

/* steps.c. The flops of each step go to `flops`, unless that is NULL. */
void unroll_schedule(Dataflow *flow, const Schedule *schedule, const Home *homes, double *flops);

/* swatches.c */
/* The region's rectangle, with nothing covered. */
Swatch swatch_around(Unrolling *u, Region region);
Swatch swatch_new(Unrolling *u, int64_t row0, int64_t col0, int64_t rows, int64_t cols);
/* NULL outside the rectangle. */
Lane *swatch_at(Swatch swatch, int64_t i, int64_t j);
/* Zero where it is not covered. */
Lane swatch_entry(const Unrolling *u, Swatch swatch, int64_t i, int64_t j);
/* Both without the coefficient. The second covers what the block does. */
Lane block_lane(Unrolling *u, const Block *block, int64_t i, int64_t j);
void swatch_read(Unrolling *u, Swatch swatch, const Block *block);
/* What both cover; with `has_image` also across the buffer's diagonal. */
void swatch_write(Unrolling *u, Swatch swatch, const Block *block, bool has_image);

/* numbers.c */
int64_t known_int(Unrolling *u, Affine a);
Op *number_op(Unrolling *u, const Expr *number);
void unroll_number(Unrolling *u, const Expr *number);
/* 0 if one of the numbers is, and else positive or NaN. */
Op *guard_of(Unrolling *u, const Expr *const *numbers, int count);
Op *both_guards(Dataflow *flow, Op *a, Op *b);
Weight weight_of(Unrolling *u, Coefficient coefficient);
/* sum + weight * value, without and with a look at the guard. */
Op *plus_scaled(Dataflow *flow, Op *sum, Weight weight, Op *value);
Op *plus_weighted(Dataflow *flow, Op *sum, Weight weight, Op *value);

/* systems.c. Both return their flops. */
double unroll_factor(Unrolling *u);
double unroll_solve(Unrolling *u);

#endif
