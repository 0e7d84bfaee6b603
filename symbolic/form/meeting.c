#include "symbolic/form/meeting.h"

/* Adds the bounds that a region of entries (x, k) puts on k, where x = by_i * i + by_j * j. */
static void add_bounds(Context *ctx, Meeting *meeting, Region region, int64_t by_i, int64_t by_j) {
    for (Axis axis = AXIS_COL; axis < AXIS_COUNT; axis++) {
        /* from <= x_step * x + k_step * k < to, solved for k */
        int64_t k_step = axis_by_j(axis), x_step = -k_step * axis_by_i(axis);
        Span span = region.spans[axis];
        for (int c = 0; c < span.from.count + span.to.count; c++) {
            bool is_from = c < span.from.count;
            Affine cut = is_from ? span.from.items[c] : span.to.items[c - span.from.count];
            if (k_step < 0) cut = affine_subtract(ctx, affine_constant(1), cut);
            Linears *bounds = is_from == (k_step > 0) ? &meeting->from : &meeting->to;
            PUSH(ctx, *bounds, (Linear){x_step * by_i, x_step * by_j, cut});
        }
    }
}

/* k has step 1 in every bound, so some k exists exactly where each lower bound is below each upper
 * one. */
Meeting regions_meet(Context *ctx, const Facts *facts, Region left, Region right) {
    Meeting meeting = {.region.spans = {left.spans[AXIS_ROW], right.spans[AXIS_COL]}};
    add_bounds(ctx, &meeting, left, 1, 0);
    add_bounds(ctx, &meeting, region_transpose(ctx, right), 0, 1);
    for (int f = 0; f < meeting.from.count; f++)
        for (int t = 0; t < meeting.to.count; t++) {
            Linear from = meeting.from.items[f], to = meeting.to.items[t];
            int64_t by_i = to.by_i - from.by_i, by_j = to.by_j - from.by_j;
            Affine gap = affine_offset(ctx, affine_subtract(ctx, to.offset, from.offset), -1);
            if ((by_i == 0 && by_j == 0) ||
                !region_constrain(ctx, facts, &meeting.region, by_i, by_j, gap))
                PUSH(ctx, meeting.gaps, (Linear){by_i, by_j, gap});
        }
    return meeting;
}

bool meeting_is_empty(Context *ctx, const Facts *facts, const Meeting *meeting) {
    Affine i = affine_variable(ctx, variable_new(ctx, "i", false));
    Affine j = affine_variable(ctx, variable_new(ctx, "j", false));
    const Condition *meets = region_condition(ctx, meeting->region, i, j);
    for (int g = 0; g < meeting->gaps.count; g++) {
        Affine gap = linear_value(ctx, meeting->gaps.items[g], i, j);
        meets = condition_and(ctx, meets, condition_at_most(ctx, affine_constant(0), gap));
    }
    return !facts_allow(ctx, facts, meets);
}

Affine linear_value(Context *ctx, Linear bound, Affine i, Affine j) {
    Affine steps =
        affine_add(ctx, affine_scale(ctx, i, bound.by_i), affine_scale(ctx, j, bound.by_j));
    return affine_add(ctx, steps, bound.offset);
}
