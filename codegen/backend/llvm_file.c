/* The LLVM back end's top level: definitions, and the module that they make. */
#include "codegen/backend/c_writer.h"
#include "codegen/backend/llvm_writer.h"
#include "codegen/backend/parts.h"

#include <string.h>

/* For less text than this, a part would not repay the time that LLVM takes to start on it. */
enum { LEAST_PART_BYTES = 12000 };

static void write_head(LlvmWriter *writer, Text *file, const IrSymbol *function) {
    const IrType *result = function->type->element;
    const IrSymbols parameters = function->type->members;
    text_add(file, "%s %s(", llvm_result(writer, result), llvm_name(writer, function));
    if (ir_is_aggregate(result))
        text_add(file, "%s %%result", llvm_result_parameter(writer, result));
    for (int i = 0; i < parameters.count; i++) {
        const IrType *type = parameters.items[i]->type;
        text_add(file, "%s%s%s %%argument%d", i || ir_is_aggregate(result) ? ", " : "",
                 llvm_parameter(writer, type), type->is_restrict ? " noalias" : "", i);
    }
    text_add(file, ") nounwind");
}

/* Without the two widths, LLVM splits 512-bit vectors for the CPUs that slow down on them. */
static void write_target(Text *file, const Target *target) {
    if (!HOST_IS_X86) return;
    text_add(file, " \"target-cpu\"=\"x86-64\" \"tune-cpu\"=\"generic\"");
    if (!target || !target->features) return;
    text_add(file, " \"target-features\"=\"+");
    for (const char *at = target->features; *at; at++)
        text_add(file, *at == ',' ? "%c+" : "%c", *at);
    int bits = 8 * target->vector_bytes;
    text_add(file, "\" \"min-legal-vector-width\"=\"%d\" \"prefer-vector-width\"=\"%d\"", bits,
             bits);
}

static void write_function(LlvmWriter *writer, Text *file, const IrSymbol *function) {
    write_head(writer, file, function);
    if (writer->use == LLVM_FOR_LINKER) text_add(file, " uwtable");
    if (ir_always_inlined(function)) text_add(file, " alwaysinline");
    if (function->is_noinline) text_add(file, " noinline");
    if (function->is_bookkeeping && writer->use == LLVM_FOR_THIS_PROCESS)
        text_add(file, " \"" LLVM_BOOKKEEPING "\"");
    write_target(file, function->target);
    llvm_write_body(writer, function);
    text_add(file, " {\n%s%s}\n", text_string(&writer->slots), text_string(&writer->code));
}

/* Of what the linker, or another part, defines. */
static const char *declaration_of(LlvmWriter *writer, const IrSymbol *symbol) {
    if (symbol->kind != IR_SYMBOL_FUNCTION)
        return string_format(writer->ctx, "%s = external global %s, align %d",
                             llvm_name(writer, symbol), llvm_stored_type(writer, symbol->type),
                             (int)symbol->type->alignment);
    Text text = {.ctx = writer->ctx};
    text_add(&text, "declare ");
    write_head(writer, &text, symbol);
    return text_string(&text);
}

/* In zeroed memory. Every architecture that LLVM is asked for has the low byte first. */
static void lay_out(char *address, const IrExpression *constant) {
    float single = constant->type == &IR_F32 ? (float)constant->value.real : 0;
    if (constant->kind != IR_LIST)
        memcpy(address, constant->type == &IR_F32 ? (const void *)&single : &constant->value,
               (size_t)constant->type->bytes);
    for (int i = 0; i < constant->count; i++)
        if (constant->operands[i])
            lay_out(address + ir_part_offset(constant->type, i), constant->operands[i]);
}

static void write_global(LlvmWriter *writer, Text *file, const IrSymbol *global) {
    const IrType *type = global->type;
    if (global->value) {
        char *bytes = NEW_ARRAY(writer->ctx, char, type->bytes);
        lay_out(bytes, global->value);
        text_add(file, "constant [%lld x i8] c\"", (long long)type->bytes);
        for (int64_t i = 0; i < type->bytes; i++) {
            static const char DIGITS[] = "0123456789ABCDEF";
            unsigned char byte = (unsigned char)bytes[i];
            text_add_bytes(file, (char[]){'\\', DIGITS[byte / 16], DIGITS[byte % 16]}, 3);
        }
        text_add(file, "\"");
    } else {
        text_add(file, "global %s zeroinitializer", llvm_stored_type(writer, type));
    }
    text_add(file, ", align %d\n", (int)type->alignment);
}

