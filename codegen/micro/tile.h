/* The register tile, of which every generated product is made: the straight code for bound sizes,
 * the run-time routines and the engine's leaves.
 *
 * It sets c = alpha a b + beta c for `rows` x `vectors` vectors of c, summed over [inner0, inner1)
 * in that order without leaving the registers. Entries of a are broadcast, so it may have any
 * steps; the rows of b and c are contiguous. It reads c only if beta is not 0, and all of it before
 * it writes any. It touches nothing outside the blocks, but for prefetches and `b_padded`. */
#ifndef CODEGEN_MICRO_TILE_H
#define CODEGEN_MICRO_TILE_H

#include "codegen/micro/lanes.h"

/* Factors that were packed for the tile, from inner index 0. Then b starts on a cache line, and a
 * comes in groups of `depth` inner indices, `step` reals apart. The inner length is a multiple of
 * `round`, which is the steps in one round of the loop. Each group also prefetches `runs` stretches
 * of memory, a line of each in a round; `const real **runs` holds their starts. */
typedef struct {
    int depth, step, round, runs;
} TilePacking;

typedef struct {
    int rows, vectors;
    int width, last_width; /* lanes of a vector, and of the last in a row */
    /* The corner, and the column of the last vector. That one may overlap the one before, which
     * spares it a mask. */
    Affine row, col, last_col;
    /* Rows past c's repeat its last one, so they need no branch. The first `sure_rows` exist. */
    int sure_rows;
    Affine inner0, inner1;
    Block a, b, c;   /* only c's diagonals count; only the last vector may pass b's and c's ends */
    bool b_padded;   /* b may be read up to the end of the last vector */
    int steps_ahead; /* how far ahead b is prefetched, if at all */
    TilePacking packing; /* all 0 for plain blocks */
    /* If not 0, b is packed from inner index 0, and the loop goes in rounds of so many steps. Each
     * prefetches `const byte *later`, and adds `i64 pace` to it. */
    int round;
    Coefficient alpha, beta;
    bool alpha_may_vanish;
    Block addend; /* if it has a buffer, it is read in place of c */
    bool spills;  /* a vector that c's diagonal crosses is stored whole */
} Tile;

/* Writes a block of statements. Its variables are p, group, names that end in _strip or _group, and
 * names that end in a digit. */
void write_tile(const Emitter *e, const Tile *tile);

/* Defines STRIP_ROWS, STRIP_COLS and
 *   void compute_tile(const Product *p)
 * which computes the tile at the corner of a dense product, or what there is of it. */
void define_tile_set(const Emitter *e);
/* Defines that, and compute_panels of routines/product/dense.h. */
void define_panel_tiles(const Emitter *e);

#endif
