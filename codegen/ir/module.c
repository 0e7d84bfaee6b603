#include "codegen/ir/module.h"

#include <float.h>
#include <string.h>

enum { MOST_LANES = 16 };

IrName *ir_name(IrModule *module, const char *text, size_t length) {
    void **known = table_slot(module->ctx, &module->names, text, length);
    if (!*known) {
        IrName *name = NEW(module->ctx, IrName);
        name->text = string_copy(module->ctx, text, length);
        *known = name;
    }
    return *known;
}

int ir_scope_of(const Target *target) {
    return target ? (int)target->kind : IR_SCOPE_COMMON;
}

IrSymbol *ir_find(const IrName *name, int scope) {
    if (name->in_scope[scope]) return name->in_scope[scope];
    if (name->in_scope[IR_SCOPE_COMMON]) return name->in_scope[IR_SCOPE_COMMON];
    return name->in_scope[IR_SCOPE_PREDEFINED];
}

IrSymbol *ir_add_symbol(IrModule *module, int scope, IrName *name, IrSymbolKind kind,
                        const IrType *type) {
    IrSymbol *symbol = NEW(module->ctx, IrSymbol);
    *symbol = (IrSymbol){kind, name->text, .type = type, .index = module->symbol_count++};
    if (scope < TARGET_COUNT) symbol->target = target_of((TargetKind)scope);
    name->in_scope[scope] = symbol;
    return symbol;
}

int ir_vector_bytes(const Target *target) {
    return (target ? target : target_of(TARGET_GENERIC))->vector_bytes;
}

static IrSymbol *predefine(IrModule *module, int scope, const char *name, IrSymbolKind kind,
                           const IrType *type) {
    return ir_add_symbol(module, scope, ir_name(module, name, strlen(name)), kind, type);
}

static IrSymbol *predefine_number(IrModule *module, int scope, const char *name, IrSymbolKind kind,
                                  const IrType *type, IrValue value) {
    IrSymbol *symbol = predefine(module, scope, name, kind, type);
    symbol->is_const = true;
    symbol->value = NEW(module->ctx, IrExpression);
    *symbol->value = (IrExpression){IR_NUMBER, .type = type, .value = value, .known = true};
    if (kind == IR_SYMBOL_CONSTANT) PUSH(module->ctx, module->definitions, symbol);
    return symbol;
}

static void predefine_constants(IrModule *module) {
    const IrType *real = module->real;
    bool wide = real == &IR_F64;
    const struct {
        const char *name;
        const IrType *type;
        IrValue value;
    } literals[] = {
        {"REAL_MAX", real, {.real = wide ? DBL_MAX : FLT_MAX}},
        {"REAL_MIN", real, {.real = wide ? DBL_MIN : FLT_MIN}},
        {"REAL_EPSILON", real, {.real = wide ? DBL_EPSILON : FLT_EPSILON}},
        {"INT64_MAX", &IR_INT, {INT64_MAX}},
        {"NULL", ir_pointer_type(module->ctx, &IR_VOID, false), {0}},
        {"true", &IR_BOOL, {1}},
        {"false", &IR_BOOL, {0}},
    };
    for (int i = 0; i < COUNT_OF(literals); i++)
        predefine_number(module, IR_SCOPE_PREDEFINED, literals[i].name, IR_SYMBOL_LITERAL,
                         literals[i].type, literals[i].value);
    predefine_number(module, IR_SCOPE_PREDEFINED, "REAL_BYTES", IR_SYMBOL_CONSTANT, &IR_INT,
                     (IrValue){real->bytes});
}

static void predefine_types(IrModule *module) {
    const IrType *const scalars[] = {&IR_VOID, &IR_BOOL,  &IR_BYTE, &IR_CHAR, &IR_I32,
                                     &IR_INT,  &IR_USIZE, &IR_F32,  &IR_F64};
    for (int i = 0; i < COUNT_OF(scalars); i++)
        predefine(module, IR_SCOPE_PREDEFINED, scalars[i]->name, IR_SYMBOL_TYPE, scalars[i]);
    predefine(module, IR_SCOPE_PREDEFINED, "int64_t", IR_SYMBOL_TYPE, &IR_INT);
    predefine(module, IR_SCOPE_PREDEFINED, "real", IR_SYMBOL_TYPE, module->real);
    for (int scope = 0; scope <= IR_SCOPE_COMMON; scope++) {
        const Target *target = scope < TARGET_COUNT ? target_of((TargetKind)scope) : NULL;
        int64_t lanes = ir_vector_bytes(target) / module->real->bytes;
        predefine(module, scope, "vec", IR_SYMBOL_TYPE,
                  ir_vector_type(module->ctx, module->real, lanes));
        predefine_number(module, scope, "LANES", IR_SYMBOL_CONSTANT, &IR_INT, (IrValue){lanes});
    }
}

