/* The kernel IR as a checked tree: what the parser builds and the back ends read.
 *
 * Every conversion is a node, so the operands of an operator or a call have exactly the types it
 * needs. Constants are folded and dead code is gone. */
#ifndef CODEGEN_IR_TREE_H
#define CODEGEN_IR_TREE_H

#include "codegen/ir/ir.h"

typedef struct IrType IrType;
typedef struct IrSymbol IrSymbol;
typedef struct IrExpression IrExpression;
typedef struct IrStatement IrStatement;
typedef LIST(IrSymbol *) IrSymbols;
typedef LIST(IrStatement *) IrStatements;

typedef enum {
    IR_TYPE_VOID,
    IR_TYPE_BOOL,
    IR_TYPE_INTEGER,
    IR_TYPE_FLOAT,
    IR_TYPE_VECTOR,
    IR_TYPE_POINTER,
    IR_TYPE_ARRAY,
    IR_TYPE_STRUCT,
    IR_TYPE_FUNCTION,
} IrTypeKind;

struct IrType {
    IrTypeKind kind;
    int64_t bytes, alignment; /* as in C; 0 bytes while the type is incomplete */
    const char *name;         /* of a scalar or a struct */
    bool is_signed;
    const IrType *element; /* of a vector, pointer or array; a function's result */
    int64_t count;         /* of a vector or array */
    bool to_const, is_restrict;
    IrSymbols members;      /* a struct's fields, a function's parameters */
    const IrSymbol *symbol; /* that names a struct */
};

extern const IrType IR_VOID, IR_BOOL, IR_BYTE, IR_CHAR, IR_I32, IR_INT, IR_USIZE, IR_F32, IR_F64;

const IrType *ir_pointer_type(Context *ctx, const IrType *element, bool to_const);
const IrType *ir_array_type(Context *ctx, const IrType *element, int64_t count);
const IrType *ir_vector_type(Context *ctx, const IrType *element, int64_t lanes);
bool ir_same_type(const IrType *a, const IrType *b);
/* Bools count as integers. */
bool ir_is_integer(const IrType *type);
bool ir_is_number(const IrType *type);
bool ir_is_aggregate(const IrType *type);
/* The type and the offset of a field, an element or a lane. */
const IrType *ir_part_type(const IrType *type, int64_t index);
int64_t ir_part_offset(const IrType *type, int64_t index);
const char *ir_type_string(Context *ctx, const IrType *type);

/* Integers are extended to 64 bits, and an f32 is held as the double of the same value. */
typedef union {
    int64_t integer;
    double real;
} IrValue;

typedef enum {
    IR_ADD,
    IR_SUBTRACT,
    IR_MULTIPLY,
    IR_DIVIDE,
    IR_REMAINDER,
    IR_SHIFT_LEFT,
    IR_SHIFT_RIGHT,
    IR_BIT_AND,
    IR_BIT_XOR,
    IR_BIT_OR,
    IR_LESS,
    IR_LESS_EQUAL,
    IR_GREATER,
    IR_GREATER_EQUAL,
    IR_EQUAL,
    IR_NOT_EQUAL,
    IR_AND,
    IR_OR,
    IR_NEGATE,
    IR_NOT,
    IR_COMPLEMENT,
    IR_NO_OPERATOR,
} IrOperator;

typedef struct {
    const char *spelling;
    int precedence; /* C's, from 1 for || upwards */
} IrOperatorSyntax;

extern const IrOperatorSyntax IR_OPERATORS[IR_NO_OPERATOR];
bool ir_is_comparison(IrOperator operation);

typedef enum {
    IR_MIN,
    IR_MAX,
    IR_ABS,
    IR_SQRT,
    IR_POW,
    IR_FMA,
    IR_SPLAT,
    IR_LOAD,
    IR_LOAD_FIRST,
    IR_LOAD_BETWEEN,
    IR_STORE,
    IR_STORE_FIRST,
    IR_STORE_BETWEEN,
    IR_IF_AT_MOST,
    IR_SHUFFLE,
    IR_LANE,
    IR_SUM_LANES,
    IR_MAX_LANES,
    IR_PREFETCH,
    IR_PREFETCH_L2,
    IR_ATOMIC_ADD,
    IR_ATOMIC_LOAD,
    IR_ATOMIC_EXCHANGE,
    IR_PAUSE,
    IR_BARRIER,
    IR_CPU_HAS,
    IR_BUILTIN_COUNT,
} IrBuiltin;

