#include "codegen/ir/tree.h"

const IrType IR_VOID = {IR_TYPE_VOID, 0, 1, "void"};
const IrType IR_BOOL = {IR_TYPE_BOOL, 1, 1, "bool"};
const IrType IR_BYTE = {IR_TYPE_INTEGER, 1, 1, "byte"};
const IrType IR_CHAR = {IR_TYPE_INTEGER, 1, 1, "char", .is_signed = true};
const IrType IR_I32 = {IR_TYPE_INTEGER, 4, 4, "i32", .is_signed = true};
const IrType IR_INT = {IR_TYPE_INTEGER, 8, 8, "i64", .is_signed = true};
const IrType IR_USIZE = {IR_TYPE_INTEGER, 8, 8, "usize"};
const IrType IR_F32 = {IR_TYPE_FLOAT, 4, 4, "f32"};
const IrType IR_F64 = {IR_TYPE_FLOAT, 8, 8, "f64"};

const IrType *ir_pointer_type(Context *ctx, const IrType *element, bool to_const) {
    IrType *type = NEW(ctx, IrType);
    *type = (IrType){IR_TYPE_POINTER, 8, 8, .element = element, .to_const = to_const};
    return type;
}

const IrType *ir_array_type(Context *ctx, const IrType *element, int64_t count) {
    IrType *type = NEW(ctx, IrType);
    *type = (IrType){IR_TYPE_ARRAY, checked_multiply(ctx, element->bytes, count),
                     element->alignment, .element = element, .count = count};
    return type;
}

const IrType *ir_vector_type(Context *ctx, const IrType *element, int64_t lanes) {
    IrType *type = NEW(ctx, IrType);
    int64_t bytes = element->bytes * lanes;
    *type = (IrType){IR_TYPE_VECTOR, bytes, bytes, .element = element, .count = lanes};
    return type;
}

bool ir_same_type(const IrType *a, const IrType *b) {
    if (a == b) return true;
    if (a->kind != b->kind || a->name || a->count != b->count || a->to_const != b->to_const ||
        a->members.count != b->members.count)
        return false;
    for (int i = 0; i < a->members.count; i++)
        if (!ir_same_type(a->members.items[i]->type, b->members.items[i]->type)) return false;
    return ir_same_type(a->element, b->element);
}

bool ir_is_integer(const IrType *type) {
    return type->kind == IR_TYPE_INTEGER || type->kind == IR_TYPE_BOOL;
}

bool ir_is_number(const IrType *type) {
    return ir_is_integer(type) || type->kind == IR_TYPE_FLOAT;
}

bool ir_is_aggregate(const IrType *type) {
    return type->kind == IR_TYPE_ARRAY || type->kind == IR_TYPE_STRUCT;
}

const IrType *ir_part_type(const IrType *type, int64_t index) {
    return type->kind == IR_TYPE_STRUCT ? type->members.items[index]->type : type->element;
}

int64_t ir_part_offset(const IrType *type, int64_t index) {
    return type->kind == IR_TYPE_STRUCT ? type->members.items[index]->offset
                                        : index * type->element->bytes;
}

const char *ir_type_string(Context *ctx, const IrType *type) {
    if (type->name) return type->name;
    const char *element = ir_type_string(ctx, type->element);
    switch (type->kind) {
    case IR_TYPE_VECTOR: return string_format(ctx, "vec%d", (int)type->count);
    case IR_TYPE_ARRAY: return string_format(ctx, "%s[%lld]", element, (long long)type->count);
    case IR_TYPE_POINTER:
        return string_format(ctx, "%s%s *", element, type->to_const ? " const" : "");
    default: return string_format(ctx, "%s(%d parameters)", element, type->members.count);
    }
}
