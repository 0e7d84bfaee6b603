/* Between blocks and the routines' View. */
#ifndef CODEGEN_SOLVERS_VIEW_H
#define CODEGEN_SOLVERS_VIEW_H

#include "codegen/emit/geometry.h"

/* Both bounds, with a comma between. */
const char *spell_span(Context *ctx, Span span);
/* The block by itself, from its own corner and without its coefficient. */
const char *spell_view(Context *ctx, const Block *block);
/* Declares that, and returns its name. */
const char *declare_view(const Emitter *e, const Block *block);
/* The initialiser of a view with its place and its coefficient. */
const char *spell_link(Context *ctx, const Block *block, const char *next);
/* That of the first of a chain. It declares the others. */
const char *declare_chain(const Emitter *e, Blocks blocks);

/* The rows x cols entries of a View that is one of these blocks, or a part of one. Its fields are
 * reached through `prefix`, such as "p->a."; what all the blocks agree on is known. */
Block block_of_view(const Emitter *e, const char *prefix, Blocks origins, Affine rows, Affine cols);
/* Whether its rows, or its columns, are contiguous. A leading dimension is not tested for 1. */
Test test_has_rows(const Emitter *e, const Block *block);
Test test_has_cols(const Emitter *e, const Block *block);

#endif
