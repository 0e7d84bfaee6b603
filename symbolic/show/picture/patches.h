/* A form with its sums and products multiplied out, for drawing: which blocks, or products of
 * blocks, may add to which region. */
#ifndef SYMBOLIC_SHOW_PICTURE_PATCHES_H
#define SYMBOLIC_SHOW_PICTURE_PATCHES_H

#include "symbolic/show/values.h"

typedef struct {
    const char *name;
    bool is_transposed, is_symmetric;
} FactorLabel;

typedef struct {
    Region region;
    Cuts gaps; /* in the sizes; the patch is there only if none is negative */
    Coefficient coefficient;
    LIST(FactorLabel) factors; /* none for ones on a diagonal */
} Patch;
typedef LIST(Patch) Patches;

/* Remembers the patches of a page's forms. */
typedef struct {
    Page *page;
    Table known;
    int64_t work;
} Patcher;

/* A part that would make too many patches, or too long a product, stays one patch. */
Patches patches_of(Patcher *patcher, const Form *form);
/* Such as "2 * A * B'". */
Value patch_value(Page *page, const Patch *patch);

#endif
