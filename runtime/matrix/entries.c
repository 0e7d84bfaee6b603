/* Entries of any stored type as doubles; declared in matrix.h. */
#include "runtime/matrix/matrix.h"

#include <math.h>
#include <string.h>

/* A block of this many rows and columns stays in cache while it is transposed. */
enum { BLOCK = 32 };

typedef union {
    unsigned char bytes[sizeof(long double)];
    int8_t i1;
    int16_t i2;
    int32_t i4;
    int64_t i8;
    uint8_t u1;
    uint16_t u2;
    uint32_t u4;
    uint64_t u8;
    float f4;
    double f8;
    long double extended;
} Entry;

static double half_to_double(uint16_t bits) {
    int exponent = bits >> 10 & 31, fraction = bits & 1023;
    double magnitude = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024 + fraction, exponent - 25);
    if (exponent == 31) magnitude = fraction ? NAN : INFINITY;
    return bits >> 15 ? -magnitude : magnitude;
}

static double entry_value(const Entry *entry, EntryType type) {
    bool is_signed = type.kind == 'i', is_float = type.kind == 'f';
    switch (type.bytes) {
    case 1: return is_signed ? (double)entry->i1 : entry->u1;
    case 2: return is_float ? half_to_double(entry->u2) : is_signed ? (double)entry->i2 : entry->u2;
    case 4: return is_float ? (double)entry->f4 : is_signed ? (double)entry->i4 : entry->u4;
    case 8: return is_float ? entry->f8 : is_signed ? (double)entry->i8 : (double)entry->u8;
    default: return (double)entry->extended;
    }
}

double matrix_entry(const Matrix *matrix, int64_t row, int64_t col) {
    EntryType type = matrix->type;
    const char *at =
        matrix->entries + (row * matrix->row_step + col * matrix->col_step) * type.bytes;
    Entry entry = {{0}};
    if (type.swapped)
        for (int i = 0; i < type.bytes; i++) entry.bytes[i] = (unsigned char)at[type.bytes - 1 - i];
    else if (type.bytes == sizeof entry.f8) /* the common case, as one load */
        memcpy(&entry, at, sizeof entry.f8);
    else
        memcpy(&entry, at, (size_t)type.bytes);
    return entry_value(&entry, type);
}

/* False if the value is too large. */
static bool store(char *to, int bytes, double value) {
    if (bytes == sizeof value) {
        memcpy(to, &value, sizeof value);
        return true;
    }
    float narrow = (float)value;
    memcpy(to, &narrow, sizeof narrow);
    return isfinite(narrow) || !isfinite(value);
}

int64_t matrix_count(const Matrix *matrix) {
    return matrix->dimensions == 3 ? matrix->count : 1;
}

Matrix matrix_member(const Matrix *matrix, int64_t member) {
    Matrix one = *matrix;
    one.entries += member * matrix->member_step * matrix->type.bytes;
    return one;
}

static void convert_member(Context *ctx, const Matrix *matrix, const char *name, void *to,
                           int bytes, int64_t row_step, int64_t col_step) {
    for (int64_t top = 0; top < matrix->rows; top += BLOCK)
        for (int64_t left = 0; left < matrix->cols; left += BLOCK)
            for (int64_t i = top; i < top + BLOCK && i < matrix->rows; i++)
                for (int64_t j = left; j < left + BLOCK && j < matrix->cols; j++) {
                    double value = matrix_entry(matrix, i, j);
                    if (!store((char *)to + (i * row_step + j * col_step) * bytes, bytes, value))
                        fail(ctx, FAILURE_INPUT,
                             "%s: error: entry [%lld, %lld], %g, is too large for f32", name,
                             (long long)i, (long long)j, value);
                }
}

void matrix_convert(Context *ctx, const Matrix *matrix, const char *name, void *to, int bytes,
                    int64_t row_step, int64_t col_step) {
    if (matrix->rows == 0 || matrix->cols == 0) return; /* the other extents may be huge */
    for (int64_t k = 0; k < matrix_count(matrix); k++) {
        Matrix member = matrix_member(matrix, k);
        convert_member(ctx, &member, name, (char *)to + k * matrix->rows * matrix->cols * bytes,
                       bytes, row_step, col_step);
    }
}
