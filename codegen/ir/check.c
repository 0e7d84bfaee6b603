#include "codegen/ir/check.h"

#include "codegen/ir/arithmetic.h"

IrExpression *ir_node(IrParser *parser, IrExpressionKind kind, const IrType *type, int count,
                      IrExpression *const *operands) {
    IrExpression *node = NEW(parser->ctx, IrExpression);
    *node = (IrExpression){kind, count, .type = type};
    if (count) node->operands = NEW_ARRAY(parser->ctx, IrExpression *, count);
    for (int i = 0; i < count; i++) {
        node->operands[i] = operands[i];
        if (!operands[i]) continue;
        node->has_effects |= operands[i]->has_effects;
        if (operands[i]->depth >= node->depth) node->depth = operands[i]->depth + 1;
    }
    ir_check_depth(parser, node->depth);
    return node;
}

IrExpression *ir_number(IrParser *parser, const IrType *type, IrValue value) {
    IrExpression *number = ir_node(parser, IR_NUMBER, type, 0, NULL);
    number->known = true;
    number->value = value;
    return number;
}

IrExpression *ir_reference(IrParser *parser, IrSymbol *symbol) {
    if (symbol->kind == IR_SYMBOL_LITERAL)
        return ir_number(parser, symbol->type, symbol->value->value);
    if (symbol->kind == IR_SYMBOL_TYPE) ir_reject(parser, "'%s' is a type", symbol->name);
    IrExpression *name = ir_node(parser, IR_NAME, symbol->type, 0, NULL);
    name->symbol = symbol;
    name->read_only = symbol->is_const;
    if (symbol->kind == IR_SYMBOL_FUNCTION)
        name->type = ir_pointer_type(parser->ctx, symbol->type, false);
    if (symbol->value && symbol->value->known) {
        name->known = true;
        name->value = symbol->value->value;
    }
    return name;
}

/* A conversion of a constant stays a node only where that keeps the name of an integer. */
static IrExpression *conversion(IrParser *parser, IrExpression *value, const IrType *type,
                                bool implicit) {
    IrExpression *cast = ir_node(parser, IR_CAST, type, 1, &value);
    cast->implicit = implicit;
    if (!value->known || type == &IR_VOID) return cast;
    cast->known = true;
    cast->value = ir_convert_value(value->value, value->type, type);
    bool keeps_name = value->kind != IR_NUMBER && type != &IR_BOOL &&
                      (ir_is_integer(value->type) && ir_is_integer(type)) &&
                      cast->value.integer == value->value.integer;
    return keeps_name ? cast : ir_number(parser, type, cast->value);
}

IrExpression *ir_decay(IrParser *parser, IrExpression *value) {
    if (value->type->kind != IR_TYPE_ARRAY) return value;
    return conversion(parser, value,
                      ir_pointer_type(parser->ctx, value->type->element, value->read_only), true);
}

static bool pointer_converts(const IrType *from, const IrType *to) {
    if (from->to_const && !to->to_const) return false;
    if (ir_same_type(from->element, to->element)) return true;
    return (from->element == &IR_VOID || to->element == &IR_VOID) &&
           from->element->kind != IR_TYPE_FUNCTION && to->element->kind != IR_TYPE_FUNCTION;
}

static bool converts(const IrExpression *value, const IrType *to) {
    const IrType *from = value->type;
    if (ir_is_number(to))
        return ir_is_number(from) || (to == &IR_BOOL && from->kind == IR_TYPE_POINTER);
    if (to->kind != IR_TYPE_POINTER) return false;
    if (value->known && from->kind != IR_TYPE_FLOAT && value->value.integer == 0) return true;
    return from->kind == IR_TYPE_POINTER && pointer_converts(from, to);
}

static _Noreturn void reject_conversion(IrParser *parser, const IrType *from, const IrType *to) {
    ir_reject(parser, "cannot convert %s to %s", ir_type_string(parser->ctx, from),
              ir_type_string(parser->ctx, to));
}

