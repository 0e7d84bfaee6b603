/* User functions. Each call gets a copy of the body, since what an operator means depends on the
 * shapes of the arguments. */
#include "symbolic/lang/parser.h"

#include "symbolic/lang/bounds.h"

#include <string.h>

typedef struct IndexInReach IndexInReach;
struct IndexInReach {
    const char *name;
    const IndexInReach *outer;
};

static Syntax **function_named(Parser *parser, const char *name) {
    return (Syntax **)table_slot(parser->ctx, &parser->functions, name, strlen(name));
}

/* -1 if the function has none of this name. */
static int find_parameter(const Syntax *function, const char *name) {
    for (int p = 0; p < function->children.count; p++)
        if (strcmp(child(function, p)->name, name) == 0) return p;
    return -1;
}

static void resolve_name(Parser *parser, const Syntax *function, Syntax *node,
                         const IndexInReach *index) {
    for (; index; index = index->outer)
        if (strcmp(index->name, node->name) == 0) return;
    node->position = find_parameter(function, node->name);
    if (node->position < 0 && strcmp(node->name, "pi") != 0)
        fail_at(parser->ctx, FAILURE_INPUT, node->place, "'%s' is not a parameter of %s; %s",
                node->name, function->name,
                advice_on_name(node->name) ? advice_on_name(node->name)
                                           : "a function sees nothing of the kernel that calls it");
    node->kind = node->position < 0 ? SYNTAX_PI : SYNTAX_PARAMETER;
}

/* Leaves no names in the body but its own indices, so that none can mean something of a kernel. */
static void resolve(Parser *parser, const Syntax *function, Syntax *node,
                    const IndexInReach *index) {
    if (node->kind == SYNTAX_NAME) resolve_name(parser, function, node, index);
    if (node->kind == SYNTAX_CALL && strcmp(node->name, function->name) == 0)
        fail_at(parser->ctx, FAILURE_INPUT, node->place,
                "%s calls itself, but a function cannot be recursive", function->name);
    /* The first child of these is in reach of the others, and that of a call is resolved. */
    bool has_loops = node->kind == SYNTAX_FORMULA || node->kind == SYNTAX_GENERATOR;
    for (int c = has_loops || node->kind == SYNTAX_APPLICATION; c < node->children.count; c++) {
        resolve(parser, function, child(node, c), index);
        if (!has_loops) continue;
        IndexInReach *inner = NEW(parser->ctx, IndexInReach);
        *inner = (IndexInReach){child(node, c)->name, index};
        index = inner;
    }
    if (has_loops) resolve(parser, function, child(node, 0), index);
}

static void parse_parameter(Parser *parser, Syntax *function) {
    Syntax *parameter = parse_name(parser, SYNTAX_NAME);
    if (find_parameter(function, parameter->name) >= 0)
        fail_at(parser->ctx, FAILURE_INPUT, parameter->place, "%s already has a parameter '%s'",
                function->name, parameter->name);
    if (function->children.count == MAX_FUNCTION_PARAMETERS)
        fail_at(parser->ctx, FAILURE_LIMIT, parameter->place, "a function has over %d parameters",
                MAX_FUNCTION_PARAMETERS);
    syntax_add(parser, function, parameter);
}

void parse_function(Parser *parser) {
    Syntax *function = parse_name(parser, SYNTAX_FUNCTION);
    const Syntax *twin = *function_named(parser, function->name);
    if (twin)
        fail_at(parser->ctx, FAILURE_INPUT, function->place,
                "a function '%s' is already defined on line %d", function->name,
                place_line(twin->place));
    parser_expect(parser, TOKEN_OPEN_ROUND, "'(', as in function f(x) = 2 * x");
    do parse_parameter(parser, function);
    while (parser_accept(parser, TOKEN_COMMA));
    parser_expect(parser, TOKEN_CLOSE_ROUND, "',' or ')'");
    parser_expect(parser, TOKEN_ASSIGN, "'=' and the function's value");
    Syntax *body = parse_expression(parser);
    resolve(parser, function, body, NULL);
    *function_named(parser, function->name) = syntax_add(parser, function, body);
}

static Syntax *copy_of(Parser *parser, const Syntax *node) {
    Syntax *copy = NEW(parser->ctx, Syntax);
    *copy = *node;
    copy->children.items = NEW_ARRAY(parser->ctx, Syntax *, node->children.count);
    copy->children.capacity = node->children.count;
    for (int c = 0; c < node->children.count; c++)
        copy->children.items[c] = copy_of(parser, child(node, c));
    return copy;
}

/* Its names, numbers and operators when all calls in it are written out; no more than just past
 * the limit. `arguments` has those of the parameters, or is NULL if each counts as one. */
static int written_length(Context *ctx, const Syntax *node, const int *arguments) {
    if (node->kind == SYNTAX_PARAMETER && arguments) return arguments[node->position];
    bool is_call = node->kind == SYNTAX_APPLICATION;
    int *lengths = is_call ? NEW_ARRAY(ctx, int, node->children.count) : NULL;
    int total = node->kind != SYNTAX_LINK;
    for (int c = is_call; c < node->children.count && total <= MAX_EXPANSION; c++) {
        int length = written_length(ctx, child(node, c), arguments);
        if (is_call) lengths[c - 1] = length;
        total += length;
    }
    if (is_call && total <= MAX_EXPANSION) total += written_length(ctx, child(node, 0), lengths);
    return total <= MAX_EXPANSION ? total : MAX_EXPANSION + 1;
}

Syntax *apply_function(Parser *parser, Syntax *call) {
    Context *ctx = parser->ctx;
    const Syntax *function = call->kind == SYNTAX_CALL ? *function_named(parser, call->name) : NULL;
    if (!function) return call;
    int count = function->children.count - 1;
    if (call->children.count != count)
        fail_at(ctx, FAILURE_INPUT, call->place, "%s takes %d argument%s on line %d, not %d",
                call->name, count, count == 1 ? "" : "s", place_line(function->place),
                call->children.count);
    Syntax *node = syntax_new(parser, SYNTAX_APPLICATION, call->place);
    node->name = call->name;
    syntax_add(parser, node, child(function, count));
    for (int a = 0; a < count; a++) syntax_add(parser, node, child(call, a));
    if (node->height > MAX_NESTING)
        fail_at(ctx, FAILURE_LIMIT, call->place,
                "written out, this call of %s nests calls and operators over %d deep", call->name,
                MAX_NESTING);
    parser->expansion += written_length(ctx, node, NULL);
    if (parser->expansion > MAX_EXPANSION)
        fail_at(ctx, FAILURE_LIMIT, call->place,
                "written out, the calls of functions up to this one of %s have over %d names, "
                "numbers and operators; name the arguments that are long with let",
                call->name, MAX_EXPANSION);
    node->children.items[0] = copy_of(parser, child(function, count));
    return node;
}
