/* Small Cholesky factorisations in register tiles. */
#ifndef CODEGEN_MICRO_CHOLESKY_H
#define CODEGEN_MICRO_CHOLESKY_H

#include "codegen/micro/elimination.h"

/* Sets u, and the copy if that has a buffer, to the transposed factor of the input, which may be u.
 * Only upper triangles are touched. The code has vectors if the rows of all three are contiguous.
 */
void write_cholesky(const Emitter *e, TileInput input, Block u, Block copy);

#endif
