/* Vectors with one turn of a loop in each lane, to and from the turns' own matrices. */
#ifndef CODEGEN_LOWER_STRAIGHT_TURNS_H
#define CODEGEN_LOWER_STRAIGHT_TURNS_H

#include "codegen/ir/ir.h"

/* Each defines a function and returns its name. `step` is from one turn to the next. */

/* vec f(const real *at, i64 step), an entry of each turn; with `in_pairs`, two neighbours of every
 * other turn. */
const char *define_turn_load(IrModule *module, Context *ctx, int width, bool in_pairs);
/* void f(real *at, i64 step, vec v), the reverse. */
const char *define_turn_store(IrModule *module, Context *ctx, int width, bool in_pairs);
/* The even or the odd lanes of a and b in turn. That makes entries of pairs, and pairs of entries.
 */
const char *spell_interleaved(Context *ctx, int width, const char *a, const char *b, bool odd);
/* vec f(vec a) or f(vec a, vec b): a function of reals in each lane. */
const char *define_turn_call(IrModule *module, Context *ctx, int width, const char *function,
                             bool has_two);

#endif
