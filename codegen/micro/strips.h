/* Covering a small result of unbound sizes with register tiles, a strip of rows at a time. All such
 * products of a target share the one function. */
#ifndef CODEGEN_MICRO_STRIPS_H
#define CODEGEN_MICRO_STRIPS_H

#include "codegen/micro/tile.h"

double strips_cycles(const Emitter *e, int64_t m, int64_t n, int64_t k);
/* For a tile that has its blocks and its scalars. Every entry of a and b may be read, and c is
 * whole or a triangle that `spills`. */
void write_strips_call(const Emitter *e, const Tile *whole);

#endif
