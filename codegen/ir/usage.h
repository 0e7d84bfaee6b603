/* What a function's body uses, and so what a module needs. */
#ifndef CODEGEN_IR_USAGE_H
#define CODEGEN_IR_USAGE_H

#include "codegen/ir/tree.h"

/* Drops declarations and empty branches that nothing needs. Fills in the function's `uses`, the
 * `is_read` and `is_written` of its locals, and the `unroll` of its loops. */
void ir_analyze_usage(Context *ctx, IrSymbol *function);

#endif
