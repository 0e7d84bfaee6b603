// What a kernel's routines and the compiler agree on.
#pragma once

/* What a kernel returns. */
typedef enum {
    KERNEL_OK = 0,
    KERNEL_SINGULAR = 1,
    KERNEL_INDEFINITE = 2,
    KERNEL_BAD_SIZE = -1,
    KERNEL_BROKEN_ASSUMPTION = -2,
    KERNEL_BAD_LEADING_DIMENSION = -3,
    KERNEL_OVERLAP = -4,
    KERNEL_NO_MEMORY = -5,
    KERNEL_NULL_OPERAND = -6,
} KernelStatus;

/// 2 to this power is more entries than any memory holds, yet sums of such sizes cannot overflow.
enum { ENTRY_COUNT_BITS = 45 };

/// A loop is shared among threads in parts of so many nanoseconds, since starting one takes about
/// that.
enum { SHARE_PRICE = 50000, FEWEST_SHARES = 4, MOST_SHARES = 64, DEAREST_SHARED_TURN = 1000000 };

/// With lines and the gaps between them up to this long, offsets in bytes cannot overflow.
enum { USUAL_STRIDE = 134217727 };
