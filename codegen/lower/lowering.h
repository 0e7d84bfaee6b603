/* What the files that lower a schedule share. */
#ifndef CODEGEN_LOWER_LOWERING_H
#define CODEGEN_LOWER_LOWERING_H

#include "codegen/lower/lower.h"

typedef struct {
    Context *ctx;
    const Kernel *kernel;
    const Facts *facts;
    Emitter emitter;
    Means means;
    Table number_names; /* of the numbers that a step has computed */
    int local_count, store_count;
} Lowering;

/* lower.c. The stem and a number that no other local has. */
const char *new_local(Lowering *lowering, const char *stem);
Report lower_step(Lowering *lowering, const Step *step);
/* The block as a solver takes it, with what was `corner` at (0, 0). */
Block settled_block(Lowering *lowering, Block block, Corner corner);
Block at_own_corner(Lowering *lowering, Block block);
/* The problem whose c is the step's target. Unless it is a product, its a is the step's one block.
 */
Problem problem_of(Lowering *lowering, const Step *step, Operation operation);
Problem product_of(Lowering *lowering, const Step *step);

/* system.c. Factors the matrix, or solves with it. */
Report lower_system(Lowering *lowering, const Step *step);
/* Lowers several of the `left` steps from `first` on as one system if it can; returns how many. */
int lower_fused_system(Lowering *lowering, const Step *first, int left, Report *reports);

/* memory.c */
enum { LINE_BYTES = 64 };
/* Of `spare`: a panel on the stack, which stays in the first cache and needs no workspace. */
enum { SPARE_BYTES = 32 << 10 };
/* Puts the corner of `held` at `start`, with its lines so far apart. */
void place_buffer(Context *ctx, Buffer *buffer, Region held, const char *start, Affine stride);
void place_operand(Context *ctx, Buffer *buffer);
/* Declares them, moves `work` past them, and returns the bytes that they take of it. */
Affine place_temporaries(Lowering *lowering, const Schedule *schedule);
/* In whole lines. */
Affine var_bytes(const Emitter *e, const Operand *var);
/* The most bytes that the solvers may use beside those. */
Affine solver_cap(const Lowering *lowering, Affine temporary_bytes);

/* packing.c. A product step that has `packing`, and its problem as if the factors were in memory.
 */
Report lower_packed(Lowering *lowering, const Step *step, Problem whole);

/* number.c */
typedef struct IndexValue IndexValue;

/* Where an expression is evaluated: once, or for `width` values of the index `lane` at a time. */
typedef struct {
    Lowering *lowering;
    const Step *step;
    Text *statements; /* for what must run before it */
    int width;        /* 1 for a real, else the lanes of a vector */
    const Variable *lane;
    const char *count; /* of the lanes that are used; NULL for all */
    bool *declined;    /* set if the expression has no vector form */
    const IndexValue *indices;
} Site;

void lower_number(Lowering *lowering, const Step *step);
/* A real that is plain, or that a step has computed. */
const char *known_value(Lowering *lowering, const Expr *number);
/* A real, from numbers that steps have computed. It is 0 if a factor is, whatever the others. */
const char *coefficient_value(Lowering *lowering, Coefficient coefficient);
/* "alpha != 0 && beta != 0"; NULL if there are no numbers. */
const char *none_is_zero(Lowering *lowering, const Expr *const *numbers, int count);
/* The block's entry (i, j) without the coefficient. */
const char *block_value(Site site, const Block *block, Affine i, Affine j);
/* A real as the site's type, and that type's name. */
const char *site_broadcast(Site site, const char *real);
const char *site_type(Site site);
const char *site_value(Site site, const Expr *number);
/* An integer that must be the same in all lanes. */
const char *site_integer(Site site, Affine a);
/* A new local that holds the value. */
const char *site_named(Site site, const char *value);
Site site_with_index(Site site, const Variable *index, Affine value);
const char *reading_value(Site site, const Reading *reading, Affine row, Affine col);

/* reduction.c. The last two are for a site of one lane, and need kernel/numbers.h. */
const char *reduction_value(Site site, const Expr *number);
const char *norm_value(Site site, const Expr *norm);
const char *determinant_value(Site site, const Expr *number);

/* pass.c and sweep.c */
/* The same sum, transposed if its long or contiguous lines are columns. */
Step along_rows(const Lowering *lowering, Step step);
/* Also for a STEP_SCALE and a STEP_THIN_PRODUCT. */
Report lower_pass(Lowering *lowering, const Step *step);
Report lower_move(Lowering *lowering, const Step *step);
Report lower_sweep(Lowering *lowering, const Step *step);

/* table.c */
Report lower_constants(Lowering *lowering, const Step *step);
Report lower_entries(Lowering *lowering, const Step *step);
Report lower_sparse_product(Lowering *lowering, const Step *step);

#endif
