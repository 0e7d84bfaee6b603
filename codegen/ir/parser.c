#include "codegen/ir/parser.h"

#include <string.h>

bool ir_token_is(const IrToken *token, const char *text) {
    return token->text[0] == text[0] && token->kind < IR_TOKEN_NUMBER &&
           strcmp(token->text, text) == 0;
}

bool ir_accept(IrParser *parser, const char *text) {
    if (!ir_token_is(parser->token, text)) return false;
    parser->token++;
    return true;
}

void ir_expect(IrParser *parser, const char *text) {
    if (!ir_accept(parser, text))
        fail_at(parser->ctx, FAILURE_INTERNAL, (Place){parser->source, parser->token->at},
                "expected '%s'", text);
}

IrName *ir_expect_name(IrParser *parser) {
    const IrToken *token = parser->token++;
    if (token->kind != IR_TOKEN_WORD) ir_reject(parser, "expected a name");
    return token->name;
}

void ir_reject(const IrParser *parser, const char *format, ...) {
    Text cause = {.ctx = parser->ctx};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&cause, format, arguments);
    va_end(arguments);
    const IrToken *token = parser->token - (parser->token > parser->first);
    fail_at(parser->ctx, FAILURE_INTERNAL, (Place){parser->source, token->at}, "%s",
            text_string(&cause));
}

void ir_check_depth(const IrParser *parser, int depth) {
    if (depth > IR_NESTING_LIMIT)
        fail(parser->ctx, FAILURE_LIMIT, "the generated code nests over %d deep", IR_NESTING_LIMIT);
}

IrSymbol *ir_peek_symbol(const IrParser *parser, int *length) {
    const IrToken *token = parser->token;
    *length = 1;
    if (token->kind != IR_TOKEN_WORD) return NULL;
    if (!ir_token_is(token + 1, "::") || token[2].kind != IR_TOKEN_WORD)
        return token->name->local ? token->name->local
                                  : ir_find(token->name, ir_scope_of(parser->module->target));
    *length = 3;
    for (TargetKind kind = 0; kind < TARGET_COUNT; kind++)
        if (ir_token_is(token, target_of(kind)->name)) return ir_find(token[2].name, (int)kind);
    return NULL;
}

IrSymbol *ir_take_symbol(IrParser *parser) {
    int length = 0;
    IrSymbol *symbol = ir_peek_symbol(parser, &length);
    parser->token += length;
    if (!symbol || symbol->kind == IR_SYMBOL_LOCAL) return symbol;
    if (symbol->index < parser->first_symbol) PUSH(parser->ctx, parser->named, symbol->index);
    parser->needs_target |= symbol->type && symbol->type->kind == IR_TYPE_VECTOR;
    return symbol;
}

IrSymbol *ir_declare_local(IrParser *parser, IrDeclarator declarator) {
    IrName *name = declarator.name;
    if (name->local && name->local->offset >= parser->block_start)
        ir_reject(parser, "'%s' is declared twice", name->text);
    IrSymbol *local = NEW(parser->ctx, IrSymbol);
    *local = (IrSymbol){IR_SYMBOL_LOCAL,
                        name->text,
                        .type = declarator.type,
                        .is_const = declarator.is_const,
                        .offset = parser->shadows.count,
                        .index = parser->function->locals.count};
    PUSH(parser->ctx, parser->function->locals, local);
    PUSH(parser->ctx, parser->shadows, (IrShadow){name, name->local});
    name->local = local;
    return local;
}

int ir_open_block(IrParser *parser) {
    int outer = parser->block_start;
    parser->block_start = parser->shadows.count;
    return outer;
}

void ir_close_block(IrParser *parser, int outer) {
    while (parser->shadows.count > parser->block_start) {
        IrShadow shadow = parser->shadows.items[--parser->shadows.count];
        shadow.name->local = shadow.hidden;
    }
    parser->block_start = outer;
}
