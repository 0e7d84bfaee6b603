#include "codegen/ir/check.h"
#include "codegen/ir/routines.h"

#include <string.h>

static const char FOLDER[] = "codegen/routines/";

static IrSymbol *in_this_scope(const IrParser *parser, const IrName *name) {
    return name->in_scope[ir_scope_of(parser->module->target)];
}

static IrSymbol *add_symbol(IrParser *parser, IrName *name, IrSymbolKind kind, const IrType *type) {
    if (in_this_scope(parser, name)) ir_reject(parser, "'%s' is defined twice", name->text);
    IrSymbol *symbol =
        ir_add_symbol(parser->module, ir_scope_of(parser->module->target), name, kind, type);
    symbol->needs_target = parser->needs_target;
    return symbol;
}

static int64_t round_up(Context *ctx, int64_t bytes, int64_t alignment) {
    return checked_add(ctx, bytes, alignment - 1) / alignment * alignment;
}

/* Returns the offset at which the field ends. */
static int64_t add_field(IrParser *parser, IrType *type, IrDeclarator declarator, int64_t offset) {
    ir_require_object(parser, declarator);
    for (int i = 0; i < type->members.count; i++)
        if (type->members.items[i]->name == declarator.name->text)
            ir_reject(parser, "'%s' is declared twice", declarator.name->text);
    IrSymbol *field = NEW(parser->ctx, IrSymbol);
    *field = (IrSymbol){IR_SYMBOL_FIELD, declarator.name->text, .type = declarator.type,
                        .offset = round_up(parser->ctx, offset, declarator.type->alignment),
                        .index = type->members.count};
    PUSH(parser->ctx, type->members, field);
    if (field->type->alignment > type->alignment) type->alignment = field->type->alignment;
    return checked_add(parser->ctx, field->offset, field->type->bytes);
}

/* After `typedef struct`. A tag, by which its fields can point to it, is the same as its name. */
static void parse_struct(IrParser *parser, const char *comment) {
    const IrToken *end_brace = parser->token;
    while (end_brace[1].kind != IR_TOKEN_END && !ir_token_is(end_brace, "}")) end_brace++;
    if (end_brace[1].kind != IR_TOKEN_WORD) ir_reject(parser, "this struct has no name");
    IrType *type = NEW(parser->ctx, IrType);
    IrSymbol *symbol = add_symbol(parser, end_brace[1].name, IR_SYMBOL_TYPE, type);
    ir_accept(parser, symbol->name);
    symbol->comment = comment;
    *type = (IrType){IR_TYPE_STRUCT, .alignment = 1, .name = symbol->name, .symbol = symbol};
    ir_expect(parser, "{");
    int64_t end = 0;
    do {
        const char *field_comment = parser->token->comment;
        int first = type->members.count;
        IrDeclarator base = ir_parse_base_type(parser);
        do end = add_field(parser, type, ir_parse_declarator(parser, base), end);
        while (ir_accept(parser, ","));
        ir_expect(parser, ";");
        type->members.items[first]->comment = field_comment;
    } while (!ir_accept(parser, "}"));
    ir_expect(parser, symbol->name);
    symbol->needs_target = parser->needs_target;
    type->bytes = round_up(parser->ctx, end, type->alignment);
}

/* The same constant as plain numbers, so that it depends on no other definition. */
static IrExpression *evaluated(IrParser *parser, IrExpression *value) {
    if (value->known) return ir_number(parser, value->type, value->value);
    if (value->kind != IR_LIST) ir_reject(parser, "expected constants only");
    for (int i = 0; i < value->count; i++)
        if (value->operands[i]) value->operands[i] = evaluated(parser, value->operands[i]);
    return value;
}

static IrSymbol *add_object(IrParser *parser, IrDeclarator declarator, IrExpression *value) {
    ir_require_object(parser, declarator);
    IrSymbolKind kind = value && value->known ? IR_SYMBOL_CONSTANT : IR_SYMBOL_GLOBAL;
    IrSymbol *symbol = add_symbol(parser, declarator.name, kind, declarator.type);
    symbol->value = value;
    symbol->is_const = declarator.is_const;
    PUSH(parser->ctx, parser->module->definitions, symbol);
    return symbol;
}

