/* A checked .sb file. Names are resolved and every shape and index is right for all sizes that
 * the kernel's facts allow. A `let` is a shared node, so expressions form a DAG.
 *
 * In a straight kernel statements are gone: each output has one final value, an expression in what
 * the operands held on entry. Any other keeps its statements, and symbolic/algorithm cuts them into
 * straight kernels. */
#ifndef SYMBOLIC_LANG_PROGRAM_H
#define SYMBOLIC_LANG_PROGRAM_H

#include "symbolic/base/rational.h"
#include "symbolic/base/source.h"
#include "symbolic/lang/elementary.h"
#include "symbolic/lang/facts.h"

typedef enum { ACCESS_IN, ACCESS_OUT, ACCESS_INOUT } Access;

typedef enum {
    STRUCTURE_GENERAL,
    STRUCTURE_UPPER,
    STRUCTURE_LOWER,
    STRUCTURE_DIAGONAL,
    STRUCTURE_BAND,
    STRUCTURE_SYMMETRIC,
    STRUCTURE_SPD,
} StructureKind;

typedef struct {
    StructureKind kind;
    Affine below, above; /* band(kl, ku) */
} Structure;

typedef struct Expr Expr;
typedef struct Operand Operand;

typedef struct {
    Affine row, col;
} Corner;

/* A rectangle in an operand, or in one member of a stack. */
typedef struct {
    const Operand *operand;
    Affine member;
    Corner corner;
    Affine rows, cols;
} Window;

struct Operand {
    const char *name;
    Place place;
    int position; /* in Kernel.operands */
    Access access;
    Affine rows, cols;
    bool is_column; /* x[n]: contiguous, without a leading dimension */
    Structure structure;
    const Expr *result; /* an EXPR_STORED; NULL if never assigned, or the kernel is not straight */
    bool is_number;     /* to the user; it is a column of one entry */
    bool is_stack;      /* of `count` members, each of that shape and structure */
    Affine count;
    bool is_var; /* the kernel's own storage, which is no parameter */
    /* A var that is assigned once and then only solved with. In memory it is its LU factors, and
     * after those their pivots. */
    bool is_factored;
    int serial;    /* tells apart those that the compiler has made; 0 for one that is declared */
    Window window; /* in a run: what it is of the whole kernel's operands */
};
typedef LIST(const Operand *) Operands;

typedef struct {
    const char *name;
    int position; /* in Kernel.scalars */
} Scalar;

/* In the comments, a and b are args[0] and args[1]. */
typedef enum {
    /* Numbers. */
    EXPR_NUMBER,    /* number */
    EXPR_INTEGER,   /* the value of row */
    EXPR_SCALAR,    /* scalar */
    EXPR_ENTRY,     /* a[row, col] */
    EXPR_CHOICE,    /* a if condition else b; delta(i, j) is one */
    EXPR_FACTORIAL, /* of row, which is not negative */
    EXPR_SUM_OVER,  /* sum(a for index in from:to); 0 if to <= from; see expr_is_loop */
    EXPR_PROD_OVER, /* likewise; 1 if to <= from */
    EXPR_RAISE,     /* a ^ b */
    EXPR_FUNCTION,  /* function of the arguments, which are numbers */
    EXPR_DET,
    EXPR_LOGDET, /* the logarithm of the magnitude of the determinant */
    /* Numbers or matrices. */
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_NEGATE,
    EXPR_SCALE,  /* the number a times b */
    EXPR_DIVIDE, /* a over the number b */
    /* Matrices. */
    /* operand as on entry; zero outside the region of its structure. In a statement it is the
     * window of `member` at (row, col), as it is when that statement starts. */
    EXPR_OPERAND,
    EXPR_STORED,  /* a as operand holds it: cut to the region, or mirrored from its lower half */
    EXPR_PRODUCT, /* a * b; a matrix power is a tree of these */
    EXPR_TRANSPOSE,
    EXPR_BLOCKS, /* args[i] with its corner at corners[i], zero elsewhere; also blkdiag */
    EXPR_EYE,
    EXPR_ZEROS,
    EXPR_ONES,
    EXPR_DIAGONAL_MATRIX, /* diag of a column */
    EXPR_DIAGONAL_OF,     /* diag of a matrix */
    EXPR_TRIL,
    EXPR_TRIU,
    EXPR_SLICE,   /* of a, with its corner at (row, col) */
    EXPR_MINOR,   /* a without row and col */
    EXPR_FORMULA, /* the number a at (index, col_index), both counted from 0 */
    EXPR_SOLVE,   /* a \ b */
    EXPR_INVERSE,
    EXPR_CHOLESKY,
} ExprKind;

struct Expr {
    ExprKind kind;
    int serial; /* below Kernel.expr_count, for tables over the DAG */
    Place place;
    const char *name; /* of the let that holds it, or NULL */
    int depth;        /* of the DAG below it; at most MAX_EXPR_DEPTH */
    /* It may use an index of, or be in range only under, a formula, sum or choice around it, so it
     * must be evaluated in place. A local matrix occurs only below a determinant. */
    bool is_local;
    bool is_kept; /* it was written inside keep(), which matters only to rounding */
    /* It is the first part of a longer sum or chain of matrices, and no bracket closes it. */
    bool is_open;
    bool is_shared;    /* like a let, but without a name: a function's argument, or an output */
    bool is_entrywise; /* a short formula that reads matrices at its own place only */
    bool is_unordered; /* a sum whose terms may be added in any order */
    bool is_matrix;
    Affine rows, cols; /* 1 and 1 for a number */
    const Expr *const *args;
    int arg_count;

