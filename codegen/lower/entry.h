/* A kernel's exported functions: they check the arguments, and pick a target. */
#ifndef CODEGEN_LOWER_ENTRY_H
#define CODEGEN_LOWER_ENTRY_H

#include "codegen/lower/stages.h"

/* In the common scope, once each target has its variants. */
void define_exports(IrModule *module, const Procedure *procedure, const CodegenOptions *options);

#endif
