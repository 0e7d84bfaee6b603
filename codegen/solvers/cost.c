#include "codegen/solvers/cost.h"

#include "symbolic/base/text.h"

#include <math.h>
#include <string.h>

enum { STEP_CYCLES = 18 };
/* Vectors reach past the diagonal of a triangular result as if it were so much wider. */
static const double RAGGED_WIDTH = 6;

static Extent extent_with(Context *ctx, Extent extent, Affine bound) {
    Extent result = {0};
    for (int b = 0; b < extent.count; b++) {
        Affine slack = affine_subtract(ctx, bound, extent.items[b]);
        if (!affine_is_constant(slack))
            PUSH(ctx, result, extent.items[b]);
        else if (slack.constant >= 0)
            return extent;
    }
    PUSH(ctx, result, bound);
    return result;
}

/* No longer than the way from any cut of `from` to any of `to`. */
static Extent extent_between(Context *ctx, Extent extent, Cuts from, Cuts to) {
    for (int f = 0; f < from.count; f++)
        for (int t = 0; t < to.count; t++)
            extent = extent_with(ctx, extent, affine_subtract(ctx, to.items[t], from.items[f]));
    return extent;
}

static Extent extent_within(Context *ctx, Extent extent, Span span) {
    return extent_between(ctx, extent, span.from, span.to);
}

static Extent extent_of(Context *ctx, Span span) {
    return extent_within(ctx, (Extent){0}, span);
}

static bool is_band(Span diagonals) {
    return diagonals.from.count > 0 && diagonals.to.count > 0;
}

static bool is_triangle(Span diagonals) {
    return (diagonals.from.count > 0) != (diagonals.to.count > 0);
}

bool cost_terms_are_alike(const CostTerm *a, const CostTerm *b) {
    bool alike = a->unit == b->unit && a->is_arithmetic == b->is_arithmetic &&
                 a->extent_count == b->extent_count;
    for (int e = 0; alike && e < a->extent_count; e++)
        alike = cuts_compare(a->extents[e], b->extents[e]) == 0;
    return alike;
}

void cost_collect(Context *ctx, Cost *cost, CostTerm term) {
    enum { LOOK_BACK = 256 }; /* keeps a product of many blocks from taking quadratic time */
    for (int t = cost->count - 1; t >= 0 && t >= cost->count - LOOK_BACK; t--) {
        if (!cost_terms_are_alike(&cost->items[t], &term)) continue;
        cost->items[t].weight += term.weight;
        return;
    }
    if (term.weight != 0) PUSH(ctx, *cost, term);
}

/* Constants go into the weight and the rest stays sorted, so that like terms look alike. */
static void multiply_by(CostTerm *term, Extent extent) {
    if (extent.count == 1 && affine_is_constant(extent.items[0])) {
        term->weight *= extent.items[0].constant > 0 ? (double)extent.items[0].constant : 0;
        return;
    }
    int at = term->extent_count++;
    for (; at > 0 && cuts_compare(term->extents[at - 1], extent) > 0; at--)
        term->extents[at] = term->extents[at - 1];
    term->extents[at] = extent;
}

void cost_add_arithmetic(Context *ctx, Cost *cost, double weight, Affine a, Affine b, Affine c) {
    CostTerm term = {.weight = weight, .is_arithmetic = true};
    const Affine extents[] = {a, b, c};
    for (int e = 0; e < COUNT_OF(extents); e++)
        multiply_by(&term, extent_with(ctx, (Extent){0}, extents[e]));
    cost_collect(ctx, cost, term);
}

void cost_add_overhead(Context *ctx, Cost *cost, double steps) {
    cost_collect(ctx, cost, (CostTerm){steps * STEP_CYCLES, UNIT_CYCLE});
}

static CostTerm area_term(Context *ctx, double weight, Region region) {
    Span diagonals = region.spans[AXIS_DIAGONAL];
    CostTerm term = {is_triangle(diagonals) ? weight / 2 : weight, UNIT_ENTRY};
    multiply_by(&term, extent_of(ctx, region.spans[AXIS_ROW]));
    multiply_by(&term, extent_within(ctx, extent_of(ctx, region.spans[AXIS_COL]), diagonals));
    return term;
}

void cost_add_traffic(Context *ctx, Cost *cost, double times, Region region) {
    cost_collect(ctx, cost, area_term(ctx, times, region));
}

