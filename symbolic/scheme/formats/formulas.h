/* Schemes written as formulas, such as (a11 + a22) * (b11 + b22) / 2. The formulas are collected
 * into linear maps as they are parsed; nothing in them is run. */
#ifndef SYMBOLIC_SCHEME_FORMATS_FORMULAS_H
#define SYMBOLIC_SCHEME_FORMATS_FORMULAS_H

#include "symbolic/scheme/draft.h"
#include "symbolic/scheme/formats/scanner.h"

typedef struct Formulas Formulas;

/* With `shape` NULL, the highest indices that occur give m, k and n. */
Formulas *formulas_new(Scanner *scanner, const int *shape);

/* Reads `name = formula` or `name := formula`, which defines a sum of blocks of A, of blocks of B,
 * or of products; a name such as c12 defines that block of C. */
void formulas_read_assignment(Formulas *formulas);
Draft formulas_finish_assignments(Formulas *formulas);

/* Reads one term of a trilinear form: a product of sums of blocks of A, of B and of C'. */
void formulas_read_triple(Formulas *formulas);
Draft formulas_finish_triples(Formulas *formulas);

#endif
