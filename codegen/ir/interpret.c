/* An interpreter for the IR's scalar part. Objects lie in memory as they do in C, and the value
 * of an aggregate is its address. */
#include "codegen/ir/arithmetic.h"
#include "codegen/ir/module.h"

#include <string.h>

enum { STACK_BYTES = 1 << 20, CALL_DEPTH_LIMIT = 500, STEP_LIMIT = 20000000 };

typedef struct {
    IrModule *module;
    int64_t stack_used, steps;
    int depth;
    const IrSymbol *function;
    char **locals;
    IrValue old_value, result;
} IrMachine;

typedef enum { FLOW_ON, FLOW_BREAK, FLOW_CONTINUE, FLOW_RETURN } IrFlow;

static IrValue evaluate(IrMachine *machine, const IrExpression *expression);
static IrFlow run_block(IrMachine *machine, IrStatements list);

static _Noreturn void stop(const IrMachine *machine, Failure kind, const char *cause) {
    fail(machine->module->ctx, kind, "cannot evaluate '%s': %s", machine->function->name, cause);
}

/* Zeroed memory that lasts until the current block ends. */
static char *reserve(IrMachine *machine, int64_t bytes) {
    if (bytes > STACK_BYTES - machine->stack_used)
        stop(machine, FAILURE_LIMIT, "the stack is full");
    char *address = machine->module->stack + machine->stack_used;
    machine->stack_used += (bytes + 7) / 8 * 8;
    return memset(address, 0, (size_t)bytes);
}

static IrValue load(const IrMachine *machine, char *address, const IrType *type) {
    if (type->kind == IR_TYPE_VECTOR) stop(machine, FAILURE_INTERNAL, "it uses vectors");
    return ir_is_aggregate(type) ? (IrValue){.address = address} : ir_read_value(address, type);
}

static void store(char *address, const IrType *type, IrValue value) {
    if (ir_is_aggregate(type))
        memmove(address, value.address, (size_t)type->bytes);
    else
        ir_write_value(address, type, value);
}

static char *variable_address(IrMachine *machine, IrSymbol *symbol) {
    if (symbol->kind == IR_SYMBOL_LOCAL) return machine->locals[symbol->index];
    if (!symbol->storage) {
        symbol->storage = NEW_ARRAY(machine->module->ctx, char, symbol->type->bytes);
        if (symbol->value) ir_write_constant(symbol->storage, symbol->value);
    }
    return symbol->storage;
}

static IrValue advance(IrValue pointer, const IrType *type, uint64_t elements) {
    return (IrValue){
        (int64_t)((uint64_t)pointer.integer + elements * (uint64_t)type->element->bytes)};
}

static char *build_list(IrMachine *machine, const IrExpression *list) {
    char *address = reserve(machine, list->type->bytes);
    for (int i = 0; i < list->count; i++) {
        const IrExpression *part = list->operands[i];
        if (part)
            store(address + ir_part_offset(list->type, i), part->type, evaluate(machine, part));
    }
    return address;
}

static char *address_of(IrMachine *machine, const IrExpression *place) {
    if (place->kind == IR_NAME) return variable_address(machine, place->symbol);
    if (place->kind == IR_LIST) return build_list(machine, place);
    IrValue base = evaluate(machine, place->operands[0]);
    if (!base.address) stop(machine, FAILURE_INTERNAL, "it follows a null pointer");
    if (place->kind == IR_FIELD) return base.address + place->symbol->offset;
    if (place->count == 1) return base.address;
    uint64_t index = (uint64_t)evaluate(machine, place->operands[1]).integer;
    return advance(base, place->operands[0]->type, index).address;
}

static IrValue operate(IrMachine *machine, const IrExpression *node) {
    const IrType *type = node->operands[0]->type;
    IrOperator operation = node->operation;
    IrValue a = evaluate(machine, node->operands[0]), result = {0};
    if (operation == (a.integer ? IR_OR : IR_AND)) return a;
    IrValue b = node->count > 1 ? evaluate(machine, node->operands[1]) : a;
    if (node->type->kind == IR_TYPE_POINTER)
        return advance(a, type, operation == IR_ADD ? (uint64_t)b.integer : -(uint64_t)b.integer);
    if (!ir_operate(operation, type, a, b, &result)) {
        if (b.integer == 0) stop(machine, FAILURE_INTERNAL, "it divides by zero");
        stop(machine, FAILURE_LIMIT, "the sizes are so large that an integer overflows");
    }
    if (type->kind == IR_TYPE_POINTER && operation == IR_SUBTRACT)
        result.integer /= type->element->bytes;
    return result;
}

static IrValue apply_builtin(IrMachine *machine, const IrExpression *call) {
    IrValue arguments[3] = {0};
    if (call->builtin > IR_FMA) stop(machine, FAILURE_INTERNAL, "it uses vectors or threads");
    for (int i = 0; i < call->count; i++) arguments[i] = evaluate(machine, call->operands[i]);
    return ir_apply(call->builtin, call->type, arguments);
}

static char **new_frame(IrMachine *machine, const IrSymbol *function) {
    if (!function->is_defined)
        stop(machine, FAILURE_INTERNAL, "it needs a function without a body");
    return (char **)reserve(machine, function->locals.count * (int64_t)sizeof(char *));
}

static void bind(IrMachine *machine, char **frame, const IrSymbol *local, IrValue value) {
    frame[local->index] = reserve(machine, local->type->bytes);
    store(frame[local->index], local->type, value);
}

static IrValue run_function(IrMachine *machine, const IrSymbol *function, char **frame) {
    IrMachine caller = *machine;
    if (++machine->depth > CALL_DEPTH_LIMIT) stop(machine, FAILURE_LIMIT, "calls nest too deep");
    machine->function = function;
    machine->locals = frame;
    run_block(machine, function->body);
    IrValue result = machine->result;
    caller.steps = machine->steps;
    *machine = caller;
    return result;
}

