/* The tokens of the IR's text form. */
#ifndef CODEGEN_IR_LEXER_H
#define CODEGEN_IR_LEXER_H

#include "codegen/ir/module.h"

typedef enum {
    IR_TOKEN_END,
    IR_TOKEN_WORD,
    IR_TOKEN_MARK,
    IR_TOKEN_INFIX,  /* a mark that can stand between two operands */
    IR_TOKEN_UPDATE, /* such as += */
    IR_TOKEN_NUMBER,
    IR_TOKEN_STRING,
} IrTokenKind;

typedef struct {
    IrTokenKind kind;
    bool follows_blank_line;
    const char *at;
    const char *text;    /* of a word or a mark; the content of a string */
    const char *comment; /* the `///` lines before it or, if it starts a line, at the end of that */
    union {
        IrName *name;
        IrOperator operation;
        const IrType *type; /* of a number */
    };
    IrValue value;
} IrToken;

/* The last token is IR_TOKEN_END. */
const IrToken *ir_tokenize(IrModule *module, const Source *source);

#endif
