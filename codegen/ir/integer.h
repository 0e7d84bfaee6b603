/* Integer expressions of the IR, folded where their value is known. They let one generator serve
 * bound and unbound sizes. */
#ifndef CODEGEN_IR_INTEGER_H
#define CODEGEN_IR_INTEGER_H

#include "symbolic/base/context.h"

typedef struct {
    const char *text; /* safe as an operand of any operator; NULL in an absent IrInt */
    bool known;
    int64_t value;
} IrInt;

IrInt ir_int(Context *ctx, int64_t value);
/* A value known only at run time. */
IrInt ir_int_of(Context *ctx, const char *expression);
IrInt ir_int_add(Context *ctx, IrInt a, IrInt b);
IrInt ir_int_subtract(Context *ctx, IrInt a, IrInt b);
IrInt ir_int_multiply(Context *ctx, IrInt a, IrInt b);
IrInt ir_int_min(Context *ctx, IrInt a, IrInt b);
IrInt ir_int_max(Context *ctx, IrInt a, IrInt b);
bool ir_int_is(IrInt a, int64_t value);

#endif
