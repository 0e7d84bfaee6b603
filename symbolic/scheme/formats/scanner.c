#include "symbolic/scheme/formats/scanner.h"

#include "symbolic/base/text.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NUMBER_LENGTH = 200, MAX_EXPONENT = 200 };

static const struct {
    const char *spelling;
    char plain;
} TYPOGRAPHIC[] = {
    {"\u2212", '-'}, {"\u2010", '-'}, {"\u2011", '-'}, {"\u2013", '-'},
    {"\u00D7", '*'}, {"\u00B7", '*'}, {"\u22C5", '*'}, {"\u00A0", ' '},
    {"\u2009", ' '}, {"\u202F", ' '}, {"\u200B", ' '},
};

static const char COMPLEX[] = "complex: this is the imaginary unit";
static const char IRRATIONAL[] = "irrational: this stands for a root such as sqrt(3)";
static const char APPROXIMATE[] = "approximate: it is right only as this parameter tends to 0";

static const struct {
    const char *word, *cause;
} INEXACT[] = {
    {"i", COMPLEX},       {"j", COMPLEX},          {"I", COMPLEX},           {"J", COMPLEX},
    {"im", COMPLEX},      {"Complex", COMPLEX},    {"X", IRRATIONAL},        {"sqrt", IRRATIONAL},
    {"Sqrt", IRRATIONAL}, {"RootOf", IRRATIONAL},  {"x", APPROXIMATE},       {"xi", APPROXIMATE},
    {"eps", APPROXIMATE}, {"lambda", APPROXIMATE}, {"epsilon", APPROXIMATE},
};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

/* The plain character at `at`, and in *length the bytes that spell it. */
static char plain_character(const char *at, size_t *length) {
    for (int i = 0; (unsigned char)*at >= 0x80 && i < COUNT_OF(TYPOGRAPHIC); i++) {
        *length = strlen(TYPOGRAPHIC[i].spelling);
        if (strncmp(at, TYPOGRAPHIC[i].spelling, *length) == 0) return TYPOGRAPHIC[i].plain;
    }
    *length = 1;
    return *at;
}

Scanner scanner_start(Context *ctx, const Source *source) {
    return (Scanner){ctx,
                     source,
                     source->text,
                     .zero = rational_of(ctx, 0, 1),
                     .one = rational_of(ctx, 1, 1),
                     .minus_one = rational_of(ctx, -1, 1)};
}

void scan_skip_line(Scanner *scanner) {
    scanner->at += strcspn(scanner->at, "\n");
}

char scan_peek(Scanner *scanner) {
    for (;;) {
        size_t length = 0;
        char next = plain_character(scanner->at, &length);
        if (next == '#')
            scan_skip_line(scanner);
        else if (next == ' ' || next == '\t' || (next == '\n' && scanner->free_form))
            scanner->at += length;
        else
            return next;
    }
}

Place scan_place(Scanner *scanner) {
    scan_peek(scanner);
    return (Place){scanner->source, scanner->at};
}

bool scan_take(Scanner *scanner, char sign) {
    if (scan_peek(scanner) != sign) return false;
    size_t length = 0;
    plain_character(scanner->at, &length);
    scanner->at += length;
    return true;
}

void scan_fail_expected(Scanner *scanner, const char *wanted) {
    char next = scan_peek(scanner);
    fail_at(scanner->ctx, FAILURE_INPUT, scan_place(scanner), "expected %s%s", wanted,
            next == '\0'   ? ", but the file ends here"
            : next == '\n' ? ", but the line ends here"
                           : "");
}

void scan_expect(Scanner *scanner, char sign) {
    if (!scan_take(scanner, sign))
        scan_fail_expected(scanner, string_format(scanner->ctx, "'%c'", sign));
}

bool scan_next_line(Scanner *scanner) {
    while (scan_peek(scanner) == '\n') scanner->at++;
    return *scanner->at != '\0';
}

bool scan_at_line_end(Scanner *scanner) {
    char next = scan_peek(scanner);
    return next == '\n' || next == '\0';
}

void scan_expect_line_end(Scanner *scanner) {
    if (!scan_at_line_end(scanner)) scan_fail_expected(scanner, "the end of the line");
}

Word scan_peek_word(Scanner *scanner) {
    bool starts = is_letter(scan_peek(scanner));
    Word word = {scanner->at, 0};
    while (starts && (is_letter(word.start[word.length]) || is_digit(word.start[word.length])))
        word.length++;
    return word;
}

bool word_is(Word word, const char *text) {
    return strlen(text) == (size_t)word.length && memcmp(word.start, text, word.length) == 0;
}

bool scan_take_word(Scanner *scanner, const char *text) {
    if (!word_is(scan_peek_word(scanner), text)) return false;
    scanner->at += strlen(text);
    return true;
}

