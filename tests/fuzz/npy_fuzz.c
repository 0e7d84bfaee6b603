#include "tests/fuzz/matrix_round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    return fuzz_round_trip(npy_decode, bytes, length);
}
