/* Tables of text. Whatever could be read in two ways is refused, with a way to make it plain. */
#include "runtime/matrix/cells.h"
#include "runtime/matrix/matrix.h"
#include "symbolic/base/text.h"

#include <ctype.h>
#include <string.h>

enum { QUOTED_BYTES = 40 };

/* What the numbers so far say about their decimal mark. */
typedef struct {
    TextSpan first_marked;
    char mark;
    bool surely_decimal;
    int64_t unmarked;
} Marks;

typedef struct {
    Context *ctx;
    const Source *source;
    const char *cursor;
    char separator;
    bool separator_declared;
    TextSpan line;
    TextCells cells; /* of that line */
    int labels;      /* 1 if the first column names the rows */
    int names;       /* in the header */
    Marks marks;
} CsvTable;

#define REFUSE(table, at, ...)                                                                     \
    fail_at((table)->ctx, FAILURE_INPUT, (Place){(table)->source, at}, __VA_ARGS__)

static const char *quote(const CsvTable *table, TextSpan text) {
    const char *end = text.end - text.first > QUOTED_BYTES ? text.first + QUOTED_BYTES : text.end;
    while (end > text.first && (*end & 0xC0) == 0x80) end--;
    return string_format(table->ctx, "'%.*s%s'", (int)(end - text.first), text.first,
                         end < text.end ? "..." : "");
}

static bool advance(CsvTable *table) {
    if (!next_line(&table->cursor, &table->line)) return false;
    split_cells(table->ctx, table->line, table->separator, &table->cells);
    return true;
}

/* Spreadsheets know a first line such as "sep=;". */
static void find_separator(CsvTable *table) {
    const char *text = table->cursor;
    table->separator_declared =
        strncmp(text, "sep=", 4) == 0 && text[4] && strchr(",;|\t ", text[4]);
    if (table->separator_declared) {
        table->separator = text[4];
        table->cursor = strchrnul(text, '\n');
    } else {
        table->separator = detect_separator(text);
    }
}

/* Whether the cells from `first` on are 0, 1, 2 and so on: the names that pandas gives. */
static bool counts_up(const TextCells *cells, int first) {
    for (int i = first; i < cells->count; i++) {
        Number number;
        if (!read_number(cells->items[i].text, &number) || number.mark || number.value != i - first)
            return false;
    }
    return true;
}

static int cells_in_next_line(const CsvTable *table) {
    CsvTable ahead = *table;
    ahead.cells = (TextCells){0};
    return advance(&ahead) ? ahead.cells.count : 0;
}

static bool has_empty_corner(const TextCells *cells) {
    return cells->count > 1 && cells->items[0].text.first == cells->items[0].text.end;
}

/* A line with numbers is a title only if it cannot be a row with a mistake in it. */
static bool is_heading(const CsvTable *table) {
    const TextCells *cells = &table->cells;
    int numbers = 0, names = 0;
    for (int i = 0; i < cells->count; i++) {
        Number number;
        if (read_number(cells->items[i].text, &number))
            numbers++;
        else
            names += is_name(cells->items[i].text);
    }
    if (numbers == 0) return names > 0;
    if (table->labels && cells->count == table->names) return false;
    if (names == 0) return cells->count > 2 && has_empty_corner(cells) && counts_up(cells, 1);
    int below = cells_in_next_line(table);
    return below > 0 &&
           (cells->count != below || (names > numbers && is_name(cells->items[0].text)));
}

/* Stops on the first row of numbers. */
static void skip_heading(CsvTable *table) {
    const char *first = NULL;
    while (advance(table)) {
        if (!is_heading(table)) {
            table->labels = table->labels && table->cells.count == table->names;
            return;
        }
        if (!first) first = table->line.first;
        table->names = table->cells.count;
        table->labels = has_empty_corner(&table->cells);
    }
    if (first) REFUSE(table, first, "the file has no row of numbers");
    fail(table->ctx, FAILURE_INPUT,
         "%s: error: the file has no numbers; an empty matrix needs .npy", table->source->name);
}

static void note_mark(CsvTable *table, TextSpan text, Number number) {
    Marks *marks = &table->marks;
    if (!number.mark) {
        marks->unmarked++;
        return;
    }
    if (!marks->mark) *marks = (Marks){text, number.mark, false, marks->unmarked};
    if (marks->mark != number.mark)
        REFUSE(table, text.first,
               "%s has '%c' where %s on line %d has '%c'; use one decimal mark, and no "
               "thousands separators",
               quote(table, text), number.mark, quote(table, marks->first_marked),
               place_line((Place){table->source, marks->first_marked.first}), marks->mark);
    marks->surely_decimal |= !number.like_group;
}

static bool has_leading_zero(const char *number) {
    return number[0] == '0' && isdigit((unsigned char)number[1]);
}

/* "1,05" and "1,000" are hardly two numbers, though "01,05" is. */
static bool follows_decimal_comma(const CsvTable *table, TextSpan text) {
    return table->separator == ',' && !table->separator_declared &&
           text.first > table->line.first + 1 && text.first[-1] == ',' &&
           isdigit((unsigned char)text.first[-2]) && has_leading_zero(text.first) &&
           !has_leading_zero(table->line.first);
}

