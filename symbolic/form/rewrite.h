/* How far a formula may be changed, given that its arithmetic rounds; see docs/accuracy.md. */
#ifndef SYMBOLIC_FORM_REWRITE_H
#define SYMBOLIC_FORM_REWRITE_H

typedef enum {
    REWRITE_SAFE, /* chains may be reordered; sums and scalars stay as they are written */
    REWRITE_NONE, /* chains stay too */
    REWRITE_ANY,  /* exact algebra, up to keep() */
} Rewrite;

#endif