IrExpression *ir_convert(IrParser *parser, IrExpression *value, const IrType *type) {
    value = ir_decay(parser, value);
    if (ir_same_type(value->type, type)) return value;
    if (!converts(value, type)) reject_conversion(parser, value->type, type);
    return conversion(parser, value, type, true);
}

static bool is_address_or_integer(const IrType *type) {
    return type->kind == IR_TYPE_POINTER || ir_is_integer(type);
}

IrExpression *ir_cast(IrParser *parser, IrExpression *value, const IrType *type) {
    value = ir_decay(parser, value);
    const IrType *from = value->type;
    if (ir_same_type(from, type))
        return value->kind == IR_NUMBER ? ir_number(parser, type, value->value) : value;
    if (type != &IR_VOID && !converts(value, type) &&
        !(is_address_or_integer(from) && is_address_or_integer(type)))
        reject_conversion(parser, from, type);
    return conversion(parser, value, type, false);
}

bool ir_is_complete(const IrExpression *list) {
    const IrType *type = list->type;
    for (int i = 0; i < list->count; i++)
        if (!list->operands[i]) return false;
    return list->count == (type->kind == IR_TYPE_STRUCT ? type->members.count : type->count);
}

bool ir_is_place(const IrExpression *value) {
    switch (value->kind) {
    case IR_NAME:
        return value->symbol->kind == IR_SYMBOL_LOCAL || value->symbol->kind == IR_SYMBOL_GLOBAL;
    case IR_FIELD: return ir_is_place(value->operands[0]);
    case IR_LIST: return ir_is_aggregate(value->type);
    default: return value->kind == IR_ELEMENT;
    }
}

IrExpression *ir_address(IrParser *parser, IrExpression *place) {
    if (place->kind == IR_NAME && place->symbol->kind == IR_SYMBOL_FUNCTION) return place;
    if (!ir_is_place(place)) ir_reject(parser, "this value has no address");
    return ir_node(parser, IR_ADDRESS, ir_pointer_type(parser->ctx, place->type, place->read_only),
                   1, &place);
}

IrExpression *ir_element(IrParser *parser, IrExpression *pointer, IrExpression *index) {
    pointer = ir_decay(parser, pointer);
    const IrType *type = pointer->type;
    if (type->kind != IR_TYPE_POINTER || !type->element->bytes)
        ir_reject(parser, "%s has no elements", ir_type_string(parser->ctx, type));
    if (index && !ir_is_integer(index->type)) ir_reject(parser, "an index must be an integer");
    IrExpression *operands[] = {pointer, index ? ir_convert(parser, index, &IR_INT) : NULL};
    IrExpression *element = ir_node(parser, IR_ELEMENT, type->element, index ? 2 : 1, operands);
    element->read_only = type->to_const;
    return element;
}

IrExpression *ir_field(IrParser *parser, IrExpression *object, const IrName *name) {
    const IrSymbols *fields = &object->type->members;
    for (int i = 0; i < fields->count; i++) {
        if (fields->items[i]->name != name->text) continue;
        IrExpression *field = ir_node(parser, IR_FIELD, fields->items[i]->type, 1, &object);
        field->symbol = fields->items[i];
        field->read_only = object->read_only;
        return field;
    }
    ir_reject(parser, "%s has no field '%s'", ir_type_string(parser->ctx, object->type),
              name->text);
}

IrExpression *ir_call(IrParser *parser, int count, IrExpression **operands) {
    const IrType *function = operands[0]->type->element;
    if (!function || function->kind != IR_TYPE_FUNCTION) ir_reject(parser, "this is no function");
    if (count - 1 != function->members.count)
        ir_reject(parser, "expected %d arguments, not %d", function->members.count, count - 1);
    for (int i = 1; i < count; i++)
        operands[i] = ir_convert(parser, operands[i], function->members.items[i - 1]->type);
    IrExpression *call = ir_node(parser, IR_CALL, function->element, count, operands);
    call->has_effects = true;
    return call;
}
