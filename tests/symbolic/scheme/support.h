/* What the tests of schemes have in common. */
#ifndef TESTS_SYMBOLIC_SCHEME_SUPPORT_H
#define TESTS_SYMBOLIC_SCHEME_SUPPORT_H

#include "symbolic/base/text.h"
#include "symbolic/scheme/formats/formats.h"
#include "tests/support/test.h"

#include <string.h>

/* A SCHEME as a single level. */
const Scheme *resolve_flat(Context *ctx, const char *description);
SchemeLevels read_text(Context *ctx, const char *text);
int additions_of(const Scheme *scheme);

/* Multiplies random integer matrices by the scheme's programs, and again by its coefficients, and
 * requires the exact classical product from both. Also requires the programs to be tidy. */
void require_multiplies(Context *ctx, const Scheme *scheme, Random *random);

/* Requires that a SCHEME, or a file's text, fails in this way with `cause` in the message. */
void require_unresolved(Context *ctx, const char *description, Failure kind, const char *cause);
void require_unread(Context *ctx, const char *text, Failure kind, const char *cause);

void save_text(Context *ctx, const char *path, const char *text);
const char *fixture_path(Context *ctx, const char *name);
/* The text with `old` replaced wherever it stands; it must occur. */
const char *replaced(Context *ctx, const char *text, const char *old, const char *with);

#endif