/* After `NAME = GENERATED`: the constant is there already, and keeps its value. */
static void parse_generated(IrParser *parser, const IrName *name) {
    const IrSymbol *given = ir_find(name, ir_scope_of(parser->module->target));
    if (!given || given->kind != IR_SYMBOL_CONSTANT)
        ir_reject(parser, "no generator has defined '%s'", name->text);
    ir_parse_constant(parser);
}

static void parse_enum(IrParser *parser, const char *comment) {
    ir_expect(parser, "{");
    for (int64_t next = 0; !ir_token_is(parser->token, "}"); comment = NULL) {
        if (parser->token->comment) comment = parser->token->comment;
        IrDeclarator declarator = {ir_expect_name(parser), &IR_INT, true};
        bool has_value = ir_accept(parser, "=");
        if (has_value && ir_accept(parser, "GENERATED")) {
            parse_generated(parser, declarator.name);
        } else {
            if (has_value) next = ir_parse_constant(parser);
            add_object(parser, declarator, ir_number(parser, &IR_INT, (IrValue){next}))->comment =
                comment;
            next = checked_add(parser->ctx, next, 1);
        }
        if (!ir_accept(parser, ",")) break;
    }
    ir_expect(parser, "}");
}

static void parse_typedef(IrParser *parser, const char *comment) {
    if (ir_accept(parser, "struct")) {
        parse_struct(parser, comment);
        return;
    }
    bool is_enum = ir_accept(parser, "enum");
    if (is_enum) parse_enum(parser, comment);
    IrDeclarator base = is_enum ? (IrDeclarator){.type = &IR_INT} : ir_parse_base_type(parser);
    IrDeclarator declarator = ir_parse_declarator(parser, base);
    if (!declarator.name) ir_reject(parser, "expected a name");
    add_symbol(parser, declarator.name, IR_SYMBOL_TYPE, declarator.type);
}

static IrSymbol *parse_object(IrParser *parser, IrDeclarator declarator) {
    IrExpression *value = NULL;
    if (declarator.is_const) {
        ir_expect(parser, "=");
        value = evaluated(parser, ir_parse_initializer(parser, declarator.type));
        declarator.type = value->type;
    }
    return add_object(parser, declarator, value);
}

static IrSymbol parse_specifiers(IrParser *parser) {
    IrSymbol flags = {.comment = parser->token->comment};
    for (const IrToken *before = NULL; before != parser->token;) {
        before = parser->token;
        ir_accept(parser, "static");
        flags.is_inline |= ir_accept(parser, "inline");
        flags.is_noinline |= ir_accept(parser, "noinline");
        flags.is_export |= ir_accept(parser, "export");
        flags.is_extern |= ir_accept(parser, "extern");
        flags.is_destructor |= ir_accept(parser, "destructor");
    }
    return flags;
}

static IrSymbol *declare_function(IrParser *parser, IrDeclarator declarator,
                                  const IrSymbol *flags) {
    IrSymbol *function = in_this_scope(parser, declarator.name);
    if (!function || function->kind != IR_SYMBOL_FUNCTION) {
        function = add_symbol(parser, declarator.name, IR_SYMBOL_FUNCTION, declarator.type);
        function->is_extern = flags->is_extern;
        if (flags->is_extern) PUSH(parser->ctx, parser->module->definitions, function);
    }
    if (!ir_same_type(function->type, declarator.type) || function->is_extern != flags->is_extern)
        ir_reject(parser, "'%s' was declared differently", function->name);
    function->is_inline |= flags->is_inline;
    function->is_noinline |= flags->is_noinline;
    function->is_export |= flags->is_export;
    function->is_destructor |= flags->is_destructor;
    if (flags->comment) function->comment = flags->comment;
    if (function->is_inline && function->is_noinline)
        ir_reject(parser, "'inline' contradicts 'noinline'");
    if (function->is_destructor &&
        (function->type->members.count || function->type->element != &IR_VOID))
        ir_reject(parser, "a destructor takes and gives nothing");
    return function;
}

