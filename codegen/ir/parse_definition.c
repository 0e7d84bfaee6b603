#include "codegen/ir/check.h"
#include "codegen/ir/routines.h"

#include <string.h>

/* A shared function of no more characters is always inlined; left alone, GCC may not. */
enum { SHORT_TEXT = 320 };

static const char FOLDER[] = "codegen/routines/";

static IrSymbol *in_this_scope(const IrParser *parser, const IrName *name) {
    return name->in_scope[ir_scope_of(parser->module->target)];
}

static IrSymbol *add_symbol(IrParser *parser, IrName *name, IrSymbolKind kind, const IrType *type) {
    if (in_this_scope(parser, name)) ir_reject(parser, "'%s' is defined twice", name->text);
    return ir_add_symbol(parser->module, ir_scope_of(parser->module->target), name, kind, type);
}

/* Gives the name to an equal definition of another scope, if there is one. Equal is the same value
 * for a constant, and else the same text about the same symbols. Returns whether this one stays. */
static bool share(IrParser *parser, IrName *name) {
    IrModule *module = parser->module;
    IrSymbol **symbol = &name->in_scope[ir_scope_of(module->target)];
    if (parser->needs_target) return true;
    Text identity = {.ctx = parser->ctx};
    text_add(&identity, "%s ", name->text);
    if ((*symbol)->kind == IR_SYMBOL_CONSTANT) {
        text_add(&identity, "%s %lld", ir_type_string(parser->ctx, (*symbol)->type),
                 (long long)(*symbol)->value->value.integer);
    } else {
        text_add_bytes(&identity, parser->start,
                       (size_t)(parser->token[-1].at - parser->start) + 1);
        for (int i = 0; i < parser->named.count; i++)
            text_add(&identity, " %d", parser->named.items[i]);
    }
    void **first = table_slot(parser->ctx, &module->shared, identity.bytes, identity.length);
    if (!*first) {
        *first = *symbol;
        return true;
    }
    *symbol = *first;
    (*symbol)->target = NULL;
    (*symbol)->is_inline |= identity.length <= SHORT_TEXT && !(*symbol)->is_noinline;
    return false;
}

static int64_t round_up(Context *ctx, int64_t bytes, int64_t alignment) {
    return checked_add(ctx, bytes, alignment - 1) / alignment * alignment;
}

/* Returns the offset at which the field ends. */
static int64_t add_field(IrParser *parser, IrType *type, IrDeclarator declarator, int64_t offset) {
    ir_require_object(parser, declarator);
    IrSymbol *field = NEW(parser->ctx, IrSymbol);
    *field = (IrSymbol){IR_SYMBOL_FIELD, declarator.name->text, .type = declarator.type,
                        .offset = round_up(parser->ctx, offset, declarator.type->alignment),
                        .index = type->members.count};
    PUSH(parser->ctx, type->members, field);
    if (field->type->alignment > type->alignment) type->alignment = field->type->alignment;
    return checked_add(parser->ctx, field->offset, field->type->bytes);
}

/* After `typedef struct`. A tag, by which its fields can point to it, is the same as its name. */
static IrName *parse_struct(IrParser *parser, const char *comment) {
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
        do end = add_field(parser, type, ir_parse_named(parser, base), end);
        while (ir_accept(parser, ","));
        ir_expect(parser, ";");
        type->members.items[first]->comment = field_comment;
    } while (!ir_accept(parser, "}"));
    ir_expect(parser, symbol->name);
    type->bytes = round_up(parser->ctx, end, type->alignment);
    return end_brace[1].name;
}

/* The same constant as plain numbers, so that it depends on no other definition. */
static IrExpression *evaluated(IrParser *parser, IrExpression *value) {
    if (value->known) return ir_number(parser, value->type, value->value);
    if (value->kind != IR_LIST) ir_reject(parser, "expected constants only");
    for (int i = 0; i < value->count; i++)
        if (value->operands[i]) value->operands[i] = evaluated(parser, value->operands[i]);
    return value;
}

static void add_object(IrParser *parser, IrDeclarator declarator, IrExpression *value,
                       const char *comment) {
    ir_require_object(parser, declarator);
    IrSymbolKind kind = value && value->known ? IR_SYMBOL_CONSTANT : IR_SYMBOL_GLOBAL;
    IrSymbol *symbol = add_symbol(parser, declarator.name, kind, declarator.type);
    symbol->value = value;
    symbol->is_const = declarator.is_const;
    symbol->comment = comment;
    if (share(parser, declarator.name)) PUSH(parser->ctx, parser->module->definitions, symbol);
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
            add_object(parser, declarator, ir_number(parser, &IR_INT, (IrValue){next}), comment);
            next = checked_add(parser->ctx, next, 1);
        }
        if (!ir_accept(parser, ",")) break;
    }
    ir_expect(parser, "}");
}

