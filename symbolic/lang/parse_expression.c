/* Recursive descent, with MATLAB's precedence for arithmetic and Python's for conditions. */
#include "symbolic/lang/parser.h"

#include "symbolic/base/text.h"
#include "symbolic/lang/bounds.h"

#include <string.h>

typedef Syntax *GrammarRule(Parser *parser);

Token parser_take(Parser *parser) {
    Token taken = parser->token;
    if (++parser->tokens_taken > MAX_TOKENS)
        fail_at(parser->ctx, FAILURE_LIMIT, taken.place,
                "the file has over %d names, numbers and signs", MAX_TOKENS);
    parser->token = lexer_next(parser->ctx, &parser->lexer);
    return taken;
}

Token parser_peek_second(const Parser *parser) {
    Lexer ahead = parser->lexer;
    return lexer_next(parser->ctx, &ahead);
}

bool parser_accept(Parser *parser, TokenKind kind) {
    if (parser->token.kind != kind) return false;
    parser_take(parser);
    return true;
}

void parser_fail(const Parser *parser, const char *wanted) {
    Token found = parser->token;
    if (found.kind == TOKEN_END || found.kind == TOKEN_NEWLINE)
        fail_at(parser->ctx, FAILURE_INPUT, found.place, "expected %s, but the %s ends", wanted,
                found.kind == TOKEN_END ? "file" : "line");
    if (found.kind == TOKEN_DOUBLE_SLASH)
        fail_at(parser->ctx, FAILURE_INPUT, found.place, "unexpected //: a comment starts with #");
    bool reserved = found.kind >= TOKEN_FOR && found.kind <= TOKEN_NOT;
    fail_at(parser->ctx, FAILURE_INPUT, found.place, "expected %s, but found %s'%.*s'", wanted,
            reserved ? "the reserved word " : "", found.length, found.place.at);
}

Token parser_expect(Parser *parser, TokenKind kind, const char *wanted) {
    if (parser->token.kind != kind) parser_fail(parser, wanted);
    return parser_take(parser);
}

/* A forgotten bracket joins the following lines, so the fault may lie far before the place. */
static void close_bracket(Parser *parser, Token open, const char *wanted) {
    if (parser_accept(parser,
                      open.kind == TOKEN_OPEN_ROUND ? TOKEN_CLOSE_ROUND : TOKEN_CLOSE_SQUARE))
        return;
    if (parser->token.kind == TOKEN_END)
        fail_at(parser->ctx, FAILURE_INPUT, open.place, "this '%c' is never closed",
                *open.place.at);
    if (memchr(open.place.at, '\n', parser->token.place.at - open.place.at))
        wanted = string_format(parser->ctx, "%s (the '%c' of line %d is still open)", wanted,
                               *open.place.at, place_line(open.place));
    parser_fail(parser, wanted);
}

static void limit_nesting(Parser *parser, int nesting, Place place) {
    if (nesting > MAX_NESTING)
        fail_at(parser->ctx, FAILURE_LIMIT, place, "brackets and operators nest over %d deep",
                MAX_NESTING);
}

static Syntax *nested(Parser *parser, GrammarRule *rule) {
    limit_nesting(parser, ++parser->nesting, parser->token.place);
    Syntax *node = rule(parser);
    parser->nesting--;
    return node;
}

Syntax *syntax_new(Parser *parser, SyntaxKind kind, Place place) {
    Syntax *node = NEW(parser->ctx, Syntax);
    *node = (Syntax){kind, .place = place};
    return node;
}

Syntax *syntax_add(Parser *parser, Syntax *parent, Syntax *child) {
    PUSH(parser->ctx, parent->children, child);
    if (parent->height <= child->height) parent->height = child->height + 1;
    return parent;
}

/* Takes an operator, as a node over the operand before it. */
static Syntax *wrap(Parser *parser, SyntaxKind kind, Syntax *operand) {
    limit_nesting(parser, operand->height, parser->token.place);
    return syntax_add(parser, syntax_new(parser, kind, parser_take(parser).place), operand);
}

Syntax *parse_name(Parser *parser, SyntaxKind kind) {
    Token name = parser_expect(parser, TOKEN_NAME, "a name");
    Syntax *node = syntax_new(parser, kind, name.place);
    node->name = string_copy(parser->ctx, name.place.at, name.length);
    return node;
}

/* An expression in brackets of its own, where `A -B` can mean one thing only. */
static Syntax *parse_enclosed(Parser *parser) {
    const char *outer = parser->loose_sign;
    Syntax *node = parse_expression(parser);
    parser->loose_sign = outer;
    return node;
}

