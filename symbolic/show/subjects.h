/* What is shown of a kernel: its outputs, or when it has none, its lets and claims. */
#ifndef SYMBOLIC_SHOW_SUBJECTS_H
#define SYMBOLIC_SHOW_SUBJECTS_H

#include "symbolic/show/page.h"

typedef struct {
    const char *name;
    const Expr *value;
    const Claim *claim; /* of which it is a side, or NULL */
} Subject;
typedef LIST(Subject) Subjects;

Subjects subjects_of(Page *page);

#endif
