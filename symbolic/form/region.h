/* Convex sets of matrix entries, with horizontal, vertical, diagonal and anti-diagonal boundaries
 * at symbolic places. */
#ifndef SYMBOLIC_FORM_REGION_H
#define SYMBOLIC_FORM_REGION_H

#include "symbolic/lang/facts.h"

/* What a boundary holds constant at entry (i, j): i, j, i - j or i + j. */
typedef enum { AXIS_ROW, AXIS_COL, AXIS_DIAGONAL, AXIS_ANTIDIAGONAL, AXIS_COUNT } Axis;

/* Cuts whose order is not known. None of them is implied by another. */
typedef LIST(Affine) Cuts;

/* From the largest of `from` up to, but without, the smallest of `to`; empty if those cross. An
 * empty list is no bound. Keeping the cuts in lists is what spares us their orders. */
typedef struct {
    Cuts from, to;
} Span;

/* Rows and columns are always bounded. */
typedef struct {
    Span spans[AXIS_COUNT];
} Region;

Region region_rectangle(Context *ctx, Affine row0, Affine row1, Affine col0, Affine col1);
/* The part with axis >= cut, or with axis < cut. */
Region region_from(Context *ctx, const Facts *facts, Region region, Axis axis, Affine cut);
Region region_to(Context *ctx, const Facts *facts, Region region, Axis axis, Affine cut);
Region region_intersect(Context *ctx, const Facts *facts, Region a, Region b);
Region region_shift(Context *ctx, Region region, Affine rows, Affine cols);
Region region_transpose(Context *ctx, Region region);

const Condition *region_condition(Context *ctx, Region region, Affine i, Affine j);
/* These hold for all sizes that the facts allow. */
bool region_is_empty(Context *ctx, const Facts *facts, Region region);
bool region_contains(Context *ctx, const Facts *facts, Region outer, Region inner);

#endif
