/* Dense rational evaluation of claims, which shares nothing with the prover past the parser. */
#ifndef TESTS_SYMBOLIC_PROVE_EXACT_H
#define TESTS_SYMBOLIC_PROVE_EXACT_H

#include "symbolic/lang/program.h"
#include "tests/support/test.h"

typedef enum { EXACT_HOLDS, EXACT_FAILS, EXACT_UNDEFINED } Exact;

/* At the sizes, by position, and on random data. `entry` is NULL, or the only row and column to
 * compare. Cholesky factors and fractional powers are not covered. */
Exact exact_check(const Kernel *kernel, const Claim *claim, const int64_t *sizes,
                  const int64_t *entry, Random *random);

#endif
