#include "codegen/ir/arithmetic.h"
#include "codegen/ir/check.h"

static bool is_literal(const IrExpression *value) {
    return value->kind == IR_NUMBER && value->implicit;
}

/* Arithmetic takes the type of the operand that ranks highest. */
static int rank(const IrExpression *value) {
    const IrType *type = value->type;
    if (type->kind == IR_TYPE_VECTOR) return 6;
    if (type == &IR_F64) return is_literal(value) ? 3 : 5;
    if (type == &IR_F32) return 4;
    if (type == &IR_USIZE) return 2;
    return type == &IR_I32 ? 0 : 1;
}

const IrType *ir_unify(IrParser *parser, int count, IrExpression **operands) {
    const IrExpression *highest = operands[0];
    for (int i = 0; i < count; i++) {
        if (!ir_is_number(operands[i]->type) && operands[i]->type->kind != IR_TYPE_VECTOR)
            ir_reject(parser, "expected a number or a vector, not %s",
                      ir_type_string(parser->ctx, operands[i]->type));
        if (rank(operands[i]) > rank(highest)) highest = operands[i];
    }
    const IrType *type = highest->type->bytes == 1 ? &IR_INT : highest->type;
    for (int i = 0; i < count; i++)
        operands[i] = type->kind == IR_TYPE_VECTOR && ir_is_number(operands[i]->type)
                          ? ir_builtin(parser, IR_SPLAT, type, 1, &operands[i])
                          : ir_convert(parser, operands[i], type);
    return type;
}

static void require_integer(IrParser *parser, IrOperator operation, const IrType *type) {
    if (!ir_is_integer(type))
        ir_reject(parser, "'%s' needs an integer, not %s", IR_OPERATORS[operation].spelling,
                  ir_type_string(parser->ctx, type));
}

/* Integer arithmetic on named constants keeps its form, for the reader of emitted C. */
static IrExpression *fold(IrParser *parser, IrExpression *node, bool on_literals) {
    const IrExpression *a = node->operands[0], *b = node->operands[node->count - 1];
    if (!a->known || !b->known ||
        !ir_operate(node->operation, a->type, a->value, b->value, &node->value))
        return node;
    node->known = true;
    if (node->type->kind == IR_TYPE_INTEGER && (a->kind != IR_NUMBER || b->kind != IR_NUMBER))
        return node;
    IrExpression *number = ir_number(parser, node->type, node->value);
    number->implicit = on_literals;
    return number;
}

IrExpression *ir_unary(IrParser *parser, IrOperator operation, IrExpression *operand) {
    bool on_literal = is_literal(operand);
    /* The most negative int is written as the negation of a number too large for an int. */
    if (on_literal && operation == IR_NEGATE && operand->type == &IR_USIZE)
        return ir_number(parser, &IR_INT, (IrValue){(int64_t)-(uint64_t)operand->value.integer});
    if (operation == IR_NOT)
        operand = ir_convert(parser, operand, &IR_BOOL);
    else
        ir_unify(parser, 1, &operand);
    if (operation == IR_COMPLEMENT) require_integer(parser, operation, operand->type);
    IrExpression *node = ir_node(parser, IR_UNARY, operand->type, 1, &operand);
    node->operation = operation;
    return fold(parser, node, on_literal);
}

static bool is_pointer(const IrExpression *value) {
    return value->type->kind == IR_TYPE_POINTER;
}

static const IrType *unify_pointers(IrParser *parser, IrExpression **pair) {
    const IrType *type = pair[pair[0]->known || !is_pointer(pair[0])]->type;
    if (!pair[0]->known && !pair[1]->known && is_pointer(pair[0]) && is_pointer(pair[1]))
        type = ir_pointer_type(parser->ctx,
                               pair[1]->type->element == &IR_VOID ? &IR_VOID : type->element,
                               type->to_const || pair[1]->type->to_const);
    for (int i = 0; i < 2; i++) pair[i] = ir_convert(parser, pair[i], type);
    return type;
}

static const IrType *check_pointer_operands(IrParser *parser, IrOperator operation,
                                            IrExpression **pair) {
    if (ir_is_comparison(operation)) return unify_pointers(parser, pair), &IR_BOOL;
    if (operation == IR_ADD && !is_pointer(pair[0])) {
        IrExpression *offset = pair[0];
        pair[0] = pair[1];
        pair[1] = offset;
    }
    if (operation > IR_SUBTRACT || !is_pointer(pair[0]) || !pair[0]->type->element->bytes)
        ir_reject(parser, "'%s' does not work on this pointer", IR_OPERATORS[operation].spelling);
    if (operation == IR_SUBTRACT && is_pointer(pair[1]) && pair[1]->type->element->bytes)
        return unify_pointers(parser, pair), &IR_INT;
    require_integer(parser, operation, pair[1]->type);
    pair[1] = ir_convert(parser, pair[1], &IR_INT);
    return pair[0]->type;
}

