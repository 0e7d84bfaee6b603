#include "codegen/ir/lexer.h"

#include <errno.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    IrModule *module;
    const Source *source;
    const char *at;
    LIST(IrToken) tokens;
    int line_start; /* the first token of this line, once there is one */
} IrLexer;

static _Noreturn void reject(const IrLexer *lexer, const char *cause) {
    fail_at(lexer->module->ctx, FAILURE_INTERNAL, (Place){lexer->source, lexer->at}, "%s", cause);
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_in_word(char c) {
    return is_digit(c) || ((c | ' ') >= 'a' && (c | ' ') <= 'z') || c == '_' || c == '$' ||
           (c & 0x80);
}

static void read_line_comment(IrLexer *lexer, IrToken *next) {
    Context *ctx = lexer->module->ctx;
    const char *start = lexer->at + 2;
    lexer->at += strcspn(lexer->at, "\n");
    if (*start++ != '/') return;
    if (*start == ' ') start++;
    bool trails = lexer->line_start < lexer->tokens.count;
    IrToken *owner = trails ? &lexer->tokens.items[lexer->line_start] : next;
    const char *line = string_copy(ctx, start, (size_t)(lexer->at - start));
    owner->comment = owner->comment ? string_format(ctx, "%s\n%s", owner->comment, line) : line;
}

static void skip_space(IrLexer *lexer, IrToken *next) {
    for (bool line_is_blank = false;;) {
        const char *at = lexer->at;
        if (*at == '\n') {
            next->follows_blank_line |= line_is_blank;
            line_is_blank = true;
            lexer->line_start = lexer->tokens.count;
            lexer->at++;
        } else if (*at == ' ' || *at == '\t' || *at == '\r') {
            lexer->at++;
        } else if (at[0] == '/' && at[1] == '/') {
            read_line_comment(lexer, next);
            line_is_blank = false;
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            if (!end) reject(lexer, "this comment never ends");
            lexer->at = end + 2;
            line_is_blank = false;
        } else {
            return;
        }
    }
}

static double read_real(const IrLexer *lexer, char **end) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) fail(lexer->module->ctx, FAILURE_MEMORY, "out of memory");
    double real = strtod_l(lexer->at, end, plain);
    freelocale(plain);
    return real;
}

static void read_number(IrLexer *lexer, IrToken *token) {
    char *end = NULL;
    bool hexadecimal = lexer->at[0] == '0' && (lexer->at[1] | ' ') == 'x';
    errno = 0;
    token->kind = IR_TOKEN_NUMBER;
    token->type = &IR_INT;
    token->value.integer = (int64_t)strtoull(lexer->at, &end, hexadecimal ? 16 : 10);
    if (*end == '.' || (*end | ' ') == (hexadecimal ? 'p' : 'e')) {
        token->value.real = read_real(lexer, &end);
        token->type = *end == 'f' ? &IR_F32 : &IR_F64;
        if (*end == 'f') token->value.real = (float)token->value.real, end++;
    } else if (errno) {
        reject(lexer, "this number needs over 64 bits");
    } else if (token->value.integer < 0) {
        token->type = &IR_USIZE;
    }
    if (is_in_word(*end)) reject(lexer, "this number is malformed");
    lexer->at = end;
}

static void read_quoted(IrLexer *lexer, IrToken *token) {
    const char *start = lexer->at + 1;
    size_t length = strcspn(start, "\"'\\\n");
    if (start[length] != *lexer->at || (*lexer->at == '\'' && length != 1))
        reject(lexer, "expected a character or a string without escapes");
    token->kind = *lexer->at == '"' ? IR_TOKEN_STRING : IR_TOKEN_NUMBER;
    token->text = string_copy(lexer->module->ctx, start, length);
    token->type = &IR_CHAR;
    token->value.integer = (unsigned char)*start;
    lexer->at = start + length + 1;
}

static void read_word(IrLexer *lexer, IrToken *token) {
    while (is_in_word(*lexer->at)) lexer->at++;
    token->kind = IR_TOKEN_WORD;
    token->name = ir_name(lexer->module, token->at, (size_t)(lexer->at - token->at));
    token->text = token->name->text;
}

/* Keeps the longest spelling that the text starts with. */
static bool offer_mark(IrToken *token, const char *mark) {
    size_t length = *mark == *token->at ? strlen(mark) : 0;
    if (!length || length <= strlen(token->text) || strncmp(mark, token->at, length) != 0)
        return false;
    token->text = mark;
    return true;
}

static void read_mark(IrLexer *lexer, IrToken *token) {
    static const char *const MARKS[] = {"(",  ")",  ",",  ";",  "[", "]", "{", "}", ".", "=",
                                        "->", "++", "--", "::", ":", "?", "!", "~", "#"};
    for (int i = 0; i < COUNT_OF(MARKS); i++)
        if (offer_mark(token, MARKS[i])) token->kind = IR_TOKEN_MARK;
    for (IrOperator operation = IR_ADD; operation <= IR_OR; operation++) {
        if (!offer_mark(token, IR_OPERATORS[operation].spelling)) continue;
        token->kind = IR_TOKEN_INFIX;
        token->operation = operation;
    }
    if (!*token->text) reject(lexer, "this character has no meaning");
    lexer->at += strlen(token->text);
    if (token->kind != IR_TOKEN_INFIX || token->operation > IR_BIT_OR || *lexer->at != '=') return;
    token->kind = IR_TOKEN_UPDATE;
    token->text = "op=";
    lexer->at++;
}

const IrToken *ir_tokenize(IrModule *module, const Source *source) {
    IrLexer lexer = {module, source, source->text};
    for (;;) {
        IrToken token = {IR_TOKEN_END, .text = ""};
        skip_space(&lexer, &token);
        const char *at = token.at = lexer.at;
        if (is_digit(at[0]) || (at[0] == '.' && is_digit(at[1])))
            read_number(&lexer, &token);
        else if (is_in_word(*at))
            read_word(&lexer, &token);
        else if (*at == '"' || *at == '\'')
            read_quoted(&lexer, &token);
        else if (*at)
            read_mark(&lexer, &token);
        PUSH(module->ctx, lexer.tokens, token);
        if (token.kind == IR_TOKEN_END) return lexer.tokens.items;
    }
}
