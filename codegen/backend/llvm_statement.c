#include "codegen/backend/llvm_writer.h"

static void write_list(LlvmWriter *writer, IrStatements list);

static void write_assignment(LlvmWriter *writer, const IrStatement *statement) {
    LlvmValue target = writer->assigned = llvm_address(writer, statement->target);
    llvm_store(writer, statement->target->type, target, llvm_value(writer, statement->value));
}

static void write_if(LlvmWriter *writer, const IrStatement *branch) {
    int then = llvm_new_block(writer), end = llvm_new_block(writer);
    int otherwise = branch->otherwise.count ? llvm_new_block(writer) : end;
    llvm_test(writer, branch->value, then, otherwise);
    llvm_start_block(writer, then);
    write_list(writer, branch->body);
    if (otherwise != end) {
        llvm_jump(writer, end);
        llvm_start_block(writer, otherwise);
        write_list(writer, branch->otherwise);
    }
    llvm_start_block(writer, end);
}

/* A loop's hints hang on its branch back, in a node that names itself first. */
static void close_loop(LlvmWriter *writer, const IrStatement *loop, int head) {
    if (!loop->must_unroll) {
        llvm_jump(writer, head);
        return;
    }
    int node = LLVM_METADATA_COUNT + head;
    text_add(&writer->declarations, "!%d = distinct !{!%d, !{!\"llvm.loop.unroll.full\"}}\n", node,
             node);
    llvm_do(writer, "br label %%b%d, !llvm.loop !%d", head, node);
    writer->block = 0;
}

static void write_loop(LlvmWriter *writer, const IrStatement *loop) {
    int head = llvm_new_block(writer), body = llvm_new_block(writer);
    int step = llvm_new_block(writer), end = llvm_new_block(writer);
    int outer_break = writer->break_block, outer_continue = writer->continue_block;
    write_list(writer, loop->start);
    llvm_start_block(writer, head);
    if (loop->value) llvm_test(writer, loop->value, body, end);
    llvm_start_block(writer, body);
    writer->break_block = end;
    writer->continue_block = step;
    write_list(writer, loop->body);
    writer->break_block = outer_break;
    writer->continue_block = outer_continue;
    llvm_start_block(writer, step);
    write_list(writer, loop->step);
    close_loop(writer, loop, head);
    llvm_start_block(writer, end);
}

static void write_return(LlvmWriter *writer, const IrExpression *value) {
    if (value && !ir_is_aggregate(value->type)) {
        LlvmValue result = llvm_value(writer, value);
        llvm_do(writer, "ret %s %s", result.type, result.name);
    } else {
        if (value) llvm_initialize(writer, (LlvmValue){"ptr", "%result"}, value);
        llvm_do(writer, "ret void");
    }
    writer->block = 0;
}

static LlvmValue slot_of(LlvmWriter *writer, const IrSymbol *local) {
    return llvm_slot(writer, local->type, llvm_name(writer, local));
}

static bool is_fixed(const IrSymbol *local) {
    return !local->is_written && !ir_is_aggregate(local->type);
}

static void write_declaration(LlvmWriter *writer, const IrSymbol *local,
                              const IrExpression *value) {
    if (value && is_fixed(local)) {
        writer->fixed[local->index] = llvm_value(writer, value);
        return;
    }
    LlvmValue slot = slot_of(writer, local);
    if (value) llvm_initialize(writer, slot, value);
}

static void write_statement(LlvmWriter *writer, const IrStatement *statement) {
    switch (statement->kind) {
    case IR_DECLARE: write_declaration(writer, statement->variable, statement->value); break;
    case IR_ASSIGN: write_assignment(writer, statement); break;
    case IR_EVALUATE: llvm_value(writer, statement->value); break;
    case IR_BLOCK: write_list(writer, statement->body); break;
    case IR_IF: write_if(writer, statement); break;
    case IR_LOOP: write_loop(writer, statement); break;
    case IR_BREAK: llvm_jump(writer, writer->break_block); break;
    case IR_CONTINUE: llvm_jump(writer, writer->continue_block); break;
    case IR_RETURN: write_return(writer, statement->value); break;
    }
}

static void write_list(LlvmWriter *writer, IrStatements list) {
    for (int i = 0; i < list.count; i++) write_statement(writer, list.items[i]);
}

void llvm_write_body(LlvmWriter *writer, const IrSymbol *function) {
    writer->function = function;
    writer->fixed = NEW_ARRAY(writer->ctx, LlvmValue, function->locals.count);
    writer->slots = writer->code = (Text){.ctx = writer->ctx};
    writer->block = llvm_new_block(writer);
    text_add(&writer->slots, "b%d:\n", writer->block);
    for (int i = 0; i < function->type->members.count; i++) {
        const IrSymbol *parameter = function->locals.items[i];
        LlvmValue argument = {llvm_type(writer, parameter->type),
                              string_format(writer->ctx, "%%argument%d", i)};
        if (is_fixed(parameter))
            writer->fixed[i] = argument;
        else
            llvm_store(writer, parameter->type, slot_of(writer, parameter), argument);
    }
    write_list(writer, function->body);
    if (writer->block) llvm_do(writer, function->type->element->bytes ? "unreachable" : "ret void");
}
