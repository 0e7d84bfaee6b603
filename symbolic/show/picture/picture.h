/* Pictures of a kernel's matrices, one for each distinct shape. */
#ifndef SYMBOLIC_SHOW_PICTURE_PICTURE_H
#define SYMBOLIC_SHOW_PICTURE_PICTURE_H

#include "symbolic/show/picture/shapes.h"

/* What a face holds. Equal labels of one matrix share a number, and so a colour. */
typedef struct {
    const char *text;
    int number;
} Label;

/* The pictures of one matrix. */
typedef struct {
    const char *title;
    Shapes shapes;
    Table labels, faces; /* by text, and by Face.hash */
    int label_count;
    LIST(const char *) keys;
    int keys_tried;
} Gallery;
typedef LIST(Gallery) Galleries;

Galleries galleries_of(Page *page, const Facts *facts);
/* The face must not be the zeros. */
const Label *gallery_label(Page *page, Gallery *gallery, const Face *face);

/* The labels of one picture, in reading order. */
typedef struct {
    Islands islands;
    LIST(const Label *) labels;
} Legend;

Legend legend_of(Page *page, Gallery *gallery, const Canvas *canvas);
int legend_position(const Legend *legend, const Label *label);
/* "a" to "z", then "aa", without the names that the kernel uses. */
const char *gallery_key(Page *page, Gallery *gallery, int position);

/* "n = m" for cuts that coincide. */
const char *tick_string(const Page *page, Tick tick);

void galleries_add_text(Page *page, Galleries galleries);
void galleries_add_svg(Page *page, Galleries galleries);

#endif
