/* The register tile: a few rows and vectors of c, summed over the inner index without leaving the
 * registers. Entries of a are broadcast, so it may have any steps; the rows of b and c are
 * contiguous. Both the straight code for bound sizes and the run-time routines are made of it. */
#ifndef CODEGEN_MICRO_TILE_H
#define CODEGEN_MICRO_TILE_H

#include "codegen/micro/lanes.h"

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
    Coefficient alpha, beta;
    bool alpha_may_vanish;
} Tile;

/* Writes a block of statements. Its variables are p, and letters followed by digits. */
void write_tile(const Emitter *e, const Tile *tile);

/* Defines STRIP_ROWS, STRIP_COLS and
 *   void compute_tile(const Product *p)
 * which computes the tile at the corner of a dense product, or what there is of it. */
void define_tile_set(const Emitter *e);

#endif
