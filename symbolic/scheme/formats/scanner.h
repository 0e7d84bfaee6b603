/* The signs, words and numbers that all text formats of schemes have in common. Spaces and `#`
 * comments are skipped before each; a typographic minus or times sign counts as the plain one. */
#ifndef SYMBOLIC_SCHEME_FORMATS_SCANNER_H
#define SYMBOLIC_SCHEME_FORMATS_SCANNER_H

#include "symbolic/base/source.h"
#include "symbolic/scheme/linear.h"

typedef struct {
    Context *ctx;
    const Source *source;
    const char *at;
    bool free_form; /* line ends count as spaces */
    int terms;      /* read or computed so far */
    Rational zero, one, minus_one;
} Scanner;

typedef struct {
    const char *start;
    int length;
} Word;

Scanner scanner_start(Context *ctx, const Source *source);

/* The next character, not taken; '\0' at the end. */
char scan_peek(Scanner *scanner);
/* Of the next character. */
Place scan_place(Scanner *scanner);
bool scan_take(Scanner *scanner, char sign);
void scan_expect(Scanner *scanner, char sign);
/* Fails with "expected WANTED", and what stands there instead. */
_Noreturn void scan_fail_expected(Scanner *scanner, const char *wanted);

/* Moves to the next line that holds more than a comment; false at the end of the text. */
bool scan_next_line(Scanner *scanner);
bool scan_at_line_end(Scanner *scanner);
void scan_expect_line_end(Scanner *scanner);
void scan_skip_line(Scanner *scanner);

/* The name that comes next, not taken; of length 0 if there is none. */
Word scan_peek_word(Scanner *scanner);
bool word_is(Word word, const char *text);
bool scan_take_word(Scanner *scanner, const char *text);

/* Digits alone, from `least` on; past `most` the failure is FAILURE_LIMIT. */
int scan_count(Scanner *scanner, const char *what, int least, int most);
/* An unsigned decimal; NULL if none comes next. */
Rational scan_decimal(Scanner *scanner);
/* A signed decimal or fraction that stands alone, as in a table. */
Rational scan_coefficient(Scanner *scanner);
/* Fails with the cause if the arithmetic that comes next, such as "+1/2*I", marks a complex,
 * irrational or approximate scheme. */
void scan_refuse_inexact(const Scanner *scanner);

/* Counts terms against the limit on a file's work. */
void scan_count_terms(Scanner *scanner, int terms);

#endif
