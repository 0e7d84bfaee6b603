/* Generic-case expressions: a sum or product of forms as one sum of pseudo-functions over hybrid
 * rectangles, which holds under every order of the cuts.
 *
 * At a point, each term gives its arguments the multiplicity of its rectangle. Once those are
 * added up, exactly the pieces that lie there are left, each once. Only then is anything read: a
 * sum takes their + reduction, and a product sums their x reduction over the inner index k. */
#ifndef SYMBOLIC_HYBRID_GENERIC_H
#define SYMBOLIC_HYBRID_GENERIC_H

#include "symbolic/hybrid/interval.h"
#include "symbolic/hybrid/layers.h"

/* What a side of a rectangle bounds. In a sum, k is always 0. */
typedef enum {
    ALONG_I,
    ALONG_K,
    ALONG_J,
    ALONG_I_MINUS_J,
    ALONG_I_PLUS_J,
    ALONG_I_MINUS_K,
    ALONG_I_PLUS_K,
    ALONG_K_MINUS_J,
    ALONG_K_PLUS_J,
    DIRECTION_COUNT,
} Direction;

/* A k-rectangle: its multiplicity is the product of those of its sides. */
typedef struct {
    Interval sides[DIRECTION_COUNT];
} Rectangle;

/* Which indices a piece is read at: (i, j), (i, k) or (k, j). */
typedef enum { ROLE_TERM, ROLE_LEFT, ROLE_RIGHT } Role;

/* A piece that is not evaluated, so that it may appear where it is not defined. */
typedef struct {
    const Piece *piece; /* NULL for the zeros of a factor */
    Role role;
} PseudoFunction;

typedef struct {
    Rectangle domain;
    bool is_rest;        /* its domain is the frame less all other domains; it comes last */
    HybridSet arguments; /* of positions in Generic.functions */
} GenericTerm;

typedef enum { REDUCE_PLUS, REDUCE_TIMES } Reduction;

/* It speaks only of the points in its frame. */
typedef struct {
    Reduction reduction;
    Rectangle frame;
    LIST(PseudoFunction) functions;
    LIST(GenericTerm) terms;
    EndChain chains[DIRECTION_COUNT]; /* of a normal form; else empty */
} Generic;

/* A term for each piece. */
Generic generic_sum(Context *ctx, const Facts *facts, const Layers *sum);

/* The normal form for a guessed order: a term for each cell of the grid of all cuts, but for cells
 * without arguments or empty under every order. Given a normal form, this reorders it. */
Generic generic_normalise(Context *ctx, const Facts *facts, const Generic *generic,
                          const Valuation *guess);
/* The number of cells in that grid, saturated. */
int64_t generic_grid_size(Context *ctx, const Generic *generic, const Valuation *guess);

/* A sum of K layers of N pieces in at most K (N - 1) + 1 terms, whichever way their cuts run. */
Generic generic_short_sum(Context *ctx, const Facts *facts, const Layers *sum,
                          const Valuation *guess);
/* A normal form, or the terms of one for each factor where their common grid would be large. */
Generic generic_product(Context *ctx, const Facts *facts, const Layers *left, const Layers *right,
                        const Valuation *guess);

/* `point` is (i, k, j). */
Affine direction_value(Context *ctx, Direction direction, const Affine point[3]);
/* The arguments that are left at a point of the frame. */
HybridSet generic_arguments_at(Context *ctx, const Generic *generic, const int64_t point[3],
                               const Valuation *sizes);

#endif
