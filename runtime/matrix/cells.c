#include "runtime/matrix/cells.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A double written out in full has up to 1077 characters. */
enum { MAX_NUMBER_BYTES = 1100 };

static const char NO_BREAK_SPACE[] = "\u00A0";

/* The length of the prefix if the span starts with it, else 0. */
static size_t starts_with(TextSpan span, const char *prefix) {
    size_t length = strlen(prefix);
    bool fits = (size_t)(span.end - span.first) >= length;
    return fits && strncasecmp(span.first, prefix, length) == 0 ? length : 0;
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\x1A'; /* the last ends DOS files */
}

static TextSpan trim(TextSpan span) {
    const size_t wide = sizeof NO_BREAK_SPACE - 1;
    while (span.first < span.end) {
        if (is_blank(*span.first))
            span.first++;
        else if (is_blank(span.end[-1]))
            span.end--;
        else if (*span.first == *NO_BREAK_SPACE && starts_with(span, NO_BREAK_SPACE))
            span.first += wide;
        else if (span.end - span.first >= (ptrdiff_t)wide &&
                 memcmp(span.end - wide, NO_BREAK_SPACE, wide) == 0)
            span.end -= wide;
        else
            break;
    }
    return span;
}

/* What spreadsheets and statistics packages write where a number is missing. */
static bool marks_missing(TextSpan text) {
    static const char *const MARKS[] = {"NA",      "N/A",     "null",  "None",  "#N/A",
                                        "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?",
                                        "#NULL!",  "missing", "true",  "false"};
    for (int i = 0; i < COUNT_OF(MARKS); i++) {
        const char *after = text.first + starts_with(text, MARKS[i]);
        if (after > text.first && (after == text.end || strchr(",;|\t", *after))) return true;
    }
    return false;
}

static bool holds_cell(TextSpan line) {
    line = trim(line);
    if (line.first == line.end) return false;
    /* A table of one column has its empty cell quoted, to tell it from a blank line. */
    if (line.first + starts_with(line, "\"\"") == line.end) return true;
    if (*line.first == '%' || *line.first == '#') return marks_missing(line);
    return line.first + strspn(line.first, ",;|\" \t") < line.end;
}

bool next_line(const char **cursor, TextSpan *line) {
    while (**cursor) {
        *line = (TextSpan){*cursor, strchrnul(*cursor, '\n')};
        *cursor = line->end + (*line->end != '\0');
        if (!holds_cell(*line)) continue;
        const char *comment = memmem(line->first, (size_t)(line->end - line->first), " # ", 3);
        if (comment) line->end = comment;
        return true;
    }
    return false;
}

/* Which separators stand between two cells somewhere. */
typedef struct {
    bool semicolon, bar, comma, tab, tabs, spaces;
    bool ends_in_tab, ends_bare; /* some line does */
} Gaps;

static void note_gap(Gaps *gaps, TextSpan gap) {
    int tabs = 0, semicolons = 0, bars = 0, commas = 0;
    for (const char *at = gap.first; at < gap.end; at++) {
        tabs += *at == '\t';
        semicolons += *at == ';';
        bars += *at == '|';
        commas += *at == ',';
    }
    gaps->semicolon |= semicolons > 0;
    gaps->bar |= bars > 0;
    gaps->comma |= commas > 0;
    if (semicolons + bars + commas > 0) return;
    gaps->spaces |= tabs == 0;
    gaps->tab |= tabs == 1;
    gaps->tabs |= tabs > 1;
}

/* The end of the quoted text that starts at `quote`. A doubled quote stands for itself. */
static const char *after_quoted(const char *quote, const char *end) {
    for (const char *at = quote + 1; at < end; at += *at == '"' ? 2 : 1)
        if (*at == '"' && (at + 1 == end || at[1] != '"')) return at + 1;
    return end;
}

/* Adds the line's gaps to those seen. False, with none added, if the line has a name. */
static bool note_gaps(Gaps *seen, TextSpan line, bool despite_names) {
    static const char BETWEEN[] = ",;| \t";
    Gaps gaps = *seen;
    *(line.first < line.end && line.end[-1] == '\t' ? &gaps.ends_in_tab : &gaps.ends_bare) = true;
    line = trim(line);
    for (const char *at = line.first; at < line.end;) {
        TextSpan word = {at,
                         *at == '"' ? after_quoted(at, line.end) : at + strcspn(at, ",;| \t\n")};
        Number number;
        if (!despite_names && is_name(word) && !read_number(word, &number)) return false;
        at = word.end + strspn(word.end, BETWEEN);
        if (at < line.end && at > word.end) note_gap(&gaps, (TextSpan){word.end, at});
    }
    if (line.first < line.end && line.end[-1] == ',') gaps.comma = true;
    *seen = gaps;
    return true;
}

