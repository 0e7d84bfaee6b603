/* The property that both matrix readers are fuzzed for: input is refused cleanly, or else gives a
 * matrix that can be written in its own style and read back the same. */
#ifndef TESTS_FUZZ_MATRIX_ROUND_TRIP_H
#define TESTS_FUZZ_MATRIX_ROUND_TRIP_H

#include "runtime/matrix/matrix.h"
#include "symbolic/base/text.h"

#include <math.h>
#include <stdlib.h>

typedef Matrix Decoder(Context *ctx, const char *name, Bytes content);

typedef struct {
    Decoder *decode;
    Bytes input;
    bool accepted;
} RoundTrip;

static inline void read_write_and_read(Context *ctx, void *data) {
    RoundTrip *trip = data;
    Bytes input = {string_copy(ctx, trip->input.bytes, trip->input.length), trip->input.length};
    Matrix first = trip->decode(ctx, "input", input);
    trip->accepted = true;
    if (first.dimensions == 3 && first.count == 0) return;
    if (first.dimensions == 3) {
        first = matrix_member(&first, first.count - 1);
        first.dimensions = 2;
    }

    int64_t count = first.rows * first.cols;
    double *entries = NEW_ARRAY(ctx, double, count);
    matrix_convert(ctx, &first, "input", entries, sizeof(double), first.cols, 1);
    Matrix copy = {first.rows, first.cols, 2,          {'f', sizeof(double)}, (const char *)entries,
                   first.cols, 1,          first.style};
    Matrix second = trip->decode(ctx, "output", matrix_encode(ctx, &copy));
    if (second.rows != first.rows || second.cols != first.cols) abort();
    for (int64_t i = 0; i < count; i++) {
        double value = matrix_entry(&second, i / first.cols, i % first.cols);
        if (value != entries[i] && !(isnan(value) && isnan(entries[i]))) abort();
    }
}

static inline int fuzz_round_trip(Decoder *decode, const uint8_t *bytes, size_t length) {
    RoundTrip trip = {decode, {(const char *)bytes, length}};
    Context *ctx = context_new();
    Failure failure = context_try(ctx, read_write_and_read, &trip);
    if (failure && (trip.accepted || failure != FAILURE_INPUT)) abort();
    context_free(ctx);
    return 0;
}

#endif
