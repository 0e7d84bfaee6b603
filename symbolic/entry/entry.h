/* The entry form, as users see it: entry (i, j) of an expression, by cases. */
#ifndef SYMBOLIC_ENTRY_ENTRY_H
#define SYMBOLIC_ENTRY_ENTRY_H

#include "symbolic/lang/program.h"

/* The equation `name[i, j] = ...` for a matrix, or `name = ...` for a number, without a last
 * newline. `expr` has no free index. A form too large to derive is a FAILURE_LIMIT. */
const char *entry_form_text(Context *ctx, const Kernel *kernel, const char *name, const Expr *expr);
/* The same for LaTeX's math mode, with amsmath; the caller adds \[ and \]. */
const char *entry_form_latex(Context *ctx, const Kernel *kernel, const char *name,
                             const Expr *expr);

#endif
