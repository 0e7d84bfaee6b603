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
    Syntax *count = syntax_new(parser, SYNTAX_ROW, parser->token.place);
    Syntax *shape = syntax_new(parser, SYNTAX_ROW, parser->token.place);
    if (kind == SYNTAX_IN || parser->token.kind == TOKEN_OPEN_SQUARE)
        parse_subscripts(parser, shape);
    if (parser->token.kind == TOKEN_OPEN_SQUARE) {
        Syntax *first = shape;
        shape = parse_subscripts(parser, count);
        count = first;
    }
    syntax_add(parser, syntax_add(parser, node, count), shape);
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
    {"var", SYNTAX_VAR, parse_operand},
};

static bool at_word(const Parser *parser, const char *word) {
    Token token = parser->token;
    return (size_t)token.length == strlen(word) && memcmp(token.place.at, word, token.length) == 0;
}

/* A name, any subscripts, and then =, += or -=. */
static bool at_assignment(const Parser *parser) {
    if (parser->token.kind != TOKEN_NAME) return false;
    Lexer ahead = parser->lexer;
    Token token = lexer_next(parser->ctx, &ahead);
    while (token.kind != TOKEN_END && (ahead.open_brackets > 0 || token.kind == TOKEN_CLOSE_SQUARE))
        token = lexer_next(parser->ctx, &ahead);
    return token.kind >= TOKEN_ASSIGN && token.kind <= TOKEN_MINUS_ASSIGN;
}

static bool at_keyword(const Parser *parser, const char *word) {
    return at_word(parser, word) && !at_assignment(parser);
}

static bool accept_keyword(Parser *parser, const char *word) {
    return at_keyword(parser, word) && parser_accept(parser, parser->token.kind);
}

static void end_line(Parser *parser) {
    parser_accept(parser, TOKEN_SEMICOLON); /* a habit from MATLAB */
    if (parser->token.kind != TOKEN_END)
        parser_expect(parser, TOKEN_NEWLINE, "the end of the line");
}

static Syntax *parse_assignment(Parser *parser) {
    Syntax *node = syntax_new(parser, SYNTAX_ASSIGN, parser->token.place);
    Syntax *target = parse_name(parser, SYNTAX_NAME);
    node->name = target->name;
    for (int count = 0; count < 2 && parser->token.kind == TOKEN_OPEN_SQUARE; count++) {
        Syntax *part = syntax_new(parser, SYNTAX_SUBSCRIPT, node->place);
        target = parse_subscripts(parser, syntax_add(parser, part, target));
    }
    node->link = parser->token.kind;
    if (node->link < TOKEN_ASSIGN || node->link > TOKEN_MINUS_ASSIGN)
        parser_fail(parser, "'=', '+=' or '-='");
    parser_take(parser);
    return syntax_add(parser, syntax_add(parser, node, target), parse_expression(parser));
}

static void parse_statement(Parser *parser, Syntax *body, int depth);

/* The lines after that of `opener`, up to its `else` or `end`. */
static Syntax *parse_body(Parser *parser, const Syntax *opener, int depth) {
    if (depth == MAX_BODY_NESTING)
        fail_at(parser->ctx, FAILURE_LIMIT, opener->place, "for and if nest over %d deep",
                MAX_BODY_NESTING);
    Syntax *body = syntax_new(parser, SYNTAX_BODY, parser->token.place);
    for (;; parse_statement(parser, body, depth + 1)) {
        end_line(parser);
        while (parser_accept(parser, TOKEN_NEWLINE)) continue;
        if (parser->token.kind == TOKEN_END || at_keyword(parser, "kernel"))
            fail_at(parser->ctx, FAILURE_INPUT, opener->place, "this '%s' has no 'end'",
                    opener->kind == SYNTAX_FOR ? "for" : "if");
        if (parser->token.kind == TOKEN_ELSE || at_keyword(parser, "end")) return body;
    }
}

static void parse_end(Parser *parser) {
    if (!accept_keyword(parser, "end")) parser_fail(parser, "'end'");
}

