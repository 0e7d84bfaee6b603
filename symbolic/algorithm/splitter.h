/* What the files that cut statements into runs share. Nodes of the whole kernel are called sources;
 * each run has nodes of its own. */
#ifndef SYMBOLIC_ALGORITHM_SPLITTER_H
#define SYMBOLIC_ALGORITHM_SPLITTER_H

#include "symbolic/algorithm/algorithm.h"
#include "symbolic/base/table.h"

typedef struct Nest Nest;

/* A window that a run reads or writes. */
typedef struct {
    Operand *operand;
    const Expr *on_entry, *value; /* the latter after the statements so far */
    bool is_pristine;             /* on entry it holds what the caller gave */
    bool is_read, is_kept;        /* on entry, and at the end, by what is needed */
} Port;

typedef struct {
    Kernel *kernel;
    Nest *nest;
    Stage *stage;
    LIST(Port *) ports; /* by Operand.position */
    Table copies;       /* by a source's serial */
    LIST(const Expr *) needed;
    bool *is_needed; /* by serial */
} Run;

typedef struct {
    Context *ctx;
    const Kernel *kernel;
    bool computes; /* else it is for reading */
    LIST(Run *) runs;
    LIST(Run *) claim_runs; /* by the claim's position; NULL if it is never reached */
    Run **homes;            /* by serial: the run in which a let's nodes were evaluated */
    Table last_writes;      /* an operand to the serial that sources had reached by then */
    Operands compared;      /* the numbers of branches */
    int operand_count;
    int first_serial; /* of the statement in hand */
} Splitter;

/* A loop that adds up sums, between the runs that clear and complete them. */
typedef struct {
    Run *start, *end;
    Nest *body;
    int first_serial; /* of the statement that it was made for */
} Summation;

/* A sequence that is being written. A loop has two: its body's is inside that of `before`. */
struct Nest {
    Splitter *splitter;
    Nest *outer;
    Sequence *sequence;
    LIST(Requirement) requirements; /* beyond the kernel's */
    LoopRanges loops;
    Run *run;            /* the last stage, while statements may join it */
    Table held;          /* a source's serial to the var that holds its value */
    Summation summation; /* the latest */
    bool is_certain;     /* it is entered whenever the outer one is */
    bool is_guessed;     /* its facts may allow sizes and data at which it is not entered */

    /* Of a loop's body. */
    const Variable *index;
    int first_serial; /* older sources were evaluated before the loop */
    Table assigned, varying, factors;
};

/* nests.c */
Nest *open_nest(Nest *outer, Sequence *sequence, const Condition *condition);
Stage *add_stage(Nest *nest, StageKind kind);
/* Returns the nest of the stage's body. */
Nest *open_loop_stage(Nest *nest, Stage *stage, LoopRange range);
Run *open_run(Nest *nest);
/* Of the nest's sequence, with the shape of `like`. The name may be NULL. */
Operand *add_var(Nest *nest, const char *name, const Expr *like, Structure structure);
/* Completes the model as a node of the run, with up to two arguments. */
Expr *run_node(Run *run, Expr model, const Expr *a, const Expr *b);
Expr *run_matrix(Run *run, ExprKind kind, Affine rows, Affine cols, const Expr *a, const Expr *b);
const Expr *run_transpose(Run *run, const Expr *a);
/* Whether the node itself, without its arguments, depends on the size. */
bool node_mentions(const Expr *node, const Variable *size);
bool may_fail(const Expr *node);
void **slot_of(Context *ctx, Table *table, const void *key);

/* ports.c */
/* That the two have entry (i, j) in common. */
const Condition *windows_meet(Context *ctx, Window a, Window b);
/* The entry (at.row, at.col) of this member is inside. */
const Condition *window_holds(Context *ctx, Window window, Affine member, Corner at);
Structure window_structure(const Nest *nest, Window window);
/* Ends the run if the value is not at hand in it; what is returned is then of no use. */
const Expr *read_window(Run *run, Window window);
/* Whether no other port of the run may overlap it. */
bool may_write(const Run *run, Window window);
void write_window(Run *run, Window window, Structure structure, const Expr *value);
void write_var(Run *run, const Operand *var, const Expr *value);
const Expr *read_var(Run *run, const Operand *var);
/* Makes the source the value of the window, and of its mirror image where that counts. */
void assign(Nest *nest, Window target, const Expr *source);

/* translate.c */
/* Turns each source into a node of the nest's run, which it returns. */
Run *evaluate(Nest *nest, const Expr **values, int count);
void note_write(Splitter *splitter, const Operand *operand, int serial);
bool is_written(Splitter *splitter, const Operand *operand);
/* Whether a statement has assigned to it since sources had reached that serial. */
bool is_written_since(Splitter *splitter, const Operand *operand, int serial);

/* sums.c. Returns the var that then holds a source for which expr_is_loop holds. */
const Operand *add_sum(Nest *nest, const Expr *sum);

/* worth.c */
/* Whether a source is better kept in a var than evaluated again. */
bool is_worth_holding(const Nest *nest, const Expr *source, bool is_factor);
bool is_sparse(const Expr *source);
/* The outermost nest before a loop at which the source may be evaluated instead; or NULL. */
Nest *nest_for_invariant(Nest *nest, const Expr *source, bool is_fallible);
/* What a node's form shows. */
Structure structure_shown(Run *run, const Expr *node);

/* prune.c */
void need(Run *run, const Expr *node);
/* Completes a run's kernel with the ports that are read or kept. */
void finish_run(Run *run);
/* Drops what no output needs, and completes the runs that are left. */
void prune(Splitter *splitter, Sequence *sequence);

/* unassigned.c. The outputs and vars that may be read, or left, before they are assigned. */
Operands find_unassigned(Context *ctx, const Kernel *kernel, const Sequence *body);

/* independence.c */
void find_independent_loops(Context *ctx, const Sequence *sequence);

/* cut.c. Returns the outermost nest. */
Nest *cut_statements(Context *ctx, const Kernel *kernel, bool computes, Sequence *body);

#endif
