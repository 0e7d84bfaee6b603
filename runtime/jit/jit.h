/* Machine code for a module of kernel IR, in this process. All functions here are safe to call
 * from several threads, and in a forked child. */
#ifndef RUNTIME_JIT_JIT_H
#define RUNTIME_JIT_JIT_H

#include "codegen/ir/ir.h"

typedef struct JitCode JitCode;
/* Cast it to the function's real type. */
typedef void JitFunction(void);

/* The code outlives the module and its context; the caller frees it. Fails in the module's
 * context, with FAILURE_UNAVAILABLE if LLVM cannot be loaded. */
JitCode *jit_compile(IrModule *module);
/* An exported function, by its name without `$`; NULL if there is none. */
JitFunction *jit_lookup(const JitCode *code, const char *name);
/* Runs the module's destructors and releases the code, which no thread may be running. Takes
 * NULL. */
void jit_free(JitCode *code);

#endif
