/* What the parts of the LLVM back end share. They write LLVM's assembly language, plainly: a
 * local that changes lives in memory until the optimizer lifts it, and an aggregate is a run of
 * bytes. LLVM declares an intrinsic itself, from the types in the call. */
#ifndef CODEGEN_BACKEND_LLVM_WRITER_H
#define CODEGEN_BACKEND_LLVM_WRITER_H

#include "codegen/backend/llvm.h"
#include "codegen/ir/tree.h"
#include "symbolic/base/table.h"

/* An operand, such as `i64` and `%t7`. The value of an aggregate is its address. */
typedef struct {
    const char *type, *name;
} LlvmValue;

typedef struct {
    Context *ctx;
    LlvmUse use;
    Table declared;
    Text declarations;
    int counter; /* behind the names of values and blocks */

    const IrSymbol *function;
    Text slots, code; /* the function's stack slots, and what follows them */
    LlvmValue *fixed; /* for each local that never changes, its value; else zeros */
    int block;        /* being written; 0 after a terminator */
    int break_block, continue_block;
    LlvmValue assigned; /* the address of the target of the assignment at hand */
} LlvmWriter;

/* llvm_instruction.c */
const char *llvm_type(LlvmWriter *writer, const IrType *type);
/* The type as it lies in memory, where a bool is a byte and an aggregate is not an address. */
const char *llvm_stored_type(LlvmWriter *writer, const IrType *type);
/* A parameter's type with the attributes that caller and callee must agree on. */
const char *llvm_parameter(LlvmWriter *writer, const IrType *type);
/* The same for a result. An aggregate's is void: llvm_result_parameter then comes first. */
const char *llvm_result(LlvmWriter *writer, const IrType *type);
const char *llvm_result_parameter(LlvmWriter *writer, const IrType *type);
const char *llvm_name(LlvmWriter *writer, const IrSymbol *symbol);
LlvmValue llvm_number(LlvmWriter *writer, const IrType *type, IrValue value);
/* Adds a line at the top level, unless it is there already. */
void llvm_declare(LlvmWriter *writer, const char *line);

void llvm_do(LlvmWriter *writer, const char *format, ...) PRINTF_LIKE(2, 3);
/* An instruction with a result of the given type. */
LlvmValue llvm_compute(LlvmWriter *writer, const char *type, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Starts such an instruction, and returns the name of its result. */
const char *llvm_start_result(LlvmWriter *writer);

int llvm_new_block(LlvmWriter *writer);
/* Control falls into the block from the current one, unless that has ended. */
void llvm_start_block(LlvmWriter *writer, int block);
void llvm_jump(LlvmWriter *writer, int block);
void llvm_branch(LlvmWriter *writer, LlvmValue condition, int if_true, int if_false);

/* A stack slot; without a name it gets a fresh one. */
LlvmValue llvm_slot(LlvmWriter *writer, const IrType *type, const char *name);
LlvmValue llvm_load(LlvmWriter *writer, const IrType *type, LlvmValue address);
void llvm_store(LlvmWriter *writer, const IrType *type, LlvmValue address, LlvmValue value);
/* Tags tell which accesses cannot alias, by C's rules. The metadata defines them. */
#define LLVM_REAL_ACCESS ", !tbaa !2"
extern const char LLVM_METADATA[];
enum { LLVM_METADATA_COUNT = 9 };

/* llvm_expression.c */
LlvmValue llvm_value(LlvmWriter *writer, const IrExpression *expression);
LlvmValue llvm_address(LlvmWriter *writer, const IrExpression *place);
void llvm_initialize(LlvmWriter *writer, LlvmValue address, const IrExpression *value);
/* Goes to one of two blocks, as the condition says. */
void llvm_test(LlvmWriter *writer, const IrExpression *condition, int if_true, int if_false);

/* llvm_builtin.c */
LlvmValue llvm_builtin(LlvmWriter *writer, const IrExpression *call);

/* llvm_statement.c: fills writer->slots and writer->code. Parameter i is named %argument<i>. */
void llvm_write_body(LlvmWriter *writer, const IrSymbol *function);

#endif
