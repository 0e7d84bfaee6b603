/* The LLVM back end, for the JIT. Others use it through ir.h. */
#ifndef CODEGEN_BACKEND_LLVM_H
#define CODEGEN_BACKEND_LLVM_H

#include "codegen/ir/ir.h"

typedef enum { LLVM_FOR_LINKER, LLVM_FOR_THIS_PROCESS } LlvmUse;

/* In this process an export's name has a prefix, so that it cannot stand in for one of libc, and
 * whoever unloads the code calls the function that runs its destructors. */
#define LLVM_EXPORT_PREFIX "export."
#define LLVM_UNLOAD "module.unload"

typedef LIST(const char *) LlvmTexts;
typedef LIST(Bytes) LlvmObjects;

/* The module in LLVM's assembly language, not optimized and for no particular system. A large one
 * comes in up to `most_parts` texts, which link with each other. */
LlvmTexts llvm_assembly(IrModule *module, LlvmUse use, int most_parts);
/* A position-independent object file for each of those, compiled side by side. */
LlvmObjects llvm_objects(IrModule *module, LlvmUse use, int most_parts);

/* The attribute of a function that is inlined into, but not optimized further. */
#define LLVM_BOOKKEEPING "bookkeeping"

#endif
