/* What the parts of the IR's recursive-descent parser share. Names are defined before use, so one
 * pass parses, checks and folds. */
#ifndef CODEGEN_IR_PARSER_H
#define CODEGEN_IR_PARSER_H

#include "codegen/ir/lexer.h"

enum { IR_NESTING_LIMIT = 2000 };

typedef struct {
    IrName *name;
    IrSymbol *hidden;
} IrShadow;

typedef struct {
    Context *ctx;
    IrModule *module;
    const Source *source;
    const IrToken *first, *token;
    int depth;
    /* Of the definition at hand: its text, the index of its first symbol, those of the earlier
     * symbols that it names, and whether it uses vectors or fma. */
    const char *start;
    int first_symbol;
    LIST(int) named;
    bool needs_target;
    IrSymbol *function;
    LIST(IrShadow) shadows; /* one for each local in scope */
    int block_start;        /* the first shadow of the innermost block */
    IrStatement *loop;
} IrParser;

typedef struct {
    IrName *name; /* NULL in an abstract declarator */
    const IrType *type;
    bool is_const;
} IrDeclarator;

/* parser.c: tokens and scopes. */
bool ir_token_is(const IrToken *token, const char *text);
bool ir_accept(IrParser *parser, const char *text);
void ir_expect(IrParser *parser, const char *text);
IrName *ir_expect_name(IrParser *parser);
/* Points at the token read last. */
_Noreturn void ir_reject(const IrParser *parser, const char *format, ...) PRINTF_LIKE(2, 3);
void ir_check_depth(const IrParser *parser, int depth);
/* The symbol that the next tokens name, or NULL; *length is their number. */
IrSymbol *ir_peek_symbol(const IrParser *parser, int *length);
/* The same, but it moves past them. */
IrSymbol *ir_take_symbol(IrParser *parser);
IrSymbol *ir_declare_local(IrParser *parser, IrDeclarator declarator);
/* Returns what ir_close_block needs. */
int ir_open_block(IrParser *parser);
void ir_close_block(IrParser *parser, int outer);

/* parse_type.c */
bool ir_at_type(const IrParser *parser);
IrDeclarator ir_parse_base_type(IrParser *parser);
IrDeclarator ir_parse_declarator(IrParser *parser, IrDeclarator base);
/* The same, where the name cannot be left out. */
IrDeclarator ir_parse_named(IrParser *parser, IrDeclarator base);
void ir_require_object(const IrParser *parser, IrDeclarator declarator);

/* parse_expression.c */
IrExpression *ir_parse_expression(IrParser *parser);
int64_t ir_parse_constant(IrParser *parser);
/* The result has the given type, or a completed one for `T x[]`. */
IrExpression *ir_parse_initializer(IrParser *parser, const IrType *type);

/* parse_statement.c */
void ir_parse_body(IrParser *parser, IrSymbol *function);

#endif
