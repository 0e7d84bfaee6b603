/* Straight-line code as a graph of operations on vectors. Equal operations are one node, zeros and
 * ones fold as nodes are made, and only what a store or an exit needs is ever written out. */
#ifndef CODEGEN_LOWER_STRAIGHT_DATAFLOW_H
#define CODEGEN_LOWER_STRAIGHT_DATAFLOW_H

#include "codegen/emit/geometry.h"
#include "symbolic/base/table.h"

/* The most entries of a matrix that share a vector. */
enum { MOST_GROUP = 4 };

/* Entry (i, j) is at start[i * row_step + j * col_step]. A temporary has no start. */
typedef struct {
    const char *start;
    Affine row_step, col_step;
    Axis inner_axis;
    Region held;       /* what may be read without being needed */
    bool is_symmetric; /* on entry */
    int serial;

    /* In a batch. */
    Affine turn_step; /* from one turn's matrix to the next one's */
    bool is_sum;      /* `start` is an array of vectors, which hold a partial sum in each lane */
} Grid;

typedef enum {
    OP_REAL,    /* text */
    OP_ENTRY,   /* of a grid, as it is on entry */
    OP_LINE,    /* the lanes from picks[0] up to picks[1] of the vector that starts at that entry */
    OP_SHUFFLE, /* picks from a and b */
    OP_NEGATE,
    OP_ABS,
    OP_SQRT,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_FMA,
    OP_IF_AT_MOST, /* a <= b ? c : d */
    OP_CALL,       /* of the function on reals that text names */
} OpKind;

typedef struct Op Op;
typedef LIST(Op *) Ops;

/* Where a number is. Without an op, nobody cares what it is. */
typedef struct {
    Op *op;
    int index;
} Lane;

struct Op {
    Op *args[4];
    const char *text;
    const Grid *grid;
    int64_t row, col;
    int8_t picks[MOST_GROUP];
    OpKind kind;

    /* What follows is no part of its identity. */
    bool is_uniform; /* its lanes are all the same entry */
    bool is_paid;    /* see unpaid_cost */
    int serial, visit;
    const char *name; /* once it is written out */
    /* Of an OP_ENTRY, which also stands for its place. */
    Lane content; /* what has been put there */
    Ops loads;    /* that must come before a store there */
};

/* The function returns `status` if a pivot is not positive or, for KERNEL_SINGULAR, is 0; but not
 * if `guard` is 0 or one of `matrix` is NaN. */
typedef struct {
    int status;
    Ops pivots, matrix;
    Op *guard;
} Exit;

typedef struct {
    Context *ctx;
    int width; /* the lanes of a vector */
    /* How many of those hold entries of one matrix. In a batch it is 1, and each lane is a turn. */
    int group;
    Table ops, texts;
    Op *zero, *one;
    Ops places; /* that have a content */
    LIST(Exit) exits;
    int grid_count, visit_count;
    int64_t effort; /* that building may still take; negative once the graph is given up */
} Dataflow;

static inline bool is_batch(const Dataflow *flow) {
    return flow->group == 1;
}

/* dataflow.c */
Dataflow *dataflow_new(Context *ctx, int width, int group, int64_t effort);
/* Takes so much of the effort, and says whether there was enough. */
bool dataflow_spend(Dataflow *flow, int64_t effort);
void dataflow_give_up(Dataflow *flow);
Grid *grid_new(Dataflow *flow, Grid grid);

Op *op_like(Dataflow *flow, Op pattern);
Op *op_real(Dataflow *flow, const char *text);
Op *op_call(Dataflow *flow, const char *function, Op *a, Op *b);
Op *op_negate(Dataflow *flow, Op *a);
Op *op_abs(Dataflow *flow, Op *a);
Op *op_sqrt(Dataflow *flow, Op *a);
Op *op_add(Dataflow *flow, Op *a, Op *b);
Op *op_subtract(Dataflow *flow, Op *a, Op *b);
/* The zero here is one of structure, so it absorbs even NaN. */
Op *op_multiply(Dataflow *flow, Op *a, Op *b);
Op *op_divide(Dataflow *flow, Op *a, Op *b);
Op *op_fma(Dataflow *flow, Op *a, Op *b, Op *c);
Op *op_if_at_most(Dataflow *flow, Op *a, Op *b, Op *yes, Op *no);
/* A guard is never negative. `idle` where it is 0, and else `value`. */
Op *op_guarded(Dataflow *flow, Op *guard, Op *value, Op *idle);

/* About the instructions for what these need and no earlier call has paid for. */
int64_t unpaid_cost(Dataflow *flow, Ops roots, bool pays);

/* gather.c */
Op *place_of(Dataflow *flow, const Grid *grid, int64_t row, int64_t col);
/* The place so many entries on in memory. */
Op *place_after(Dataflow *flow, const Op *place, int count);
Lane place_read(Dataflow *flow, Op *place);
void place_write(Dataflow *flow, Op *place, Lane content);
bool place_has_changed(Dataflow *flow, Op *place);
/* False also where that depends on a size. */
bool region_holds(Region region, int64_t i, int64_t j);

/* Looks through loads and shuffles. */
Lane lane_of(Dataflow *flow, Op *op, int index);
/* A vector with these numbers, one for each lane of a group. */
Op *gather(Dataflow *flow, const Lane *lanes);
/* One with this number in all of them. */
Op *spread(Dataflow *flow, Lane lane);

#endif
