/* What the parts of the checker share. It walks a kernel's syntax once for all sizes, and again
 * for each kernel_bind; what held for all sizes is not tested again then. */
#ifndef SYMBOLIC_LANG_CHECKER_H
#define SYMBOLIC_LANG_CHECKER_H

#include "symbolic/base/table.h"
#include "symbolic/lang/program.h"
#include "symbolic/lang/syntax.h"

typedef struct {
    const Syntax *declaration;
    const Expr *value; /* NULL for an output not yet assigned */
    Operand *operand;
    bool is_assigned;
} Declared;

/* The reach of an index, or of one side of a condition. */
typedef struct Scope Scope;
struct Scope {
    const Scope *outer;
    const Facts *facts;
    const char *name; /* as written; NULL for a condition */
    const Variable *index;
    Affine value; /* what the name stands for */
};

typedef struct {
    Context *ctx;
    Kernel *kernel;
    const Bindings *bindings;     /* NULL on the first walk */
    int *work;                    /* spent on the file so far */
    const Expr *const *arguments; /* of the call in hand; NULL outside every function */
    Place statement;              /* the one in hand */
    Table symbols, extents, derived_sizes;
    const Scope *scope; /* NULL outside every formula */
    /* Around the statement in hand. Inside them, the kernel's facts are those of the body. */
    LoopRanges loops;
    int body_depth;
    bool met_loop_sum;
    LoopRange last_sum; /* the latest such sum, and the facts around it */
    const Facts *last_sum_facts;
} Checker;

/* What entering a body has changed. */
typedef struct {
    const Facts *facts;
    Declared *symbol, hidden; /* of a loop's index */
} Surroundings;

/* check_kernel.c */
const Kernel *check_kernel(Context *ctx, Syntax *syntax, const Bindings *bindings, int *work);

/* STRUCTURE_GENERAL for another word. */
StructureKind structure_named(const char *word);

/* check_statement.c */
/* Whether a line of the kernel keeps it from being straight. */
bool needs_statements(const Syntax *kernel);
/* In a straight kernel they leave values in the symbols, and results in the operands. */
Statements check_statements(Checker *checker, const Syntax *body);

/* check_control.c */
void check_for(Checker *checker, Syntax *node, Statement *statement);
void check_if(Checker *checker, Syntax *node, Statement *statement);
/* The generator's loops from `position` on, as a sum for which expr_is_loop holds. */
const Expr *check_loop_sum(Checker *checker, Syntax *generator, int position);

/* check_derived.c */
/* The same size for the same arguments. */
Affine derive_size(Checker *checker, DerivationKind kind, Affine a, Affine b);
/* a // what the link holds. */
const Expr *check_quotient(Checker *checker, const Expr *a, Syntax *link);
/* The minimum or maximum as an integer; NULL unless both are integers without a formula's index. */
const Expr *build_extreme(Checker *checker, DerivationKind kind, Place place, const Expr *a,
                          const Expr *b);

/* scope.c */
Declared *checker_symbol(Checker *checker, const char *name);
/* Fails if the name is taken. */
Declared *checker_declare(Checker *checker, const Syntax *declaration);
/* The operand that the node names, if the kernel has statements; else NULL. */
const Operand *checker_storage(Checker *checker, const Syntax *node);
const Expr *checker_look_up(Checker *checker, const Syntax *name);
/* The index runs over from:to, and the name stands for index + shift. */
const Variable *open_index(Checker *checker, const char *name, Affine from, Affine to,
                           Affine shift);
void open_condition(Checker *checker, const Condition *condition);
void close_scope(Checker *checker);
/* The condition may be NULL. */
Surroundings enter_body(Checker *checker, Place place, const Condition *condition);
/* Gives the range an index, unless it has one, and that the node's name. */
Surroundings enter_loop(Checker *checker, const Syntax *node, LoopRange *range);
void leave_body(Checker *checker, Surroundings surroundings);

/* shapes.c */
/* Where a node has two readings, such as a 1 x 1 matrix or a number, the first walk chooses and
 * later ones follow, so that binding sizes never changes what a program means. */
int checker_decide(const Checker *checker, Syntax *node, int reading);
/* For all sizes; false on later walks. */
bool known_equal(const Checker *checker, Affine a, Affine b);
bool is_one_by_one(const Checker *checker, const Expr *a);
/* `problem` has a %s for each of a and b, such as "cannot add %s and %s". */
void require_agreement(const Checker *checker, Place place, const char *problem, const Expr *a,
                       const Expr *b, Affine of_a, Affine of_b);