const char *ir_builtin_name(IrBuiltin builtin);
/* The vector that a call of a built-in works on, or else its result. */
const IrType *ir_subject(const IrExpression *call);
/* Of a call of IR_CPU_HAS. */
const Target *ir_tested_target(const IrExpression *call);

typedef enum {
    IR_NUMBER, /* also a bool, and the null pointer */
    IR_SIZEOF,
    IR_NAME,
    IR_OLD_VALUE, /* of the target, inside a compound assignment */
    IR_UNARY,
    IR_BINARY,      /* a pointer is on the left of an integer */
    IR_CONDITIONAL, /* condition, then, else */
    IR_CAST,        /* from an array, it gives the first element's address */
    IR_ADDRESS,
    IR_ELEMENT, /* a pointer, and an index unless it is *pointer */
    IR_FIELD,
    IR_CALL, /* the function's address, then the arguments */
    IR_BUILTIN,
    IR_LIST, /* the leading parts of an aggregate or vector; the rest, and NULL ones, are zero */
} IrExpressionKind;

struct IrExpression {
    IrExpressionKind kind;
    int count, depth;
    IrExpression **operands;
    const IrType *type;
    IrValue value;
    bool known;       /* value holds; the node stays if it shows a constant's name */
    bool has_effects; /* it makes a call or changes memory */
    bool read_only;
    bool accumulates; /* an fma whose result is assigned to its addend */
    bool implicit;    /* a cast that was not written, or a literal that adapts to its partner */
    union {
        IrOperator operation;
        IrBuiltin builtin;
        IrSymbol *symbol; /* of a name or a field */
        const IrType *measured;
    };
};

/* Whether a list gives every part. */
bool ir_is_complete(const IrExpression *list);

typedef enum {
    IR_DECLARE,
    IR_ASSIGN,
    IR_EVALUATE,
    IR_BLOCK,
    IR_IF,
    IR_LOOP,
    IR_BREAK,
    IR_CONTINUE,
    IR_RETURN,
} IrStatementKind;

struct IrStatement {
    IrStatementKind kind;
    const char *comment;
    bool starts_paragraph;
    bool never_completes;
    IrSymbol *variable;
    IrExpression *target;
    IrExpression *value;  /* also a condition; NULL where it is left out */
    IrOperator operation; /* of `target op= operand`, whose value is then the whole result */
    IrExpression *operand;
    IrStatements body, otherwise;
    IrStatements start, step;
    int trips;        /* of a loop, if they are a small constant; else 0 */
    bool must_unroll; /* to keep vectors in registers */
    bool is_short;    /* it is little code when unrolled */
};

typedef enum {
    IR_SYMBOL_TYPE,
    IR_SYMBOL_BUILTIN,
    IR_SYMBOL_LITERAL, /* a predefined constant, whose name is not kept */
    IR_SYMBOL_CONSTANT,
    IR_SYMBOL_GLOBAL, /* a table if it has a value */
    IR_SYMBOL_FUNCTION,
    IR_SYMBOL_LOCAL,
    IR_SYMBOL_FIELD,
} IrSymbolKind;

struct IrSymbol {
    IrSymbolKind kind;
    const char *name; /* as written, with any `$` */
    const char *comment;
    const IrType *type;
    const Target *target; /* of its scope; NULL in the common one, or if scopes share it */
    IrExpression *value;
    bool is_const;
    IrBuiltin builtin;        /* `value` is then an argument that the name implies, if any */
    int64_t offset;           /* of a field; for a local, how many were in scope before it */
    int index;                /* among the fields, the function's locals, or the module's symbols */
    bool is_read, is_written; /* taking a local's address counts as both */

    bool is_inline, is_noinline, is_bookkeeping, is_export, is_extern, is_destructor;
    bool is_defined, is_declared_ahead, is_used_ahead;
    bool needs_call;   /* it calls itself, or code for a narrower target calls it */
    bool stores_reals; /* itself or in what it inlines, so a compiler may vectorise it */
    IrStatements body;
    IrSymbols locals; /* the parameters come first */
    IrSymbols uses;   /* the functions, globals and constants that the body names */
};

/* IrSymbol.index is below this for all but fields and locals. */
int ir_symbol_count(const IrModule *module);
/* The functions, globals and constants that the exports need, in the order of definition.
 * Destructors count as exports. */
IrSymbols ir_reachable(const IrModule *module);
/* The name without `$`. */
const char *ir_spelling(Context *ctx, const IrSymbol *symbol);
/* Of a `vec` in the scope of a target, or in the common one. */
int ir_vector_bytes(const Target *target);
bool ir_always_inlined(const IrSymbol *function);

#endif
