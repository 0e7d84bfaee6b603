#include "codegen/ir/check.h"
#include "codegen/ir/usage.h"

#include <string.h>

static void parse_statement(IrParser *parser, IrStatements *list);

static bool never_completes(IrStatements list) {
    return list.count && list.items[list.count - 1]->never_completes;
}

static IrStatement *new_statement(IrParser *parser, IrStatementKind kind) {
    IrStatement *statement = NEW(parser->ctx, IrStatement);
    *statement = (IrStatement){kind, .operation = IR_NO_OPERATOR};
    return statement;
}

static void append(IrParser *parser, IrStatements *list, IrStatement *statement) {
    if (!never_completes(*list)) PUSH(parser->ctx, *list, statement);
}

/* A block needs no braces of its own unless it declares something. */
static void append_block(IrParser *parser, IrStatements *list, IrStatements body) {
    for (int i = 0; i < body.count; i++) {
        if (body.items[i]->kind != IR_DECLARE) continue;
        IrStatement *block = new_statement(parser, IR_BLOCK);
        block->body = body;
        block->never_completes = never_completes(body);
        append(parser, list, block);
        return;
    }
    for (int i = 0; i < body.count; i++) append(parser, list, body.items[i]);
}

static void parse_declaration(IrParser *parser, IrStatements *list) {
    IrDeclarator base = ir_parse_base_type(parser);
    do {
        IrDeclarator declarator = ir_parse_named(parser, base);
        IrStatement *statement = new_statement(parser, IR_DECLARE);
        IrSymbol *variable = statement->variable = ir_declare_local(parser, declarator);
        if (ir_accept(parser, "=")) {
            statement->value = ir_parse_initializer(parser, variable->type);
            if (!variable->type->bytes) variable->type = declarator.type = statement->value->type;
            if (variable->is_const) variable->value = statement->value;
        }
        ir_require_object(parser, declarator);
        append(parser, list, statement);
    } while (ir_accept(parser, ","));
}

/* A real of an array, unless that is a field of a struct. */
static bool is_entry(const IrExpression *place) {
    if (place->kind != IR_ELEMENT || place->type->kind != IR_TYPE_FLOAT) return false;
    const IrExpression *array = place->operands[0];
    return array->kind != IR_CAST || !array->implicit || array->operands[0]->kind != IR_FIELD;
}

static void assign(IrParser *parser, IrStatements *list, IrExpression *target, IrOperator operation,
                   IrExpression *value) {
    if (!ir_is_place(target) || target->read_only)
        ir_reject(parser, "the target cannot be assigned");
    IrStatement *statement = new_statement(parser, IR_ASSIGN);
    parser->function->stores_reals |= is_entry(target);
    statement->target = target;
    statement->operation = operation;
    if (operation != IR_NO_OPERATOR) {
        IrExpression *old = ir_node(parser, IR_OLD_VALUE, target->type, 0, NULL);
        value = ir_unfolded_binary(parser, operation, old, value);
        statement->operand = value->operands[1];
    }
    statement->value = ir_convert(parser, value, target->type);
    if (!ir_same_expression(target, statement->value)) append(parser, list, statement);
}

static void parse_action(IrParser *parser, IrStatements *list) {
    IrExpression *value = ir_parse_expression(parser);
    const IrToken *token = parser->token;
    if (ir_accept(parser, "++") || ir_accept(parser, "--")) {
        assign(parser, list, value, *token->text == '+' ? IR_ADD : IR_SUBTRACT,
               ir_number(parser, &IR_INT, (IrValue){1}));
    } else if (token->kind == IR_TOKEN_UPDATE || ir_token_is(token, "=")) {
        parser->token++;
        assign(parser, list, value,
               token->kind == IR_TOKEN_UPDATE ? token->operation : IR_NO_OPERATOR,
               ir_parse_expression(parser));
    } else if (value->has_effects) {
        IrStatement *statement = new_statement(parser, IR_EVALUATE);
        statement->value = value;
        append(parser, list, statement);
    } else if (value->type != &IR_VOID) {
        ir_reject(parser, "this statement has no effect");
    }
}

static void parse_simple(IrParser *parser, IrStatements *list, const char *end) {
    if (ir_at_type(parser) && *end == ';') {
        parse_declaration(parser, list);
    } else if (!ir_token_is(parser->token, end)) {
        do parse_action(parser, list);
        while (ir_accept(parser, ","));
    }
    ir_expect(parser, end);
}

/* One statement, or several in braces, in a scope of their own. */
static IrStatements parse_block(IrParser *parser) {
    IrStatements body = {0};
    int outer = ir_open_block(parser);
    ir_check_depth(parser, ++parser->depth);
    if (ir_accept(parser, "{"))
        while (!ir_accept(parser, "}")) parse_statement(parser, &body);
    else
        parse_statement(parser, &body);
    parser->depth--;
    ir_close_block(parser, outer);
    return body;
}

