/* The C header of emitted kernels. */
#ifndef CODEGEN_LOWER_HEADER_H
#define CODEGEN_LOWER_HEADER_H

#include "codegen/options.h"
#include "symbolic/lang/program.h"

typedef LIST(const Kernel *) Kernels;

/* file_name gives its include guard. */
const char *compile_header(Context *ctx, const Kernels *kernels, const CodegenOptions *options,
                           const char *file_name);

#endif
