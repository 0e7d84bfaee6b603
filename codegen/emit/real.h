/* The reals of generated code are coefficients whose factors are expressions of that code. */
#ifndef CODEGEN_EMIT_REAL_H
#define CODEGEN_EMIT_REAL_H

#include "symbolic/form/form.h"

/* The text must be safe as a factor. */
Coefficient real_named(Context *ctx, const char *text);
/* Whether only the running code can tell if it is 0. */
bool real_may_vanish(Coefficient real);
/* It is 0 if a factor is, whatever the others; with several it calls times() of the routines. */
const char *spell_real(Context *ctx, Coefficient real);
const char *spell_rational(Context *ctx, Rational value);

#endif
