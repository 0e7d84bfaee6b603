/* Where compile.c's passes may be stopped, to look at what they have made. */
#ifndef CODEGEN_PASSES_H
#define CODEGEN_PASSES_H

#include "codegen/explain/account.h"

/* Planned and scheduled, but not lowered. */
Variants variants_of(Context *ctx, const Kernel *kernel, const CodegenOptions *options);
Account account_of(Context *ctx, const Kernel *kernel, const CodegenOptions *options);

#endif
