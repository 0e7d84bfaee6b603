/* The engine's code that depends on the vector width and the number of registers. */
#ifndef CODEGEN_ENGINE_TILE_H
#define CODEGEN_ENGINE_TILE_H

#include "codegen/emit/emitter.h"
#include "codegen/routines/engine/constants.h"

LeafShape leaf_shape(const Emitter *emitter);
/* Defines, once in the emitter's scope, one kind of leaves and all that the engine's routines
 * expect beside them: the layout's constants, transpose_block, and for tiles multiply_tile. */
void tile_define_leaves(const Emitter *emitter);

#endif
