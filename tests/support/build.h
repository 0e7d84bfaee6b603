/* What kind of run the tests are in. */
#ifndef TESTS_SUPPORT_BUILD_H
#define TESTS_SUPPORT_BUILD_H

#include <stdbool.h>

bool test_is_sanitized(void);
/* Whether SYMBLOCK_TEST_HEAVY asks for the slow tests, and the long form of others. */
bool test_is_heavy(void);

#endif
