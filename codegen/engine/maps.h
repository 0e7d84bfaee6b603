/* Vector code for the three linear maps of a scheme. A tensor product runs its levels' maps in
 * turn, so code grows with the sum of their ranks. */
#ifndef CODEGEN_ENGINE_MAPS_H
#define CODEGEN_ENGINE_MAPS_H

#include "codegen/emit/emitter.h"
#include "codegen/engine/recipes.h"

/* Defines a `linear_maps` function (see job.h) for these schemes, and returns its name. */
const char *maps_define(const Emitter *emitter, const SchemeLevels *schemes);

#endif
