/* Schemes in files. docs/schemes.md describes each format. */
#ifndef SYMBOLIC_SCHEME_FORMATS_FORMATS_H
#define SYMBOLIC_SCHEME_FORMATS_FORMATS_H

#include "symbolic/base/source.h"
#include "symbolic/scheme/scheme.h"

enum { SCHEME_MAX_FILE_BYTES = 16 << 20, SCHEME_NOTATION_VERSION = 1 };

/* Tells the format by the content, and refuses what is no valid scheme over the rationals. Adds to
 * `files` each path that it reads, if not yet there. */
SchemeLevels scheme_read_file(Context *ctx, const char *path, SchemeFiles *files);
/* The same for text in memory. Only an .sms matrix makes it read files: the other two of its
 * triple, found by the source's name. */
SchemeLevels scheme_read(Context *ctx, const Source *source, SchemeFiles *files);

/* The project's own notation, which keeps levels and shared sums. */
const char *scheme_write_notation(Context *ctx, SchemeLevels levels);
const char *scheme_write_exp(Context *ctx, const Scheme *scheme);
const char *scheme_write_json(Context *ctx, const Scheme *scheme);

#endif
