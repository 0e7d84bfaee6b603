/* Small matrices on the stack, and copies to and from them. */
#ifndef CODEGEN_LEAVES_STAGE_H
#define CODEGEN_LEAVES_STAGE_H

#include "codegen/leaves/function.h"

/* Declares an aligned array for at most rows x cols entries, its rows contiguous and padded to
 * whole vectors. The window includes the padding. */
Window declare_stage(Function *function, const char *name, int64_t rows, int64_t cols);
/* Copies what `from` covers to the same places of `to`. */
void write_copy(Function *function, const Window *to, const Window *from);
/* The same for a `from` whose corner is (0, 0). It also gives harmless values to the rest of those
 * rows of the stage: zeros within from's rectangle. */
void write_fill(Function *function, const Window *stage, const Window *from);

/* What a strategy needs of a factor. */
typedef enum { NEED_ANY_STEPS, NEED_ROWS } Need;

/* The cycles that ready_factor's code takes; HUGE_VAL if the factor is too large for the stack. */
double staging_cost(const Emitter *emitter, const Mosaic *factor, IrInt rows, IrInt cols,
                    Need need);
/* Passes a bound factor to the function as one window in which every entry may be read: itself if
 * it is that, else a copy. Any diagonals of the result only say where its zeros are. `*padded`
 * tells whether its rows go on to whole vectors. */
Window ready_factor(Function *function, const char *name, const Mosaic *factor, IrInt rows,
                    IrInt cols, Need need, const char *alpha, bool *padded);

#endif