/* The type of a built-in's symbol is the vector that its name asks for, if any. */
static void predefine_builtins(IrModule *module) {
    for (IrBuiltin builtin = 0; builtin < IR_CPU_HAS; builtin++)
        predefine(module, IR_SCOPE_PREDEFINED, ir_builtin_name(builtin), IR_SYMBOL_BUILTIN, NULL)
            ->builtin = builtin;
    for (TargetKind kind = 0; kind < TARGET_COUNT; kind++) {
        const char *name = string_format(module->ctx, "cpu_has_%s", target_of(kind)->name);
        predefine_number(module, IR_SCOPE_PREDEFINED, name, IR_SYMBOL_BUILTIN, &IR_INT,
                         (IrValue){kind})
            ->builtin = IR_CPU_HAS;
    }
    for (int lanes = 2; lanes <= MOST_LANES; lanes *= 2) {
        const IrType *vector = ir_vector_type(module->ctx, module->real, lanes);
        predefine(module, IR_SCOPE_PREDEFINED, ir_type_string(module->ctx, vector), IR_SYMBOL_TYPE,
                  vector);
        for (IrBuiltin builtin = IR_SPLAT; builtin <= IR_STORE_BETWEEN; builtin++) {
            const char *name = string_format(module->ctx, "%s%d", ir_builtin_name(builtin), lanes);
            predefine(module, IR_SCOPE_PREDEFINED, name, IR_SYMBOL_BUILTIN, vector)->builtin =
                builtin;
        }
    }
}

IrModule *ir_module_new(Context *ctx, RealType type) {
    IrModule *module = NEW(ctx, IrModule);
    *module = (IrModule){ctx, type == REAL_F64 ? &IR_F64 : &IR_F32};
    predefine_types(module);
    predefine_constants(module);
    predefine_builtins(module);
    return module;
}

void ir_select_target(IrModule *module, const Target *target) {
    module->target = target;
}

bool ir_is_defined(const IrModule *module, const char *name) {
    const IrName *known = table_get(&module->names, name);
    return known && ir_find(known, ir_scope_of(module->target));
}

void **ir_memo(IrModule *module, const char *key) {
    return &ir_name(module, key, strlen(key))->memos[ir_scope_of(module->target)];
}

const char *ir_fresh_name(IrModule *module, const char *stem) {
    IrName *counter = ir_name(module, stem, strlen(stem));
    for (;;) {
        const char *name = string_format(module->ctx, "%s_%d", stem, ++counter->fresh_names);
        if (!table_get(&module->names, name)) return ir_name(module, name, strlen(name))->text;
    }
}

/* The `$` keeps the name apart from those of routines, which may be included later. */
const char *ir_function(IrModule *module, const char *stem, const char *text) {
    Context *ctx = module->ctx;
    void **known = ir_memo(module, text);
    if (*known) return *known;
    const char *name = string_format(ctx, "%s$", stem);
    for (int number = 2; ir_is_defined(module, name); number++)
        name = string_format(ctx, "%s$_%d", stem, number);
    Text named = {.ctx = ctx};
    for (const char *mark; (mark = strchr(text, '@')); text = mark + 1)
        text_add(&named, "%.*s%s", (int)(mark - text), text, name);
    text_add(&named, "%s", text);
    ir_define(module, text_string(&named));
    *known = (void *)name;
    return name;
}

Context *ir_context(const IrModule *module) {
    return module->ctx;
}

int ir_symbol_count(const IrModule *module) {
    return module->symbol_count;
}

const char *ir_spelling(Context *ctx, const IrSymbol *symbol) {
    if (!strchr(symbol->name, '$')) return symbol->name;
    Text text = {.ctx = ctx};
    for (const char *at = symbol->name; *at; at++)
        if (*at != '$') text_add_bytes(&text, at, 1);
    return text_string(&text);
}

bool ir_always_inlined(const IrSymbol *function) {
    return function->is_inline && !function->needs_call && !function->is_export &&
           !function->is_destructor;
}
