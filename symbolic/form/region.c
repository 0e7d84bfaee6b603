#include "symbolic/form/region.h"

typedef enum { SIDE_FROM, SIDE_TO } SpanEnd;

int64_t axis_by_i(Axis axis) {
    return axis == AXIS_COL ? 0 : 1;
}

int64_t axis_by_j(Axis axis) {
    static const int64_t steps[AXIS_COUNT] = {0, 1, -1, 1};
    return steps[axis];
}

Affine axis_value(Context *ctx, Axis axis, Affine i, Affine j) {
    return affine_add(ctx, affine_scale(ctx, i, axis_by_i(axis)),
                      affine_scale(ctx, j, axis_by_j(axis)));
}

Cuts cuts_of(Context *ctx, Affine cut) {
    Affine *items = NEW(ctx, Affine);
    *items = cut;
    return (Cuts){items, 1, 1};
}

static bool implies(Context *ctx, const Facts *facts, SpanEnd side, Affine cut, Affine other) {
    Affine slack =
        side == SIDE_FROM ? affine_subtract(ctx, cut, other) : affine_subtract(ctx, other, cut);
    if (affine_is_constant(slack)) return slack.constant >= 0;
    return facts_at_most(ctx, facts, affine_constant(0), slack);
}

/* Lists stay sorted, so that equal regions are written alike. */
static Cuts cuts_with(Context *ctx, const Facts *facts, SpanEnd side, Cuts cuts, Affine cut) {
    for (int c = 0; c < cuts.count; c++)
        if (implies(ctx, facts, side, cuts.items[c], cut)) return cuts;
    Cuts kept = {NEW_ARRAY(ctx, Affine, cuts.count + 1), 0, 0};
    for (int c = 0; c < cuts.count; c++)
        if (!implies(ctx, facts, side, cut, cuts.items[c]))
            kept.items[kept.count++] = cuts.items[c];
    int at = kept.count++;
    for (; at > 0 && affine_compare(kept.items[at - 1], cut) > 0; at--)
        kept.items[at] = kept.items[at - 1];
    kept.items[at] = cut;
    kept.capacity = kept.count;
    return kept;
}

/* scale * cut + offset for each cut. */
static Cuts cuts_moved(Context *ctx, Cuts cuts, int64_t scale, Affine offset) {
    if (cuts.count == 0) return cuts;
    Cuts moved = {NEW_ARRAY(ctx, Affine, cuts.count), cuts.count, cuts.count};
    for (int c = 0; c < cuts.count; c++) {
        Affine cut = affine_add(ctx, affine_scale(ctx, cuts.items[c], scale), offset);
        int at = c;
        for (; at > 0 && affine_compare(moved.items[at - 1], cut) > 0; at--)
            moved.items[at] = moved.items[at - 1];
        moved.items[at] = cut;
    }
    return moved;
}

Region region_rectangle(Context *ctx, Affine row0, Affine row1, Affine col0, Affine col1) {
    Region region = {0};
    region.spans[AXIS_ROW] = (Span){cuts_of(ctx, row0), cuts_of(ctx, row1)};
    region.spans[AXIS_COL] = (Span){cuts_of(ctx, col0), cuts_of(ctx, col1)};
    return region;
}

Region region_of_shape(Context *ctx, Affine rows, Affine cols) {
    return region_rectangle(ctx, affine_constant(0), rows, affine_constant(0), cols);
}

Region region_from(Context *ctx, const Facts *facts, Region region, Axis axis, Affine cut) {
    region.spans[axis].from = cuts_with(ctx, facts, SIDE_FROM, region.spans[axis].from, cut);
    return region;
}

Region region_to(Context *ctx, const Facts *facts, Region region, Axis axis, Affine cut) {
    region.spans[axis].to = cuts_with(ctx, facts, SIDE_TO, region.spans[axis].to, cut);
    return region;
}

Region region_intersect(Context *ctx, const Facts *facts, Region a, Region b) {
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Span span = b.spans[axis];
        for (int c = 0; c < span.from.count; c++)
            a = region_from(ctx, facts, a, axis, span.from.items[c]);
        for (int c = 0; c < span.to.count; c++)
            a = region_to(ctx, facts, a, axis, span.to.items[c]);
    }
    return a;
}

