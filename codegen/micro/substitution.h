/* Substitution through small triangles, in register tiles. */
#ifndef CODEGEN_MICRO_SUBSTITUTION_H
#define CODEGEN_MICRO_SUBSTITUTION_H

#include "codegen/micro/elimination.h"

/* The largest triangle that is solved or factored whole. */
enum { TILED_ORDER = 128 };

/* A solve as its steps, in terms of a function's parameters; `pivots` is one if there are swaps. */
typedef struct {
    Triangle triangles[2];
    int triangle_count;
    bool swap_first, unswap_last;
} Sweeps;

/* Sets x to the solution for the input, which may be x. A few vectors of columns at a time go
 * through all the steps, on the stack. With a product there are no swaps first, and the rows of any
 * source are contiguous. */
void write_substitution(Function *function, Sweeps sweeps, TileInput input, Block x);

#endif
