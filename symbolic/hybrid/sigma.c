#include "symbolic/hybrid/sigma.h"

#include "symbolic/form/meeting.h"

#include <limits.h>

enum { MAX_PAIRS = 4096, MAX_OVERLAPS = 128 };

static const Condition *all_of(Context *ctx, const Condition *first, Sigmas sigmas) {
    for (int s = 0; s < sigmas.count; s++)
        first = condition_and(ctx, first, condition_at_most(ctx, (Affine){0}, sigmas.items[s]));
    return first;
}

Sigmas sigmas_minimal(Context *ctx, const Facts *facts, Sigmas sigmas) {
    Sigmas open = {0}, kept = {0};
    for (int s = 0; s < sigmas.count; s++)
        if (!facts_at_most(ctx, facts, (Affine){0}, sigmas.items[s]))
            cuts_add_distinct(ctx, &open, sigmas.items[s]);
    for (int s = 0; s < open.count; s++) {
        Sigmas later = {open.items + s + 1, open.count - s - 1};
        const Condition *fails = condition_less(ctx, open.items[s], (Affine){0});
        if (facts_allow(ctx, facts, all_of(ctx, all_of(ctx, fails, kept), later)))
            PUSH(ctx, kept, open.items[s]);
    }
    return kept;
}

static Sigmas boundaries(Context *ctx, Region region, Affine i, Affine j) {
    Sigmas sigmas = {0};
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        Span span = region.spans[axis];
        Affine value = axis_value(ctx, axis, i, j), next = affine_offset(ctx, value, 1);
        for (int c = 0; c < span.from.count; c++)
            PUSH(ctx, sigmas, affine_subtract(ctx, value, span.from.items[c]));
        for (int c = 0; c < span.to.count; c++)
            PUSH(ctx, sigmas, affine_subtract(ctx, span.to.items[c], next));
    }
    return sigmas;
}

static const Facts *inside_matrix(Context *ctx, const Facts *facts, Affine rows, Affine cols,
                                  Affine i, Affine j) {
    return facts_with(ctx, facts, region_condition(ctx, region_of_shape(ctx, rows, cols), i, j));
}

static bool find_overlaps(Context *ctx, const Facts *facts, const Layers *sum, Overlaps *overlaps) {
    Refinement refinement = layers_refine(ctx, facts, sum);
    return refinement_reduce(ctx, facts, &refinement,
                             (ReductionLimits){MAX_OVERLAPS, INT_MAX, MAX_OVERLAPS}, overlaps);
}

static Overlaps each_alone(Context *ctx, const Facts *facts, Pieces pieces) {
    Overlaps overlaps = {0};
    for (int p = 0; p < pieces.count; p++)
        if (!region_is_empty(ctx, facts, pieces.items[p].region))
            PUSH(ctx, overlaps, (Overlap){pieces.items[p].region, hybrid_single(ctx, p)});
    return overlaps;
}

SigmaForm sigma_sum(Context *ctx, const Facts *facts, const Layers *sum, Affine i, Affine j) {
    Pieces pieces = {0};
    for (int l = 0; l < sum->layers.count; l++)
        for (int p = 0; p < sum->layers.items[l].count; p++)
            PUSH(ctx, pieces, sum->layers.items[l].items[p]);
    Overlaps overlaps;
    bool is_reduced = sum->layers.count > 1 && find_overlaps(ctx, facts, sum, &overlaps);
    if (!is_reduced) overlaps = each_alone(ctx, facts, pieces);
    SigmaForm form = {.is_disjoint = is_reduced || sum->layers.count == 1};
    const Facts *inside = inside_matrix(ctx, facts, sum->rows, sum->cols, i, j);
    for (int o = 0; o < overlaps.count; o++) {
        Overlap overlap = overlaps.items[o];
        if (overlap.arguments.count == 0) continue;
        SigmaTerm term = {sigmas_minimal(ctx, inside, boundaries(ctx, overlap.region, i, j))};
        for (int a = 0; a < overlap.arguments.count; a++)
            PUSH(ctx, term.pieces, &pieces.items[overlap.arguments.members[a].element]);
        PUSH(ctx, form.terms, term);
    }
    return form;
}

/* The bounds on k, less those that another one implies inside the region. */
static Span inner_span(Context *ctx, const Facts *facts, const Meeting *meeting, Affine i,
                       Affine j) {
    Region line = {0};
    for (int f = 0; f < meeting->from.count; f++)
        line = region_from(ctx, facts, line, AXIS_ROW,
                           linear_value(ctx, meeting->from.items[f], i, j));
    for (int t = 0; t < meeting->to.count; t++)
        line = region_to(ctx, facts, line, AXIS_ROW, linear_value(ctx, meeting->to.items[t], i, j));
    return line.spans[AXIS_ROW];
}

static Sigmas meeting_sigmas(Context *ctx, const Facts *usual, const Meeting *meeting, Affine i,
                             Affine j) {
    Sigmas sigmas = boundaries(ctx, meeting->region, i, j);
    for (int g = 0; g < meeting->gaps.count; g++) {
        Affine gap = linear_value(ctx, meeting->gaps.items[g], i, j);
        if (!facts_at_most(ctx, usual, (Affine){0}, gap)) PUSH(ctx, sigmas, gap);
    }
    return sigmas;
}

void sigma_check_pairs(Context *ctx, int left_blocks, int right_blocks) {
    if ((int64_t)left_blocks * right_blocks > MAX_PAIRS)
        fail(ctx, FAILURE_LIMIT,
             "the sigma form of a product is limited to %d pairs of blocks; the hybrid form is "
             "shorter",
             MAX_PAIRS);
}

SigmaForm sigma_product(Context *ctx, const Facts *facts, const Facts *usual, const Layers *left,
                        const Layers *right, Affine i, Affine j) {
    Pieces a = left->layers.items[0], b = right->layers.items[0];
    sigma_check_pairs(ctx, a.count, b.count);
    const Facts *inside = inside_matrix(ctx, facts, left->rows, right->cols, i, j);
    const Condition *always = condition_equal(ctx, (Affine){0}, (Affine){0});
    SigmaForm form = {0};
    for (int p = 0; p < a.count * b.count; p++) {
        const Piece *first = &a.items[p / b.count], *second = &b.items[p % b.count];
        Meeting meeting = regions_meet(ctx, facts, first->region, second->region);
        if (meeting_is_empty(ctx, facts, &meeting)) continue;
        SigmaTerm term = {sigmas_minimal(ctx, inside, meeting_sigmas(ctx, usual, &meeting, i, j))};
        term.inner = inner_span(ctx, facts_with(ctx, inside, all_of(ctx, always, term.region)),
                                &meeting, i, j);
        PUSH(ctx, term.pieces, first);
        PUSH(ctx, term.pieces, second);
        PUSH(ctx, form.terms, term);
    }
    return form;
}
