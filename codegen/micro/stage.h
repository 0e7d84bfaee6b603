/* Small matrices on the stack, and copies to and from them. */
#ifndef CODEGEN_MICRO_STAGE_H
#define CODEGEN_MICRO_STAGE_H

#include "codegen/micro/lanes.h"

/* The longest side of a matrix that is copied whole to the stack. */
enum { SMALL_SIDE = 64 };

/* Declares an aligned array for at most rows x cols entries, its rows contiguous and padded to
 * whole vectors. The block includes the padding. */
Block declare_stage(Function *function, const char *name, int64_t rows, int64_t cols);
/* Copies what `from` covers to the same places of `to`. */
void write_copy(const Emitter *e, const Block *to, const Block *from);
/* The same for a `from` whose corner is (0, 0). It also gives harmless values to the rest of those
 * rows of the stage: zeros within from's rectangle. */
void write_fill(const Emitter *e, const Block *stage, const Block *from);

/* Opens a loop over tiles of a stretch that holds one, the last moved back so that it is whole. */
Affine open_whole_tiles(const Emitter *e, const char *name, Affine first, Affine end, int width);

/* What a solver needs of a factor. */
typedef enum { NEED_ANY_STEPS, NEED_ROWS } FactorNeed;

/* What ready_factor's code takes, at the largest sizes that the facts allow. */
typedef struct {
    double cycles;
    int64_t bytes; /* of stack */
} Staging;
Staging staging_of(const Emitter *e, Blocks factor, Affine rows, Affine cols, FactorNeed need);
/* Passes a small factor to the function as one block in which every entry may be read: itself if it
 * is that, else a copy, which is not made if alpha is 0. Any diagonals of the result only say where
 * its zeros are. `*padded` tells whether its rows go on to whole vectors. Its extents are as the
 * function sees them, and are bound if it has several blocks. */
Block ready_factor(Function *function, const char *name, Blocks factor, Affine rows, Affine cols,
                   FactorNeed need, Coefficient alpha, bool *padded);

#endif