static Syntax *parse_loops(Parser *parser, SyntaxKind kind, Place place, Syntax *body) {
    Syntax *node = syntax_add(parser, syntax_new(parser, kind, place), body);
    while (parser_accept(parser, TOKEN_FOR) || parser_accept(parser, TOKEN_COMMA)) {
        limit_nesting(parser, node->height + node->children.count, parser->token.place);
        Syntax *loop = parse_name(parser, SYNTAX_LOOP);
        parser_expect(parser, TOKEN_IN, "'in'");
        syntax_add(parser, loop, parse_enclosed(parser));
        parser_expect(parser, TOKEN_COLON, "':', as in 0:n");
        syntax_add(parser, node, syntax_add(parser, loop, parse_enclosed(parser)));
    }
    node->height += node->children.count; /* each loop is inside the one before */
    return node;
}

static void refuse_range(const Parser *parser, const Syntax *call) {
    if (parser->token.kind == TOKEN_COLON)
        fail_at(parser->ctx, FAILURE_INPUT, parser->token.place,
                "a subscript takes square brackets and counts from 0: MATLAB's %s(1:3, :) is "
                "%s[0:3, :]",
                call->name, call->name);
}

Syntax *parse_named(Parser *parser) {
    Syntax *node = parse_name(parser, SYNTAX_NAME);
    if (parser->token.kind != TOKEN_OPEN_ROUND) return node;
    node->kind = SYNTAX_CALL;
    Token open = parser_take(parser);
    do {
        refuse_range(parser, node);
        Syntax *argument = parse_enclosed(parser);
        refuse_range(parser, node);
        if (parser->token.kind == TOKEN_FOR)
            argument = parse_loops(parser, SYNTAX_GENERATOR, parser->token.place, argument);
        syntax_add(parser, node, argument);
    } while (parser_accept(parser, TOKEN_COMMA));
    close_bracket(parser, open, "',' or ')'");
    return node;
}

/* In MATLAB [A -B] is two blocks, and in Python one. */
static void add_block(Parser *parser, Syntax *row, Syntax *block) {
    if (parser->loose_sign)
        fail_at(parser->ctx, FAILURE_INPUT, (Place){block->place.source, parser->loose_sign},
                "this sign is ambiguous: put ',' or ';' before a new block, or a space after the "
                "sign of a sum");
    syntax_add(parser, row, block);
}

static Syntax *parse_blocks(Parser *parser, Token open, Syntax *first) {
    Syntax *node = syntax_new(parser, SYNTAX_BLOCKS, open.place);
    for (;; first = parse_expression(parser)) {
        Syntax *row = syntax_new(parser, SYNTAX_ROW, first->place);
        add_block(parser, row, first);
        while (parser_accept(parser, TOKEN_COMMA)) add_block(parser, row, parse_expression(parser));
        syntax_add(parser, node, row);
        if (!parser_accept(parser, TOKEN_SEMICOLON) || parser->token.kind == TOKEN_CLOSE_SQUARE)
            return node;
    }
}

static Syntax *parse_matrix(Parser *parser) {
    const char *outer = parser->loose_sign;
    parser->loose_sign = NULL;
    Token open = parser_take(parser);
    Syntax *first = parse_expression(parser);
    bool is_formula = parser->token.kind == TOKEN_FOR;
    Syntax *node = is_formula ? parse_loops(parser, SYNTAX_FORMULA, open.place, first)
                              : parse_blocks(parser, open, first);
    close_bracket(parser, open, is_formula ? "',' or ']'" : "',', ';' or ']'");
    parser->loose_sign = outer;
    return node;
}

static Syntax *parse_primary(Parser *parser) {
    Token first = parser->token;
    if (first.kind == TOKEN_NAME) return apply_function(parser, parse_named(parser));
    if (first.kind == TOKEN_OPEN_SQUARE) return parse_matrix(parser);
    if (parser_accept(parser, TOKEN_OPEN_ROUND)) {
        Syntax *inner = parse_enclosed(parser);
        close_bracket(parser, first, "')'");
        return inner;
    }
    Syntax *node = syntax_new(parser, SYNTAX_NUMBER, first.place);
    node->number = parser_expect(parser, TOKEN_NUMBER, "an expression").number;
    return node;
}

static Syntax *parse_range_end(Parser *parser) {
    TokenKind next = parser->token.kind;
    if (next == TOKEN_COLON || next == TOKEN_COMMA || next == TOKEN_CLOSE_SQUARE)
        return syntax_new(parser, SYNTAX_OMITTED, parser->token.place);
    return parse_enclosed(parser);
}

static Syntax *parse_subscript(Parser *parser) {
    Syntax *from =
        parser->token.kind == TOKEN_COLON ? parse_range_end(parser) : parse_enclosed(parser);
    Syntax *range = syntax_add(parser, syntax_new(parser, SYNTAX_RANGE, from->place), from);
    if (parser_accept(parser, TOKEN_COLON)) syntax_add(parser, range, parse_range_end(parser));
    return range;
}

