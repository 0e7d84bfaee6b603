/* A choice of plans as steps on memory, in an order that is safe: no step reads an operand that an
 * earlier one has overwritten, and none can fail once an inout operand has changed. */
#ifndef CODEGEN_SCHEDULE_SCHEDULE_H
#define CODEGEN_SCHEDULE_SCHEDULE_H

#include "codegen/block/block.h"
#include "codegen/plan/choice.h"
#include "codegen/plan/numbers.h"

/* An n x n matrix to solve with. For Cholesky and LU it is a temporary, factored in place. */
typedef struct {
    SolveKind kind;
    Affine n;
    Buffer *pivots;
    bool is_definite;    /* see Plan */
    bool has_roots;      /* it is a Cholesky factor, whose diagonal needs no test */
    bool is_solved_with; /* else LU serves only a determinant, and may be singular */
    /* They are those of a factored operand, as are the pivots; and of the matrix's transpose. */
    bool is_operand, is_turned;
} Factors;

/* The matrix under an EXPR_ENTRY, or one of those whose diagonals multiply to a determinant. Entry
 * (i, j) is at (i, j) - corner. */
typedef struct {
    const Expr *entry;
    Corner corner;
    Blocks blocks;
    bool is_whole;  /* one block holds every entry that may be read */
    Affine order;   /* for a determinant */
    Buffer *pivots; /* likewise, if the matrix is LU factors */
} Reading;

typedef enum {
    STEP_NUMBER,       /* gives `number` a name */
    STEP_PASS,         /* target = the sum of a, each of which covers it */
    STEP_MOVE,         /* target = a, one block of its own buffer, shifted, which may overlap it */
    STEP_SWEEP,        /* target = the sum of a, which lie anywhere and have no formulas */
    STEP_CONSTANTS,    /* the target is constant, with the single entries in a and zeros between */
    STEP_ENTRIES,      /* sets the single entries in a, which differ only in places and constants */
    STEP_PRODUCT,      /* target = alpha a b + beta target */
    STEP_THIN_PRODUCT, /* the same as a pass, for one block each and a small constant `inner` */
    STEP_SPARSE_PRODUCT, /* the same, where a is a column of the entries at `places` */
    STEP_SCALE,  /* target = alpha a + beta target, where a is one block, times each of b entry-wise
                  */
    STEP_MIRROR, /* target = its own buffer, at the transposed entries */
    STEP_FACTOR, /* factors a, which is one block, and may fail; the target is a if it changes */
    STEP_SOLVE,  /* target = inv(a) target, or with `transposed` inv(a') target */
} StepKind;

typedef struct Step Step;
typedef LIST(Step) Steps;
struct Step {
    StepKind kind;
    Block target; /* with a rigid map and no coefficient */
    Blocks a, b;
    Affine inner;            /* the columns of a and rows of b */
    Coefficient alpha, beta; /* of a solve, alpha is what the target was scaled by */
    bool gram;               /* b is the transpose of a */
    bool has_image;      /* a pass or thin product that also writes the block_image of its target */
    LIST(Corner) places; /* row by row */
    const Factors *factors;
    bool transposed;
    const Expr *number;
    LIST(Reading) readings; /* for the number, or for the formulas in a */
    Numbers guards;         /* the step is left out if one of them is 0 */
    Steps packing;          /* the passes that form a product's factors, a panel at a time */
    /* Liberties, which the code need not take. */
    bool is_addend; /* a copy that the next step adds to, and may read from its source instead */
    bool may_spill; /* a product may overwrite the rest of its triangle's rectangle */
};

/* Memory that temporaries use one after another. */
typedef struct {
    LIST(const Buffer *) buffers;
    int64_t stack_entries; /* 0 for a slot in the workspace */
} Slot;

typedef struct {
    Steps steps;
    Buffer *operands; /* by position */
    LIST(Buffer *) temporaries;
    LIST(Slot) slots;
} Schedule;

Schedule schedule_choice(Planner *planner, Choice choice, Layout layout);

/* Such as "C = alpha * A * B + beta * C". */
const char *step_string(Context *ctx, const Step *step);
/* An operand's own, or such as "t0". */
const char *buffer_name(Context *ctx, const Buffer *buffer);

#endif