static IrExpression *parse_condition(IrParser *parser, const char *end) {
    IrExpression *condition = ir_convert(parser, ir_parse_expression(parser), &IR_BOOL);
    ir_expect(parser, end);
    return condition;
}

static void parse_if(IrParser *parser, IrStatements *list) {
    IrStatement *branch = new_statement(parser, IR_IF);
    ir_expect(parser, "(");
    IrExpression *condition = branch->value = parse_condition(parser, ")");
    branch->body = parse_block(parser);
    if (ir_accept(parser, "else")) branch->otherwise = parse_block(parser);
    branch->never_completes = never_completes(branch->body) && never_completes(branch->otherwise);
    if (condition->known)
        append_block(parser, list, condition->value.integer ? branch->body : branch->otherwise);
    else
        append(parser, list, branch);
}

static void parse_loop(IrParser *parser, IrStatements *list, bool is_for) {
    IrStatement *loop = new_statement(parser, IR_LOOP), *outer_loop = parser->loop;
    int outer_block = ir_open_block(parser);
    ir_expect(parser, "(");
    if (is_for) parse_simple(parser, &loop->start, ";");
    if (!is_for || !ir_accept(parser, ";"))
        loop->value = parse_condition(parser, is_for ? ";" : ")");
    if (is_for) parse_simple(parser, &loop->step, ")");
    if (loop->value && loop->value->known && loop->value->value.integer) loop->value = NULL;

    loop->never_completes = !loop->value; /* until a break says otherwise */
    parser->loop = loop;
    loop->body = parse_block(parser);
    parser->loop = outer_loop;
    ir_close_block(parser, outer_block);
    /* In C one clause declares one type, so a longer start goes before the loop. */
    IrStatements before = {0};
    bool is_dead = loop->value && loop->value->known;
    if (is_dead || loop->start.count > 1) {
        before = loop->start;
        loop->start = (IrStatements){0};
    }
    if (!is_dead) append(parser, &before, loop);
    append_block(parser, list, before);
}

static void parse_jump(IrParser *parser, IrStatements *list, IrStatementKind kind) {
    IrStatement *jump = new_statement(parser, kind);
    const IrType *result = parser->function->type->element;
    if (kind != IR_RETURN && !parser->loop) ir_reject(parser, "this is outside any loop");
    if (kind == IR_BREAK) parser->loop->never_completes = false;
    if (kind == IR_RETURN && result != &IR_VOID)
        jump->value = ir_convert(parser, ir_parse_expression(parser), result);
    ir_expect(parser, ";");
    jump->never_completes = true;
    append(parser, list, jump);
}

static void parse_bare_statement(IrParser *parser, IrStatements *list) {
    if (ir_token_is(parser->token, "{"))
        append_block(parser, list, parse_block(parser));
    else if (ir_accept(parser, "if"))
        parse_if(parser, list);
    else if (ir_accept(parser, "for"))
        parse_loop(parser, list, true);
    else if (ir_accept(parser, "while"))
        parse_loop(parser, list, false);
    else if (ir_accept(parser, "break"))
        parse_jump(parser, list, IR_BREAK);
    else if (ir_accept(parser, "continue"))
        parse_jump(parser, list, IR_CONTINUE);
    else if (ir_accept(parser, "return"))
        parse_jump(parser, list, IR_RETURN);
    else
        parse_simple(parser, list, ";");
}

static void parse_statement(IrParser *parser, IrStatements *list) {
    const IrToken *first = parser->token;
    int index = list->count;
    parse_bare_statement(parser, list);
    if (index == list->count) return;
    IrStatement *statement = list->items[index];
    statement->starts_paragraph = first->follows_blank_line;
    if (first->comment && statement->comment)
        statement->comment =
            string_format(parser->ctx, "%s\n%s", first->comment, statement->comment);
    else if (first->comment)
        statement->comment = first->comment;
}

void ir_parse_body(IrParser *parser, IrSymbol *function) {
    parser->function = function;
    int outer = ir_open_block(parser);
    for (int i = 0; i < function->type->members.count; i++) {
        const IrSymbol *parameter = function->type->members.items[i];
        if (!*parameter->name) ir_reject(parser, "parameter %d has no name", i + 1);
        IrName *name = ir_name(parser->module, parameter->name, strlen(parameter->name));
        ir_declare_local(parser, (IrDeclarator){name, parameter->type, parameter->is_const});
    }
    ir_expect(parser, "{");
    while (!ir_accept(parser, "}")) parse_statement(parser, &function->body);
    ir_close_block(parser, outer);
    if (function->type->element != &IR_VOID && !never_completes(function->body))
        ir_reject(parser, "'%s' can end without a result", function->name);
    ir_analyze_usage(parser->ctx, function);
}