static IrName *parse_typedef(IrParser *parser, const char *comment) {
    if (ir_accept(parser, "struct")) return parse_struct(parser, comment);
    bool is_enum = ir_accept(parser, "enum");
    if (is_enum) parse_enum(parser, comment);
    IrDeclarator base = is_enum ? (IrDeclarator){.type = &IR_INT} : ir_parse_base_type(parser);
    IrDeclarator declarator = ir_parse_named(parser, base);
    add_symbol(parser, declarator.name, IR_SYMBOL_TYPE, declarator.type);
    return declarator.name;
}

static void parse_object(IrParser *parser, IrDeclarator declarator, const char *comment) {
    IrExpression *value = NULL;
    if (declarator.is_const) {
        ir_expect(parser, "=");
        value = evaluated(parser, ir_parse_initializer(parser, declarator.type));
        declarator.type = value->type;
    }
    add_object(parser, declarator, value, comment);
}

static IrSymbol parse_specifiers(IrParser *parser) {
    IrSymbol flags = {.comment = parser->token->comment};
    for (const IrToken *before = NULL; before != parser->token;) {
        before = parser->token;
        ir_accept(parser, "static");
        flags.is_inline |= ir_accept(parser, "inline");
        flags.is_bookkeeping |= ir_accept(parser, "bookkeeping");
        flags.is_noinline |= ir_accept(parser, "noinline") || flags.is_bookkeeping;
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
    }
    if (!ir_same_type(function->type, declarator.type) || function->is_extern != flags->is_extern)
        ir_reject(parser, "'%s' was declared differently", function->name);
    function->is_inline |= flags->is_inline;
    function->is_noinline |= flags->is_noinline;
    function->is_bookkeeping |= flags->is_bookkeeping;
    function->is_export |= flags->is_export;
    function->is_destructor |= flags->is_destructor;
    if (flags->comment) function->comment = flags->comment;
    return function;
}

static const char *parse_string(IrParser *parser, const char *after) {
    ir_expect(parser, after);
    if (parser->token++->kind != IR_TOKEN_STRING) ir_reject(parser, "expected a name in quotes");
    return parser->token[-1].text;
}

static void parse_linked_name(IrParser *parser, IrSymbol *function) {
    const char *for_f64 = parse_string(parser, "("), *for_f32 = parse_string(parser, ",");
    ir_expect(parser, ")");
    function->name = parser->module->real == &IR_F64 ? for_f64 : for_f32;
}

/* A compiler may turn stores of reals into the target's vector instructions. */
static bool is_shareable(const IrSymbol *function) {
    return !function->is_export && !function->is_declared_ahead &&
           (!function->stores_reals || ir_always_inlined(function));
}

static void parse_function(IrParser *parser, IrDeclarator declarator, const IrSymbol *flags) {
    IrSymbol *function = declare_function(parser, declarator, flags);
    bool is_new = function->index >= parser->first_symbol;
    if (function->is_extern && ir_accept(parser, "LINKED_AS")) parse_linked_name(parser, function);
    if (ir_accept(parser, ";")) {
        function->is_declared_ahead |= is_new && !function->is_extern;
        if (!is_new || !function->is_extern) return;
    } else {
        if (function->is_defined || function->is_extern)
            ir_reject(parser, "'%s' is defined twice", function->name);
        function->type = declarator.type;
        ir_parse_body(parser, function);
        function->is_defined = true;
    }
    if (!is_shareable(function) || share(parser, declarator.name))
        PUSH(parser->ctx, parser->module->definitions, function);
}

/* `#pragma once` holds for every file, and the module has what it needs of C's own headers. */
static void parse_directive(IrParser *parser) {
    if (ir_accept(parser, "pragma") && ir_accept(parser, "once")) return;
    if (ir_token_is(parser->token, "include") && ir_token_is(parser->token + 1, "<")) {
        while (parser->token->kind != IR_TOKEN_END && !ir_accept(parser, ">")) parser->token++;
        return;
    }
    const char *path = parse_string(parser, "include");
    if (strncmp(path, FOLDER, strlen(FOLDER)) != 0) ir_reject(parser, "this is not in %s", FOLDER);
    ir_include(parser->module, path + strlen(FOLDER));
}

static void parse_definition(IrParser *parser) {
    IrSymbol flags = parse_specifiers(parser);
    if (ir_accept(parser, "typedef")) {
        share(parser, parse_typedef(parser, flags.comment));
    } else if (ir_accept(parser, "enum")) {
        parse_enum(parser, flags.comment);
    } else {
        IrDeclarator base = ir_parse_base_type(parser);
        do {
            IrDeclarator declarator = ir_parse_named(parser, base);
            if (declarator.type->kind == IR_TYPE_FUNCTION) {
                parse_function(parser, declarator, &flags);
                return;
            }
            parse_object(parser, declarator, flags.comment);
            flags.comment = NULL;
        } while (ir_accept(parser, ","));
    }
    ir_expect(parser, ";");
}

static void parse_text(IrModule *module, const char *name, const char *text) {
    const Source source = {name, text, strlen(text)};
    const IrToken *tokens = ir_tokenize(module, &source);
    IrParser parser = {module->ctx, module, &source, tokens, tokens};
    while (parser.token->kind != IR_TOKEN_END) {
        parser.start = parser.token->at;
        parser.first_symbol = module->symbol_count;
        parser.named.count = 0;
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