    Rational number;
    Elementary function;
    const Scalar *scalar;
    const Operand *operand;
    Affine member, row, col;
    Affine from, to;
    const Variable *index, *col_index;
    const Condition *condition;
    const Corner *corners;
    const bool *row_starts; /* for each block of a literal; NULL for blkdiag */
    bool is_column;         /* a formula written with one index; col_index is unused */
};

/* `claim left == right`, or with right NULL, that left has the structure. */
typedef struct {
    Place place;
    const char *text;
    const Expr *left, *right;
    Structure structure;
} Claim;

/* A condition on the sizes that a caller must meet: an assume, or an extent's being >= 0. */
typedef struct {
    Place place;
    const Condition *condition;
} Requirement;

typedef struct {
    const char *name;
    int64_t value;
} Binding;
typedef LIST(Binding) Bindings;

/* The values from, from + step and so on, before `to`. */
typedef struct {
    const Variable *index;
    Affine from, to, step;
    bool is_reversed;
} LoopRange;
typedef LIST(LoopRange) LoopRanges;

typedef enum {
    PREDICATE_INTEGERS, /* the condition holds */
    PREDICATE_NUMBERS,  /* left relation right */
    PREDICATE_AND,      /* b is evaluated only if a leaves the answer open */
    PREDICATE_OR,
    PREDICATE_NOT, /* of a */
} PredicateKind;

typedef struct Predicate Predicate;
struct Predicate {
    PredicateKind kind;
    const Condition *condition;
    const Expr *left, *right;
    const char *relation; /* as in C */
    const Predicate *a, *b;
};

typedef enum {
    STATEMENT_LET,    /* of value */
    STATEMENT_ASSIGN, /* target = value */
    STATEMENT_CLAIM,
    STATEMENT_FOR,
    STATEMENT_IF,
} StatementKind;

typedef struct Statement Statement;
typedef LIST(const Statement *) Statements;
struct Statement {
    StatementKind kind;
    Place place;
    int first_serial, end_serial; /* of the nodes that its own line has made */
    const Expr *value;
    Window target;
    int claim; /* in Kernel.claims */
    LoopRange range;
    const Predicate *predicate;
    Statements body, otherwise;
};

typedef struct Kernel Kernel;
struct Kernel {
    const char *name;
    Place place;
    LIST(const Variable *) sizes; /* the unbound ones, as declared */
    Bindings bound;               /* the others, which stand as constants in every Affine */
    LIST(const Scalar *) scalars;
    Operands operands;
    LIST(const Expr *) lets;
    LIST(Claim) claims;
    LIST(Requirement) requirements; /* beside every size's being >= 0 */
    const Facts *facts;             /* all of those */
    bool has_derived_sizes;
    int expr_count;
    struct Syntax *syntax; /* for kernel_bind */

    bool has_statements; /* else it is straight */
    Statements statements;
    Operands vars; /* in a run: all that exist while it runs */

    /* A run is a straight part of another kernel. Its `sizes` are those of that kernel's sizes and
     * of the loops' indices that it uses. */
    const Kernel *whole;
    int run_number;
    LoopRanges loops; /* around it, from the outermost */
};

typedef struct {
    const Source *source;
    LIST(const Kernel *) kernels;
} Program;

/* Parses and checks every kernel for all sizes. */
const Program *program_parse(Context *ctx, const Source *source);
/* Fails, listing the kernels, if there is none of this name, or name is NULL and there are several.
 */
const Kernel *program_kernel(Context *ctx, const Program *program, const char *name);
/* The kernel with those of its sizes fixed that the bindings name; other names are passed over.
 * Fails, with the place, if the values break a requirement. The old kernel is only read, and may
 * be another context's, which must outlive this one. */
const Kernel *kernel_bind(Context *ctx, const Kernel *kernel, const Bindings *bindings);

/* How many of its operands are stacks. */
int kernel_stack_count(const Kernel *kernel);
/* All of an operand, or of a member of a stack. */
Window window_of(const Operand *operand, Affine member);
/* What a loop's body knows of its index. */
const Condition *range_condition(Context *ctx, LoopRange range);
/* What is known of the integers where the predicate has this outcome; NULL for nothing. */
const Condition *predicate_implies(Context *ctx, const Predicate *predicate, bool outcome);
bool relation_holds(const char *relation, double a, double b);
/* Whether a statement may change it. */
bool operand_is_written(const Kernel *kernel, const Operand *operand);
/* Whether it is a sum whose terms, which may be matrices, are evaluated as the turns of a loop. */
bool expr_is_loop(const Expr *expr);

/* The number whose squares an ELEMENTARY_NORM adds. */
const Expr *norm_entry(const Expr *norm);
/* The matrix of which the number is the norm or the trace; NULL unless it is one, and reads just
 * that. */
const Expr *summed_matrix(const Expr *number);

/* In the language's own syntax, with the names of lets below the root. A text that would pass
 * 64 KiB is cut short with "...". */
const char *expr_string(Context *ctx, const Expr *expr);

#endif
