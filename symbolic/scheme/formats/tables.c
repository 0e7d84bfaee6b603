/* The formats that are dense tables of coefficients: Benson's and Kemper's "Bini". */
#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/readers.h"

#include <string.h>

enum { MAX_ROWS = 3 * SCHEME_MAX_DIMENSION * SCHEME_MAX_DIMENSION };

/* Reads up to the end of the line or a ';', and returns how many numbers there were. */
static int read_row(Scanner *scanner, LinearForm *row) {
    int count = 0;
    while (!scan_at_line_end(scanner) && scan_peek(scanner) != ';')
        linear_form_add(scanner->ctx, row, count++, scan_coefficient(scanner));
    return count;
}

/* What stands between a row and the one before. */
typedef enum { GAP_NONE, GAP_BLANK, GAP_COMMENT } Gap;

typedef struct {
    LinearMap rows; /* the inputs are the products */
    Gap gaps[MAX_ROWS];
} CoefficientTable;

static Gap gap_between(const char *end, const char *start) {
    size_t length = (size_t)(start - end);
    if (memchr(end, '#', length)) return GAP_COMMENT;
    return memchr(end, '\n', length) != memrchr(end, '\n', length) ? GAP_BLANK : GAP_NONE;
}

static const CoefficientTable *read_table(Scanner *scanner) {
    Context *ctx = scanner->ctx;
    CoefficientTable *table = NEW(ctx, CoefficientTable);
    LinearMap *rows = &table->rows;
    for (const char *end = scanner->at; scan_next_line(scanner); end = scanner->at) {
        Place place = scan_place(scanner);
        if (rows->outputs.count == MAX_ROWS)
            fail_at(ctx, FAILURE_LIMIT, place, "the table is past the limit of %d rows", MAX_ROWS);
        table->gaps[rows->outputs.count] = gap_between(end, place.at);
        LinearForm row = {0};
        int count = read_row(scanner, &row);
        scan_expect_line_end(scanner);
        if (count > SCHEME_MAX_RANK)
            fail_at(ctx, FAILURE_LIMIT, place, "the rank is past the limit of %d", SCHEME_MAX_RANK);
        if (rows->outputs.count > 0 && count != rows->inputs)
            fail_at(ctx, FAILURE_INPUT, place, "this row has %d numbers, but those before have %d",
                    count, rows->inputs);
        rows->inputs = count;
        PUSH(ctx, rows->outputs, row);
    }
    return table;
}

/* Counts the shapes whose U, V and W would fill the table and meet at such gaps. */
static int find_shapes(const CoefficientTable *table, Gap least, Draft *draft) {
    int found = 0, rows = table->rows.outputs.count;
    for (int m = 1; m <= SCHEME_MAX_DIMENSION; m++)
        for (int k = 1; k <= SCHEME_MAX_DIMENSION; k++) {
            int n = (rows - m * k) / (m + k);
            if (n < 1 || m * k + k * n + m * n != rows) continue;
            if (table->gaps[m * k] < least || table->gaps[m * k + k * n] < least) continue;
            *draft = (Draft){m, k, n};
            found++;
        }
    return found;
}

static LinearMap part_of(const CoefficientTable *table, int first, int count) {
    return (LinearMap){table->rows.inputs,
                       .outputs = {table->rows.outputs.items + first, count, count}};
}

Draft read_benson(Scanner *scanner) {
    Context *ctx = scanner->ctx;
    const CoefficientTable *table = read_table(scanner);
    Draft draft = {0};
    int shapes = find_shapes(table, GAP_COMMENT, &draft);
    if (shapes == 0) shapes = find_shapes(table, GAP_BLANK, &draft);
    if (shapes != 1)
        fail_at(ctx, FAILURE_INPUT, scan_place(scanner),
                "the %d rows %s U, V and W of m*k, k*n and m*n rows; a '#' line goes before V and "
                "before W",
                table->rows.outputs.count,
                shapes == 0 ? "do not split into" : "split in several ways into");
    int u_rows = draft.m * draft.k, v_rows = draft.k * draft.n;
    LinearMap u = part_of(table, 0, u_rows), v = part_of(table, u_rows, v_rows);
    draft.left = linear_map_transpose(ctx, &u);
    draft.right = linear_map_transpose(ctx, &v);
    draft.result = part_of(table, u_rows + v_rows, draft.m * draft.n);
    return draft;
}

static void read_bini_part(Scanner *scanner, LinearMap *map) {
    scan_expect(scanner, ';');
    Place place = scan_place(scanner);
    LinearForm row = {0};
    int count = read_row(scanner, &row);
    if (count != map->inputs)
        fail_at(scanner->ctx, FAILURE_INPUT, place, "expected %d numbers, but there are %d",
                map->inputs, count);
    PUSH(scanner->ctx, map->outputs, row);
}

Draft read_bini(Scanner *scanner) {
    scan_take_word(scanner, "Bini");
    int m = scan_count(scanner, "the dimension m", 1, SCHEME_MAX_DIMENSION);
    int k = scan_count(scanner, "the dimension k", 1, SCHEME_MAX_DIMENSION);
    int n = scan_count(scanner, "the dimension n", 1, SCHEME_MAX_DIMENSION);
    int rank = scan_count(scanner, "the rank", 1, SCHEME_MAX_RANK);
    scan_expect_line_end(scanner);
    scan_next_line(scanner);
    if (scan_peek_word(scanner).length > 0) scan_skip_line(scanner); /* the columns' titles */

    Draft draft = {m, k, n, {m * k}, {k * n}};
    LinearMap by_product = {m * n};
    for (int r = 1; r <= rank; r++) {
        scan_next_line(scanner);
        scan_count(scanner, string_format(scanner->ctx, "product %d of %d", r, rank), 0,
                   SCHEME_MAX_RANK);
        read_bini_part(scanner, &by_product);
        read_bini_part(scanner, &draft.left);
        read_bini_part(scanner, &draft.right);
        scan_expect_line_end(scanner);
    }
    if (scan_next_line(scanner))
        scan_fail_expected(scanner, string_format(scanner->ctx, "only %d products", rank));
    draft.result = linear_map_transpose(scanner->ctx, &by_product);
    return draft;
}