void cost_add_product(Context *ctx, Cost *cost, Region a, Region b, Region wanted) {
    static const double SHARE_BY_TRIANGLES[] = {1, 1.0 / 2, 1.0 / 3, 1.0 / 6};
    Span of_a = a.spans[AXIS_DIAGONAL], of_b = b.spans[AXIS_DIAGONAL];
    Span of_c = wanted.spans[AXIS_DIAGONAL], left = a.spans[AXIS_COL], right = b.spans[AXIS_ROW];
    Extent m = extent_of(ctx, a.spans[AXIS_ROW]), n = extent_of(ctx, b.spans[AXIS_COL]);
    Extent k = extent_within(ctx, extent_of(ctx, left), right);
    k = extent_between(ctx, extent_between(ctx, k, left.from, right.to), right.from, left.to);
    /* A band ties one index to another, which then has only the band's width to move in. */
    if (is_band(of_b) && !is_band(of_a)) {
        k = extent_within(ctx, k, of_b);
        m = extent_within(ctx, m, of_c);
    } else {
        k = extent_within(ctx, k, of_a);
        n = extent_within(ctx, extent_within(ctx, n, of_b), of_c);
    }
    int triangles = is_triangle(of_a) + is_triangle(of_b) + is_triangle(of_c);
    CostTerm term = {.weight = 2 * SHARE_BY_TRIANGLES[triangles], .is_arithmetic = true};
    multiply_by(&term, m);
    multiply_by(&term, k);
    CostTerm ragged = term;
    multiply_by(&term, n);
    cost_collect(ctx, cost, term);
    if (!is_triangle(of_c)) return;
    ragged.is_arithmetic = false;
    ragged.weight *= RAGGED_WIDTH;
    cost_collect(ctx, cost, ragged);
}

double cost_term_evaluate(Context *ctx, const CostTerm *term, const Valuation *sizes) {
    double value = term->weight;
    for (int e = 0; e < term->extent_count; e++) {
        int64_t least = INT64_MAX;
        for (int b = 0; b < term->extents[e].count; b++) {
            int64_t bound = affine_evaluate(ctx, term->extents[e].items[b], sizes);
            if (bound < least) least = bound;
        }
        value *= least > 0 ? (double)least : 0;
    }
    return value;
}

double cost_evaluate(Context *ctx, Cost cost, const Valuation *sizes) {
    double total = 0;
    for (int t = 0; t < cost.count; t++) total += cost_term_evaluate(ctx, &cost.items[t], sizes);
    return total;
}

double region_area(Context *ctx, Region region, const Valuation *sizes) {
    CostTerm term = area_term(ctx, 1, region);
    return cost_term_evaluate(ctx, &term, sizes);
}

static const char *extent_string(Context *ctx, Extent extent) {
    Text text = {.ctx = ctx};
    for (int b = 0; b < extent.count; b++)
        text_add(&text, "%s%s", b > 0 ? ", " : "", affine_string(ctx, extent.items[b]));
    const char *list = text_string(&text);
    if (extent.count > 1) return string_format(ctx, "min(%s)", list);
    return strchr(list, ' ') ? string_format(ctx, "(%s)", list) : list;
}

/* The weights of arithmetic are whole numbers of sixths. */
static void add_weight(Text *text, double weight) {
    int denominator = 1;
    while (denominator < 6 && fabs(remainder(weight * denominator, 1)) > 0.01) denominator++;
    text_add(text, "%.0f", weight * denominator);
    if (denominator > 1) text_add(text, "/%d", denominator);
}

static void add_term(Text *text, const CostTerm *term) {
    bool has_weight = term->weight != 1 || term->extent_count == 0;
    if (has_weight) add_weight(text, term->weight);
    for (int e = 0, power; e < term->extent_count; e += power) {
        const Extent *extent = &term->extents[e];
        for (power = 1;
             e + power < term->extent_count && cuts_compare(*extent, extent[power]) == 0;)
            power++;
        text_add(text, "%s%s", e > 0 || has_weight ? " " : "", extent_string(text->ctx, *extent));
        if (power > 1) text_add(text, "^%d", power);
    }
}

const char *cost_string(Context *ctx, Cost cost) {
    enum { MOST_TERMS = 12 };
    Text text = {.ctx = ctx};
    for (int t = 0; t < cost.count && t < MOST_TERMS; t++) {
        if (t > 0) text_add(&text, " + ");
        add_term(&text, &cost.items[t]);
    }
    if (cost.count > MOST_TERMS) text_add(&text, " + %d more terms", cost.count - MOST_TERMS);
    return text_string(&text);
}
