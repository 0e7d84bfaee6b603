/* Matrix files: NumPy's .npy, and tables of text, here all called CSV. docs/matrix-files.md says
 * what is accepted. Numbers are converted in the "C" locale, which the command never leaves. */
#ifndef RUNTIME_MATRIX_MATRIX_H
#define RUNTIME_MATRIX_MATRIX_H

#include "symbolic/base/source.h"

/* How one entry lies in memory. */
typedef struct {
    char kind; /* 'f' float, 'i' signed or 'u' unsigned, as in NumPy */
    int bytes;
    bool swapped; /* not in this machine's byte order */
} EntryType;

/* How a matrix was saved, so that it can be saved again alike. */
typedef struct {
    char separator; /* 0 for .npy */
    bool decimal_comma;
    const char *heading; /* the lines above the numbers, or NULL */
} FileStyle;

/* A view of entries that someone else holds. */
typedef struct {
    int64_t rows, cols;
    int dimensions; /* 2; 1 for NumPy's (n,), seen as a column; 0 for its (); 3 for a stack */
    EntryType type;
    const char *entries;
    int64_t row_step, col_step; /* in entries */
    FileStyle style;
    int64_t count, member_step; /* of a stack; all else describes its first member */
} Matrix;

/* 1 unless it is a stack. */
int64_t matrix_count(const Matrix *matrix);
Matrix matrix_member(const Matrix *matrix, int64_t member);

double matrix_entry(const Matrix *matrix, int64_t row, int64_t col);
/* Converts the entries into an array of floats (4 bytes) or doubles (8) with these steps, and the
 * members of a stack rows * cols apart. Fails, naming the file, on a finite entry that the type
 * cannot hold. */
void matrix_convert(Context *ctx, const Matrix *matrix, const char *name, void *to, int bytes,
                    int64_t row_step, int64_t col_step);

/* Reads either format, told by content. */
Matrix matrix_read(Context *ctx, const char *path);
/* The style that a new file's name asks for. Fails on the extension of another format. */
FileStyle matrix_style_for(Context *ctx, const char *path);
/* The file of a matrix of native floats or doubles, in its style. It reads back bit for bit. */
Bytes matrix_encode(Context *ctx, const Matrix *matrix);

/* The formats one by one. A decoded matrix may point into the content. */
bool npy_recognise(Bytes content);
Matrix npy_decode(Context *ctx, const char *name, Bytes content);
Bytes npy_encode(Context *ctx, const Matrix *matrix);
Matrix csv_decode(Context *ctx, const char *name, Bytes content);
Bytes csv_encode(Context *ctx, const Matrix *matrix);

#endif
