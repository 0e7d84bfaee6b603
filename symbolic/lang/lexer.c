#include "symbolic/lang/lexer.h"

#include "symbolic/lang/bounds.h"

#include <string.h>

typedef struct {
    const char *text;
    TokenKind kind;
} Spelling;

static const Spelling RESERVED_WORDS[] = {
    {"for", TOKEN_FOR}, {"in", TOKEN_IN}, {"if", TOKEN_IF},   {"else", TOKEN_ELSE},
    {"and", TOKEN_AND}, {"or", TOKEN_OR}, {"not", TOKEN_NOT},
};

/* A sign comes before those that it starts with. The last are as pasted from a paper. */
static const Spelling SIGNS[] = {
    {"+=", TOKEN_PLUS_ASSIGN},  {"-=", TOKEN_MINUS_ASSIGN}, {"//", TOKEN_DOUBLE_SLASH},
    {",", TOKEN_COMMA},         {"[", TOKEN_OPEN_SQUARE},   {"]", TOKEN_CLOSE_SQUARE},
    {"(", TOKEN_OPEN_ROUND},    {")", TOKEN_CLOSE_ROUND},   {"+", TOKEN_PLUS},
    {"-", TOKEN_MINUS},         {"*", TOKEN_TIMES},         {"/", TOKEN_SLASH},
    {"\\", TOKEN_BACKSLASH},    {"^", TOKEN_CARET},         {"'", TOKEN_PRIME},
    {";", TOKEN_SEMICOLON},     {":", TOKEN_COLON},         {"<=", TOKEN_AT_MOST},
    {">=", TOKEN_AT_LEAST},     {"==", TOKEN_EQUAL},        {"!=", TOKEN_UNEQUAL},
    {"~=", TOKEN_UNEQUAL},      {"<", TOKEN_LESS},          {">", TOKEN_GREATER},
    {"=", TOKEN_ASSIGN},        {"\n", TOKEN_NEWLINE},      {"\u2212", TOKEN_MINUS},
    {"\u2013", TOKEN_MINUS},    {"\u2032", TOKEN_PRIME},    {"\u2019", TOKEN_PRIME},
    {"\u1D40", TOKEN_PRIME},    {"\u00D7", TOKEN_TIMES},    {"\u00B7", TOKEN_TIMES},
    {"\u22C5", TOKEN_TIMES},    {"\u2217", TOKEN_TIMES},    {"\u2264", TOKEN_AT_MOST},
    {"\u2265", TOKEN_AT_LEAST}, {"\u2260", TOKEN_UNEQUAL},  {".*", TOKEN_DOT_TIMES},
    {"./", TOKEN_DOT_SLASH},
};

/* No-break, thin, narrow no-break and zero-width spaces. */
static const char *const WIDE_SPACES[] = {"\u00A0", "\u2009", "\u202F", "\u200B"};

/* Signs of other languages, and of typography, that have no meaning here. */
static const struct {
    const char *text, *advice;
} FOREIGN_SIGNS[] = {
    {"**", "write a power with ^"},
    {"%", "a comment starts with #"},
    {"@", "write a product with *"},
    {"&", "write 'and'"},
    {"|", "write 'or'"},
    {".'", "write a transpose with ' alone"},
    {".T", "write a transpose with ', as in A'"},
    {".^", "write an entry-wise power as [A[i, j]^2 for i in 0:m, j in 0:n]"},
    {"...", "a line continues while a bracket is open"},
    {"*=", "write X = X * Y"},
    {"\u2014", "this is a long dash; write a minus as -"},
    {"\u2033", "this is a double prime; write a transpose as '"},
    {"\u2018", "this is an opening quote; write a transpose as '"},
    {"\u00B4", "this is an accent; write a transpose as '"},
};

