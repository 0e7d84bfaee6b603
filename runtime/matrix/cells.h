/* The small parts of a table of text: lines, separators, cells and numbers. */
#ifndef RUNTIME_MATRIX_CELLS_H
#define RUNTIME_MATRIX_CELLS_H

#include "symbolic/base/context.h"

typedef struct {
    const char *first, *end;
} TextSpan;

/* Moves *cursor past the next line that holds a cell: not blank, no comment, and not just
 * separators. False at the end of the text. */
bool next_line(const char **cursor, TextSpan *line);

/* The separator that the rows of numbers use: ';', '|', ',', '\t', or ' ' for any run of blanks. */
char detect_separator(const char *text);

typedef struct {
    TextSpan text; /* without blanks and quotes round it */
    bool quoted;
} TextCell;
typedef LIST(TextCell) TextCells;

/* Replaces the list's items with the line's cells, less any empty ones at its end. */
void split_cells(Context *ctx, TextSpan line, char separator, TextCells *cells);

typedef struct {
    double value;
    char mark;       /* its decimal '.' or ',', or 0 */
    bool overflows;  /* finite as written, but not as a double */
    bool like_group; /* as in 1,234, the mark could as well set off thousands */
} Number;

bool read_number(TextSpan text, Number *number);
/* Whether a cell that is no number reads as a name, and not as a mistyped or missing number. */
bool is_name(TextSpan text);

#endif
