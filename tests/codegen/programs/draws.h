/* Random programs over the whole language, each drawn from a seed and checked in a context of its
 * own. A failure prints its seed, and the other seeds still run.
 *
 * SYMBLOCK_TEST_SEEDS=FIRST-LAST runs those seeds in place of a suite's own; one number runs one.
 */
#ifndef TESTS_CODEGEN_PROGRAMS_DRAWS_H
#define TESTS_CODEGEN_PROGRAMS_DRAWS_H

#include "tests/codegen/programs/support.h"

typedef struct {
    int seed;
    Random random;
    Generated generated;
} Draw;

/* Calls `check` for `count` seeds from `first`, or thirty times as many in a heavy run. */
void check_draws(Context *ctx, int first, int count, void (*check)(Context *ctx, Draw *draw));

/* Sizes for the draw, of which the free ones are at least half of `largest` and at most that. */
const char *draw_large_sizes(Context *ctx, Draw *draw, int64_t largest);
/* Compiles the draw with the sizes bound that `bound` sets, and runs it at many values of the
 * others, from empty to `largest`. */
void check_draw(Context *ctx, Draw *draw, const char *bound, const CodegenOptions *options,
                Route route, int64_t largest);

#endif
