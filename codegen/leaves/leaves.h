/* The operations that a schedule is made of, and the code for each. The planner says what to
 * compute; a table of strategies here decides how. */
#ifndef CODEGEN_LEAVES_LEAVES_H
#define CODEGEN_LEAVES_LEAVES_H

#include "codegen/ir/integer.h"
#include "codegen/ir/ir.h"
#include "codegen/options.h"

/* Where code goes: `body` is the statements of the function being written, for `target`. */
typedef struct {
    Context *ctx;
    IrModule *module;
    const CodegenOptions *options;
    const Target *target;
    Text *body;
    const char *work; /* a `byte *` on a 64-byte boundary, free for the operation to use */
    IrInt cap;        /* the most bytes of it that an operation may ask for */
} Emitter;

/* A part of a matrix that lies in memory. It covers rows [row0, row1) and columns [col0, col1),
 * which may be empty or crossed at run time, and of those only diagonal0 <= i - j < diagonal1,
 * where either bound may be absent. Nothing else is read or written.
 * Entry (i, j) is scale * at[(i - row0) * row_step + (j - col0) * col_step]. */
typedef struct {
    const char *at;
    IrInt row_step, col_step; /* any integers; the fast paths want one of them known to be 1 */
    IrInt row0, row1, col0, col1;
    IrInt diagonal0, diagonal1;
    const char *scale; /* a real, NULL for 1; a window whose scale is 0 is not read */
} Window;

/* Disjoint windows, zero elsewhere. The order of their cuts need not be known. */
typedef LIST(Window) Mosaic;

/* c = alpha a b + beta c on the entries that c covers, its corner being (0, 0). With beta 0, c is
 * not read; with alpha 0, neither a nor b is. c has no scale, and overlaps neither factor. */
typedef struct {
    IrInt m, n, k;
    const char *alpha, *beta; /* reals; "0" and "1" are recognised */
    Mosaic a, b;
    Window c;
    bool gram; /* b is the transpose of a */
} Product;

typedef enum { SOLVE_DIAGONAL, SOLVE_LOWER, SOLVE_UPPER, SOLVE_CHOLESKY, SOLVE_LU } SolveKind;

/* An n x n matrix, ready to solve with once factored. For the last two kinds factoring overwrites
 * it, so it has no diagonals: Cholesky reads the lower triangle and leaves L there. Here and below,
 * a window that comes with its sizes has its corner at (0, 0), whatever its rectangle says. */
typedef struct {
    SolveKind kind;
    IrInt n;
    Window matrix;
    const char *pivots; /* LU: an `i32 *` to n entries */
} Factored;

/* What an operation needs and does; the words and figures are for `explain`. */
typedef struct {
    IrInt workspace; /* bytes, at most the cap; an expression in the sizes and the cap alone */
    const char *description;
    double flops;  /* negative while sizes are unbound */
    double growth; /* of the scheme used; 1 for none */
} LeafReport;

LeafReport emit_product(const Emitter *emitter, const Product *product);
/* Makes the function return KERNEL_SINGULAR or KERNEL_INDEFINITE for such a matrix. */
LeafReport emit_factor(const Emitter *emitter, const Factored *factored);
/* x = inv(matrix) x in place, for n x cols entries; with `transposed`, inv(matrix') x. */
LeafReport emit_solve(const Emitter *emitter, const Factored *factored, bool transposed, Window x,
                      IrInt cols);
/* Copies the lower triangle of the n x n matrix c, as far as its diagonal1, onto its upper one. */
LeafReport emit_mirror(const Emitter *emitter, Window c, IrInt n);
/* to = from on rows x cols entries; only `from` has a scale, and neither has diagonals. It is
 * meant for windows of opposite orientation. */
LeafReport emit_transpose(const Emitter *emitter, Window to, Window from, IrInt rows, IrInt cols);

#endif