void region_subtract(Context *ctx, const Facts *facts, Region a, Region b, Regions *rest) {
    if (region_is_empty(ctx, facts, region_intersect(ctx, facts, a, b))) {
        if (!region_is_empty(ctx, facts, a)) PUSH(ctx, *rest, a);
        return;
    }
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Span span = b.spans[axis];
        for (int c = 0; c < span.from.count + span.to.count; c++) {
            bool is_from = c < span.from.count;
            Affine cut = is_from ? span.from.items[c] : span.to.items[c - span.from.count];
            Region before = region_to(ctx, facts, a, axis, cut);
            Region after = region_from(ctx, facts, a, axis, cut);
            if (!region_is_empty(ctx, facts, is_from ? before : after))
                PUSH(ctx, *rest, is_from ? before : after);
            a = is_from ? after : before;
        }
    }
}

Region region_shift(Context *ctx, Region region, Affine rows, Affine cols) {
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Affine offset = axis_value(ctx, axis, rows, cols);
        Span *span = &region.spans[axis];
        *span =
            (Span){cuts_moved(ctx, span->from, 1, offset), cuts_moved(ctx, span->to, 1, offset)};
    }
    return region;
}

Region region_transpose(Context *ctx, Region region) {
    Span diagonals = region.spans[AXIS_DIAGONAL];
    Region mirrored = region;
    mirrored.spans[AXIS_ROW] = region.spans[AXIS_COL];
    mirrored.spans[AXIS_COL] = region.spans[AXIS_ROW];
    mirrored.spans[AXIS_DIAGONAL] = (Span){cuts_moved(ctx, diagonals.to, -1, affine_constant(1)),
                                           cuts_moved(ctx, diagonals.from, -1, affine_constant(1))};
    return mirrored;
}

static Affine new_index(Context *ctx, const char *name) {
    return affine_variable(ctx, variable_new(ctx, name, false));
}

bool region_constrain(Context *ctx, const Facts *facts, Region *region, int64_t by_i, int64_t by_j,
                      Affine offset) {
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        if (by_i == axis_by_i(axis) && by_j == axis_by_j(axis)) {
            *region = region_from(ctx, facts, *region, axis, affine_scale(ctx, offset, -1));
            return true;
        }
        if (by_i == -axis_by_i(axis) && by_j == -axis_by_j(axis)) {
            *region = region_to(ctx, facts, *region, axis, affine_offset(ctx, offset, 1));
            return true;
        }
    }
    Affine i = new_index(ctx, "i"), j = new_index(ctx, "j"), zero = affine_constant(0);
    Affine value = affine_add(ctx, affine_scale(ctx, i, by_i), affine_scale(ctx, j, by_j));
    const Condition *holds = condition_at_most(ctx, zero, affine_add(ctx, value, offset));
    const Condition *inside = region_condition(ctx, *region, i, j);
    if (!facts_allow(ctx, facts, condition_and(ctx, inside, condition_not(ctx, holds))))
        return true;
    if (facts_allow(ctx, facts, condition_and(ctx, inside, holds))) return false;
    *region = region_rectangle(ctx, zero, zero, zero, zero);
    return true;
}

Region region_simplify(Context *ctx, const Facts *facts, Region region) {
    Region box = {.spans = {region.spans[AXIS_ROW], region.spans[AXIS_COL]}}, simple = box;
    for (Axis axis = AXIS_DIAGONAL; axis < AXIS_COUNT; axis++) {
        Span span = region.spans[axis];
        for (int c = 0; c < span.from.count; c++)
            if (!region_is_empty(ctx, facts, region_to(ctx, facts, box, axis, span.from.items[c])))
                simple = region_from(ctx, facts, simple, axis, span.from.items[c]);
        for (int c = 0; c < span.to.count; c++)
            if (!region_is_empty(ctx, facts, region_from(ctx, facts, box, axis, span.to.items[c])))
                simple = region_to(ctx, facts, simple, axis, span.to.items[c]);
    }
    return simple;
}

bool region_is_rectangle(Region region) {
    for (Axis axis = AXIS_DIAGONAL; axis < AXIS_COUNT; axis++)
        if (region.spans[axis].from.count > 0 || region.spans[axis].to.count > 0) return false;
    return true;
}

static bool cuts_are_constant(Cuts cuts) {
    for (int c = 0; c < cuts.count; c++)
        if (!affine_is_constant(cuts.items[c])) return false;
    return true;
}

