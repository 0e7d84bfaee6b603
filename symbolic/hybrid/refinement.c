#include "symbolic/hybrid/refinement.h"

enum { MAX_GAPS = 128 }; /* of one layer */

bool regions_around(Context *ctx, const Facts *facts, Region frame, Regions holes, int most,
                    Regions *rest) {
    *rest = (Regions){0};
    PUSH(ctx, *rest, frame);
    for (int h = 0; h < holes.count && rest->count <= most; h++) {
        Regions smaller = {0};
        for (int r = 0; r < rest->count; r++)
            region_subtract(ctx, facts, rest->items[r], holes.items[h], &smaller);
        *rest = smaller;
    }
    return rest->count <= most;
}

static bool meets_any(Context *ctx, const Facts *facts, Region region, Regions others) {
    for (int o = 0; o < others.count; o++)
        if (!region_is_empty(ctx, facts, region_intersect(ctx, facts, region, others.items[o])))
            return true;
    return false;
}

bool layers_of_regions(Context *ctx, const Facts *facts, Regions regions, int most,
                       RegionLayers *layers) {
    for (int r = 0; r < regions.count; r++) {
        if (r == 0 || meets_any(ctx, facts, regions.items[r], layers->items[layers->count - 1]))
            PUSH(ctx, *layers, (Regions){0});
        Regions *last = &layers->items[layers->count - 1];
        if (last->count == most) return false;
        PUSH(ctx, *last, regions.items[r]);
    }
    return true;
}

static void add_layer(Context *ctx, const Facts *facts, Refinement *refinement, Regions regions,
                      int first) {
    RefinedLayer layer = {first, regions.count};
    layer.is_rest_known =
        regions_around(ctx, facts, refinement->frame, regions, MAX_GAPS, &layer.rest);
    HybridSet last = {0};
    if (layer.rest.count == 0) {
        regions.count--;
        last = hybrid_single(ctx, first + regions.count);
        PUSH(ctx, layer.rest, regions.items[regions.count]);
    }
    for (int p = 0; p < regions.count; p++)
        PUSH(
            ctx, layer.terms,
            (Overlap){regions.items[p], hybrid_subtract(ctx, hybrid_single(ctx, first + p), last)});
    refinement->everywhere = hybrid_add(ctx, refinement->everywhere, last);
    PUSH(ctx, refinement->layers, layer);
}

Refinement refinement_of(Context *ctx, const Facts *facts, Region frame, RegionLayers layers) {
    Refinement refinement = {frame};
    for (int l = 0, first = 0; l < layers.count; first += layers.items[l++].count)
        add_layer(ctx, facts, &refinement, layers.items[l], first);
    return refinement;
}

/* Adds the part of the overlap that lies in the term, if it can have one. */
static void add_common_part(Context *ctx, const Facts *facts, Overlap overlap, Overlap term,
                            Overlaps *finer) {
    Region both = region_intersect(ctx, facts, overlap.region, term.region);
    if (region_is_empty(ctx, facts, both)) return;
    PUSH(ctx, *finer, (Overlap){both, hybrid_add(ctx, overlap.arguments, term.arguments)});
}

static bool reduce_layer(Context *ctx, const Facts *facts, const RefinedLayer *layer,
                         ReductionLimits limits, Overlaps *overlaps) {
    if (!layer->is_rest_known || (int64_t)overlaps->count * layer->piece_count > limits.pairs)
        return false;
    Overlaps finer = {0};
    for (int o = 0; o < overlaps->count && finer.count <= limits.overlaps; o++) {
        for (int t = 0; t < layer->terms.count; t++)
            add_common_part(ctx, facts, overlaps->items[o], layer->terms.items[t], &finer);
        for (int r = 0; r < layer->rest.count; r++)
            add_common_part(ctx, facts, overlaps->items[o], (Overlap){layer->rest.items[r]},
                            &finer);
    }
    for (int f = 0; f < finer.count; f++)
        if (finer.items[f].arguments.count > limits.arguments) return false;
    *overlaps = finer;
    return finer.count <= limits.overlaps;
}

/* No entry lies in two terms of a layer, so a last piece is taken away at most once. */
bool refinement_reduce(Context *ctx, const Facts *facts, const Refinement *refinement,
                       ReductionLimits limits, Overlaps *overlaps) {
    *overlaps = (Overlaps){0};
    PUSH(ctx, *overlaps, (Overlap){refinement->frame, refinement->everywhere});
    for (int l = 0; l < refinement->layers.count; l++)
        if (!reduce_layer(ctx, facts, &refinement->layers.items[l], limits, overlaps)) return false;
    return true;
}
