/* Indentation, line breaks and comments of emitted C. */
#include "codegen/backend/c_writer.h"

#include <string.h>

enum { COLUMNS = 100, INDENT = 4, DEEPEST_INDENT = 14 };

static int indentation(int depth) {
    return INDENT * (depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT);
}

/* Lower where the code on both sides of the space at `at` is less tightly bound; -1 for no break.
 */
static int break_cost(const char *at) {
    if (at[-1] == ',' || at[-1] == ';') return 0;
    if (at[1] == '?' || at[1] == ':') return 1;
    if ((at[-1] == '&' || at[-1] == '|') && at[-2] == at[-1]) return 2;
    if (at[-1] == '+' || at[-1] == '-') return 3;
    return strchr("=<>*/%", at[-1]) ? 4 : -1;
}

/* How much of a long line goes first: up to the last of the cheapest spaces, which should not
 * leave the line half empty. */
static size_t first_part(const char *line, size_t room) {
    size_t best = 0;
    int nesting = 0, best_cost = 0;
    bool quoted = false;
    for (size_t at = 0; line[at] && (at <= room || !best); at++) {
        quoted ^= line[at] == '"';
        nesting += (strchr("([{", line[at]) != NULL) - (strchr(")]}", line[at]) != NULL);
        if (line[at] != ' ' || at < 2 || quoted || break_cost(line + at) < 0) continue;
        int cost = 8 * nesting + break_cost(line + at);
        if (best >= room / 3 && cost > best_cost) continue;
        best = at;
        best_cost = cost;
    }
    return best ? best : strlen(line);
}

void c_write_line(Text *text, int depth, const char *line) {
    const char *end = line + strlen(line);
    for (int indent = indentation(depth); line < end; indent = indentation(depth) + 2 * INDENT) {
        size_t room = (size_t)(COLUMNS - indent), length = (size_t)(end - line);
        if (length > room) length = first_part(line, room);
        text_add(text, "%*s%.*s\n", indent, "", (int)length, line);
        line += length + (line + length < end);
    }
}

/* A comment may hold a user's text, so nothing in it may join lines or form a trigraph. */
void c_write_comment(Text *text, int depth, const char *comment) {
    for (const char *line = comment; line && *line; line += *line == '\n') {
        size_t length = strcspn(line, "\n");
        text_add(text, "%*s//%s", indentation(depth), "", length ? " " : "");
        char last = '\0';
        for (const char *end = line + length; line < end; line++) {
            char c = *line;
            if ((unsigned char)c < ' ') c = ' ';
            if (c == '?' && last == '?') text_add(text, " ");
            text_add_bytes(text, &c, 1);
            if (c != ' ') last = c;
        }
        text_add(text, last == '\\' ? ".\n" : "\n");
    }
}

bool c_fits(int depth, const char *line) {
    return (size_t)indentation(depth) + strlen(line) <= COLUMNS;
}

void c_write_simple(Text *text, int depth, const char *line, bool joins) {
    size_t type = strncmp(line, "const ", 6) == 0 ? 6 : 0, used = 0;
    type += strcspn(line + type, " ") + 1;
    while (joins && used + 1 < text->length && text->bytes[text->length - used - 2] != '\n') used++;
    if (used > (size_t)indentation(depth) + type && used + strlen(line + type) + 2 <= COLUMNS &&
        strncmp(text->bytes + text->length - used - 1 + indentation(depth), line, type) == 0) {
        text->length -= strlen(";\n");
        text_add(text, ", %s;\n", line + type);
    } else {
        c_write_line(text, depth, string_format(text->ctx, "%s;", line));
    }
}

const char *c_indented(Context *ctx, const char *lines) {
    Text text = {.ctx = ctx};
    for (const char *line = lines; *line; line += *line == '\n') {
        size_t length = strcspn(line, "\n");
        c_write_line(&text, *line != '#', string_copy(ctx, line, length));
        line += length;
    }
    return text_string(&text);
}

void c_write_function(Text *text, const char *comment, const char *head, const char *body) {
    int length = (int)strcspn(body, "\n");
    const char *line =
        length > INDENT && !body[length + 1]
            ? string_format(text->ctx, "%s { %.*s }", head, length - INDENT, body + INDENT)
            : NULL;
    bool is_short = line && c_fits(0, line);
    bool follows_short = text->length > 3 && strcmp(text->bytes + text->length - 3, " }\n") == 0;
    if (comment || !is_short || !follows_short) text_add(text, "\n");
    c_write_comment(text, 0, comment);
    c_write_line(text, 0, is_short ? line : string_format(text->ctx, "%s {", head));
    if (!is_short) text_add(text, "%s}\n", body);
}
