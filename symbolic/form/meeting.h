/* Where two regions meet in a product: the entries (i, j) for which some k has (i, k) in the left
 * region and (k, j) in the right one. */
#ifndef SYMBOLIC_FORM_MEETING_H
#define SYMBOLIC_FORM_MEETING_H

#include "symbolic/form/region.h"

/* by_i * i + by_j * j + offset */
typedef struct {
    int64_t by_i, by_j;
    Affine offset;
} Linear;
typedef LIST(Linear) Linears;

typedef struct {
    Linears from, to; /* k runs from the largest of `from` up to the smallest of `to` */
    /* There is such a k exactly at the entries of `region` where all gaps are >= 0. A gap is in the
     * sizes alone, unless one region has both diagonal and anti-diagonal boundaries. */
    Region region;
    Linears gaps;
} Meeting;

Meeting regions_meet(Context *ctx, const Facts *facts, Region left, Region right);
/* Whether they meet at no size that the facts allow. */
bool meeting_is_empty(Context *ctx, const Facts *facts, const Meeting *meeting);
Affine linear_value(Context *ctx, Linear bound, Affine i, Affine j);

#endif
