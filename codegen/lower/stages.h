/* The loops and branches of a kernel, around calls of its runs. */
#ifndef CODEGEN_LOWER_STAGES_H
#define CODEGEN_LOWER_STAGES_H

#include "codegen/lower/variants.h"
#include "symbolic/algorithm/algorithm.h"

/* An algorithm whose runs have been planned. */
typedef struct {
    const Algorithm *algorithm;
    Variants *runs; /* by run_number */
} Procedure;

/* For a kernel with statements, whose runs have been lowered for the selected target. The body
 * calls what define_variants defines for them. */
Body lower_stages(IrModule *module, const Procedure *procedure, const CodegenOptions *options,
                  const Target *target);

#endif