static IrValue call(IrMachine *machine, const IrExpression *node) {
    const IrSymbol *function = (const IrSymbol *)evaluate(machine, node->operands[0]).address;
    if (!function) stop(machine, FAILURE_INTERNAL, "it follows a null pointer");
    char *kept = ir_is_aggregate(node->type) ? reserve(machine, node->type->bytes) : NULL;
    int64_t stack_used = machine->stack_used;
    char **frame = new_frame(machine, function);
    for (int i = 1; i < node->count; i++)
        bind(machine, frame, function->locals.items[i - 1], evaluate(machine, node->operands[i]));
    IrValue result = run_function(machine, function, frame);
    machine->stack_used = stack_used;
    if (!kept) return result;
    store(kept, node->type, result);
    return (IrValue){.address = kept};
}

static IrValue evaluate(IrMachine *machine, const IrExpression *expression) {
    if (expression->known) return expression->value;
    IrExpression *const *operands = expression->operands;
    switch (expression->kind) {
    case IR_OLD_VALUE: return machine->old_value;
    case IR_UNARY:
    case IR_BINARY: return operate(machine, expression);
    case IR_CONDITIONAL:
        return evaluate(machine, operands[evaluate(machine, operands[0]).integer ? 1 : 2]);
    case IR_CAST:
        return ir_convert_value(evaluate(machine, operands[0]), operands[0]->type,
                                expression->type);
    case IR_ADDRESS: return (IrValue){.address = address_of(machine, operands[0])};
    case IR_CALL: return call(machine, expression);
    case IR_BUILTIN: return apply_builtin(machine, expression);
    default:
        if (expression->kind == IR_NAME && expression->symbol->kind == IR_SYMBOL_FUNCTION)
            return (IrValue){.address = (char *)expression->symbol};
        return load(machine, address_of(machine, expression), expression->type);
    }
}

static IrFlow run(IrMachine *machine, const IrStatement *statement);

static IrFlow run_loop(IrMachine *machine, const IrStatement *loop) {
    for (int i = 0; i < loop->start.count; i++) run(machine, loop->start.items[i]);
    for (int64_t stack_used = machine->stack_used;; machine->stack_used = stack_used) {
        if (loop->value && !evaluate(machine, loop->value).integer) return FLOW_ON;
        IrFlow flow = run_block(machine, loop->body);
        if (flow == FLOW_BREAK) return FLOW_ON;
        if (flow == FLOW_RETURN) return flow;
        run_block(machine, loop->step);
    }
}

static void declare(IrMachine *machine, const IrSymbol *variable, const IrExpression *value) {
    char *address = machine->locals[variable->index] = reserve(machine, variable->type->bytes);
    if (value) store(address, variable->type, evaluate(machine, value));
}

static void assign(IrMachine *machine, const IrStatement *statement) {
    char *address = address_of(machine, statement->target);
    if (statement->operand) machine->old_value = load(machine, address, statement->target->type);
    store(address, statement->target->type, evaluate(machine, statement->value));
}

static IrFlow run(IrMachine *machine, const IrStatement *statement) {
    switch (statement->kind) {
    case IR_DECLARE: declare(machine, statement->variable, statement->value); break;
    case IR_ASSIGN: assign(machine, statement); break;
    case IR_EVALUATE: evaluate(machine, statement->value); break;
    case IR_BLOCK: return run_block(machine, statement->body);
    case IR_IF:
        return run_block(machine, evaluate(machine, statement->value).integer
                                      ? statement->body
                                      : statement->otherwise);
    case IR_LOOP: return run_loop(machine, statement);
    case IR_BREAK: return FLOW_BREAK;
    case IR_CONTINUE: return FLOW_CONTINUE;
    case IR_RETURN:
        if (statement->value) machine->result = evaluate(machine, statement->value);
        return FLOW_RETURN;
    }
    return FLOW_ON;
}

static IrFlow run_block(IrMachine *machine, IrStatements list) {
    machine->steps += list.count + 1;
    if (machine->steps > STEP_LIMIT) stop(machine, FAILURE_LIMIT, "it takes too many steps");
    int64_t stack_used = machine->stack_used;
    IrFlow flow = FLOW_ON;
    for (int i = 0; i < list.count && flow == FLOW_ON; i++) flow = run(machine, list.items[i]);
    machine->stack_used = stack_used;
    return flow;
}

static bool maps_integers(const IrSymbol *function, int count) {
    if (function->kind != IR_SYMBOL_FUNCTION || function->type->members.count != count)
        return false;
    for (int i = 0; i < count; i++)
        if (!ir_is_integer(function->type->members.items[i]->type)) return false;
    return ir_is_integer(function->type->element);
}

int64_t ir_evaluate(IrModule *module, const char *name, const int64_t *arguments, int count) {
    const IrSymbol *function =
        ir_find(ir_name(module, name, strlen(name)), ir_scope_of(module->target));
    if (!function || !maps_integers(function, count))
        fail(module->ctx, FAILURE_INTERNAL, "'%s' is no function from %d ints to an int", name,
             count);
    if (!module->stack) module->stack = NEW_ARRAY(module->ctx, char, STACK_BYTES);
    IrMachine machine = {module, .function = function};
    char **frame = new_frame(&machine, function);
    for (int i = 0; i < count; i++) {
        const IrSymbol *parameter = function->locals.items[i];
        bind(&machine, frame, parameter,
             ir_convert_value((IrValue){arguments[i]}, &IR_INT, parameter->type));
    }
    return run_function(&machine, function, frame).integer;
}
