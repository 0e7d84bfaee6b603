/* Generic-case expressions, evaluated as the papers do: add up multiplicities, then reduce. */
#ifndef TESTS_SYMBOLIC_HYBRID_REDUCE_H
#define TESTS_SYMBOLIC_HYBRID_REDUCE_H

#include "symbolic/hybrid/generic.h"
#include "tests/support/form_values.h"

/* Fails unless the expression has the expected entries, and unless at every point the arguments
 * that are left are defined there and are there once. */
void check_generic(FormValues *values, const Generic *generic, Dense expected);

#endif
