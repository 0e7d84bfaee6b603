/* What the parsers of statements and of expressions share. */
#ifndef SYMBOLIC_LANG_PARSER_H
#define SYMBOLIC_LANG_PARSER_H

#include "symbolic/base/table.h"
#include "symbolic/lang/syntax.h"

typedef struct {
    Context *ctx;
    Lexer lexer;
    Token token; /* the next to be taken */
    int tokens_taken, nesting;
    const char *loose_sign; /* the first sign as in `A -B` within the innermost bracket */
    Table functions;
    int expansion; /* counted against MAX_EXPANSION */
} Parser;

Token parser_take(Parser *parser);
Token parser_peek_second(const Parser *parser);
bool parser_accept(Parser *parser, TokenKind kind);
/* `wanted` completes "expected ...". */
Token parser_expect(Parser *parser, TokenKind kind, const char *wanted);
_Noreturn void parser_fail(const Parser *parser, const char *wanted);

Syntax *syntax_new(Parser *parser, SyntaxKind kind, Place place);
/* Returns the parent. */
Syntax *syntax_add(Parser *parser, Syntax *parent, Syntax *child);

/* Takes a name, as a node of this kind. */
Syntax *parse_name(Parser *parser, SyntaxKind kind);
Syntax *parse_expression(Parser *parser);
/* A name, or a call. */
Syntax *parse_named(Parser *parser);
/* Takes "[a, b]", and adds what is inside to the node. */
Syntax *parse_subscripts(Parser *parser, Syntax *node);

/* Takes "name(a, b) = E", and defines it for the rest of the file. */
void parse_function(Parser *parser);
/* A SYNTAX_APPLICATION if the node calls a function that the file has defined; else the node. */
Syntax *apply_function(Parser *parser, Syntax *call);

#endif
