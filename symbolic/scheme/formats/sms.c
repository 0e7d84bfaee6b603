/* PLinOpt's triples of sparse matrices: NAME_L.sms, NAME_R.sms and NAME_P.sms. */
#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/readers.h"

#include <limits.h>
#include <string.h>

static const char PARTS[] = "LRP";

/* Returns false at the closing "0 0 0". */
static bool read_entry(Scanner *scanner, LinearMap *matrix, bool *seen) {
    Context *ctx = scanner->ctx;
    if (!scan_next_line(scanner)) scan_fail_expected(scanner, "the closing '0 0 0'");
    Place place = scan_place(scanner);
    int row = scan_count(scanner, "a row", 0, INT_MAX) - 1;
    int column = scan_count(scanner, "a column", 0, INT_MAX) - 1;
    Rational value = scan_coefficient(scanner);
    scan_refuse_inexact(scanner);
    scan_expect_line_end(scanner);
    if (row < 0 && column < 0 && mpq_sgn(value) == 0) return false;
    if (row < 0 || column < 0 || row >= matrix->outputs.count || column >= matrix->inputs)
        fail_at(ctx, FAILURE_INPUT, place, "the entry lies outside the %d x %d matrix",
                matrix->outputs.count, matrix->inputs);
    if (seen[row * matrix->inputs + column])
        fail_at(ctx, FAILURE_INPUT, place, "the entry is given twice");
    seen[row * matrix->inputs + column] = true;
    linear_form_add(ctx, &matrix->outputs.items[row], column, value);
    return true;
}

static LinearMap read_matrix(Scanner *scanner) {
    scan_next_line(scanner);
    int rows = scan_count(scanner, "the number of rows", 1, SCHEME_MAX_RANK);
    int columns = scan_count(scanner, "the number of columns", 1, SCHEME_MAX_RANK);
    if (!scan_take_word(scanner, "R") && !scan_take_word(scanner, "M"))
        scan_fail_expected(scanner, "'R' or 'M'");
    scan_expect_line_end(scanner);
    LinearMap matrix = linear_map_zero(scanner->ctx, columns, rows);
    bool *seen = NEW_ARRAY(scanner->ctx, bool, rows *columns);
    while (read_entry(scanner, &matrix, seen)) continue;
    if (scan_next_line(scanner)) scan_fail_expected(scanner, "nothing after '0 0 0'");
    return matrix;
}

/* Where the L, R or P stands in the path. */
static int find_part(Context *ctx, const char *path) {
    for (int i = (int)strlen(path) - 1; i > 0 && path[i] != '/'; i--)
        if (path[i - 1] == '_' && strchr(PARTS, path[i]) && strchr("._-", path[i + 1])) return i;
    fail(
        ctx, FAILURE_INPUT,
        "%s: error: this is one of the three matrices of a scheme; to be found, they must be named "
        "NAME_L.sms, NAME_R.sms and NAME_P.sms",
        path);
}

Draft read_sms(Scanner *scanner, SchemeFiles *files) {
    Context *ctx = scanner->ctx;
    const char *path = scanner->source->name;
    LinearMap named = read_matrix(scanner), matrices[3];
    int at = find_part(ctx, path);
    for (int part = 0; part < COUNT_OF(matrices); part++) {
        matrices[part] = named;
        if (PARTS[part] == path[at]) continue;
        const char *sibling = string_format(ctx, "%.*s%c%s", at, path, PARTS[part], path + at + 1);
        Scanner other = scanner_start(ctx, read_source(ctx, sibling, files));
        matrices[part] = read_matrix(&other);
    }
    LinearMap left = matrices[0], right = matrices[1], result = matrices[2];
    bool one_rank = left.outputs.count == result.inputs && right.outputs.count == result.inputs;
    for (int k = 1; one_rank && k <= left.inputs; k++) {
        int m = left.inputs / k, n = right.inputs / k;
        if (m * k == left.inputs && k * n == right.inputs && m * n == result.outputs.count)
            return (Draft){m, k, n, left, right, result};
    }
    fail(ctx, FAILURE_INPUT,
         "%s: error: L is %d x %d, R is %d x %d and P is %d x %d, but they must be r x mk, r x kn "
         "and mn x r",
         path, left.outputs.count, left.inputs, right.outputs.count, right.inputs,
         result.outputs.count, result.inputs);
}
