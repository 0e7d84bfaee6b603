/* What the IR's operators compute on scalars, to fold constants. */
#ifndef CODEGEN_IR_ARITHMETIC_H
#define CODEGEN_IR_ARITHMETIC_H

#include "codegen/ir/tree.h"

IrValue ir_convert_value(IrValue value, const IrType *from, const IrType *to);
/* `type` is that of the operands; a unary operator ignores b. False where C leaves the result
 * undefined: signed overflow, division by zero, a shift out of range. */
bool ir_operate(IrOperator operation, const IrType *type, IrValue a, IrValue b, IrValue *result);
/* For the built-in functions up to IR_POW. */
IrValue ir_apply(IrBuiltin builtin, const IrType *type, const IrValue *arguments);

#endif
