/* Dense arrays as BLAS sees them, and the memory that both sides of a benchmark work in. */
#ifndef RUNTIME_BENCH_ARRAY_H
#define RUNTIME_BENCH_ARRAY_H

#include "codegen/options.h"

/* A view. Its lines, which are its rows or else its columns, are contiguous and `ld` apart. */
typedef struct {
    char *at;
    int rows, cols, ld;
    bool by_rows;
    RealType type;
} Array;

/* Hands out memory that lives as long as the context, and fails before the machine runs out. */
typedef struct {
    Context *ctx;
    RealType type;
    Layout layout;
    int64_t bytes; /* handed out so far */
} Arena;

/* Zeroed, aligned, already faulted in, and on huge pages if it is large. */
void *arena_bytes(Arena *arena, int64_t bytes);
/* Zeros without padding, in the arena's layout or in the given order. */
Array array_new(Arena *arena, int64_t rows, int64_t cols);
Array array_new_ordered(Arena *arena, int64_t rows, int64_t cols, bool by_rows);
/* A stack, as one array in which the lines of each member follow those of the one before. */
Array array_new_stack(Arena *arena, int64_t count, int64_t rows, int64_t cols);
Array array_member(Array stack, int64_t count, int64_t member);

Array array_transpose(Array a);
Array array_slice(Array a, int64_t row, int64_t col, int64_t rows, int64_t cols);
bool array_is_empty(Array a);
bool array_is_same(Array a, Array b);

void *array_address(Array a, int64_t row, int64_t col);
double array_get(Array a, int64_t row, int64_t col);
void array_set(Array a, int64_t row, int64_t col, double value);
/* The largest magnitude; infinite if an entry is not finite. */
double array_largest(Array a);

#endif
