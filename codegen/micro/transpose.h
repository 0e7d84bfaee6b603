/* Transposition of a square tile in registers. */
#ifndef CODEGEN_MICRO_TRANSPOSE_H
#define CODEGEN_MICRO_TRANSPOSE_H

#include "codegen/micro/lanes.h"

/* Defines and names, for tiles of width x width reals,
 *   void f(real scale, const real *from, i64 from_ld, i64 rows, i64 cols,
 *          real *to, i64 to_ld, i64 lanes, i64 diagonal0, i64 diagonal1)
 * It sets to[j * to_ld + i] = scale * from[min(i, rows - 1) * from_ld + j] for the i < lanes and
 * j < cols of the tile that have diagonal0 <= i - j < diagonal1. It reads the tile's other
 * diagonals too. At the widest width its name is transpose_tile. */
const char *define_transpose_tile(const Emitter *emitter, int width);

/* Copies the whole tile of `from` at (i, j), times its coefficient, to (j, i) of `to`. The rows of
 * both are contiguous. */
void write_turned_tile(const Emitter *e, const Block *from, Affine i, Affine j, const Block *to,
                       int width);
/* Makes the tile at (i, i) symmetric, from its lower or its upper triangle. */
void write_symmetric_tile(const Emitter *e, const Block *block, Affine i, int width,
                          bool from_lower);

/* Defines transpose_block of routines/engine/fetch.h, which weighs and adds a whole tile. */
void define_transpose_block(const Emitter *emitter);

#endif
