/* A problem: an operation on blocks, and the means that its code may use. What is known of its
 * extents comes from their bounds and the emitter's facts. */
#ifndef CODEGEN_SOLVERS_PROBLEM_H
#define CODEGEN_SOLVERS_PROBLEM_H

#include "codegen/emit/geometry.h"

typedef enum {
    /* c = alpha a b + beta c on the entries that c covers, where a is m x k and b is k x n. Each
     * factor is disjoint blocks in any order, and zero elsewhere. With beta 0, c is not read; with
     * alpha 0, neither a nor b is. c overlaps neither. */
    OPERATION_PRODUCT,
    /* Readies the m x m matrix c, which has no coefficient, for solves of this kind. LU overwrites
     * it, and needs a step of 1; Cholesky reads the lower triangle and leaves L there. The function
     * returns KERNEL_SINGULAR or KERNEL_INDEFINITE for such a c. */
    OPERATION_FACTOR,
    /* c = inv(a) c, or with `transposed` inv(a') c, where c is m x n and a is one factored block;
     * a Cholesky factor is solved with as a triangle. */
    OPERATION_SOLVE,
    /* Copies the lower triangle of the m x m matrix c, as far as its band, onto its upper one. */
    OPERATION_MIRROR,
    /* c = a for m x n entries, where a is one block that lies across c, and neither has a band. */
    OPERATION_TRANSPOSE,
} Operation;

typedef enum { SOLVE_DIAGONAL, SOLVE_LOWER, SOLVE_UPPER, SOLVE_CHOLESKY, SOLVE_LU } SolveKind;

typedef struct {
    Test blas;      /* and LAPACK */
    bool tiles;     /* register tiles */
    bool loops;     /* plain vector loops, for what BLAS has no call for */
    Affine threads; /* at least 1 */
    Affine heap;    /* the most bytes that it may ask for at `work`, a 64-byte boundary */
    int64_t stack;  /* bytes, for one solver's own arrays */
    const Machine *machine;
} Means;

typedef struct Problem Problem;

/* What a factorisation or a solve does for the steps around it. Any part may be missing. */
typedef struct {
    Block source;     /* is read in place of c */
    Problem *product; /* whose c is this one's, comes first; its beta multiplies the source */
    bool and_back;    /* a solve with the transposed triangle follows */
    Block copy;       /* takes the factor too */
} Fusion;

/* Blocks are settled. Only those of a product's factors count their rectangles; the others have
 * their corners at (0, 0). */
struct Problem {
    Operation operation;
    Means means;
    Affine m, n, k;
    Coefficient alpha, beta;
    Blocks a, b;
    Block c;
    bool gram;   /* b is the transpose of a */
    bool turned; /* it is the transpose of the product that the user wrote */
    SolveKind kind;
    const char *pivots; /* LU: an `i32 *` to m entries */
    bool transposed;
    bool unit;            /* a triangle's diagonal counts as ones */
    bool has_roots;       /* it is a Cholesky factor, so no pivot is subnormal */
    bool may_be_singular; /* so LU does not test its pivots */
    bool is_definite;     /* a diagonal matrix must be positive, as if Cholesky factored it */
    Block addend; /* if it has a buffer, beta multiplies this and not c; few solvers take one */
    bool spills;  /* the rest of c's rectangle may be overwritten, and the addend's read */
    const Fusion *fusion; /* NULL for none; only small systems take one */

    /* A child may speak of locals, but workspace is reckoned in the kernel's sizes. So it keeps its
     * ancestor that has only those, and says whether it is less than that. NULL in the ancestor. */
    const Problem *outer;
    bool is_part;
    bool is_recorded, is_chained; /* see product/record.h */
};

static inline const Problem *outer_of(const Problem *problem) {
    return problem->outer ? problem->outer : problem;
}

/* Tiles and loops, but no BLAS, no threads and no heap. */
Means means_of_small_kernel(const Emitter *e);
/* What the options allow. A kernel that `is_small` has only those, unless they say otherwise. */
Means means_of(const Emitter *e, bool is_small, Affine heap);

/* Whether every dense product must be offered to the engine. */
bool scheme_is_forced(const Emitter *e);

#endif
