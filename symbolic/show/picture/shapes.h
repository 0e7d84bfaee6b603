/* The distinct shapes that a matrix takes as its sizes vary while no block is empty. */
#ifndef SYMBOLIC_SHOW_PICTURE_SHAPES_H
#define SYMBOLIC_SHOW_PICTURE_SHAPES_H

#include "symbolic/show/picture/canvas.h"

enum { MAX_SHOWN_SHAPES = 12 };

typedef struct {
    const char *condition; /* such as "q < s, t = r"; empty if there is one shape */
    Canvas canvas;
} Shape;

typedef struct {
    LIST(Shape) shown;
    int count;
    bool is_complete; /* else there may be more than `count` */
} Shapes;

/* The search takes its work from *budget, and when that is spent, stops at the first shape. */
Shapes shapes_of(Page *page, const Facts *facts, const Form *form, Patches patches,
                 int64_t *budget);

#endif
