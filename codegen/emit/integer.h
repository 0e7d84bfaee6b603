/* The integers of generated code. Each is an Affine in the kernel's sizes and in locals: loop
 * indices, parameters, minima and so on. A local has bounds in terms of older variables, so a
 * question about it comes down to one about sizes, which the facts answer. */
#ifndef CODEGEN_EMIT_INTEGER_H
#define CODEGEN_EMIT_INTEGER_H

#include "codegen/emit/emitter.h"
#include "symbolic/form/region.h"

/* No size, extent or leading dimension is larger, so each fits the integers of BLAS. */
enum { MAX_EXTENT = INT32_MAX };

/* Each makes a local from its text, which must be safe as a factor. */
Affine int_unknown(Context *ctx, const char *text);
Affine int_between(Context *ctx, const char *text, Affine least, Affine most);
Affine int_within(Context *ctx, const char *text, Span span);
/* Another name for the value. */
Affine int_alias(Context *ctx, const char *text, Affine value);

Affine int_min(const Emitter *e, Affine a, Affine b);
Affine int_max(const Emitter *e, Affine a, Affine b);
Affine int_product(Context *ctx, Affine a, Affine b);
/* For an a that is not negative. */
Affine int_round_down(Context *ctx, Affine a, int unit);
/* Of one or more cuts, none of which implies another. */
Affine int_smallest(Context *ctx, Cuts cuts);
Affine int_largest(Context *ctx, Cuts cuts);
/* How many values the span holds; never negative. */
Affine int_length(const Emitter *e, Span span);

bool int_is(Affine a, int64_t value);
/* Whether a <= b wherever the code runs; false if that cannot be shown. */
bool int_at_most(const Emitter *e, Affine a, Affine b);
/* A value that a never passes; INT64_MAX if none is known. */
int64_t int_ceiling(const Emitter *e, Affine a);

/* Text that is safe as a factor. A size is spelled as a user's name. */
const char *spell_int(Context *ctx, Affine a);
const char *spell_condition(Context *ctx, const Condition *condition);

#endif
