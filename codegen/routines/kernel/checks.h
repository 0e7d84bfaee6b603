// Checks of a kernel's arguments. A quick test passes the usual call; a full one judges the rest.
#pragma once

#include "codegen/routines/kernel/constants.h"
#include "codegen/routines/prelude.h"

/// Sizes and leading dimensions fit the integers of BLAS.
enum { LARGEST_EXTENT = 2147483647 };
/// In this many bytes, offsets cannot overflow.
static const i64 LARGEST_ARRAY = 576460752303423488;

/// Stands for an empty operand that is NULL.
static real no_entries[1];

static inline real *or_no_entries(const real *at) {
    return at != NULL ? (real *)at : no_entries;
}

/// The language's a // b, for b > 0.
static inline i64 floor_quotient(i64 a, i64 b) {
    return a >= 0 ? a / b : -((b - 1 - a) / b);
}

static inline bool is_extent(i64 n) {
    return n >= 0 && n <= LARGEST_EXTENT;
}

/// The entries between two lines; huge if they overlap.
static inline usize line_gap(i64 stride, i64 length) {
    return (usize)stride - (usize)length;
}

/// Whether one of two stretches of memory ends before the other starts.
static inline bool lie_apart(const real *a, i64 a_entries, const real *b, i64 b_entries) {
    return (i64)a + a_entries * REAL_BYTES <= (i64)b || (i64)b + b_entries * REAL_BYTES <= (i64)a;
}

/// `lines` rows or columns of `length` entries, which start `stride` entries apart.
typedef struct {
    const real *at;
    i64 lines, length, stride;
    bool is_written;
} OperandArray;

static inline bool has_entries(const OperandArray *a) {
    return a->lines > 0 && a->length > 0;
}

/// Whether one of the first `lines` lines of a shares a byte with b.
static noinline bool lines_meet(const OperandArray *a, i64 lines, const OperandArray *b) {
    i64 stride = b->stride * REAL_BYTES;
    for (i64 i = 0; i < lines; i++) {
        i64 start = (i64)a->at - (i64)b->at + i * a->stride * REAL_BYTES;
        i64 past_first = start - b->length * REAL_BYTES;
        i64 next = past_first < 0 ? 0 : past_first / stride + 1;
        if (next < b->lines && next * stride < start + a->length * REAL_BYTES) return true;
    }
    return false;
}

/// With equal strides, if any two lines meet then so does a first one.
static inline bool arrays_overlap(const OperandArray *a, const OperandArray *b) {
    if (lie_apart(a->at, a->lines * a->stride, b->at, b->lines * b->stride)) return false;
    return lines_meet(a, a->stride == b->stride ? 1 : a->lines, b) || lines_meet(b, 1, a);
}

static noinline i32 check_arrays(const OperandArray *arrays, i64 count) {
    for (const OperandArray *a = arrays; a < arrays + count; a++) {
        if (!is_extent(a->stride) || a->lines * a->stride > LARGEST_ARRAY / REAL_BYTES ||
            (has_entries(a) && a->stride < a->length))
            return KERNEL_BAD_LEADING_DIMENSION;
        if (has_entries(a) && a->at == NULL) return KERNEL_NULL_OPERAND;
    }
    for (const OperandArray *a = arrays; a < arrays + count; a++) {
        if (!a->is_written || !has_entries(a)) continue;
        for (const OperandArray *b = arrays; b < arrays + count; b++)
            if (b != a && has_entries(b) && arrays_overlap(a, b)) return KERNEL_OVERLAP;
    }
    return 0;
}
