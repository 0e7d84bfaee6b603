/* Transposition of a square tile in registers. */
#ifndef CODEGEN_MICRO_TRANSPOSE_H
#define CODEGEN_MICRO_TRANSPOSE_H

#include "codegen/micro/lanes.h"

/* Statements that turn the rows r0_0, r0_1, ... into the columns rS_0, rS_1, ...; returns S. */
int write_transposition(Text *text, int width);

/* Defines and names, for tiles of width x width reals,
 *   void f(real scale, const real *from, int from_ld, int rows, int cols,
 *          real *to, int to_ld, int lanes, int diagonal0, int diagonal1)
 * It sets to[j * to_ld + i] = scale * from[min(i, rows - 1) * from_ld + j] for the i < lanes and
 * j < cols of the tile that have diagonal0 <= i - j < diagonal1. It reads the tile's other
 * diagonals too. At the widest width its name is transpose_tile. */
const char *define_transpose_tile(const Emitter *emitter, int width);

#endif
