/* One shape as SVG. All lengths are whole pixels, which print alike in every locale. */
#ifndef SYMBOLIC_SHOW_PICTURE_PANEL_H
#define SYMBOLIC_SHOW_PICTURE_PANEL_H

#include "symbolic/show/picture/picture.h"

/* Its elements lie between (0, 0) and (width, height). */
typedef struct {
    const char *body;
    int width, height;
} Panel;

Panel panel_draw(Page *page, Gallery *gallery, const Shape *shape);

/* Plain text as it is set in the image, and its width at a font size. */
const char *svg_text(Context *ctx, const char *text);
int svg_width(const char *text, int size);

#endif
