/* The register tile of triangular solves and factorisations. It sums a product and the rows that
 * are solved already, takes that from its source, and solves with its own corner of a lower
 * triangle, all before its one store. A width of 1 stands for reals, which may lie any way. */
#ifndef CODEGEN_MICRO_ELIMINATION_H
#define CODEGEN_MICRO_ELIMINATION_H

#include "codegen/micro/lanes.h"

enum { GROUP_ROWS = 4, STRIP_VECTORS = 3 };

typedef struct {
    Block matrix;
    bool upper, unit; /* which triangle of it, and whether its diagonal counts as ones */
    bool has_roots;   /* on its diagonal, which are never subnormal */
} Triangle;

/* What is solved or factored: source + alpha a b, where a has k columns and the rows of b are
 * contiguous. A source or an a that has no buffer stands for zeros. */
typedef struct {
    Block source, a, b;
    Affine k;
    Coefficient alpha;
} TileInput;

/* Rows [first, end). Where there may be fewer than `count`, the last is repeated. */
typedef struct {
    Affine first, end, rows[GROUP_ROWS];
    int count;
} RowGroup;

/* Vectors side by side from `col`, but the last, which may overlap the one before. */
typedef struct {
    int vectors, width;
    Affine col, last_col;
    bool may_overlap; /* the columns may not be whole vectors */
    bool is_ragged;   /* the columns from `end` on must not be touched */
    Affine end;
} ColumnStrip;

typedef struct {
    RowGroup group;
    ColumnStrip strip;
    TileInput input;
    Triangle triangle;
    Block solved;      /* has the rows before the group, and takes the group's */
    Block copy;        /* if it has a buffer, it takes them too */
    bool is_staged;    /* `solved` has just this strip, in whole vectors that do not overlap */
    bool reads_solved; /* it is the source, too */
    const void *job;   /* for a TileWriter */
} SolvedTile;

typedef void TileWriter(const Emitter *e, SolvedTile tile);

/* Calls `write` for the groups of n rows, in a loop unless n is at most `unrolled`. The short group
 * comes first, where it has no earlier rows to sum. */
void write_groups_of_rows(const Emitter *e, SolvedTile tile, Affine n, int unrolled,
                          TileWriter *write);
/* Likewise for strips of two or three whole vectors over columns [first, end), which hold more than
 * one, or just one if they are not bound. */
void write_strips_of_columns(const Emitter *e, SolvedTile tile, Affine first, Affine end,
                             TileWriter *write);

void write_solved_tile(const Emitter *e, SolvedTile tile);
/* The group's corner of a transposed Cholesky factor, of which `solved` has the rows before it. The
 * strip starts at the corner and covers it. A pivot that is not positive stays on the diagonal. */
void write_factored_tile(const Emitter *e, SolvedTile tile);

/* The same for a function's body. */
TileInput function_input(Function *function, TileInput input);

#endif
