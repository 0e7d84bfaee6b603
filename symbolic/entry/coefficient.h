/* Piecewise rational functions of sizes, indices and scalars: sums without bound indices, whose
 * atoms are all coefficients. */
#ifndef SYMBOLIC_ENTRY_COEFFICIENT_H
#define SYMBOLIC_ENTRY_COEFFICIENT_H

#include "symbolic/entry/sum.h"

/* Integer points on which a coefficient was not shown to be zero. */
typedef struct {
    Guard guard;
    Guard excluded; /* equations, none of which holds */
} Cell;
typedef LIST(Cell) Cells;

const Condition *cell_condition(Context *ctx, Cell cell);

/* Whether a search should go on past its first doubt. */
bool wants_doubts(const Cells *doubts);

bool symbol_is_coefficient(const Symbol *symbol);
/* Splits the integer points into cells on which every guard is decided, and looks at each. */
bool coefficient_vanishes(Algebra *algebra, const Facts *facts, Sum sum, Cells *doubts);

#endif