/* The length of the prefix if the text starts with it, else 0. */
static int match(const char *text, const char *prefix) {
    if (*text != *prefix) return 0;
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? (int)length : 0;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_name_character(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
}

const char *advice_on_name(const char *name) {
    if (strcmp(name, "I") == 0) return "write the identity as eye(n)";
    if (strcmp(name, "end") != 0) return NULL;
    return "leave the end of a range out, as in x[1:]; the last entry is x[n - 1]";
}

static size_t blank_length(const char *at, bool in_brackets) {
    if (*at == '#') return strcspn(at, "\n");
    if (*at == ' ' || *at == '\t' || *at == '\f' || (*at == '\n' && in_brackets)) return 1;
    for (int i = 0; i < COUNT_OF(WIDE_SPACES); i++)
        if (match(at, WIDE_SPACES[i])) return strlen(WIDE_SPACES[i]);
    return 0;
}

static void read_word(Context *ctx, Token *token) {
    const char *at = token->place.at;
    while (is_name_character(at[token->length])) token->length++;
    if (token->length > MAX_NAME_LENGTH)
        fail_at(ctx, FAILURE_LIMIT, token->place, "a name has over %d characters", MAX_NAME_LENGTH);
    token->kind = TOKEN_NAME;
    for (int i = 0; i < COUNT_OF(RESERVED_WORDS); i++)
        if (match(at, RESERVED_WORDS[i].text) == token->length)
            token->kind = RESERVED_WORDS[i].kind;
}

static void read_number(Context *ctx, Token *token) {
    const char *end = token->place.at;
    token->kind = TOKEN_NUMBER;
    token->number = rational_read_decimal(ctx, &end);
    if (!token->number || mpz_sizeinbase(mpq_numref(token->number), 2) > MAX_NUMBER_BITS ||
        mpz_sizeinbase(mpq_denref(token->number), 2) > MAX_NUMBER_BITS)
        fail_at(ctx, FAILURE_LIMIT, token->place, "this number takes over %d bits",
                MAX_NUMBER_BITS);
    token->length = (int)(end - token->place.at);
    if (is_name_character(*end) || *end == '.')
        fail_at(ctx, FAILURE_INPUT, token->place, "this is not a number; a product needs a *");
}

static _Noreturn void fail_on_character(Context *ctx, Place place) {
    const unsigned char *at = (const unsigned char *)place.at;
    int more = (*at >= 0xC0) + (*at >= 0xE0) + (*at >= 0xF0);
    unsigned code = more ? *at & 0x3FU >> more : *at;
    for (int i = 1; i <= more; i++) code = code << 6 | (at[i] & 0x3FU);
    if (code < ' ' || (code >= 0x7F && code < 0xA0))
        fail_at(ctx, FAILURE_INPUT, place, "unexpected control character U+%04X", code);
    fail_at(ctx, FAILURE_INPUT, place, "unexpected character '%.*s' (U+%04X)%s", more + 1, place.at,
            code, more ? "; names are ASCII letters, digits and _" : "");
}

static void read_sign(Context *ctx, Token *token) {
    const char *at = token->place.at;
    for (int i = 0; i < COUNT_OF(FOREIGN_SIGNS); i++)
        if (match(at, FOREIGN_SIGNS[i].text))
            fail_at(ctx, FAILURE_INPUT, token->place, "unexpected %s: %s", FOREIGN_SIGNS[i].text,
                    FOREIGN_SIGNS[i].advice);
    for (int i = 0; i < COUNT_OF(SIGNS); i++) {
        token->kind = SIGNS[i].kind;
        token->length = match(at, SIGNS[i].text);
        if (token->length > 0) return;
    }
    fail_on_character(ctx, token->place);
}

Token lexer_next(Context *ctx, Lexer *lexer) {
    const char *at = lexer->cursor.at;
    for (size_t blank = 1; blank > 0; at += blank) blank = blank_length(at, lexer->open_brackets);
    Token token = {TOKEN_END, {lexer->cursor.source, at}, .follows_space = at > lexer->cursor.at};
    if (is_digit(*at) || (*at == '.' && is_digit(at[1])))
        read_number(ctx, &token);
    else if (is_name_character(*at))
        read_word(ctx, &token);
    else if (*at)
        read_sign(ctx, &token);
    lexer->cursor.at = at + token.length;
    if (token.kind == TOKEN_OPEN_ROUND || token.kind == TOKEN_OPEN_SQUARE) lexer->open_brackets++;
    if (token.kind == TOKEN_CLOSE_ROUND || token.kind == TOKEN_CLOSE_SQUARE) lexer->open_brackets--;
    return token;
}