static const char *parse_string(IrParser *parser) {
    const IrToken *token = parser->token++;
    if (token->kind != IR_TOKEN_STRING) ir_reject(parser, "expected a name in quotes");
    return token->text;
}

static void parse_linked_name(IrParser *parser, IrSymbol *function) {
    ir_expect(parser, "(");
    const char *for_f64 = parse_string(parser);
    ir_expect(parser, ",");
    const char *for_f32 = parse_string(parser);
    ir_expect(parser, ")");
    function->name = parser->module->real == &IR_F64 ? for_f64 : for_f32;
}

static void parse_function(IrParser *parser, IrDeclarator declarator, const IrSymbol *flags) {
    IrSymbol *function = declare_function(parser, declarator, flags);
    if (function->is_extern && ir_accept(parser, "LINKED_AS")) parse_linked_name(parser, function);
    if (ir_accept(parser, ";")) {
        function->is_declared_ahead |= !function->is_defined && !function->is_extern;
        function->needs_target |= function->is_declared_ahead; /* until its body tells */
        return;
    }
    if (function->is_defined || function->is_extern)
        ir_reject(parser, "'%s' is defined twice", function->name);
    function->type = declarator.type;
    ir_parse_body(parser, function);
    function->is_defined = true;
    function->needs_target = parser->needs_target;
    PUSH(parser->ctx, parser->module->definitions, function);
}

static void parse_directive(IrParser *parser) {
    if (ir_accept(parser, "pragma")) {
        ir_expect(parser, "once");
        return;
    }
    ir_expect(parser, "include");
    const char *path = parse_string(parser);
    if (strncmp(path, FOLDER, strlen(FOLDER)) != 0) ir_reject(parser, "this is not in %s", FOLDER);
    ir_include(parser->module, path + strlen(FOLDER));
}

static void parse_definition(IrParser *parser) {
    IrSymbol flags = parse_specifiers(parser);
    bool is_typedef = ir_accept(parser, "typedef");
    if (is_typedef || ir_accept(parser, "enum")) {
        (is_typedef ? parse_typedef : parse_enum)(parser, flags.comment);
        ir_expect(parser, ";");
        return;
    }
    IrDeclarator base = ir_parse_base_type(parser);
    do {
        IrDeclarator declarator = ir_parse_declarator(parser, base);
        if (!declarator.name) ir_reject(parser, "expected a name");
        if (declarator.type->kind == IR_TYPE_FUNCTION) {
            parse_function(parser, declarator, &flags);
            return;
        }
        parse_object(parser, declarator)->comment = flags.comment;
        flags.comment = NULL;
    } while (ir_accept(parser, ","));
    ir_expect(parser, ";");
}

static void parse_text(IrModule *module, const char *name, const char *text) {
    const Source source = {name, text, strlen(text)};
    const IrToken *tokens = ir_tokenize(module, &source);
    IrParser parser = {module->ctx, module, &source, tokens, tokens};
    while (parser.token->kind != IR_TOKEN_END) {
        parser.needs_target = false;
        if (ir_accept(&parser, "#"))
            parse_directive(&parser);
        else
            parse_definition(&parser);
    }
}

void ir_define(IrModule *module, const char *text) {
    parse_text(module, "<generated>", text);
}

/* The prelude tells C compilers what a module has from the start. */
void ir_include(IrModule *module, const char *path) {
    bool *included = ir_name(module, path, strlen(path))->included;
    int scope = ir_scope_of(module->target);
    if (included[scope] || included[IR_SCOPE_COMMON] || strcmp(path, "prelude.h") == 0) return;
    const IrRoutines *routines = IR_ROUTINES;
    while (routines->name && strcmp(routines->name, path) != 0) routines++;
    if (!routines->name) fail(module->ctx, FAILURE_INTERNAL, "there is no %s%s", FOLDER, path);
    included[scope] = true;
    parse_text(module, string_format(module->ctx, "%s%s", FOLDER, path), routines->text);
}
