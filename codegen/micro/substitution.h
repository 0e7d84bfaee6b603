/* Substitution through small triangles, in registers. */
#ifndef CODEGEN_MICRO_SUBSTITUTION_H
#define CODEGEN_MICRO_SUBSTITUTION_H

#include "codegen/micro/stage.h"

typedef struct {
    Block matrix;
    bool upper, unit; /* which triangle of it, and whether its diagonal counts as ones */
    bool has_roots;   /* on its diagonal, which are never subnormal */
} Triangle;

/* A solve as its steps, in terms of a function's parameters; `pivots` is one if there are swaps. */
typedef struct {
    Triangle triangles[2];
    int triangle_count;
    bool swap_first, unswap_last;
} Sweeps;

/* For whole triangles of at most SMALL_SIDE rows: solves for x, a few vectors of columns at a time,
 * on the stack, with blocks of rows in registers. */
void write_substitution(Function *function, Sweeps sweeps, Block x);

#endif
