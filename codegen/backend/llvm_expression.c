#include "codegen/backend/llvm_writer.h"

#include <string.h>

/* For signed integers; for unsigned ones and pointers; for reals. */
static const char *const INSTRUCTIONS[IR_AND][3] = {
    [IR_ADD] = {"add nsw", "add", "fadd"},
    [IR_SUBTRACT] = {"sub nsw", "sub", "fsub"},
    [IR_MULTIPLY] = {"mul nsw", "mul", "fmul"},
    [IR_DIVIDE] = {"sdiv", "udiv", "fdiv"},
    [IR_REMAINDER] = {"srem", "urem"},
    [IR_SHIFT_LEFT] = {"shl", "shl"},
    [IR_SHIFT_RIGHT] = {"ashr", "lshr"},
    [IR_BIT_AND] = {"and", "and"},
    [IR_BIT_XOR] = {"xor", "xor"},
    [IR_BIT_OR] = {"or", "or"},
    [IR_LESS] = {"icmp slt", "icmp ult", "fcmp olt"},
    [IR_LESS_EQUAL] = {"icmp sle", "icmp ule", "fcmp ole"},
    [IR_GREATER] = {"icmp sgt", "icmp ugt", "fcmp ogt"},
    [IR_GREATER_EQUAL] = {"icmp sge", "icmp uge", "fcmp oge"},
    [IR_EQUAL] = {"icmp eq", "icmp eq", "fcmp oeq"},
    [IR_NOT_EQUAL] = {"icmp ne", "icmp ne", "fcmp une"},
};

static bool holds_reals(const IrType *type) {
    return type->kind == IR_TYPE_FLOAT || type->kind == IR_TYPE_VECTOR;
}

static LlvmValue operate(LlvmWriter *writer, IrOperator operation, const IrType *type, LlvmValue a,
                         LlvmValue b) {
    return llvm_compute(writer, ir_is_comparison(operation) ? "i1" : a.type, "%s %s %s, %s",
                        INSTRUCTIONS[operation][holds_reals(type) ? 2 : !type->is_signed], a.type,
                        a.name, b.name);
}

static const char *conversion_of(const IrType *from, const IrType *to) {
    if (from->kind == IR_TYPE_POINTER) return "ptrtoint";
    if (from->kind == IR_TYPE_FLOAT && to->kind == IR_TYPE_FLOAT)
        return to == &IR_F64 ? "fpext" : "fptrunc";
    if (from->kind == IR_TYPE_FLOAT) return to->is_signed ? "fptosi" : "fptoui";
    if (to->kind == IR_TYPE_FLOAT) return from->is_signed ? "sitofp" : "uitofp";
    if (to->kind == IR_TYPE_POINTER) return "inttoptr";
    if (to->bytes < from->bytes) return "trunc";
    return from->is_signed ? "sext" : "zext";
}

static LlvmValue convert(LlvmWriter *writer, LlvmValue value, const IrType *from,
                         const IrType *to) {
    const char *type = llvm_type(writer, to);
    if (to == &IR_VOID || strcmp(type, value.type) == 0) return value;
    if (to == &IR_BOOL)
        return operate(writer, IR_NOT_EQUAL, from, value, llvm_number(writer, from, (IrValue){0}));
    if (to->kind == IR_TYPE_POINTER) value = convert(writer, value, from, &IR_INT);
    return llvm_compute(writer, type, "%s %s %s to %s", conversion_of(from, to), value.type,
                        value.name, type);
}

/* Not `inbounds`: generated code steps past its arrays, for prefetches and masked lanes. */
static LlvmValue advance(LlvmWriter *writer, const IrType *element, LlvmValue pointer,
                         LlvmValue count) {
    return llvm_compute(writer, "ptr", "getelementptr %s, ptr %s, i64 %s",
                        llvm_stored_type(writer, element), pointer.name, count.name);
}

static LlvmValue part_address(LlvmWriter *writer, const IrType *type, LlvmValue whole, int index) {
    if (!index) return whole;
    return llvm_compute(writer, "ptr", "getelementptr inbounds i8, ptr %s, i64 %lld", whole.name,
                        (long long)ir_part_offset(type, index));
}

