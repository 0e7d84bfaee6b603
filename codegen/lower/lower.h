/* From a schedule to the statements of one function of the IR. */
#ifndef CODEGEN_LOWER_LOWER_H
#define CODEGEN_LOWER_LOWER_H

#include "codegen/lower/signature.h"
#include "codegen/schedule/schedule.h"
#include "codegen/solvers/solver.h"

/* The statements use the kernel's parameters, and the bytes from `work`, which is on a 64-byte
 * boundary, up to `work_end`. */
typedef struct {
    const char *statements;
    const char *preamble; /* statements that must come before `solver_bytes` is read */
    Affine temporary_bytes, solver_bytes, cap;
    Report *reports;       /* by step */
    int64_t unrolled_cost; /* its instructions as straight-line code, even if it has loops */
} Body;

/* For the target that the module has selected. */
Body lower_schedule(IrModule *module, const Kernel *kernel, const Schedule *schedule,
                    const CodegenOptions *options, const Target *target);
/* From `work` on. */
Affine body_bytes(Context *ctx, const Body *body);
/* What a caller must supply, at any alignment. */
Affine body_workspace(Context *ctx, const Body *body);

#endif
