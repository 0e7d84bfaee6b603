/* What `symblock show` prints: the generic form of a kernel's outputs, or of its lets and claims
 * when it has none. */
#ifndef SYMBOLIC_SHOW_SHOW_H
#define SYMBOLIC_SHOW_SHOW_H

#include "symbolic/lang/program.h"

typedef enum { SHOW_HYBRID, SHOW_XI, SHOW_SIGMA, SHOW_ENTRY, SHOW_PICTURE } ShowForm;
typedef enum { SHOW_TEXT, SHOW_LATEX, SHOW_SVG } ShowFormat;

/* Pictures come as text or SVG, and the other forms as text or LaTeX. */
bool show_supports(ShowForm form, ShowFormat format);

/* A whole text, LaTeX document or SVG image, ending in a newline. `order` is NULL or a guess at
 * the order of the cuts, such as "q<s,t<r": the forms are arranged for it and still hold under
 * every order, and pictures are drawn for it alone. */
const char *show_kernel(Context *ctx, const Kernel *kernel, ShowForm form, const char *order,
                        ShowFormat format);

#endif
