/* Tells a file's format by its content. */
#include "symbolic/scheme/formats/readers.h"

#include <string.h>

const Source *read_source(Context *ctx, const char *path, SchemeFiles *files) {
    bool known = false;
    for (int i = 0; i < files->count; i++) known |= strcmp(files->items[i], path) == 0;
    if (!known) PUSH(ctx, *files, path);
    return source_read(ctx, path, SCHEME_MAX_FILE_BYTES);
}

LinearMap result_from_transposed(Context *ctx, const LinearMap *by_product, int m, int n) {
    LinearMap plain = linear_map_rename(ctx, by_product, m * n, transposed_blocks(ctx, n, m));
    return linear_map_transpose(ctx, &plain);
}

/* Where the text next stands outside a comment, or NULL. */
static const char *find(Scanner ahead, const char *text) {
    size_t length = strlen(text);
    for (; scan_peek(&ahead); ahead.at++)
        if (*ahead.at == *text && strncmp(ahead.at, text, length) == 0) return ahead.at;
    return NULL;
}

static bool starts_json(Scanner ahead) {
    ahead.free_form = true;
    return scan_take(&ahead, '{') && scan_peek(&ahead) != '{';
}

/* "7 4 R" */
static bool starts_sms(Scanner ahead) {
    for (int size = 0; size < 2; size++)
        if (!scan_decimal(&ahead)) return false;
    return scan_take_word(&ahead, "R") || scan_take_word(&ahead, "M");
}

static bool starts_with_block(Scanner ahead) {
    for (; !scan_at_line_end(&ahead); ahead.at++)
        if (strchr("abcABC", ahead.at[0]) && ahead.at[1] && strchr("0123456789_", ahead.at[1]))
            return true;
    return false;
}

static bool starts_table(Scanner ahead) {
    return strchr("0123456789+-.x", scan_peek(&ahead)) != NULL;
}

/* Mathematica's Export and Put start a file with (* comments *). */
static void skip_preamble(Scanner *scanner) {
    while (scan_next_line(scanner) && strncmp(scanner->at, "(*", 2) == 0) {
        const char *end = strstr(scanner->at, "*)");
        if (!end) return;
        scanner->at = end + 2;
    }
}

static Draft read_draft(Scanner *scanner, SchemeFiles *files) {
    if (scan_peek(scanner) == '{') return read_mathematica(scanner);
    if (word_is(scan_peek_word(scanner), "Bini")) return read_bini(scanner);
    if (starts_sms(*scanner)) return read_sms(scanner, files);
    const char *triads = find(*scanner, "TriadSet");
    if (triads) {
        scanner->at = triads;
        return read_maple(scanner);
    }
    if (find(*scanner, ":=")) return read_yacas(scanner);
    if (find(*scanner, "="))
        scan_fail_expected(scanner, "the line 'symblock scheme 1' before the formulas");
    if (starts_with_block(*scanner)) return read_exp(scanner);
    if (starts_table(*scanner)) return read_benson(scanner);
    fail_at(scanner->ctx, FAILURE_INPUT, scan_place(scanner),
            "this is no scheme in a known format (symblock, .exp, JSON, .sms, Benson, Bini, Yacas, "
            "Mathematica or Maple)");
}

SchemeLevels scheme_read(Context *ctx, const Source *source, SchemeFiles *files) {
    Scanner scanner = scanner_start(ctx, source);
    skip_preamble(&scanner);
    if (!scan_next_line(&scanner)) scan_fail_expected(&scanner, "a scheme");
    if (word_is(scan_peek_word(&scanner), "symblock")) return read_notation(&scanner);
    SchemeLevels levels = {0};
    PUSH(ctx, levels,
         starts_json(scanner) ? read_json(ctx, source)
                              : draft_admit(ctx, source->name, read_draft(&scanner, files)));
    return levels;
}

SchemeLevels scheme_read_file(Context *ctx, const char *path, SchemeFiles *files) {
    return scheme_read(ctx, read_source(ctx, path, files), files);
}
