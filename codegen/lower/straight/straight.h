/* A whole schedule of small bound steps as one run of vector instructions, without loops, calls or
 * temporaries in memory. */
#ifndef CODEGEN_LOWER_STRAIGHT_STRAIGHT_H
#define CODEGEN_LOWER_STRAIGHT_STRAIGHT_H

#include "codegen/lower/lower.h"

/* Whether the options leave the choice to us. */
bool may_unroll(const Emitter *e);
/* Fills in the body and is true, unless the steps cannot be unrolled or loops would serve better.
 * The operands must have their places. */
bool lower_straight(const Emitter *e, const Kernel *kernel, const Schedule *schedule, Body *body);

#endif
