/* Sizes at which plans are compared while the real ones are unknown. */
#ifndef CODEGEN_PLAN_SAMPLES_H
#define CODEGEN_PLAN_SAMPLES_H

#include "symbolic/lang/program.h"

typedef LIST(Valuation) Samples;

/* Always the same ones, of all proportions, and within the kernel's requirements where those are
 * easy to meet. A kernel without unbound sizes has one, which is empty. */
Samples samples_of(Context *ctx, const Kernel *kernel);

#endif
