#include "tests/support/build.h"

#include <stdlib.h>

bool test_is_sanitized(void) {
    return SANITIZERS[0] != '\0';
}

bool test_is_heavy(void) {
    return getenv("SYMBLOCK_TEST_HEAVY") != NULL;
}