static Syntax *parse_for(Parser *parser, int depth) {
    Place place = parser_take(parser).place;
    Syntax *node = parse_name(parser, SYNTAX_FOR);
    node->place = place;
    parser_expect(parser, TOKEN_IN, "'in', as in for t in 0:n");
    if (at_word(parser, "reverse") && parser_peek_second(parser).kind == TOKEN_OPEN_ROUND) {
        node->link = TOKEN_MINUS;
        parser_take(parser);
        parser_take(parser);
    }
    syntax_add(parser, node, parse_expression(parser));
    parser_expect(parser, TOKEN_COLON, "':', as in 0:n");
    syntax_add(parser, node, parse_expression(parser));
    if (parser->token.kind == TOKEN_COLON)
        fail_at(parser->ctx, FAILURE_INPUT, parser->token.place,
                "a range has two ends; write a:b step s, or reverse(a:b)");
    bool has_step = at_word(parser, "step") && parser_accept(parser, TOKEN_NAME);
    syntax_add(parser, node,
               has_step ? parse_expression(parser) : syntax_new(parser, SYNTAX_OMITTED, place));
    if (node->link == TOKEN_MINUS) parser_expect(parser, TOKEN_CLOSE_ROUND, "')'");
    syntax_add(parser, node, parse_body(parser, node, depth));
    parse_end(parser);
    return node;
}

/* An `else if` shares the `end` of the first. */
static Syntax *parse_if(Parser *parser, int depth) {
    Syntax *node = syntax_new(parser, SYNTAX_IF, parser_take(parser).place);
    syntax_add(parser, node, parse_expression(parser));
    syntax_add(parser, node, parse_body(parser, node, depth));
    Syntax *otherwise = syntax_new(parser, SYNTAX_BODY, parser->token.place);
    if (parser_accept(parser, TOKEN_ELSE)) {
        if (parser->token.kind == TOKEN_IF)
            return syntax_add(parser, node,
                              syntax_add(parser, otherwise, parse_if(parser, depth + 1)));
        otherwise = parse_body(parser, node, depth);
    }
    parse_end(parser);
    return syntax_add(parser, node, otherwise);
}

static void parse_statement(Parser *parser, Syntax *body, int depth) {
    for (int i = 0; i < COUNT_OF(KEYWORDS); i++) {
        if (!accept_keyword(parser, KEYWORDS[i].word)) continue;
        do syntax_add(parser, body, KEYWORDS[i].parse_item(parser, KEYWORDS[i].kind));
        while (parser_accept(parser, TOKEN_COMMA));
        return;
    }
    TokenKind first = parser->token.kind;
    if (first == TOKEN_FOR || first == TOKEN_IF)
        syntax_add(parser, body, (first == TOKEN_FOR ? parse_for : parse_if)(parser, depth));
    else if (at_assignment(parser) ||
             (first == TOKEN_NAME && parser_peek_second(parser).kind == TOKEN_OPEN_SQUARE))
        syntax_add(parser, body, parse_assignment(parser));
    else if (at_word(parser, "elseif") || at_word(parser, "elif"))
        fail_at(parser->ctx, FAILURE_INPUT, parser->token.place, "write 'else if'");
    else if (first == TOKEN_NAME && parser_peek_second(parser).kind == TOKEN_OPEN_ROUND)
        fail_at(parser->ctx, FAILURE_INPUT, parser->token.place,
                "expected a statement; to assign a part, write square brackets, as in x[i] = 0");
    else if (first == TOKEN_ELSE || at_word(parser, "end"))
        fail_at(parser->ctx, FAILURE_INPUT, parser->token.place, "no %s is open here",
                first == TOKEN_ELSE ? "'if'" : "'for' or 'if'");
    else
        parser_fail(parser, "kernel, size, assume, scalar, in, out, inout, var, let, claim, for, "
                            "if or an assignment");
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
    } else if (accept_keyword(parser, "function")) {
        parse_function(parser);
    } else {
        if (file->children.count == 0) {
            Syntax *unnamed = syntax_new(parser, SYNTAX_KERNEL, parser->token.place);
            unnamed->name = name_of_file(parser->ctx, file->place.source->name);
            syntax_add(parser, file, unnamed);
        }
        parse_statement(parser, file->children.items[file->children.count - 1], 0);
    }
    end_line(parser);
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
