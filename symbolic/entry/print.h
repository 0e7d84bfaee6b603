/* Sums and terms as text or LaTeX. */
#ifndef SYMBOLIC_ENTRY_PRINT_H
#define SYMBOLIC_ENTRY_PRINT_H

#include "symbolic/entry/notation.h"
#include "symbolic/entry/sum.h"

/* Passed by value: it describes one place in the formula. */
typedef struct {
    Algebra *algebra;
    const Notation *notation;
    const Facts *facts;
    int names_taken;
} Printer;

/* A new index, with a name that neither the kernel nor an enclosing sum uses. */
const Variable *printer_new_index(Printer *printer);
Printer printer_assuming(Printer printer, Guard guard);
/* The free indices of the sum come from printer_new_index. */
const char *print_sum(Printer printer, Sum sum);

#endif
