#include "codegen/ir/check.h"

typedef LIST(IrExpression *) IrExpressions;

static IrExpression *parse_unary(IrParser *parser);

static void parse_arguments(IrParser *parser, IrExpressions *arguments) {
    if (ir_accept(parser, ")")) return;
    do PUSH(parser->ctx, *arguments, ir_parse_expression(parser));
    while (ir_accept(parser, ","));
    ir_expect(parser, ")");
}

static IrExpression *parse_name(IrParser *parser) {
    IrSymbol *symbol = ir_take_symbol(parser);
    if (!symbol) ir_reject(parser, "'%s' is not defined", parser->token[-1].text);
    if (symbol->kind != IR_SYMBOL_BUILTIN) return ir_reference(parser, symbol);
    IrExpressions arguments = {0};
    if (symbol->value) PUSH(parser->ctx, arguments, symbol->value);
    ir_expect(parser, "(");
    parse_arguments(parser, &arguments);
    return ir_builtin(parser, symbol->builtin, symbol->type, arguments.count, arguments.items);
}

static const IrType *parse_type_name(IrParser *parser) {
    return ir_parse_declarator(parser, ir_parse_base_type(parser)).type;
}

static IrExpression *parse_sizeof(IrParser *parser) {
    ir_expect(parser, "(");
    const IrType *type =
        ir_at_type(parser) ? parse_type_name(parser) : ir_parse_expression(parser)->type;
    ir_expect(parser, ")");
    if (!type->bytes) ir_reject(parser, "%s has no size", ir_type_string(parser->ctx, type));
    IrExpression *size = ir_number(parser, &IR_INT, (IrValue){type->bytes});
    size->kind = IR_SIZEOF;
    size->measured = type;
    return size;
}

static IrExpression *parse_primary(IrParser *parser) {
    if (ir_accept(parser, "sizeof")) return parse_sizeof(parser);
    if (parser->token->kind == IR_TOKEN_WORD) return parse_name(parser);
    const IrToken *token = parser->token++;
    if (token->kind != IR_TOKEN_NUMBER) ir_reject(parser, "expected an expression");
    IrExpression *literal = ir_number(parser, token->type, token->value);
    literal->implicit = true;
    return literal;
}

static IrExpression *parse_postfix(IrParser *parser, IrExpression *value) {
    for (;;) {
        if (ir_accept(parser, "[")) {
            value = ir_element(parser, value, ir_parse_expression(parser));
            ir_expect(parser, "]");
        } else if (ir_accept(parser, ".")) {
            value = ir_field(parser, value, ir_expect_name(parser));
        } else if (ir_accept(parser, "->")) {
            value = ir_element(parser, value, NULL);
            value = ir_field(parser, value, ir_expect_name(parser));
        } else if (ir_accept(parser, "(")) {
            IrExpressions operands = {0};
            PUSH(parser->ctx, operands, value);
            parse_arguments(parser, &operands);
            value = ir_call(parser, operands.count, operands.items);
        } else {
            return value;
        }
    }
}

/* After "(": a cast, a compound literal or a grouping. */
static IrExpression *parse_parenthesized(IrParser *parser) {
    if (!ir_at_type(parser)) {
        IrExpression *inner = ir_parse_expression(parser);
        ir_expect(parser, ")");
        return parse_postfix(parser, inner);
    }
    const IrType *type = parse_type_name(parser);
    ir_expect(parser, ")");
    if (ir_token_is(parser->token, "{"))
        return parse_postfix(parser, ir_parse_initializer(parser, type));
    return ir_cast(parser, parse_unary(parser), type);
}

static IrExpression *parse_prefixed(IrParser *parser) {
    if (parser->token->kind == IR_TOKEN_WORD) return parse_postfix(parser, parse_primary(parser));
    if (ir_accept(parser, "(")) return parse_parenthesized(parser);
    if (ir_accept(parser, "*")) return ir_element(parser, parse_unary(parser), NULL);
    if (ir_accept(parser, "&")) return ir_address(parser, parse_unary(parser));
    if (ir_accept(parser, "+")) return parse_unary(parser);
    for (IrOperator operation = IR_NEGATE; operation <= IR_COMPLEMENT; operation++)
        if (ir_accept(parser, IR_OPERATORS[operation].spelling))
            return ir_unary(parser, operation, parse_unary(parser));
    return parse_primary(parser);
}

