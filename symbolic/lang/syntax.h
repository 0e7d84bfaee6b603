/* A .sb file as it is written, before names and shapes mean anything. */
#ifndef SYMBOLIC_LANG_SYNTAX_H
#define SYMBOLIC_LANG_SYNTAX_H

#include "symbolic/lang/lexer.h"

/* In the comments, a, b and c are the children. */
typedef enum {
    SYNTAX_NUMBER,
    SYNTAX_NAME,
    SYNTAX_CALL,        /* name(a, ...) */
    SYNTAX_APPLICATION, /* name(b, ...) for a user's function, with a copy of its body as a */
    SYNTAX_PARAMETER,   /* a name in a function's body */
    SYNTAX_PI,          /* likewise */
    SYNTAX_SUBSCRIPT,   /* a[b] or a[b, c], which are ranges */
    SYNTAX_RANGE,       /* a:b, or a alone */
    SYNTAX_OMITTED,     /* an end of a range */
    SYNTAX_TRANSPOSE,
    SYNTAX_NEGATE,
    SYNTAX_POWER,
    SYNTAX_LINK, /* a, with the operator before it unless it is the first */
    /* Chains of two or more links. */
    SYNTAX_PRODUCT,
    SYNTAX_SUM,
    SYNTAX_COMPARISON,
    SYNTAX_AND,
    SYNTAX_OR,

    SYNTAX_NOT,
    SYNTAX_CHOICE, /* a if b else c */
    SYNTAX_BLOCKS, /* of rows */
    SYNTAX_ROW,
    SYNTAX_FORMULA,   /* [a for b, ...] */
    SYNTAX_GENERATOR, /* a for b, ... as the argument of a call */
    SYNTAX_LOOP,      /* name in a:b */

    /* Declarations and statements; `in A[n], B[n]` is two. */
    SYNTAX_SIZE,   /* name, or name = a */
    SYNTAX_ASSUME, /* a, whose text is the name */
    SYNTAX_SCALAR,
    SYNTAX_IN, /* name[a's children][b's children], with c as its structure word: a name or a call
                */
    SYNTAX_OUT,
    SYNTAX_INOUT,
    SYNTAX_VAR,
    SYNTAX_LET,    /* name = a */
    SYNTAX_ASSIGN, /* a = b, a += b or a -= b by its link, where a is its name, maybe subscripted */
    SYNTAX_FOR,    /* for name in a:b step c, whose body is d; its link is a minus if reversed */
    SYNTAX_IF,     /* if a, with the bodies b and c */
    SYNTAX_BODY,   /* of statements */
    SYNTAX_CLAIM,  /* a, whose text is the name */
    SYNTAX_KERNEL, /* of declarations and statements */
    SYNTAX_FILE,   /* of kernels */
    SYNTAX_FUNCTION, /* of its parameters and then its body; only the parser sees it */
} SyntaxKind;

typedef struct Syntax Syntax;
struct Syntax {
    SyntaxKind kind;
    int height;
    Place place;
    TokenKind link;
    int reading;  /* the checker's; see checker_decide */
    int position; /* of a parameter */
    const char *name;
    Rational number;
    LIST(Syntax *) children;
};

static inline Syntax *child(const Syntax *node, int position) {
    return node->children.items[position];
}

/* A SYNTAX_FILE with at least one kernel. */
Syntax *syntax_parse(Context *ctx, const Source *source);

#endif
