/* From a schedule to the statements of one function of the IR. */
#ifndef CODEGEN_LOWER_LOWER_H
#define CODEGEN_LOWER_LOWER_H

#include "codegen/leaves/leaves.h"
#include "codegen/lower/spell.h"
#include "codegen/schedule/schedule.h"

/* The statements use the kernel's parameters, and the bytes from `work`, which is on a 64-byte
 * boundary, up to `work_end`. */
typedef struct {
    const char *statements;
    const char *preamble; /* statements that must come before `leaf_bytes` is read */
    IrInt temporary_bytes, leaf_bytes, cap;
    LeafReport *reports; /* by step */
} Body;

/* For the target that the module has selected. */
Body lower_schedule(IrModule *module, const Kernel *kernel, const Schedule *schedule,
                    const CodegenOptions *options, const Target *target);
/* What a caller must supply, at any alignment. */
IrInt body_workspace(Context *ctx, const Body *body);

#endif
