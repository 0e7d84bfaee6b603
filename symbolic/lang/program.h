/* A checked .sb file. Names are resolved and every shape and index is right for all sizes that
 * the kernel's facts allow. Statements are gone: each output has one final value, an expression
 * in what the operands held on entry. A `let` is a shared node, so expressions form a DAG. */
#ifndef SYMBOLIC_LANG_PROGRAM_H
#define SYMBOLIC_LANG_PROGRAM_H

#include "symbolic/base/rational.h"
#include "symbolic/base/source.h"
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

typedef struct {
    const char *name;
    Place place;
    int position; /* in Kernel.operands */
    Access access;
    Affine rows, cols;
    bool is_column; /* x[n]: contiguous, without a leading dimension */
    Structure structure;
    const Expr *result; /* an EXPR_STORED; NULL if never assigned */
} Operand;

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
    EXPR_SUM_OVER,  /* sum(a for index in from:to); 0 if to <= from */
    EXPR_PROD_OVER, /* likewise; 1 if to <= from */
    EXPR_RAISE,     /* a ^ b */
    EXPR_DET,
    /* Numbers or matrices. */
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_NEGATE,
    EXPR_SCALE,  /* the number a times b */
    EXPR_DIVIDE, /* a over the number b */
    /* Matrices. */
    EXPR_OPERAND, /* operand as on entry; zero outside the region of its structure */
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

typedef struct {
    Affine row, col;
} Corner;

struct Expr {
    ExprKind kind;
    int serial; /* below Kernel.expr_count, for tables over the DAG */
    Place place;
    const char *name; /* of the let that holds it, or NULL */
    int depth;        /* of the DAG below it; at most MAX_EXPR_DEPTH */
    /* It may use an index of, or be in range only under, a formula, sum or choice around it, so it
     * must be evaluated in place. A local matrix occurs only below an EXPR_DET. */
    bool is_local;
    bool is_kept; /* it was written inside keep(), which matters only to rounding */
    /* It is the first part of a longer sum or chain of matrices, and no bracket closes it. */
    bool is_open;
    bool is_matrix;
    Affine rows, cols; /* 1 and 1 for a number */
    const Expr *const *args;
    int arg_count;

    Rational number;
    const Scalar *scalar;
    const Operand *operand;
    Affine row, col;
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

typedef struct {
    const char *name;
    Place place;
    LIST(const Variable *) sizes; /* the unbound ones, as declared */
    Bindings bound;               /* the others, which stand as constants in every Affine */
    LIST(const Scalar *) scalars;
    LIST(const Operand *) operands;
    LIST(const Expr *) lets;
    LIST(Claim) claims;
    LIST(Requirement) requirements; /* beside every size's being >= 0 */
    const Facts *facts;             /* all of those */
    int expr_count;
    struct Syntax *syntax; /* for kernel_bind */
} Kernel;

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

/* In the language's own syntax, with the names of lets below the root. A text that would pass
 * 64 KiB is cut short with "...". */
const char *expr_string(Context *ctx, const Expr *expr);

#endif
