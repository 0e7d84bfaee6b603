/* Writes tables that csv.c reads back bit for bit; declared in matrix.h. */
#include "runtime/matrix/matrix.h"
#include "symbolic/base/text.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NUMBER_BYTES = 40 };

static bool reads_back(const char *digits, double value, bool is_float) {
    double read = strtod(digits, NULL);
    return is_float ? (float)read == value : read == value;
}

static void spell(char digits[NUMBER_BYTES], double value, bool is_float) {
    int most = is_float ? FLT_DECIMAL_DIG : DBL_DECIMAL_DIG;
    for (int precision = is_float ? FLT_DIG : DBL_DIG; precision <= most; precision++) {
        snprintf(digits, NUMBER_BYTES, "%.*g", precision, value);
        if (reads_back(digits, value, is_float)) break;
    }
}

/* The reader doubts a first row 0,1,2 above fractions, and a lone 1.234 among semicolons. */
static const char *suffix_against_doubt(const Matrix *matrix, int64_t row, int64_t col,
                                        const char *digits) {
    const char *point = strchr(digits, '.');
    if (matrix->style.separator == ';' && point && strlen(point) == 4) return "0";
    if (row > 0 || col > 0 || matrix->cols <= 2) return "";
    for (int64_t j = 0; j < matrix->cols; j++)
        if (matrix_entry(matrix, 0, j) != (double)j) return "";
    return ".0";
}

Bytes csv_encode(Context *ctx, const Matrix *matrix) {
    FileStyle style = matrix->style;
    Text text = {.ctx = ctx};
    if (style.heading) text_add_bytes(&text, style.heading, strlen(style.heading));
    for (int64_t i = 0; i < matrix->rows && matrix->cols > 0; i++)
        for (int64_t j = 0; j < matrix->cols; j++) {
            char digits[NUMBER_BYTES];
            spell(digits, matrix_entry(matrix, i, j), matrix->type.bytes == sizeof(float));
            size_t start = text.length;
            text_add(&text, "%s%s%c", digits, suffix_against_doubt(matrix, i, j, digits),
                     j + 1 < matrix->cols ? style.separator : '\n');
            char *point = style.decimal_comma ? strchr(text.bytes + start, '.') : NULL;
            if (point) *point = ',';
        }
    return (Bytes){text_string(&text), text.length};
}
