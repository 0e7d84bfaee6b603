/* Constructors of expressions. Each checks its operands, converts them, and folds constants. */
#ifndef CODEGEN_IR_CHECK_H
#define CODEGEN_IR_CHECK_H

#include "codegen/ir/parser.h"

/* check.c: operands and conversions. */
IrExpression *ir_node(IrParser *parser, IrExpressionKind kind, const IrType *type, int count,
                      IrExpression *const *operands);
IrExpression *ir_number(IrParser *parser, const IrType *type, IrValue value);
IrExpression *ir_reference(IrParser *parser, IrSymbol *symbol);
/* Turns an array into a pointer, and leaves all else. */
IrExpression *ir_decay(IrParser *parser, IrExpression *value);
/* As an assignment does. */
IrExpression *ir_convert(IrParser *parser, IrExpression *value, const IrType *type);
IrExpression *ir_cast(IrParser *parser, IrExpression *value, const IrType *type);
IrExpression *ir_address(IrParser *parser, IrExpression *place);
/* Without an index, *pointer. */
IrExpression *ir_element(IrParser *parser, IrExpression *pointer, IrExpression *index);
IrExpression *ir_field(IrParser *parser, IrExpression *object, const IrName *name);
IrExpression *ir_call(IrParser *parser, int count, IrExpression **operands);
bool ir_is_place(const IrExpression *value);

/* check_operator.c */
/* Converts numbers or vectors to the type that they share in arithmetic, and returns it. */
const IrType *ir_unify(IrParser *parser, int count, IrExpression **operands);
IrExpression *ir_unary(IrParser *parser, IrOperator operation, IrExpression *operand);
IrExpression *ir_binary(IrParser *parser, IrOperator operation, IrExpression *a, IrExpression *b);
/* The same, but always an IR_BINARY node. */
IrExpression *ir_unfolded_binary(IrParser *parser, IrOperator operation, IrExpression *a,
                                 IrExpression *b);
IrExpression *ir_conditional(IrParser *parser, IrExpression *condition, IrExpression *a,
                             IrExpression *b);
/* Whether both are free of effects and written alike. */
bool ir_same_expression(const IrExpression *a, const IrExpression *b);

/* check_builtin.c. `vector` is the type that a name such as `load4` asks for, or NULL. */
IrExpression *ir_builtin(IrParser *parser, IrBuiltin builtin, const IrType *vector, int count,
                         IrExpression **arguments);

/* masks.c. A load or store of some lanes, or what does the same faster. */
IrExpression *ir_unmasked(IrParser *parser, IrExpression *call);

#endif
