/* Blocks as generated code sees them: where their entries lie, and which they cover.
 *
 * All but the first three functions take settled blocks. Those are in memory, have no anti-diagonal
 * bound, and have at most one cut for each other bound. Their rows or columns may still be empty or
 * crossed at run time. Their coefficient is a real of real.h; where that is 0 they are not read. */
#ifndef CODEGEN_EMIT_GEOMETRY_H
#define CODEGEN_EMIT_GEOMETRY_H

#include "codegen/block/block.h"
#include "codegen/emit/real.h"
#include "codegen/emit/test.h"

/* How far the block's place in memory moves when i and j move by so much. */
Affine block_step(Context *ctx, const Block *block, int64_t by_i, int64_t by_j);
/* The address of entry (i, j), and that entry as a place; both without the coefficient. */
const char *block_address(Context *ctx, const Block *block, Affine i, Affine j);
const char *block_entry(Context *ctx, const Block *block, Affine i, Affine j);
/* Takes the minima and maxima of the cuts. */
Block block_settled(Context *ctx, Block block);

/* Rows x cols entries from `start`, with these steps between rows and between columns. */
Block block_at(Context *ctx, const char *start, Affine row_step, Affine col_step, Affine rows,
               Affine cols);

/* The bounds along an axis. Only those of the diagonals may be missing. */
bool block_has_first(const Block *block, Axis axis);
bool block_has_end(const Block *block, Axis axis);
Affine block_first(const Block *block, Axis axis);
Affine block_end(const Block *block, Axis axis);
Affine block_length(Context *ctx, const Block *block, Axis axis);
void block_set_first(Context *ctx, Block *block, Axis axis, Affine first);
void block_set_end(Context *ctx, Block *block, Axis axis, Affine end);
Block block_unbanded(Block block);
/* The columns [first, end) that it covers in row i. */
Affine block_first_col(const Emitter *e, const Block *block, Affine i);
Affine block_end_col(const Emitter *e, const Block *block, Affine i);

/* Whether the entries of each row, or of each column, are known to be contiguous. */
bool block_has_rows(Context *ctx, const Block *block);
bool block_has_cols(Context *ctx, const Block *block);
bool block_is_banded(const Block *block);
bool blocks_are_banded(Blocks blocks);
bool block_is_empty(const Emitter *e, const Block *block);
/* Whether its rectangle surely holds rows x cols entries from (0, 0). */
bool block_spans(const Emitter *e, const Block *block, Affine rows, Affine cols);
/* Whether all its bounds are constants; only then does it have an area. */
bool block_is_bound(const Block *block);
double block_area(const Block *block);

Block block_transposed(Context *ctx, Block block);
/* The same entries, with what was (row, col) at (0, 0). */
Block block_moved(Context *ctx, Block block, Affine row, Affine col);
/* The same entries, with (row, col) at `start`. */
Block block_rebased(Context *ctx, Block block, const char *start, Affine row, Affine col);
/* Cuts it to rows x cols entries from (0, 0) as far as is known, and drops idle diagonals. */
Block block_clipped(const Emitter *e, Block block, Affine rows, Affine cols);
/* Its rows x cols entries from (0, 0), whatever its rectangle says. */
Block block_sized(const Emitter *e, Block block, Affine rows, Affine cols);

#endif
