/* Symbols, and the operations on numbers that need new ones. A definition's free indices become
 * the symbol's arguments, and definitions that can be shown equal share one symbol. */
#ifndef SYMBOLIC_ENTRY_SYMBOL_H
#define SYMBOLIC_ENTRY_SYMBOL_H

#include "symbolic/entry/sum.h"

Atom atom_of_scalar(Algebra *algebra, const Scalar *scalar);
/* At Algebra.row and Algebra.col. */
Atom atom_of_operand(Algebra *algebra, const Operand *operand);
/* The sum as one factor. */
Atom atom_of_group(Algebra *algebra, Sum body);
Atom atom_of_power(Algebra *algebra, Sum base, Sum exponent);
/* Nothing is known of it but that equal arguments give equal values. Those it lacks are empty. */
Atom atom_of_function(Algebra *algebra, Elementary function, Sum a, Sum b);
/* The product of `factor` as the index goes through from:to. */
Atom atom_of_run(Algebra *algebra, Atom factor, const Variable *index, Affine from, Affine to);
/* The determinant, or the inverse or Cholesky factor at Algebra.row and Algebra.col. */
Atom atom_of_matrix(Algebra *algebra, SymbolKind kind, Lambda matrix);

/* How many of the symbol's arguments come before its parameters. */
int symbol_first_parameter(const Symbol *symbol);
/* The definition at the atom's arguments, which hold no bound index, nor for a matrix its own. */
Sum atom_body(Algebra *algebra, Atom atom);
Sum atom_exponent(Algebra *algebra, Atom atom);
Lambda atom_matrix(Algebra *algebra, Atom atom);

#endif
