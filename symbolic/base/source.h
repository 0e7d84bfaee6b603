/* Text as people save it, and errors that point into it. Every reader of text starts here. */
#ifndef SYMBOLIC_BASE_SOURCE_H
#define SYMBOLIC_BASE_SOURCE_H

#include "symbolic/base/context.h"

/* UTF-8 without a byte-order mark or NUL bytes, with "\n" between lines, and NUL-terminated. */
typedef struct {
    const char *name;
    const char *text;
    size_t length;
} Source;

typedef struct {
    const Source *source;
    const char *at; /* into source->text */
} Place;

typedef struct {
    const char *bytes; /* followed by a NUL */
    size_t length;
} Bytes;

/* Reads a whole file or pipe; fails, naming it, if it cannot or past `limit` bytes. */
Bytes file_read(Context *ctx, const char *path, size_t limit);
/* Replaces the file as a whole, or fails and leaves the old one. */
void file_write_atomically(Context *ctx, const char *path, Bytes content);

typedef struct {
    const char *path;
    Bytes content;
} FileContent;

/* Likewise for several files, of which none is replaced until all are written. */
void files_write_atomically(Context *ctx, const FileContent *files, int count);

/* Decodes UTF-8, UTF-16 or UTF-32, with any line ending. Bytes that are no UTF-8 count as Latin-1.
 */
const Source *source_decode(Context *ctx, const char *name, Bytes content);
const Source *source_read(Context *ctx, const char *path, size_t limit);

/* Counted from 1. */
int place_line(Place place);
/* "file:line:column: word: text", and the line with a caret under the place. */
const char *place_message(Context *ctx, Place place, const char *word, const char *text);
/* Fails with "file:line:column: error: message", the line, and a caret under the place. */
_Noreturn void fail_at(Context *ctx, Failure kind, Place place, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