/* LLVM's C API would put llvm.global_dtors in .dtors, which not every linker runs. */
static void write_unload(LlvmWriter *writer, Text *file, IrSymbols symbols) {
    Text calls = {.ctx = writer->ctx};
    for (int i = symbols.count - 1; i >= 0; i--)
        if (symbols.items[i]->is_destructor)
            text_add(&calls, "call void %s()\n", llvm_name(writer, symbols.items[i]));
    bool linked = writer->use == LLVM_FOR_LINKER;
    text_add(file, "define %s void @" LLVM_UNLOAD "() nounwind", linked ? "internal" : "dso_local");
    write_target(file, NULL);
    text_add(file, " {\n%sret void\n}\n", text_string(&calls));
    if (linked && calls.length)
        text_add(file, "@module.finish = internal global ptr @" LLVM_UNLOAD
                       ", section \".fini_array\", align 8\n"
                       "@llvm.used = appending global [1 x ptr] [ptr @module.finish], "
                       "section \"llvm.metadata\"\n");
}

/* What follows the linkage in the symbol's definition; NULL if it has none. */
static const char *definition_of(LlvmWriter *writer, const IrSymbol *symbol) {
    Text text = {.ctx = writer->ctx};
    if (symbol->is_export && writer->use == LLVM_FOR_LINKER) c_check_export(writer->ctx, symbol);
    if (symbol->is_extern)
        llvm_declare(writer, declaration_of(writer, symbol));
    else if (symbol->kind == IR_SYMBOL_FUNCTION)
        write_function(writer, &text, symbol);
    else if (symbol->kind == IR_SYMBOL_GLOBAL)
        write_global(writer, &text, symbol);
    return text.bytes;
}

static const char *write_part(LlvmWriter *writer, IrSymbols symbols, const char **definitions,
                              LlvmParts parts, const LlvmPart *part) {
    Text file = {.ctx = writer->ctx};
    text_add(&file, "%s%s", LLVM_METADATA, text_string(&writer->declarations));
    for (int i = 0; i < symbols.count; i++) {
        const IrSymbol *symbol = symbols.items[i];
        if (part->borrows[symbol->index]) text_add(&file, "%s\n", declaration_of(writer, symbol));
        if (!part->defines[symbol->index] || !definitions[i]) continue;
        const char *linkage =
            symbol->is_export || parts_share(parts, symbol) ? "dso_local" : "internal";
        if (symbol->kind == IR_SYMBOL_FUNCTION)
            text_add(&file, "define %s ", linkage);
        else
            text_add(&file, "%s = %s ", llvm_name(writer, symbol), linkage);
        text_add_bytes(&file, definitions[i], strlen(definitions[i]));
    }
    if (part == parts.items) write_unload(writer, &file, symbols);
    return text_string(&file);
}

LlvmTexts llvm_assembly(IrModule *module, LlvmUse use, int most_parts) {
    Context *ctx = ir_context(module);
    LlvmWriter writer = {ctx, use, .declarations = {.ctx = ctx}};
    IrSymbols symbols = ir_reachable(module);
    const char **definitions = NEW_ARRAY(ctx, const char *, symbols.count);
    int64_t *weights = NEW_ARRAY(ctx, int64_t, ir_symbol_count(module)), total = 0;
    for (int i = 0; i < symbols.count; i++) {
        definitions[i] = definition_of(&writer, symbols.items[i]);
        if (symbols.items[i]->is_defined)
            total += weights[symbols.items[i]->index] = (int64_t)strlen(definitions[i]);
    }
    if (most_parts > total / LEAST_PART_BYTES) most_parts = (int)(total / LEAST_PART_BYTES);
    LlvmParts parts = parts_cut(module, symbols, weights, most_parts);
    LlvmTexts texts = {0};
    for (int i = 0; i < parts.count; i++)
        PUSH(ctx, texts, write_part(&writer, symbols, definitions, parts, &parts.items[i]));
    return texts;
}
