#include "codegen/ir/arithmetic.h"
#include "codegen/ir/check.h"

#include <string.h>

/* A signature is the result, then the arguments, a letter each:
 *   -  nothing     b  bool        i  int           r  real        v  the call's vector type
 *   n  a number or a vector, the same throughout   f  the same, but no integer
 *   l  a pointer to load reals from                s  one to store them to
 *   p  any pointer    a  a pointer to an atomic    x  that atomic's type
 *   k  a constant lane number */
static const struct {
    const char *name, *signature;
    bool has_effects;
} BUILTINS[IR_BUILTIN_COUNT] = {
    [IR_MIN] = {"min", "nnn"},
    [IR_MAX] = {"max", "nnn"},
    [IR_ABS] = {"abs", "nn"},
    [IR_SQRT] = {"sqrt", "ff"},
    [IR_POW] = {"pow", "fff"},
    [IR_FMA] = {"fma", "ffff"},
    [IR_SPLAT] = {"splat", "vr"},
    [IR_LOAD] = {"load", "vl"},
    [IR_LOAD_FIRST] = {"load_first", "vli"},
    [IR_LOAD_BETWEEN] = {"load_between", "vlii"},
    [IR_STORE] = {"store", "-sv", true},
    [IR_STORE_FIRST] = {"store_first", "-svi", true},
    [IR_STORE_BETWEEN] = {"store_between", "-svii", true},
    [IR_IF_AT_MOST] = {"if_at_most", "vvvvv"},
    [IR_SHUFFLE] = {"shuffle", "vvvk"},
    [IR_LANE] = {"lane", "rvk"},
    [IR_SUM_LANES] = {"sum_lanes", "rv"},
    [IR_MAX_LANES] = {"max_lanes", "rv"},
    [IR_PREFETCH] = {"prefetch", "-p", true},
    [IR_PREFETCH_L2] = {"prefetch_l2", "-p", true},
    [IR_ATOMIC_ADD] = {"atomic_add", "xax", true},
    [IR_ATOMIC_LOAD] = {"atomic_load", "xa", true},
    [IR_ATOMIC_EXCHANGE] = {"atomic_exchange", "xax", true},
    [IR_PAUSE] = {"pause", "-", true},
    [IR_BARRIER] = {"barrier", "-", true},
    [IR_CPU_HAS] = {"cpu_has", "bi"},
};

typedef struct {
    IrParser *parser;
    IrBuiltin builtin;
    int count;
    IrExpression **arguments;
    const IrType *subject; /* what the letters v, n, f and x stand for */
} IrBuiltinCall;

const char *ir_builtin_name(IrBuiltin builtin) {
    return BUILTINS[builtin].name;
}

const IrType *ir_subject(const IrExpression *call) {
    for (int i = 0; i < call->count; i++)
        if (call->operands[i]->type->kind == IR_TYPE_VECTOR) return call->operands[i]->type;
    return call->type;
}

const Target *ir_tested_target(const IrExpression *call) {
    return target_of((TargetKind)call->operands[0]->value.integer);
}

static const IrType *vector_subject(const IrBuiltinCall *call) {
    for (int i = 0; i < call->count; i++)
        if (call->arguments[i]->type->kind == IR_TYPE_VECTOR) return call->arguments[i]->type;
    const IrModule *module = call->parser->module;
    return ir_vector_type(module->ctx, module->real,
                          ir_vector_bytes(module->target) / module->real->bytes);
}

static const IrType *atomic_subject(const IrBuiltinCall *call) {
    const IrType *pointer = ir_decay(call->parser, call->arguments[0])->type;
    const IrType *atomic = pointer->kind == IR_TYPE_POINTER ? pointer->element : &IR_VOID;
    if (atomic->kind != IR_TYPE_INTEGER &&
        (atomic->kind != IR_TYPE_POINTER || call->builtin == IR_ATOMIC_ADD))
        ir_reject(call->parser, "'%s' does not work through %s", ir_builtin_name(call->builtin),
                  ir_type_string(call->parser->ctx, pointer));
    return atomic;
}

