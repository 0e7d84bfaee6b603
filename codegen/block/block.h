/* Parts of matrices that lie in memory, with symbolic bounds. */
#ifndef CODEGEN_BLOCK_BLOCK_H
#define CODEGEN_BLOCK_BLOCK_H

#include "symbolic/form/form.h"

/* An operand's array, or a temporary. */
typedef struct {
    const Operand *operand;
    Region region;       /* the entries that it holds */
    Axis inner_axis;     /* along which entries are contiguous */
    int number;          /* of a temporary */
    bool is_pivots;      /* a temporary column of 32-bit integers */
    bool is_constant;    /* a temporary that is data of the code, and has no slot */
    bool is_panel;       /* a temporary of which only a part exists at a time; see Step.packing */
    int slot;            /* a temporary's place in Schedule.slots */
    int64_t padded_line; /* if not 0, the entries from one of its lines to the next */

    /* In generated code, entry `origin` is at the pointer `start`, and the others are so many
     * entries on for each row and each column. */
    const char *start;
    Corner origin;
    Affine row_step, col_step;
    bool is_mixed; /* only the running code can tell which of those is 1 */
} Buffer;

/* Neighbouring terms of a pass whose brackets have one serial are added up first, and then scaled.
 */
typedef struct Bracket Bracket;
struct Bracket {
    int serial;
    Coefficient coefficient;
    const Bracket *inner; /* the next one around this term */
};

/* Inside its region, entry (i, j) is the coefficient times the buffer at the mapped place. Without
 * a buffer it is times `entry`, whose formula's indices are at that place, or else times 1. */
typedef struct {
    Buffer *buffer;
    IndexMap map;
    Region region;
    Coefficient coefficient;
    const Expr *formula, *entry;
    const Bracket *bracket; /* the outermost; only a term of a pass has any */
} Block;
typedef LIST(Block) Blocks;

extern const IndexMap SAME_PLACE, MIRRORED_PLACE;

/* The end of the run of blocks that share the outermost bracket of the one at `first`, or that one
 * alone. Those in a bracket are copied to *inside without it. */
int bracket_end(Context *ctx, Blocks blocks, int first, Blocks *inside);

/* A rigid map only shifts and transposes. */
bool map_is_rigid(IndexMap map);
IndexMap rigid_inverse(Context *ctx, IndexMap map);
/* The entries that a rigid map takes into the region. */
Region region_behind(Context *ctx, Region region, IndexMap map);
bool region_has_antidiagonal(Region region);

/* The block whose entry (i, j) is this one's at the place that a rigid map gives. */
Block block_through(Context *ctx, Block block, IndexMap map);
Blocks blocks_through(Context *ctx, Blocks blocks, IndexMap map);

/* Of a block in the lower triangle of its buffer, the entries off the diagonal, but stored across
 * it. */
Block block_image(Context *ctx, const Facts *facts, Block block);

/* Of a block with one first row and one first column. */
Corner block_corner(const Block *block);

/* Two new indices, named i and j. */
Corner any_entry(Context *ctx);
/* Whether the reader has, all over its region, the very places that the other block has there. */
bool block_is_at(Context *ctx, const Facts *facts, const Block *reader, const Block *other);
/* Whether it may read a place that the other block, whose map is rigid, covers. */
bool block_touches(Context *ctx, const Facts *facts, const Block *reader, const Block *other);
bool buffer_is_inout(const Buffer *buffer);
/* Whether the buffer is an operand that holds each entry on both sides of the diagonal. */
bool buffer_is_symmetric(const Buffer *buffer);

#endif
