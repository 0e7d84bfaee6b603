/* What the tests of the language have in common. */
#ifndef TESTS_SYMBOLIC_LANG_SUPPORT_H
#define TESTS_SYMBOLIC_LANG_SUPPORT_H

#include "symbolic/base/text.h"
#include "tests/support/harness.h"
#include "tests/support/test.h"

#include <string.h>

/* Reads a file called test.sb, and binds its kernel. Returns the message, which must be that
 * of this kind of failure. */
const char *refusal_of(Context *ctx, const char *text, const char *bound, Failure kind);
/* Requires that message to have `cause` in its first line. */
void require_refused(Context *ctx, const char *text, Failure kind, const char *cause);

#endif