bool region_is_bound(Region region) {
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (!cuts_are_constant(region.spans[axis].from) ||
            !cuts_are_constant(region.spans[axis].to))
            return false;
    return true;
}

bool span_is_single(Context *ctx, Span span, Affine *value) {
    for (int f = 0; f < span.from.count; f++)
        for (int t = 0; t < span.to.count; t++)
            if (affine_compare(affine_offset(ctx, span.from.items[f], 1), span.to.items[t]) == 0) {
                *value = span.from.items[f];
                return true;
            }
    return false;
}

int64_t cuts_largest(Context *ctx, Cuts cuts, const Valuation *values) {
    int64_t largest = INT64_MIN;
    for (int c = 0; c < cuts.count; c++) {
        int64_t value = affine_evaluate(ctx, cuts.items[c], values);
        if (value > largest) largest = value;
    }
    return largest;
}

int64_t cuts_smallest(Context *ctx, Cuts cuts, const Valuation *values) {
    if (cuts.count == 0) return INT64_MAX;
    int64_t smallest = affine_evaluate(ctx, cuts.items[0], values);
    for (int c = 1; c < cuts.count; c++) {
        int64_t value = affine_evaluate(ctx, cuts.items[c], values);
        smallest = value < smallest ? value : smallest;
    }
    return smallest;
}

void cuts_add_distinct(Context *ctx, Cuts *cuts, Affine cut) {
    for (int c = 0; c < cuts->count; c++)
        if (affine_compare(cuts->items[c], cut) == 0) return;
    PUSH(ctx, *cuts, cut);
}

void cuts_unite(Context *ctx, Cuts *cuts, Cuts more) {
    for (int m = 0; m < more.count; m++) cuts_add_distinct(ctx, cuts, more.items[m]);
}

int cuts_compare(Cuts a, Cuts b) {
    int order = a.count - b.count;
    for (int c = 0; order == 0 && c < a.count; c++) order = affine_compare(a.items[c], b.items[c]);
    return order;
}

int region_compare(Region a, Region b) {
    int order = 0;
    for (Axis axis = 0; order == 0 && axis < AXIS_COUNT; axis++) {
        order = cuts_compare(a.spans[axis].from, b.spans[axis].from);
        if (order == 0) order = cuts_compare(a.spans[axis].to, b.spans[axis].to);
    }
    return order;
}

static const Condition *also(Context *ctx, const Condition *so_far, const Condition *next) {
    return so_far ? condition_and(ctx, so_far, next) : next;
}

const Condition *region_condition(Context *ctx, Region region, Affine i, Affine j) {
    const Condition *inside = NULL;
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Span span = region.spans[axis];
        Affine value = axis_value(ctx, axis, i, j);
        for (int c = 0; c < span.from.count; c++)
            inside = also(ctx, inside, condition_at_most(ctx, span.from.items[c], value));
        for (int c = 0; c < span.to.count; c++)
            inside = also(ctx, inside, condition_less(ctx, value, span.to.items[c]));
    }
    return inside;
}

bool region_is_empty(Context *ctx, const Facts *facts, Region region) {
    if (!region_is_rectangle(region))
        return !facts_allow(
            ctx, facts, region_condition(ctx, region, new_index(ctx, "i"), new_index(ctx, "j")));
    /* A question on sizes alone is cheaper, and its answer is remembered. */
    const Condition *is_open = NULL;
    for (Axis axis = AXIS_ROW; axis <= AXIS_COL; axis++) {
        Span span = region.spans[axis];
        for (int f = 0; f < span.from.count; f++)
            for (int t = 0; t < span.to.count; t++)
                is_open =
                    also(ctx, is_open, condition_less(ctx, span.from.items[f], span.to.items[t]));
    }
    return !facts_allow(ctx, facts, is_open);
}

bool region_contains(Context *ctx, const Facts *facts, Region outer, Region inner) {
    if (region_compare(outer, inner) == 0) return true;
    Affine i = new_index(ctx, "i"), j = new_index(ctx, "j");
    const Condition *outside = condition_not(ctx, region_condition(ctx, outer, i, j));
    return !facts_allow(ctx, facts,
                        condition_and(ctx, region_condition(ctx, inner, i, j), outside));
}
