/* Where generated code goes, and what is known there. */
#ifndef CODEGEN_EMIT_EMITTER_H
#define CODEGEN_EMIT_EMITTER_H

#include "codegen/ir/ir.h"
#include "codegen/options.h"
#include "symbolic/lang/facts.h"

typedef struct {
    Context *ctx;
    IrModule *module;
    const CodegenOptions *options;
    const Target *target;
    Text *body;         /* the statements of the function being written */
    const Facts *facts; /* of the kernel's sizes */
} Emitter;

/* Adds to the body. */
#define EMIT(emitter, ...) text_add((emitter)->body, __VA_ARGS__)

#endif