void require_same_shape(const Checker *checker, Place place, const char *problem, const Expr *a,
                        const Expr *b);
void require_square(const Checker *checker, Place place, const char *user, const Expr *a);
/* Requires low <= high, and says whether that takes the enclosing scopes. */
bool require_order(const Checker *checker, Place place, const char *problem, Affine low,
                   Affine high);
/* "A (m x n)", "a number" */
const char *describe(const Checker *checker, const Expr *a);

/* build.c: these fold constants, and trust that shapes agree. */
/* Counts one operation on integers with this many terms against MAX_WORK. */
void checker_spend(Checker *checker, int terms);
/* A node of its own with the same value. */
Expr *build_copy(Checker *checker, const Expr *a);
const Expr *build_kept(Checker *checker, const Expr *a);
const Expr *build_shared(Checker *checker, const Expr *a);
/* Completes the model with its arguments. */
Expr *build_node(Checker *checker, Expr model, const Expr *const *args, int count);
/* With up to two arguments; those left out are NULL. */
Expr *build_matrix(Checker *checker, Expr model, Affine rows, Affine cols, const Expr *a,
                   const Expr *b);
Expr *build_number(Checker *checker, Expr model, const Expr *a, const Expr *b);
const Expr *build_constant(Checker *checker, Place place, Rational value);
const Expr *build_integer(Checker *checker, Place place, Affine value);
const Expr *build_pi(Checker *checker, Place place);
/* EXPR_ADD, EXPR_SUBTRACT, EXPR_SCALE, EXPR_DIVIDE or EXPR_RAISE. */
const Expr *build_arithmetic(Checker *checker, ExprKind kind, Place place, const Expr *a,
                             const Expr *b);
const Expr *build_negation(Checker *checker, Place place, const Expr *a);
const Expr *build_transpose(Checker *checker, Place place, const Expr *a);
const Expr *build_product(Checker *checker, Place place, const Expr *a, const Expr *b);
/* A node whose arguments were built in scopes that are now closed. */
const Expr *end_of_scope(const Checker *checker, Expr *binder);
const Expr *build_choice(Checker *checker, Place place, const Condition *condition, const Expr *a,
                         const Expr *b);
/* A number becomes a 1 x 1 matrix. */
const Expr *as_matrix(Checker *checker, const Expr *a);
bool expr_is_integer(const Expr *a, Affine *value);

/* subscript.c */
/* A 1 x 1 matrix becomes its entry; another is an error. */
const Expr *as_number(Checker *checker, const Expr *a, Place place);
const Expr *build_entry(Checker *checker, Place place, const Expr *matrix, Corner at,
                        bool is_local);
const Expr *check_subscript(Checker *checker, Syntax *node);
/* What the window holds now. */
const Expr *build_window(Checker *checker, Place place, Window window);
/* The left side of an assignment to the operand. */
Window check_target(Checker *checker, Syntax *node, const Operand *operand);
/* Requires 0 <= index < extent; says whether that takes the enclosing scopes. */
bool require_index(Checker *checker, Place place, Affine index, Affine extent);

/* check_expression.c */
const Expr *check_expression(Checker *checker, Syntax *node);
const Expr *check_matrix(Checker *checker, Syntax *node);
const Expr *check_number(Checker *checker, Syntax *node);
Affine check_integer(Checker *checker, Syntax *node);
const Condition *check_condition(Checker *checker, Syntax *node);
const Condition *compare_integers(Context *ctx, TokenKind relation, Affine a, Affine b);

/* check_construction.c: matrices from blocks and formulas, and the built-in functions. */
const Expr *check_blocks(Checker *checker, Syntax *node);
const Expr *check_formula(Checker *checker, Syntax *node);
const Expr *check_call(Checker *checker, Syntax *node);

/* check_function.c */
const Expr *check_application(Checker *checker, Syntax *node);

/* check_entrywise.c */
/* The model is an EXPR_FUNCTION, EXPR_SCALE or EXPR_DIVIDE of numbers; b may be NULL. A number
 * meets every entry of a matrix. */
const Expr *build_entrywise(Checker *checker, Syntax *node, Expr model, const Expr *a,
                            const Expr *b);
const Expr *check_elementary(Checker *checker, Syntax *call, Elementary function);
const Expr *check_trace(Checker *checker, Syntax *call, ExprKind kind);
const Expr *check_norm(Checker *checker, Syntax *call, ExprKind kind);
const Expr *check_cross(Checker *checker, Syntax *call, ExprKind kind);

#endif