static double read_cell(CsvTable *table, TextSpan text) {
    Number number;
    if (text.first == text.end) REFUSE(table, text.first, "this cell is empty");
    if (!read_number(text, &number))
        REFUSE(table, text.first, "%s is not a number", quote(table, text));
    if (number.overflows)
        REFUSE(table, text.first, "%s is too large for a double", quote(table, text));
    if (follows_decimal_comma(table, text))
        REFUSE(table, text.first - 1,
               "this comma is ambiguous; start the file with the line 'sep=;' if it is "
               "a decimal comma, or 'sep=,' if it parts two cells");
    note_mark(table, text, number);
    return number.value;
}

/* Semicolons go with decimal commas, and the other separators with points. The other mark, always
 * before just three digits, may set off thousands. */
static void refuse_thousands(const CsvTable *table) {
    const Marks *marks = &table->marks;
    if (!marks->mark || marks->surely_decimal) return;
    if (table->separator == ';' ? marks->mark == '.' && marks->unmarked > 0 : marks->mark == ',')
        REFUSE(table, marks->first_marked.first,
               "%s is ambiguous: remove the '%c' if it sets off "
               "thousands, or add a last 0 if it is a decimal mark",
               quote(table, marks->first_marked), marks->mark);
}

/* R names the rows 1, 2, 3 and so on, and has no name for that column. */
static void refuse_row_numbers(const CsvTable *table, const Matrix *matrix, TextCell first) {
    if (table->names != matrix->cols - 1 || table->labels || !first.quoted) return;
    for (int64_t i = 0; i < matrix->rows; i++)
        if (matrix_entry(matrix, i, 0) != (double)(i + 1)) return;
    REFUSE(table, first.text.first,
           "the first column is ambiguous: it has no name and counts the rows; "
           "save without row names");
}

static void refuse_column_numbers(const CsvTable *table, const Matrix *matrix, TextSpan first_row) {
    if (matrix->rows > 1 && matrix->cols > 2 && table->marks.unmarked == matrix->cols)
        REFUSE(table, first_row.first,
               "this row is ambiguous: start it with '#' if it numbers the "
               "columns, or write 0.0 if it is data");
}

/* Rows of this width, each cell with a separator, cannot hold more entries. */
static size_t most_entries(const CsvTable *table, int64_t cols) {
    size_t lines = 1, by_length = table->source->length / 2 + 1;
    for (const char *at = table->line.end; *at; at = strchrnul(at + 1, '\n')) lines++;
    return lines * (size_t)cols < by_length ? lines * (size_t)cols : by_length;
}

static Matrix read_rows(CsvTable *table) {
    Context *ctx = table->ctx;
    const int width = table->cells.count;
    const char *first_row = table->line.first;
    Matrix matrix = {.cols = width - table->labels, .dimensions = 2, .type = {'f', sizeof(double)}};
    double *entries = NEW_ARRAY(ctx, double, most_entries(table, matrix.cols));
    matrix.entries = (const char *)entries;
    matrix.row_step = matrix.cols;
    matrix.col_step = 1;
    do {
        const TextCells *cells = &table->cells;
        for (int j = table->labels; j < cells->count; j++) {
            double value = read_cell(table, cells->items[j].text);
            if (j < width) *entries++ = value;
        }
        if (cells->count != width)
            REFUSE(table, cells->count > width ? cells->items[width].text.first : table->line.end,
                   "ragged or truncated: this row has %d cell%s, but the row on line %d has %d",
                   cells->count, cells->count == 1 ? "" : "s",
                   place_line((Place){table->source, first_row}), width);
        matrix.rows++;
    } while (advance(table));
    return matrix;
}

/* One column shows no separator when it is saved again, so nothing that needs one is kept. */
static FileStyle style_of(const CsvTable *table, int64_t cols, TextSpan first_row) {
    FileStyle style = {.separator = table->separator};
    bool stays_declared = table->separator_declared && !table->labels;
    if (cols == 1 && table->separator != ' ' && !stays_declared) return style;
    style.decimal_comma = table->marks.mark == ',' && table->separator == ';';
    const char *text = table->source->text;
    if (!table->labels)
        style.heading = string_copy(table->ctx, text, (size_t)(first_row.first - text));
    return style;
}

Matrix csv_decode(Context *ctx, const char *name, Bytes content) {
    const Source *source = source_decode(ctx, name, content);
    CsvTable table = {ctx, source, source->text};
    find_separator(&table);
    skip_heading(&table);
    TextSpan first_row = table.line;
    if (table.cells.count == 0) REFUSE(&table, first_row.first, "this row has no numbers");
    TextCell first = table.cells.items[0];
    bool may_name_columns = table.names == 0 && counts_up(&table.cells, 0);

    Matrix matrix = read_rows(&table);
    refuse_thousands(&table);
    refuse_row_numbers(&table, &matrix, first);
    if (may_name_columns) refuse_column_numbers(&table, &matrix, first_row);

    matrix.style = style_of(&table, matrix.cols, first_row);
    return matrix;
}