char detect_separator(const char *text) {
    Gaps gaps = {0};
    bool has_rows = false;
    TextSpan line, last = {text, text};
    for (const char *cursor = text; next_line(&cursor, &line); last = line)
        has_rows |= note_gaps(&gaps, line, false);
    if (!has_rows) note_gaps(&gaps, last, true);
    /* Beside any other separator, commas are decimal ones. */
    if (gaps.semicolon) return ';';
    if (gaps.bar) return '|';
    /* Runs of tabs align columns, unless rows end unevenly: then they leave cells empty. */
    if (gaps.spaces || (gaps.tabs && !(gaps.ends_in_tab && gaps.ends_bare))) return ' ';
    if (gaps.tab || gaps.tabs) return '\t';
    return gaps.comma ? ',' : ' ';
}

static TextCell unquote(TextSpan text) {
    text = trim(text);
    bool quoted = text.end - text.first >= 2 && *text.first == '"' && text.end[-1] == '"';
    return (TextCell){quoted ? trim((TextSpan){text.first + 1, text.end - 1}) : text, quoted};
}

void split_cells(Context *ctx, TextSpan line, char separator, TextCells *cells) {
    cells->count = 0;
    for (const char *at = line.first; at < line.end;) {
        while (at < line.end && is_blank(*at) && !(*at == '\t' && separator == '\t')) at++;
        const char *end = at < line.end && *at == '"' ? after_quoted(at, line.end) : at;
        while (end < line.end && *end != separator && !(separator == ' ' && *end == '\t')) end++;
        PUSH(ctx, *cells, unquote((TextSpan){at, end}));
        at = end + (end < line.end);
    }
    for (; cells->count > 0; cells->count--) {
        TextSpan last = cells->items[cells->count - 1].text;
        if (last.first < last.end || (cells->count == 1 && cells->items[0].quoted)) break;
    }
}

/* Copies a number in C's spelling, and notes its decimal mark. False if it cannot be one. */
static bool respell(TextSpan text, char *to, char *mark) {
    static const char *const MINUSES[] = {"\u2212", "\u2013", "\u2010", "\u2011", "\u2012"};
    if (text.end - text.first >= MAX_NUMBER_BYTES) return false;
    for (const char *at = text.first; at < text.end; at++) {
        char c = *at;
        for (int i = 0; (unsigned char)c >= 0x80 && i < COUNT_OF(MINUSES); i++) {
            size_t length = starts_with((TextSpan){at, text.end}, MINUSES[i]);
            if (length) c = '-', at += length - 1;
        }
        if (c == '.' || c == ',') *mark = c, c = '.';
        if (c == 'D' || c == 'd') c = 'e'; /* Fortran's exponent */
        if (c == 'x' || c == 'X' || c == '(' || isspace((unsigned char)c)) return false;
        *to++ = c;
    }
    *to = '\0';
    return true;
}

static bool looks_like_group(const char *number) {
    static const char DIGITS[] = "0123456789";
    number += *number == '-' || *number == '+';
    size_t before = strspn(number, DIGITS);
    return before >= 1 && before <= 3 && *number != '0' && number[before] == '.' &&
           strspn(number + before + 1, DIGITS) == 3 && !number[before + 4];
}

bool read_number(TextSpan text, Number *number) {
    char spelled[MAX_NUMBER_BYTES], *end = NULL;
    *number = (Number){0};
    if (!respell(text, spelled, &number->mark)) return false;
    errno = 0;
    number->value = strtod(spelled, &end);
    number->overflows = errno == ERANGE && isinf(number->value);
    number->like_group = looks_like_group(spelled);
    return end > spelled && !*end;
}

/* U+FF01 to U+FF20, as East Asian keyboards type signs and digits. */
static bool starts_with_wide_figure(TextSpan text) {
    return starts_with(text, "\xEF\xBC") && (unsigned char)text.first[2] <= 0xA0;
}

bool is_name(TextSpan text) {
    text = unquote(text).text;
    if (text.first == text.end || marks_missing(text) || starts_with_wide_figure(text))
        return false;
    /* Beyond ASCII, bytes E2 and C2 start signs, dashes and spaces; the others start letters. */
    unsigned char first = (unsigned char)*text.first;
    if (isalpha(first) || first == '_' || (first > 0xC2 && first != 0xE2)) return true;
    for (const char *at = text.first + 1; at < text.end; at++)
        if (isalpha((unsigned char)at[-1]) && isalpha((unsigned char)*at)) return true;
    return false;
}
