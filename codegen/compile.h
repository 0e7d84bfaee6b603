/* The code generator's front door: from checked kernels to a module of kernel IR. */
#ifndef CODEGEN_COMPILE_H
#define CODEGEN_COMPILE_H

#include "codegen/ir/ir.h"
#include "codegen/lower/header.h"
#include "codegen/routines/kernel/constants.h"

/* Exports NAME and NAME_workspace for each kernel. With options->host_only it also exports, for
 * callers that learn the signature at run time,
 *   int NAME_call(const int64_t *sizes, const double *scalars, void *const *operands,
 *                 const int64_t *leading_dimensions, void *work)
 *     with a leading dimension for every operand, and after those a stride for every stack
 *   size_t NAME_workspace_call(const int64_t *sizes) */
IrModule *compile_kernels(Context *ctx, const Kernels *kernels, const CodegenOptions *options);

/* The plan in words, or as a JSON object. */
const char *explain_kernel(Context *ctx, const Kernel *kernel, const CodegenOptions *options,
                           bool as_json);

#endif
