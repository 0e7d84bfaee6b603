#include "codegen/ir/parser.h"

bool ir_at_type(const IrParser *parser) {
    int length = 0;
    const IrSymbol *symbol = ir_peek_symbol(parser, &length);
    return symbol ? symbol->kind == IR_SYMBOL_TYPE
                  : ir_token_is(parser->token, "const") || ir_token_is(parser->token, "struct");
}

IrDeclarator ir_parse_base_type(IrParser *parser) {
    bool is_const = ir_accept(parser, "const");
    ir_accept(parser, "struct");
    const IrSymbol *symbol = ir_take_symbol(parser);
    if (!symbol || symbol->kind != IR_SYMBOL_TYPE) ir_reject(parser, "expected a type");
    return (IrDeclarator){.type = symbol->type, .is_const = is_const};
}

void ir_require_object(const IrParser *parser, IrDeclarator declarator) {
    if (!declarator.type->bytes)
        ir_reject(parser, "'%s' cannot have the type %s", declarator.name->text,
                  ir_type_string(parser->ctx, declarator.type));
}

static IrDeclarator parse_pointers(IrParser *parser, IrDeclarator declarator) {
    for (int depth = 1; ir_accept(parser, "*"); depth++) {
        ir_check_depth(parser, depth);
        IrType *pointer = NEW(parser->ctx, IrType);
        *pointer = *ir_pointer_type(parser->ctx, declarator.type, declarator.is_const);
        declarator.is_const = ir_accept(parser, "const");
        pointer->is_restrict = ir_accept(parser, "restrict");
        declarator.type = pointer;
    }
    return declarator;
}

static IrSymbol *parse_parameter(IrParser *parser) {
    IrDeclarator declarator = ir_parse_declarator(parser, ir_parse_base_type(parser));
    if (declarator.type->kind == IR_TYPE_ARRAY) {
        declarator.type =
            ir_pointer_type(parser->ctx, declarator.type->element, declarator.is_const);
        declarator.is_const = false;
    }
    if (!declarator.type->bytes) ir_reject(parser, "a parameter cannot have this type");
    IrSymbol *parameter = NEW(parser->ctx, IrSymbol);
    *parameter = (IrSymbol){IR_SYMBOL_LOCAL, declarator.name ? declarator.name->text : "",
                            .type = declarator.type, .is_const = declarator.is_const};
    return parameter;
}

static const IrType *parse_parameters(IrParser *parser, const IrType *result) {
    IrType *function = NEW(parser->ctx, IrType);
    *function = (IrType){IR_TYPE_FUNCTION, .element = result};
    if (ir_token_is(parser->token, "void") && ir_token_is(parser->token + 1, ")")) parser->token++;
    if (ir_accept(parser, ")")) return function;
    do PUSH(parser->ctx, function->members, parse_parameter(parser));
    while (ir_accept(parser, ","));
    ir_expect(parser, ")");
    return function;
}

/* C has no empty arrays, so one of no elements gets one. */
static const IrType *parse_suffixes(IrParser *parser, const IrType *type) {
    ir_check_depth(parser, ++parser->depth);
    if (ir_accept(parser, "(")) {
        type = parse_parameters(parser, type);
    } else if (ir_accept(parser, "[")) {
        bool sized = !ir_token_is(parser->token, "]");
        int64_t count = sized ? ir_parse_constant(parser) : 0;
        if (count < 0) ir_reject(parser, "an array cannot have %lld elements", (long long)count);
        ir_expect(parser, "]");
        const IrType *element = parse_suffixes(parser, type);
        if (!element->bytes) ir_reject(parser, "an array's elements need a size");
        type = ir_array_type(parser->ctx, element, sized && !count ? 1 : count);
    }
    parser->depth--;
    return type;
}

IrDeclarator ir_parse_declarator(IrParser *parser, IrDeclarator base) {
    IrDeclarator declarator = parse_pointers(parser, base);
    if (parser->token->kind == IR_TOKEN_WORD) declarator.name = ir_expect_name(parser);
    declarator.type = parse_suffixes(parser, declarator.type);
    return declarator;
}

IrDeclarator ir_parse_named(IrParser *parser, IrDeclarator base) {
    IrDeclarator declarator = ir_parse_declarator(parser, base);
    if (!declarator.name) ir_reject(parser, "expected a name");
    return declarator;
}
