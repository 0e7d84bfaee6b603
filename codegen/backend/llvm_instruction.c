/* The words of LLVM's assembly language: types, names, instructions and blocks. */
#include "codegen/backend/llvm_writer.h"

const char LLVM_METADATA[] = "!2 = !{!6, !6, i64 0}\n"
                             "!3 = !{!7, !7, i64 0}\n"
                             "!4 = !{!8, !8, i64 0}\n"
                             "!5 = !{!\"symblock\"}\n"
                             "!6 = !{!\"real\", !5, i64 0}\n"
                             "!7 = !{!\"integer\", !5, i64 0}\n"
                             "!8 = !{!\"pointer\", !5, i64 0}\n";

/* Ends a load or a store, and tells which others it cannot alias by C's rules. */
static const char *alias_tag(const IrType *type) {
    if (type->bytes == 1) return "";
    if (type->kind == IR_TYPE_INTEGER) return ", !tbaa !3";
    return type->kind == IR_TYPE_POINTER ? ", !tbaa !4" : LLVM_REAL_ACCESS;
}

const char *llvm_type(LlvmWriter *writer, const IrType *type) {
    switch (type->kind) {
    case IR_TYPE_VOID: return "void";
    case IR_TYPE_BOOL: return "i1";
    case IR_TYPE_INTEGER: return type->bytes == 8 ? "i64" : type->bytes == 4 ? "i32" : "i8";
    case IR_TYPE_FLOAT: return type == &IR_F64 ? "double" : "float";
    case IR_TYPE_VECTOR:
        return string_format(writer->ctx, "<%d x %s>", (int)type->count,
                             llvm_type(writer, type->element));
    default: return "ptr";
    }
}

const char *llvm_stored_type(LlvmWriter *writer, const IrType *type) {
    if (type->kind == IR_TYPE_ARRAY)
        return string_format(writer->ctx, "[%lld x %s]", (long long)type->count,
                             llvm_stored_type(writer, type->element));
    if (type->kind == IR_TYPE_STRUCT)
        return string_format(writer->ctx, "[%lld x i8]", (long long)type->bytes);
    return type == &IR_BOOL ? "i8" : llvm_type(writer, type);
}

static const char *extension(const IrType *type) {
    if (type->bytes != 1) return "";
    return type->is_signed ? "signext" : "zeroext";
}

static const char *in_memory(LlvmWriter *writer, const char *attribute, const IrType *type) {
    return string_format(writer->ctx, "ptr %s(%s) align %d", attribute,
                         llvm_stored_type(writer, type), (int)type->alignment);
}

const char *llvm_parameter(LlvmWriter *writer, const IrType *type) {
    if (ir_is_aggregate(type)) return in_memory(writer, "byval", type);
    return string_format(writer->ctx, "%s %s", llvm_type(writer, type), extension(type));
}

const char *llvm_result(LlvmWriter *writer, const IrType *type) {
    if (ir_is_aggregate(type)) return "void";
    return string_format(writer->ctx, "%s %s", extension(type), llvm_type(writer, type));
}

const char *llvm_result_parameter(LlvmWriter *writer, const IrType *type) {
    return in_memory(writer, "sret", type);
}

/* No name of the IR has a dot, so those made with one meet neither a user's nor a library's. */
const char *llvm_name(LlvmWriter *writer, const IrSymbol *symbol) {
    Context *ctx = writer->ctx;
    if (symbol->kind == IR_SYMBOL_LOCAL)
        return string_format(ctx, "%%%s.%d", symbol->name, symbol->index);
    if (!symbol->is_export && !symbol->is_extern)
        return string_format(ctx, "@%s.%s", symbol->target ? symbol->target->name : "common",
                             symbol->name);
    bool prefixed = symbol->is_export && writer->use == LLVM_FOR_THIS_PROCESS;
    return string_format(ctx, "@%s%s", prefixed ? LLVM_EXPORT_PREFIX : "",
                         ir_spelling(ctx, symbol));
}

LlvmValue llvm_number(LlvmWriter *writer, const IrType *type, IrValue value) {
    const char *name = "null";
    if (type->kind == IR_TYPE_FLOAT)
        name = string_format(writer->ctx, "0x%016llX", (unsigned long long)value.integer);
    else if (type->kind != IR_TYPE_POINTER)
        name = string_format(writer->ctx, "%lld", (long long)value.integer);
    else if (value.integer)
        name = string_format(writer->ctx, "inttoptr (i64 %lld to ptr)", (long long)value.integer);
    return (LlvmValue){llvm_type(writer, type), name};
}

void llvm_declare(LlvmWriter *writer, const char *line) {
    if (!table_add(writer->ctx, &writer->declared, line)) return;
    text_add(&writer->declarations, "%s\n", line);
}

void llvm_do(LlvmWriter *writer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&writer->code, format, arguments);
    va_end(arguments);
    text_add_bytes(&writer->code, "\n", 1);
}

const char *llvm_start_result(LlvmWriter *writer) {
    const char *name = string_format(writer->ctx, "%%t%d", ++writer->counter);
    text_add(&writer->code, "%s = ", name);
    return name;
}

LlvmValue llvm_compute(LlvmWriter *writer, const char *type, const char *format, ...) {
    LlvmValue result = {type, llvm_start_result(writer)};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&writer->code, format, arguments);
    va_end(arguments);
    text_add_bytes(&writer->code, "\n", 1);
    return result;
}

int llvm_new_block(LlvmWriter *writer) {
    return ++writer->counter;
}

void llvm_start_block(LlvmWriter *writer, int block) {
    llvm_jump(writer, block);
    llvm_do(writer, "b%d:", block);
    writer->block = block;
}

void llvm_jump(LlvmWriter *writer, int block) {
    if (writer->block) llvm_do(writer, "br label %%b%d", block);
    writer->block = 0;
}

void llvm_branch(LlvmWriter *writer, LlvmValue condition, int if_true, int if_false) {
    llvm_do(writer, "br i1 %s, label %%b%d, label %%b%d", condition.name, if_true, if_false);
    writer->block = 0;
}

LlvmValue llvm_slot(LlvmWriter *writer, const IrType *type, const char *name) {
    LlvmValue slot = {"ptr", name ? name : string_format(writer->ctx, "%%t%d", ++writer->counter)};
    text_add(&writer->slots, "%s = alloca %s, align %d\n", slot.name,
             llvm_stored_type(writer, type), (int)type->alignment);
    return slot;
}

LlvmValue llvm_load(LlvmWriter *writer, const IrType *type, LlvmValue address) {
    if (ir_is_aggregate(type)) return address;
    const char *stored = llvm_stored_type(writer, type);
    LlvmValue value = llvm_compute(writer, stored, "load %s, ptr %s, align %d%s", stored,
                                   address.name, (int)type->alignment, alias_tag(type));
    return type == &IR_BOOL ? llvm_compute(writer, "i1", "trunc i8 %s to i1", value.name) : value;
}

void llvm_store(LlvmWriter *writer, const IrType *type, LlvmValue address, LlvmValue value) {
    if (ir_is_aggregate(type)) {
        llvm_do(writer, "call void @llvm.memcpy(ptr %s, ptr %s, i64 %lld, i1 false)", address.name,
                value.name, (long long)type->bytes);
        return;
    }
    if (type == &IR_BOOL) value = llvm_compute(writer, "i8", "zext i1 %s to i8", value.name);
    llvm_do(writer, "store %s %s, ptr %s, align %d%s", value.type, value.name, address.name,
            (int)type->alignment, alias_tag(type));
}