static IrExpression *parse_unary(IrParser *parser) {
    ir_check_depth(parser, ++parser->depth);
    IrExpression *value = parse_prefixed(parser);
    parser->depth--;
    return value;
}

static IrExpression *parse_binary(IrParser *parser, int above) {
    IrExpression *left = parse_unary(parser);
    for (;;) {
        IrOperator operation = parser->token->operation;
        if (parser->token->kind != IR_TOKEN_INFIX || IR_OPERATORS[operation].precedence <= above)
            return left;
        parser->token++;
        IrExpression *right = parse_binary(parser, IR_OPERATORS[operation].precedence);
        left = ir_binary(parser, operation, left, right);
    }
}

IrExpression *ir_parse_expression(IrParser *parser) {
    IrExpression *value = parse_binary(parser, 0);
    if (!ir_accept(parser, "?")) return value;
    ir_check_depth(parser, ++parser->depth);
    IrExpression *condition = ir_convert(parser, value, &IR_BOOL);
    IrExpression *chosen = ir_parse_expression(parser);
    ir_expect(parser, ":");
    value = ir_conditional(parser, condition, chosen, ir_parse_expression(parser));
    parser->depth--;
    return value;
}

int64_t ir_parse_constant(IrParser *parser) {
    const IrExpression *value = ir_parse_expression(parser);
    if (!value->known || !ir_is_integer(value->type))
        ir_reject(parser, "expected a constant integer");
    return value->value.integer;
}

/* The part that the next item of a list initializes. */
static int64_t parse_designator(IrParser *parser, const IrType *type, int64_t next) {
    if (ir_accept(parser, ".")) {
        IrExpression object = {IR_LIST, .type = type};
        next = ir_field(parser, &object, ir_expect_name(parser))->symbol->index;
        ir_expect(parser, "=");
    } else if (ir_accept(parser, "[")) {
        next = ir_parse_constant(parser);
        ir_expect(parser, "]");
        ir_expect(parser, "=");
    }
    int64_t parts = type->kind == IR_TYPE_STRUCT ? type->members.count : type->count;
    if (next < 0 || next >= (parts ? parts : INT32_MAX))
        ir_reject(parser, "%s has no part %lld", ir_type_string(parser->ctx, type),
                  (long long)next);
    return next;
}

static IrExpression *parse_list(IrParser *parser, const IrType *type) {
    IrExpressions parts = {0};
    bool zeroed = type->bytes && *parser->token->at == '0' && ir_token_is(parser->token + 1, "}") &&
                  parser->token->value.integer == 0;
    parser->token += zeroed;
    for (int64_t index = 0; !ir_token_is(parser->token, "}"); index++) {
        index = parse_designator(parser, type, index);
        while (parts.count <= index) PUSH(parser->ctx, parts, NULL);
        parts.items[index] = ir_parse_initializer(parser, ir_part_type(type, index));
        if (!ir_accept(parser, ",")) break;
    }
    ir_expect(parser, "}");
    if (!type->bytes)
        type = ir_array_type(parser->ctx, type->element, parts.count ? parts.count : 1);
    return ir_node(parser, IR_LIST, type, parts.count, parts.items);
}

IrExpression *ir_parse_initializer(IrParser *parser, const IrType *type) {
    if (!ir_accept(parser, "{")) return ir_convert(parser, ir_parse_expression(parser), type);
    if (type->kind != IR_TYPE_ARRAY && !(type->bytes && (type->members.count || type->count)))
        ir_reject(parser, "%s takes no list", ir_type_string(parser->ctx, type));
    ir_check_depth(parser, ++parser->depth);
    IrExpression *list = parse_list(parser, type);
    parser->depth--;
    return list;
}
