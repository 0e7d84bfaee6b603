// Checks of the arguments of a kernel that has stacks. Their members may interleave, with each
// other and with other operands, as the fields of an array of structs do.
#pragma once

#include "codegen/routines/kernel/checks.h"

/// `count` arrays like the first, each `step` entries after the one before.
typedef struct {
    OperandArray first;
    i64 count, step;
} OperandStack;

static inline i64 member_span(const OperandStack *a) {
    return a->first.lines * a->first.stride;
}

/// Whether member i of a shares a byte with one of b's, from its member `least` on.
static noinline bool member_meets(const OperandStack *a, i64 i, const OperandStack *b, i64 least) {
    OperandArray one = a->first;
    OperandArray other = b->first;
    one.at += i * a->step;
    i64 start = ((i64)one.at - (i64)other.at) / REAL_BYTES;
    i64 first = least;
    i64 end = least + 1;
    if (b->step > 0) {
        first = max(least, (start - member_span(b)) / b->step);
        end = (start + member_span(a)) / b->step + 1;
    }
    for (i64 j = first; j < min(end, b->count); j++) {
        other.at = b->first.at + j * b->step;
        if (arrays_overlap(&one, &other)) return true;
    }
    return false;
}

/// With equal steps, if any two members meet then so does a first one.
static inline bool stacks_overlap(const OperandStack *a, const OperandStack *b) {
    if (lie_apart(a->first.at, (a->count - 1) * a->step + member_span(a), b->first.at,
                  (b->count - 1) * b->step + member_span(b)))
        return false;
    if (a->step == b->step) return member_meets(a, 0, b, 0) || member_meets(b, 0, a, 0);
    for (i64 i = 0; i < a->count; i++)
        if (member_meets(a, i, b, 0)) return true;
    return false;
}

static noinline i32 check_stacks(OperandStack *stacks, i64 count) {
    for (OperandStack *a = stacks; a < stacks + count; a++) {
        if (a->count == 0) a->first.lines = 0;
        if (a->step < 0 || (f64)a->step * (f64)a->count > (f64)LARGEST_ARRAY / REAL_BYTES)
            return KERNEL_BAD_LEADING_DIMENSION;
        i32 status = check_arrays(&a->first, 1);
        if (status != 0) return status;
    }
    for (const OperandStack *a = stacks; a < stacks + count; a++) {
        if (!a->first.is_written || !has_entries(&a->first)) continue;
        if (a->count > 1 && a->step < member_span(a) && member_meets(a, 0, a, 1))
            return KERNEL_OVERLAP;
        for (const OperandStack *b = stacks; b < stacks + count; b++)
            if (b != a && has_entries(&b->first) && stacks_overlap(a, b)) return KERNEL_OVERLAP;
    }
    return 0;
}
