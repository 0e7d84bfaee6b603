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
