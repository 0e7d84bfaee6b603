/* The spelling of names, integers and conditions, in the language's own syntax or in LaTeX. */
#ifndef SYMBOLIC_ENTRY_NOTATION_H
#define SYMBOLIC_ENTRY_NOTATION_H

#include "symbolic/entry/guard.h"

/* Formats for string_format, and words. */
typedef struct {
    bool is_latex;
    const char *times, *at_most, *equals, *conjunction, *infinity, *minimum, *maximum;
    const char *brackets, *subscript, *power, *factorial, *determinant, *inverse, *cholesky;
} Notation;

extern const Notation TEXT_NOTATION, LATEX_NOTATION;

const char *notation_name(Context *ctx, const Notation *notation, const char *name);
const char *notation_affine(Context *ctx, const Notation *notation, Affine a);
/* The guard is not empty. Bounds on both sides of an index are chained. */
const char *notation_guard(Context *ctx, const Notation *notation, Guard guard);

#endif
