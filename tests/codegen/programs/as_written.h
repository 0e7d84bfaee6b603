/* Holds a kernel to the accuracy of its formula as written. The harness cannot: its tolerance
 * scales with the operands, so it forgives all cancellation. */
#ifndef TESTS_CODEGEN_PROGRAMS_AS_WRITTEN_H
#define TESTS_CODEGEN_PROGRAMS_AS_WRITTEN_H

#include "tests/support/harness.h"
#include "tests/support/test.h"

/* Runs the code on inputs built to cancel, and fails if an entry is further from its value in
 * long double than a small multiple of the error that the written order makes in that entry, in the
 * kernel's type. False if the inputs decide nothing: as written, something overflows or is singular
 * to working precision. */
bool check_as_written(Context *ctx, const Compiled *code, const char *sizes, Random *random);

#endif