static const IrType *subject_of(const IrBuiltinCall *call, const char *signature) {
    if (strchr(signature, 'v')) return vector_subject(call);
    if (*signature == 'x') return atomic_subject(call);
    if (*signature != 'n' && *signature != 'f') return &IR_VOID;
    const IrType *type = ir_unify(call->parser, call->count, call->arguments);
    if (call->builtin == IR_POW && type->kind == IR_TYPE_VECTOR)
        ir_reject(call->parser, "'pow' does not work on vectors");
    return *signature == 'f' && ir_is_integer(type) ? &IR_F64 : type;
}

static const IrType *type_of_letter(const IrBuiltinCall *call, char letter) {
    Context *ctx = call->parser->ctx;
    const IrType *real = call->parser->module->real;
    switch (letter) {
    case '-': return &IR_VOID;
    case 'b': return &IR_BOOL;
    case 'i':
    case 'k': return &IR_INT;
    case 'r': return real;
    case 'l': return ir_pointer_type(ctx, real, true);
    case 's': return ir_pointer_type(ctx, real, false);
    case 'p': return ir_pointer_type(ctx, &IR_VOID, true);
    case 'a': return ir_pointer_type(ctx, call->subject, call->builtin == IR_ATOMIC_LOAD);
    default: return call->subject;
    }
}

static IrExpression *check_argument(const IrBuiltinCall *call, char letter,
                                    IrExpression *argument) {
    IrParser *parser = call->parser;
    argument = ir_convert(parser, argument, type_of_letter(call, letter));
    if (letter != 'k') return argument;
    int64_t lanes = call->subject->count * (call->builtin == IR_SHUFFLE ? 2 : 1);
    if (!argument->known || argument->value.integer < 0 || argument->value.integer >= lanes)
        ir_reject(parser, "a lane number must be a constant below %d", (int)lanes);
    return ir_number(parser, &IR_INT, argument->value);
}

static const IrType *result_type(const IrBuiltinCall *call, char letter) {
    if (call->builtin != IR_SHUFFLE) return type_of_letter(call, letter);
    int lanes = call->count - 2;
    if (lanes < 2 || (lanes & (lanes - 1)))
        ir_reject(call->parser, "no vector has %d lanes", lanes);
    return ir_vector_type(call->parser->ctx, call->subject->element, lanes);
}

static IrExpression *fold(IrParser *parser, IrExpression *node) {
    IrValue values[3] = {0};
    if (node->builtin == IR_ABS && node->type == &IR_USIZE) return node->operands[0];
    if (node->builtin <= IR_MAX && ir_same_expression(node->operands[0], node->operands[1]))
        return node->operands[0];
    if (node->builtin > IR_POW) return node;
    for (int i = 0; i < node->count; i++) {
        if (!node->operands[i]->known) return node;
        values[i] = node->operands[i]->value;
    }
    return ir_number(parser, node->type, ir_apply(node->builtin, node->type, values));
}

IrExpression *ir_builtin(IrParser *parser, IrBuiltin builtin, const IrType *vector, int count,
                         IrExpression **arguments) {
    const char *signature = BUILTINS[builtin].signature;
    int arity = (int)strlen(signature) - 1;
    if (builtin == IR_SHUFFLE ? count < arity : count != arity)
        ir_reject(parser, "'%s' takes %d arguments, not %d", BUILTINS[builtin].name, arity, count);
    IrBuiltinCall call = {parser, builtin, count, arguments};
    call.subject = vector && vector->count ? vector : subject_of(&call, signature);
    for (int i = 0; i < count; i++)
        arguments[i] = check_argument(&call, signature[i < arity ? i + 1 : arity], arguments[i]);

    IrExpression *node =
        ir_node(parser, IR_BUILTIN, result_type(&call, *signature), count, arguments);
    parser->needs_target |= builtin >= IR_FMA && builtin <= IR_MAX_LANES;
    node->builtin = builtin;
    node->has_effects |= BUILTINS[builtin].has_effects;
    bool is_masked = builtin > IR_LOAD && builtin <= IR_STORE_BETWEEN && builtin != IR_STORE;
    return is_masked ? ir_unmasked(parser, node) : fold(parser, node);
}
