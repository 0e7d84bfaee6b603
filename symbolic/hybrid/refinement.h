/* The common refinement of Ghesquiere and Watt, and its reduction. This is the one place where a
 * sum of pieces is cut up: `show` prints both, and the schedule makes a pass of each overlap.
 *
 * A sum comes as layers, each a list of disjoint regions. Its pieces are numbered through all
 * layers, so a hybrid set of them lists them in the order of the sum. */
#ifndef SYMBOLIC_HYBRID_REFINEMENT_H
#define SYMBOLIC_HYBRID_REFINEMENT_H

#include "symbolic/form/region.h"
#include "symbolic/hybrid/set.h"

typedef LIST(Regions) RegionLayers;

/* A convex region, and the multiplicity that it gives to each piece. */
typedef struct {
    Region region;
    HybridSet arguments;
} Overlap;
typedef LIST(Overlap) Overlaps;

/* If a layer fills the frame, its last piece is taken to hold everywhere and has no term. Each
 * other piece has one, in which it counts 1 and that last piece -1. */
typedef struct {
    int first_piece, piece_count;
    Overlaps terms;
    Regions rest; /* the frame without the terms */
    bool is_rest_known;
} RefinedLayer;

/* At each entry, `everywhere` and the terms that hold it add up to the pieces that lie there. */
typedef struct {
    Region frame;
    HybridSet everywhere;
    LIST(RefinedLayer) layers;
} Refinement;

/* The regions must lie in the frame. */
Refinement refinement_of(Context *ctx, const Facts *facts, Region frame, RegionLayers layers);

typedef struct {
    int overlaps;
    int arguments; /* of one overlap */
    int pairs;     /* of an overlap and a piece of the next layer */
} ReductionLimits;

/* Disjoint overlaps that fill the frame under every order of the cuts, each with the pieces that
 * lie there at multiplicity 1. An overlap is empty under the orders that lack it. They can be
 * exponentially many in the number of layers; false past a limit. */
bool refinement_reduce(Context *ctx, const Facts *facts, const Refinement *refinement,
                       ReductionLimits limits, Overlaps *overlaps);

/* Regions in their order, with a new layer wherever one may meet another of its layer. False if a
 * layer gets more than `most`. */
bool layers_of_regions(Context *ctx, const Facts *facts, Regions regions, int most,
                       RegionLayers *layers);
/* Disjoint regions that make up the frame without the holes. False if it takes more than `most`. */
bool regions_around(Context *ctx, const Facts *facts, Region frame, Regions holes, int most,
                    Regions *rest);

#endif
