#include "runtime/bench/array.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

void *arena_bytes(Arena *arena, int64_t bytes) {
    Context *ctx = arena->ctx;
    int64_t alignment = bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
    int64_t rounded = checked_add(ctx, bytes, alignment) / alignment * alignment;
    int64_t installed = (int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
    arena->bytes = checked_add(ctx, arena->bytes, rounded);
    if (arena->bytes > installed / 4 * 3)
        fail(ctx, FAILURE_LIMIT,
             "the dense arrays need at least %.1f GB, and this machine has %.1f GB; "
             "choose smaller sizes",
             1e-9 * (double)arena->bytes, 1e-9 * (double)installed);
    void *memory = context_own(ctx, aligned_alloc((size_t)alignment, (size_t)rounded), free);
    if (alignment == HUGE_PAGE) madvise(memory, (size_t)rounded, MADV_HUGEPAGE);
    return memset(memory, 0, (size_t)rounded);
}

Array array_new_ordered(Arena *arena, int64_t rows, int64_t cols, bool by_rows) {
    if (rows > INT_MAX || cols > INT_MAX)
        fail(arena->ctx, FAILURE_LIMIT, "a %lld x %lld matrix is past the 32-bit sizes of BLAS",
             (long long)rows, (long long)cols);
    int64_t bytes = checked_multiply(arena->ctx, rows * cols, real_bytes(arena->type));
    int line = (int)(by_rows ? cols : rows);
    return (Array){arena_bytes(arena, bytes), (int)rows, (int)cols,
                   line ? line : 1,           by_rows,   arena->type};
}

Array array_new(Arena *arena, int64_t rows, int64_t cols) {
    return array_new_ordered(arena, rows, cols, arena->layout == LAYOUT_ROW && cols != 1);
}

Array array_new_stack(Arena *arena, int64_t count, int64_t rows, int64_t cols) {
    bool by_rows = arena->layout == LAYOUT_ROW && cols != 1;
    int64_t lines = checked_multiply(arena->ctx, count, by_rows ? rows : cols);
    return array_new_ordered(arena, by_rows ? lines : rows, by_rows ? cols : lines, by_rows);
}

Array array_member(Array stack, int64_t count, int64_t member) {
    if (!stack.by_rows) return array_transpose(array_member(array_transpose(stack), count, member));
    int64_t rows = stack.rows / count;
    return array_slice(stack, member * rows, 0, rows, stack.cols);
}

Array array_transpose(Array a) {
    return (Array){a.at, a.cols, a.rows, a.ld, !a.by_rows, a.type};
}

Array array_slice(Array a, int64_t row, int64_t col, int64_t rows, int64_t cols) {
    char *corner = rows && cols ? array_address(a, row, col) : a.at;
    return (Array){corner, (int)rows, (int)cols, a.ld, a.by_rows, a.type};
}

bool array_is_empty(Array a) {
    return a.rows == 0 || a.cols == 0;
}

bool array_is_same(Array a, Array b) {
    return a.at == b.at && a.rows == b.rows && a.cols == b.cols && a.by_rows == b.by_rows;
}

void *array_address(Array a, int64_t row, int64_t col) {
    int64_t offset = a.by_rows ? row * a.ld + col : col * a.ld + row;
    return a.at + offset * (int64_t)(a.type == REAL_F32 ? sizeof(float) : sizeof(double));
}

double array_get(Array a, int64_t row, int64_t col) {
    const void *entry = array_address(a, row, col);
    return a.type == REAL_F32 ? *(const float *)entry : *(const double *)entry;
}

void array_set(Array a, int64_t row, int64_t col, double value) {
    void *entry = array_address(a, row, col);
    if (a.type == REAL_F32)
        *(float *)entry = (float)value;
    else
        *(double *)entry = value;
}

double array_largest(Array a) {
    if (!a.by_rows) a = array_transpose(a);
    double largest = 0;
    for (int i = 0; i < a.rows; i++)
        for (int j = 0; j < a.cols; j++) {
            double magnitude = fabs(array_get(a, i, j));
            if (!isfinite(magnitude)) return INFINITY;
            if (magnitude > largest) largest = magnitude;
        }
    return largest;
}