int scan_count(Scanner *scanner, const char *what, int least, int most) {
    Place place = scan_place(scanner);
    if (!is_digit(*scanner->at)) scan_fail_expected(scanner, what);
    int64_t count = 0;
    for (; is_digit(*scanner->at); scanner->at++) {
        count = 10 * count + (*scanner->at - '0');
        if (count > most)
            fail_at(scanner->ctx, FAILURE_LIMIT, place, "%s is past the limit of %d", what, most);
    }
    if (count < least)
        fail_at(scanner->ctx, FAILURE_INPUT, place, "%s must be at least %d", what, least);
    return (int)count;
}

void scan_count_terms(Scanner *scanner, int terms) {
    scanner->terms += terms;
    if (scanner->terms > LINEAR_MAX_TERMS)
        fail_at(scanner->ctx, FAILURE_LIMIT, scan_place(scanner),
                "the scheme is past the limit of %d terms", LINEAR_MAX_TERMS);
}

static _Noreturn void fail_too_long(Scanner *scanner, Place place) {
    fail_at(scanner->ctx, FAILURE_LIMIT, place, "the number is past the limit of %d bits",
            LINEAR_MAX_BITS);
}

Rational scan_decimal(Scanner *scanner) {
    Place place = scan_place(scanner);
    const char *at = scanner->at;
    if (!is_digit(at[*at == '.'])) return NULL;
    size_t length = strspn(at, "0123456789.");
    bool scientific = at[length] == 'e' || at[length] == 'E';
    if (length == 1 && *at <= '1' && !scientific) /* nearly all of any table */
        return *scanner->at++ == '0' ? scanner->zero : scanner->one;
    long exponent = scientific ? strtol(at + length + 1, NULL, 10) : 0;
    if (length > MAX_NUMBER_LENGTH || exponent > MAX_EXPONENT || exponent < -MAX_EXPONENT)
        fail_too_long(scanner, place);
    Rational number = rational_read_decimal(scanner->ctx, &scanner->at);
    if (!number || !coefficient_fits(number)) fail_too_long(scanner, place);
    scan_count_terms(scanner, mpq_sgn(number) == 0);
    return number;
}

/* Benson's powers of the small parameter: x2, x3i. */
static bool is_power_of_x(Word word) {
    if (word.length < 2 || word.start[0] != 'x') return false;
    int end = 1 + (int)strspn(word.start + 1, "0123456789");
    return end + (word.start[end] == 'i') == word.length;
}

static void refuse_inexact_word(Scanner *scanner) {
    Word word = scan_peek_word(scanner);
    if (strncmp(word.start, "\u221A", strlen("\u221A")) == 0) word.length = strlen("\u221A");
    const char *cause = is_power_of_x(word) ? APPROXIMATE : NULL;
    if (word_is(word, "\u221A")) cause = IRRATIONAL;
    for (int i = 0; i < COUNT_OF(INEXACT); i++)
        if (word_is(word, INEXACT[i].word)) cause = INEXACT[i].cause;
    if (cause) fail_at(scanner->ctx, FAILURE_INPUT, scan_place(scanner), "the scheme is %s", cause);
}

void scan_refuse_inexact(const Scanner *scanner) {
    enum { MAX_SIGNS_AHEAD = 8 };
    Scanner ahead = *scanner;
    for (int i = 0; i < MAX_SIGNS_AHEAD; i++) {
        char next = scan_peek(&ahead);
        refuse_inexact_word(&ahead);
        if (next == '^')
            fail_at(ahead.ctx, FAILURE_INPUT, scan_place(&ahead),
                    "the scheme may be irrational: a coefficient cannot hold a power");
        if (next != '\0' && strchr("+-*/()", next))
            scan_take(&ahead, next);
        else if (!scan_decimal(&ahead))
            return;
    }
}

static Rational expect_decimal(Scanner *scanner) {
    Rational number = scan_decimal(scanner);
    if (number) return number;
    scan_refuse_inexact(scanner);
    scan_fail_expected(scanner, "a number");
}

Rational scan_coefficient(Scanner *scanner) {
    Context *ctx = scanner->ctx;
    Place place = scan_place(scanner);
    bool negative = !scan_take(scanner, '+') && scan_take(scanner, '-');
    Rational number = expect_decimal(scanner);
    const char *end = scanner->at;
    if (scan_take(scanner, '/')) {
        Rational divisor = expect_decimal(scanner);
        if (mpq_sgn(divisor) == 0) fail_at(ctx, FAILURE_INPUT, place, "division by zero");
        number = rational_divide(ctx, number, divisor);
        if (!coefficient_fits(number)) fail_too_long(scanner, place);
        scan_count_terms(scanner, mpq_sgn(number) == 0);
        end = scanner->at;
    }
    scanner->at = end;
    size_t length = 0;
    if (!strchr(" \t\n#,;]}", plain_character(end, &length))) {
        scan_refuse_inexact(scanner);
        scan_fail_expected(scanner, "the end of the number");
    }
    scan_count_terms(scanner, mpq_sgn(number) != 0);
    if (!negative || mpq_sgn(number) == 0) return number;
    return number == scanner->one ? scanner->minus_one : rational_negate(ctx, number);
}
