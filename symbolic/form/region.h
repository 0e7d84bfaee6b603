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

/* Rows and columns are always bounded. Regions share their lists, so never change one in place. */
typedef struct {
    Span spans[AXIS_COUNT];
} Region;
typedef LIST(Region) Regions;

Region region_rectangle(Context *ctx, Affine row0, Affine row1, Affine col0, Affine col1);
Region region_of_shape(Context *ctx, Affine rows, Affine cols);
/* The part with axis >= cut, or with axis < cut. */
Region region_from(Context *ctx, const Facts *facts, Region region, Axis axis, Affine cut);
Region region_to(Context *ctx, const Facts *facts, Region region, Axis axis, Affine cut);
Region region_intersect(Context *ctx, const Facts *facts, Region a, Region b);
/* Adds disjoint regions that make up a without b: those outside b's first boundary, inside that but
 * outside the second, and so on. Those that are empty for all sizes are left out. */
void region_subtract(Context *ctx, const Facts *facts, Region a, Region b, Regions *rest);
Region region_shift(Context *ctx, Region region, Affine rows, Affine cols);
Region region_transpose(Context *ctx, Region region);
/* Cuts *region down to by_i * i + by_j * j + offset >= 0. False, with the region unchanged, if that
 * is no boundary along an axis and the facts do not settle it either. */
bool region_constrain(Context *ctx, const Facts *facts, Region *region, int64_t by_i, int64_t by_j,
                      Affine offset);
/* The same set without the slanted boundaries that never cross its rectangle. */
Region region_simplify(Context *ctx, const Facts *facts, Region region);

/* The steps of an axis: its value at (i, j) is by_i * i + by_j * j. */
int64_t axis_by_i(Axis axis);
int64_t axis_by_j(Axis axis);
Affine axis_value(Context *ctx, Axis axis, Affine i, Affine j);

/* These look at the cuts as written. */
bool region_is_rectangle(Region region);
/* Whether all its cuts are constants. */
bool region_is_bound(Region region);
/* Whether the span holds at most the one value *value. */
bool span_is_single(Context *ctx, Span span, Affine *value);
/* A total order; 0 for the same cuts. */
int region_compare(Region a, Region b);
int cuts_compare(Cuts a, Cuts b);

Cuts cuts_of(Context *ctx, Affine cut);
/* Without cuts, INT64_MIN and INT64_MAX. */
int64_t cuts_largest(Context *ctx, Cuts cuts, const Valuation *values);
int64_t cuts_smallest(Context *ctx, Cuts cuts, const Valuation *values);
/* For a list of one's own, not a region's. */
void cuts_add_distinct(Context *ctx, Cuts *cuts, Affine cut);
void cuts_unite(Context *ctx, Cuts *cuts, Cuts more);

const Condition *region_condition(Context *ctx, Region region, Affine i, Affine j);
/* These hold for all sizes that the facts allow. */
bool region_is_empty(Context *ctx, const Facts *facts, Region region);
bool region_contains(Context *ctx, const Facts *facts, Region outer, Region inner);

#endif