static LlvmValue negate(LlvmWriter *writer, const IrType *type, LlvmValue value) {
    if (holds_reals(type))
        return llvm_compute(writer, value.type, "fneg %s %s", value.type, value.name);
    return operate(writer, IR_SUBTRACT, type, (LlvmValue){value.type, "0"}, value);
}

static LlvmValue write_unary(LlvmWriter *writer, const IrExpression *node) {
    LlvmValue value = llvm_value(writer, node->operands[0]);
    if (node->operation == IR_NEGATE) return negate(writer, node->type, value);
    return operate(writer, IR_BIT_XOR, node->type, value, (LlvmValue){value.type, "-1"});
}

static bool is_logical(const IrExpression *node) {
    return node->kind == IR_BINARY && (node->operation == IR_AND || node->operation == IR_OR);
}

void llvm_test(LlvmWriter *writer, const IrExpression *condition, int if_true, int if_false) {
    if (!is_logical(condition)) {
        llvm_branch(writer, llvm_value(writer, condition), if_true, if_false);
        return;
    }
    int second = llvm_new_block(writer);
    bool both = condition->operation == IR_AND;
    llvm_test(writer, condition->operands[0], both ? second : if_true, both ? if_false : second);
    llvm_start_block(writer, second);
    llvm_test(writer, condition->operands[1], if_true, if_false);
}

/* Evaluates only the alternative that the condition picks. */
static LlvmValue choose(LlvmWriter *writer, const IrExpression *condition,
                        const IrExpression *if_true, const IrExpression *if_false) {
    int blocks[] = {llvm_new_block(writer), llvm_new_block(writer)}, end = llvm_new_block(writer);
    LlvmValue values[2];
    llvm_test(writer, condition, blocks[0], blocks[1]);
    for (int i = 0; i < 2; i++) {
        llvm_start_block(writer, blocks[i]);
        values[i] = llvm_value(writer, i ? if_false : if_true);
        blocks[i] = writer->block;
        llvm_jump(writer, end);
    }
    llvm_start_block(writer, end);
    return llvm_compute(writer, values[0].type, "phi %s [%s, %%b%d], [%s, %%b%d]", values[0].type,
                        values[0].name, blocks[0], values[1].name, blocks[1]);
}

static LlvmValue write_logical(LlvmWriter *writer, const IrExpression *node) {
    bool either = node->operation == IR_OR;
    const IrExpression decided = {IR_NUMBER, .type = &IR_BOOL, .value = {either}, .known = true};
    return either ? choose(writer, node->operands[0], &decided, node->operands[1])
                  : choose(writer, node->operands[0], node->operands[1], &decided);
}

static LlvmValue write_binary(LlvmWriter *writer, const IrExpression *node) {
    if (is_logical(node)) return write_logical(writer, node);
    const IrType *type = node->operands[0]->type;
    LlvmValue a = llvm_value(writer, node->operands[0]);
    LlvmValue b = llvm_value(writer, node->operands[1]);
    if (type->kind != IR_TYPE_POINTER || ir_is_comparison(node->operation))
        return operate(writer, node->operation, type, a, b);
    if (node->type->kind == IR_TYPE_POINTER)
        return advance(writer, type->element, a,
                       node->operation == IR_ADD ? b : negate(writer, &IR_INT, b));
    a = convert(writer, a, type, &IR_INT);
    b = convert(writer, b, type, &IR_INT);
    return llvm_compute(writer, "i64", "sdiv exact i64 %s, %lld",
                        operate(writer, IR_SUBTRACT, &IR_USIZE, a, b).name,
                        (long long)type->element->bytes);
}