static const IrType *check_operands(IrParser *parser, IrOperator operation, IrExpression **pair) {
    if (operation == IR_AND || operation == IR_OR) {
        for (int i = 0; i < 2; i++) pair[i] = ir_convert(parser, pair[i], &IR_BOOL);
        return &IR_BOOL;
    }
    if (is_pointer(pair[0]) || is_pointer(pair[1]))
        return check_pointer_operands(parser, operation, pair);
    if (operation == IR_SHIFT_LEFT || operation == IR_SHIFT_RIGHT) {
        require_integer(parser, operation, pair[1]->type);
        pair[1] = ir_convert(parser, pair[1], ir_unify(parser, 1, pair));
    }
    const IrType *type = ir_unify(parser, 2, pair);
    if (operation >= IR_REMAINDER && operation <= IR_BIT_OR)
        require_integer(parser, operation, type);
    if (!ir_is_comparison(operation)) return type;
    if (type->kind == IR_TYPE_VECTOR) ir_reject(parser, "vectors cannot be compared");
    return &IR_BOOL;
}

IrExpression *ir_unfolded_binary(IrParser *parser, IrOperator operation, IrExpression *a,
                                 IrExpression *b) {
    IrExpression *pair[] = {ir_decay(parser, a), ir_decay(parser, b)};
    const IrType *type = check_operands(parser, operation, pair);
    IrExpression *node = ir_node(parser, IR_BINARY, type, 2, pair);
    node->operation = operation;
    return node;
}

bool ir_same_expression(const IrExpression *a, const IrExpression *b) {
    if (a->has_effects || a->kind != b->kind || a->count != b->count ||
        !ir_same_type(a->type, b->type))
        return false;
    if (a->known && b->known) return a->value.integer == b->value.integer;
    if (a->kind == IR_LIST) return false;
    if ((a->kind == IR_NAME || a->kind == IR_FIELD) && a->symbol != b->symbol) return false;
    if ((a->kind == IR_UNARY || a->kind == IR_BINARY) && a->operation != b->operation) return false;
    if (a->kind == IR_BUILTIN && a->builtin != b->builtin) return false;
    for (int i = 0; i < a->count; i++)
        if (!ir_same_expression(a->operands[i], b->operands[i])) return false;
    return true;
}

static bool is_number(const IrExpression *value, int64_t integer) {
    return value->kind == IR_NUMBER && value->value.integer == integer;
}

static IrExpression *simplify_logic(IrExpression *node) {
    IrExpression *a = node->operands[0], *b = node->operands[1];
    bool decisive = node->operation == IR_OR;
    if (a->known) return a->value.integer == decisive ? a : b;
    if (b->known && b->value.integer != decisive) return a;
    return b->known && !a->has_effects ? b : node;
}

/* Generators leave terms such as `0 * n` and `n < n`, which read badly and draw warnings. */
static IrExpression *simplify_exact(IrParser *parser, IrExpression *node) {
    IrExpression *a = node->operands[0], *b = node->operands[1];
    IrOperator operation = node->operation;
    IrValue value = {0};
    if (ir_is_comparison(operation) && ir_same_expression(a, b) &&
        ir_operate(operation, a->type, value, value, &value))
        return ir_number(parser, &IR_BOOL, value);
    if (operation <= IR_SUBTRACT && is_number(b, 0) && !is_pointer(b)) return a;
    if (operation == IR_ADD && is_number(a, 0) && !is_pointer(a)) return b;
    if ((operation == IR_MULTIPLY || operation == IR_DIVIDE) && is_number(b, 1)) return a;
    if (operation != IR_MULTIPLY) return node;
    if (is_number(a, 1) || (is_number(b, 0) && !a->has_effects)) return b;
    return is_number(a, 0) && !b->has_effects ? a : node;
}

IrExpression *ir_binary(IrParser *parser, IrOperator operation, IrExpression *a, IrExpression *b) {
    IrExpression *node = ir_unfolded_binary(parser, operation, a, b);
    if (operation == IR_AND || operation == IR_OR) return simplify_logic(node);
    const IrType *type = node->operands[0]->type;
    bool exact = ir_is_integer(type) || type->kind == IR_TYPE_POINTER;
    IrExpression *simpler = exact ? simplify_exact(parser, node) : node;
    if (simpler != node || (type->kind == IR_TYPE_POINTER && node->type != &IR_BOOL))
        return simpler;
    return fold(parser, node, is_literal(a) && is_literal(b));
}

IrExpression *ir_conditional(IrParser *parser, IrExpression *condition, IrExpression *a,
                             IrExpression *b) {
    IrExpression *operands[] = {condition, ir_decay(parser, a), ir_decay(parser, b)};
    IrExpression **pair = operands + 1;
    const IrType *type = pair[0]->type;
    if (condition->known && (!ir_is_number(type) || !ir_is_number(pair[1]->type)) &&
        !pair[!condition->value.integer]->known)
        return pair[!condition->value.integer];
    if (!ir_same_type(type, pair[1]->type))
        type = is_pointer(pair[0]) || is_pointer(pair[1]) ? unify_pointers(parser, pair)
                                                          : ir_unify(parser, 2, pair);
    if (condition->known) return pair[!condition->value.integer];
    if (type == &IR_VOID) ir_reject(parser, "'?' needs values");
    return ir_node(parser, IR_CONDITIONAL, type, 3, operands);
}
