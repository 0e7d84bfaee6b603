/* A solve as its steps: row swaps and sweeps through triangles. */
#ifndef CODEGEN_LEAVES_SWEEP_H
#define CODEGEN_LEAVES_SWEEP_H

#include "codegen/leaves/function.h"

typedef struct {
    Window matrix;
    bool upper, unit; /* which triangle of it, and whether its diagonal counts as ones */
} Sweep;

/* In tasks of a function's parameters, of which `pivots` is one if there are swaps. */
typedef struct {
    IrInt n, cols;
    Window x;
    Sweep sweeps[2];
    int sweep_count;
    bool swap_first, unswap_last;
} Solve;

/* For whole triangles of at most SMALL_SIDE rows: solves for a few vectors of columns at a time, on
 * the stack, with blocks of rows in registers. */
void write_small_solve(Function *function, const Solve *solve);

#endif