static LlvmValue write_call(LlvmWriter *writer, const IrExpression *call) {
    const IrType *type = call->type;
    LlvmValue function = llvm_value(writer, call->operands[0]), result = {0};
    Text arguments = {.ctx = writer->ctx};
    if (ir_is_aggregate(type)) {
        result = llvm_slot(writer, type, NULL);
        text_add(&arguments, "%s %s", llvm_result_parameter(writer, type), result.name);
    }
    for (int i = 1; i < call->count; i++) {
        LlvmValue argument = llvm_value(writer, call->operands[i]);
        text_add(&arguments, "%s%s %s", arguments.length ? ", " : "",
                 llvm_parameter(writer, call->operands[i]->type), argument.name);
    }
    const char *instruction =
        string_format(writer->ctx, "call %s %s(%s)", llvm_result(writer, type), function.name,
                      text_string(&arguments));
    if (type != &IR_VOID && !result.name)
        return llvm_compute(writer, llvm_type(writer, type), "%s", instruction);
    llvm_do(writer, "%s", instruction);
    return result;
}

static LlvmValue write_vector(LlvmWriter *writer, const IrExpression *list) {
    LlvmValue vector = {llvm_type(writer, list->type), "zeroinitializer"};
    for (int i = 0; i < list->count; i++) {
        if (!list->operands[i]) continue;
        LlvmValue lane = llvm_value(writer, list->operands[i]);
        vector = llvm_compute(writer, vector.type, "insertelement %s %s, %s %s, i64 %d",
                              vector.type, vector.name, lane.type, lane.name, i);
    }
    return vector;
}

void llvm_initialize(LlvmWriter *writer, LlvmValue address, const IrExpression *value) {
    const IrType *type = value->type;
    if (value->kind != IR_LIST || !ir_is_aggregate(type)) {
        llvm_store(writer, type, address, llvm_value(writer, value));
        return;
    }
    if (!ir_is_complete(value))
        llvm_do(writer, "call void @llvm.memset(ptr %s, i8 0, i64 %lld, i1 false)", address.name,
                (long long)type->bytes);
    for (int i = 0; i < value->count; i++)
        if (value->operands[i])
            llvm_initialize(writer, part_address(writer, type, address, i), value->operands[i]);
}

LlvmValue llvm_address(LlvmWriter *writer, const IrExpression *place) {
    if (place->kind == IR_NAME) return (LlvmValue){"ptr", llvm_name(writer, place->symbol)};
    if (place->kind == IR_LIST) {
        LlvmValue slot = llvm_slot(writer, place->type, NULL);
        llvm_initialize(writer, slot, place);
        return slot;
    }
    LlvmValue base = llvm_value(writer, place->operands[0]);
    if (place->kind == IR_FIELD)
        return part_address(writer, place->operands[0]->type, base, place->symbol->index);
    if (place->count == 1) return base;
    return advance(writer, place->type, base, llvm_value(writer, place->operands[1]));
}

LlvmValue llvm_value(LlvmWriter *writer, const IrExpression *node) {
    if (node->known) return llvm_number(writer, node->type, node->value);
    if (node->kind == IR_NAME && node->symbol->kind == IR_SYMBOL_LOCAL &&
        writer->fixed[node->symbol->index].name)
        return writer->fixed[node->symbol->index];
    IrExpression *const *operands = node->operands;
    switch (node->kind) {
    case IR_OLD_VALUE: return llvm_load(writer, node->type, writer->assigned);
    case IR_UNARY: return write_unary(writer, node);
    case IR_BINARY: return write_binary(writer, node);
    case IR_CONDITIONAL: return choose(writer, operands[0], operands[1], operands[2]);
    case IR_CAST:
        return convert(writer, llvm_value(writer, operands[0]), operands[0]->type, node->type);
    case IR_ADDRESS: return llvm_address(writer, operands[0]);
    case IR_CALL: return write_call(writer, node);
    case IR_BUILTIN: return llvm_builtin(writer, node);
    default: break;
    }
    if (node->kind == IR_LIST && !ir_is_aggregate(node->type)) return write_vector(writer, node);
    LlvmValue address = llvm_address(writer, node);
    if (node->kind == IR_NAME && node->symbol->kind == IR_SYMBOL_FUNCTION) return address;
    return llvm_load(writer, node->type, address);
}
