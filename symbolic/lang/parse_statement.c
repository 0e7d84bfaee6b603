/* Kernels and their lines. The word that opens a line is a keyword only there. */
#include "symbolic/lang/parser.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/bounds.h"

#include <string.h>

static Syntax *parse_definition(Parser *parser, SyntaxKind kind) {
    Syntax *node = parse_name(parser, kind);
    parser_expect(parser, TOKEN_ASSIGN, "'='");
    return syntax_add(parser, node, parse_expression(parser));
}

static Syntax *parse_size(Parser *parser, SyntaxKind kind) {
    bool is_defined = parser_peek_second(parser).kind == TOKEN_ASSIGN;
    return is_defined ? parse_definition(parser, kind) : parse_name(parser, kind);
}

static Syntax *parse_operand(Parser *parser, SyntaxKind kind) {
    Syntax *node = parse_name(parser, kind);
    Syntax *shape = syntax_new(parser, SYNTAX_ROW, parser->token.place);
    syntax_add(parser, node, parse_subscripts(parser, shape));
    if (parser->token.kind == TOKEN_NAME) syntax_add(parser, node, parse_named(parser));
    return node;
}

/* The tokens from the lexer's cursor up to `end`, on one line and without comments. */
static const char *text_up_to(Context *ctx, Lexer lexer, const char *end) {
    Text text = {.ctx = ctx};
    for (Token token = lexer_next(ctx, &lexer); token.place.at < end;
         token = lexer_next(ctx, &lexer))
        text_add(&text, "%s%.*s", token.follows_space ? " " : "", token.length, token.place.at);
    return text_string(&text);
}

static Syntax *parse_assertion(Parser *parser, SyntaxKind kind) {
    Syntax *node = syntax_new(parser, kind, parser->token.place);
    syntax_add(parser, node, parse_expression(parser));
    node->name = text_up_to(parser->ctx, (Lexer){node->place}, parser->token.place.at);
    return node;
}

/* Each is followed by a list of items. */
static const struct {
    const char *word;
    SyntaxKind kind;
    Syntax *(*parse_item)(Parser *parser, SyntaxKind kind);
} KEYWORDS[] = {
    {"size", SYNTAX_SIZE, parse_size},     {"assume", SYNTAX_ASSUME, parse_assertion},
    {"scalar", SYNTAX_SCALAR, parse_name}, {"in", SYNTAX_IN, parse_operand},
    {"out", SYNTAX_OUT, parse_operand},    {"inout", SYNTAX_INOUT, parse_operand},
    {"let", SYNTAX_LET, parse_definition}, {"claim", SYNTAX_CLAIM, parse_assertion},
};

static bool accept_keyword(Parser *parser, const char *word) {
    Token token = parser->token;
    return (size_t)token.length == strlen(word) &&
           memcmp(token.place.at, word, token.length) == 0 &&
           parser_peek_second(parser).kind != TOKEN_ASSIGN && parser_accept(parser, token.kind);
}

static void parse_statement(Parser *parser, Syntax *kernel) {
    for (int i = 0; i < COUNT_OF(KEYWORDS); i++) {
        if (!accept_keyword(parser, KEYWORDS[i].word)) continue;
        do syntax_add(parser, kernel, KEYWORDS[i].parse_item(parser, KEYWORDS[i].kind));
        while (parser_accept(parser, TOKEN_COMMA));
        return;
    }
    TokenKind second =
        parser->token.kind == TOKEN_NAME ? parser_peek_second(parser).kind : TOKEN_END;
    if (second == TOKEN_OPEN_SQUARE)
        fail_at(parser->ctx, FAILURE_INPUT, parser->token.place,
                "an operand is assigned as a whole; join its parts as in X = [A, B; C, D]");
    if (second != TOKEN_ASSIGN)
        parser_fail(parser,
                    "kernel, size, assume, scalar, in, out, inout, let, claim or an assignment");
    syntax_add(parser, kernel, parse_definition(parser, SYNTAX_ASSIGN));
}

/* The file's name without folder and extension, made into an identifier. */
static const char *name_of_file(Context *ctx, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.'), *end = dot ? dot : name + strlen(name);
    Text text = {.ctx = ctx};
    if (name == end || !is_name_character(*name) || (*name >= '0' && *name <= '9'))
        text_add(&text, name == end ? "kernel" : "kernel_");
    for (; name < end; name++) text_add_bytes(&text, is_name_character(*name) ? name : "_", 1);
    return text_string(&text);
}

static void parse_line(Parser *parser, Syntax *file) {
    if (accept_keyword(parser, "kernel")) {
        syntax_add(parser, file, parse_name(parser, SYNTAX_KERNEL));
    } else {
        if (file->children.count == 0) {
            Syntax *unnamed = syntax_new(parser, SYNTAX_KERNEL, parser->token.place);
            unnamed->name = name_of_file(parser->ctx, file->place.source->name);
            syntax_add(parser, file, unnamed);
        }
        parse_statement(parser, file->children.items[file->children.count - 1]);
    }
    parser_accept(parser, TOKEN_SEMICOLON); /* a habit from MATLAB */
    if (parser->token.kind != TOKEN_END)
        parser_expect(parser, TOKEN_NEWLINE, "the end of the line");
}

Syntax *syntax_parse(Context *ctx, const Source *source) {
    if (source->length > MAX_PROGRAM_BYTES)
        fail(ctx, FAILURE_LIMIT, "%s: error: a program may have at most %d MiB", source->name,
             MAX_PROGRAM_BYTES >> 20);
    Parser parser = {ctx, {{source, source->text}}};
    Syntax *file = syntax_new(&parser, SYNTAX_FILE, parser.lexer.cursor);
    parser_take(&parser);
    while (parser.token.kind != TOKEN_END)
        if (!parser_accept(&parser, TOKEN_NEWLINE)) parse_line(&parser, file);
    if (file->children.count == 0)
        fail_at(ctx, FAILURE_INPUT, file->place, "the file holds no kernel");
    return file;
}
