// What every kernel's steps may use.
#pragma once

#include "codegen/routines/kernel/constants.h"
#include "codegen/routines/prelude.h"

static const i64 MOST_ENTRIES = (i64)1 << ENTRY_COUNT_BITS;

/// A matrix of ones is this, with steps of 0.
static const real ALL_ONES[] = {1};

static inline i64 matrix_bytes(i64 rows, i64 cols) {
    return min(rows * cols, MOST_ENTRIES) * REAL_BYTES;
}

static inline i64 whole_cache_lines(i64 bytes) {
    return (bytes + 63) / 64 * 64;
}

static inline i64 stack_bytes(i64 count, i64 bytes_of_one) {
    i64 most = MOST_ENTRIES * REAL_BYTES;
    return count > 0 && bytes_of_one > most / count ? most
                                                    : whole_cache_lines(count * bytes_of_one);
}

/// With room to move the start to a cache line.
static inline i64 at_any_alignment(i64 bytes) {
    return bytes > 0 ? bytes + 64 : 0;
}

static real factorial_of(i64 n) {
    real product = 1;
    for (i64 i = 2; i <= n && product <= REAL_MAX; i++) product *= (real)i;
    return product;
}