Syntax *parse_subscripts(Parser *parser, Syntax *node) {
    Token open = parser_expect(parser, TOKEN_OPEN_SQUARE, "'[' and a shape");
    syntax_add(parser, node, parse_subscript(parser));
    bool has_two = parser_accept(parser, TOKEN_COMMA);
    if (has_two) syntax_add(parser, node, parse_subscript(parser));
    close_bracket(parser, open, has_two ? "']'" : "',' or ']'");
    return node;
}

static Syntax *add_subscripts(Parser *parser, Syntax *node) {
    while (parser->token.kind == TOKEN_OPEN_SQUARE) {
        limit_nesting(parser, node->height, parser->token.place);
        Syntax *outer = syntax_new(parser, SYNTAX_SUBSCRIPT, node->place);
        node = parse_subscripts(parser, syntax_add(parser, outer, node));
    }
    return node;
}

/* `self` is the calling rule, which follows each sign. */
static Syntax *parse_sign(Parser *parser, GrammarRule *self) {
    Token sign = parser_take(parser);
    Syntax *operand = nested(parser, self);
    if (sign.kind == TOKEN_PLUS) return operand;
    return syntax_add(parser, syntax_new(parser, SYNTAX_NEGATE, sign.place), operand);
}

static bool at_sign(const Parser *parser) {
    return parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS;
}

static Syntax *parse_exponent(Parser *parser) {
    if (at_sign(parser)) return parse_sign(parser, parse_exponent);
    return add_subscripts(parser, parse_primary(parser));
}

static Syntax *parse_factor(Parser *parser) {
    if (at_sign(parser)) return parse_sign(parser, parse_factor);
    for (Syntax *node = parse_primary(parser);;) {
        node = add_subscripts(parser, node);
        if (parser->token.kind == TOKEN_PRIME) {
            node = wrap(parser, SYNTAX_TRANSPOSE, node);
        } else if (parser->token.kind == TOKEN_CARET) {
            node = wrap(parser, SYNTAX_POWER, node);
            syntax_add(parser, node, parse_exponent(parser));
        } else {
            return node;
        }
    }
}

static void add_link(Parser *parser, Syntax *chain, Token sign, Syntax *operand) {
    Syntax *link = syntax_add(parser, syntax_new(parser, SYNTAX_LINK, sign.place), operand);
    link->link = sign.kind;
    link->height = operand->height; /* no level of its own to the user */
    syntax_add(parser, chain, link);
}

/* Operands joined by the operators from `first` to `last`. */
static Syntax *parse_chain(Parser *parser, SyntaxKind kind, TokenKind first, TokenKind last,
                           GrammarRule *parse_operand) {
    Syntax *head = parse_operand(parser), *chain = NULL;
    while (parser->token.kind >= first && parser->token.kind <= last) {
        if (!chain) {
            chain = syntax_new(parser, kind, head->place);
            add_link(parser, chain, (Token){.place = head->place}, head);
        }
        Token link = parser_take(parser);
        if (kind == SYNTAX_SUM && link.follows_space && !parser->token.follows_space &&
            !parser->loose_sign)
            parser->loose_sign = link.place.at;
        add_link(parser, chain, link, parse_operand(parser));
    }
    return chain ? chain : head;
}

static Syntax *parse_product(Parser *parser) {
    return parse_chain(parser, SYNTAX_PRODUCT, TOKEN_TIMES, TOKEN_BACKSLASH, parse_factor);
}

static Syntax *parse_sum(Parser *parser) {
    return parse_chain(parser, SYNTAX_SUM, TOKEN_PLUS, TOKEN_MINUS, parse_product);
}

static Syntax *parse_negation(Parser *parser) {
    if (parser->token.kind != TOKEN_NOT)
        return parse_chain(parser, SYNTAX_COMPARISON, TOKEN_LESS, TOKEN_UNEQUAL, parse_sum);
    Syntax *node = syntax_new(parser, SYNTAX_NOT, parser_take(parser).place);
    return syntax_add(parser, node, nested(parser, parse_negation));
}

static Syntax *parse_conjunction(Parser *parser) {
    return parse_chain(parser, SYNTAX_AND, TOKEN_AND, TOKEN_AND, parse_negation);
}

static Syntax *parse_disjunction(Parser *parser) {
    return parse_chain(parser, SYNTAX_OR, TOKEN_OR, TOKEN_OR, parse_conjunction);
}

Syntax *parse_expression(Parser *parser) {
    Syntax *node = nested(parser, parse_disjunction);
    if (parser->token.kind != TOKEN_IF) return node;
    node = wrap(parser, SYNTAX_CHOICE, node);
    syntax_add(parser, node, nested(parser, parse_disjunction));
    parser_expect(parser, TOKEN_ELSE, "'else'");
    return syntax_add(parser, node, nested(parser, parse_expression));
}
