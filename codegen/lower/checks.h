/* The checks that a kernel makes of its arguments, with the routines of checks.h. */
#ifndef CODEGEN_LOWER_CHECKS_H
#define CODEGEN_LOWER_CHECKS_H

#include "codegen/lower/stages.h"

/* Statements that return a negative status unless the sizes are allowed. */
const char *check_sizes(Context *ctx, const Procedure *procedure);
/* A test that, with allowed sizes, implies that the operands are fine; NULL if it would be long. */
const char *operands_are_usual(Context *ctx, const Kernel *kernel, Layout layout);
/* Statements that return a negative status unless they are. */
const char *check_operands(IrModule *module, const Kernel *kernel, Layout layout);
/* Statements that give each empty operand an address, since C has no arithmetic on NULL. */
const char *replace_null_operands(Context *ctx, const Kernel *kernel);

#endif
