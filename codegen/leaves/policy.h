/* What the options allow an operation to be made of. */
#ifndef CODEGEN_LEAVES_POLICY_H
#define CODEGEN_LEAVES_POLICY_H

#include "codegen/leaves/fold.h"
#include "codegen/leaves/leaves.h"

/* The longest side of a matrix that is copied whole to the stack. */
enum { SMALL_SIDE = 64 };

/* Register tiles. Left to itself the generic target has none, since BLAS knows the CPU better. */
bool may_use_tiles(const Emitter *emitter);
/* Plain vector loops, for what BLAS has no call for. */
bool may_use_loops(const Emitter *emitter);
bool may_multiply_by_blas(const Emitter *emitter);
/* Whether every dense product must be offered to the engine. */
bool scheme_is_forced(const Emitter *emitter);
IrInt thread_count(const Emitter *emitter);
Test runs_on_one_thread(const Emitter *emitter);
/* Whether a BLAS call would use no more threads than were asked for. */
Test blas_keeps_to_threads(const Emitter *emitter);

/* The report of an operation that needs no workspace and no scheme. */
LeafReport plain_report(Context *ctx, const char *description, double flops);

#endif
