/* From text to tokens, one at a time. */
#ifndef SYMBOLIC_LANG_LEXER_H
#define SYMBOLIC_LANG_LEXER_H

#include "symbolic/base/rational.h"
#include "symbolic/base/source.h"

typedef enum {
    TOKEN_END,
    TOKEN_NEWLINE, /* only outside brackets */
    TOKEN_NAME,
    TOKEN_NUMBER,
    /* The reserved words. */
    TOKEN_FOR,
    TOKEN_IN,
    TOKEN_IF,
    TOKEN_ELSE,
    TOKEN_AND,
    TOKEN_OR,
    TOKEN_NOT,
    /* Signs. */
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DOT_TIMES,
    TOKEN_DOT_SLASH,
    TOKEN_SLASH,
    TOKEN_DOUBLE_SLASH,
    TOKEN_BACKSLASH,
    TOKEN_CARET,
    TOKEN_PRIME,
    TOKEN_LESS,
    TOKEN_AT_MOST,
    TOKEN_GREATER,
    TOKEN_AT_LEAST,
    TOKEN_EQUAL,
    TOKEN_UNEQUAL,
    TOKEN_ASSIGN,
    TOKEN_PLUS_ASSIGN,
    TOKEN_MINUS_ASSIGN,
    TOKEN_COMMA,
    TOKEN_SEMICOLON,
    TOKEN_COLON,
    TOKEN_OPEN_ROUND,
    TOKEN_CLOSE_ROUND,
    TOKEN_OPEN_SQUARE,
    TOKEN_CLOSE_SQUARE,
} TokenKind;

typedef struct {
    TokenKind kind;
    Place place;
    int length;
    bool follows_space;
    Rational number;
} Token;

/* A copy reads on without moving the original. */
typedef struct {
    Place cursor;
    int open_brackets;
} Lexer;

Token lexer_next(Context *ctx, Lexer *lexer);

bool is_name_character(char c);
/* For a name that is not declared, and has a meaning in MATLAB or NumPy; else NULL. */
const char *advice_on_name(const char *name);

#endif
