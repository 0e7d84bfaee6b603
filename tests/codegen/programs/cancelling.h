/* Inputs built to cancel: large offsets, nearly equal operands, and magnitudes far apart. */
#ifndef TESTS_CODEGEN_PROGRAMS_CANCELLING_H
#define TESTS_CODEGEN_PROGRAMS_CANCELLING_H

#include "tests/support/naive.h"

/* Replaces the operands and scalars by values of the type, and says how it drew them. Matrices that
 * may be solved with keep a dominant diagonal. */
const char *draw_cancelling_inputs(Naive *naive, bool is_single, Random *random);

#endif
