/* Strings built in a Context's pool. */
#ifndef SYMBOLIC_BASE_TEXT_H
#define SYMBOLIC_BASE_TEXT_H

#include "symbolic/base/context.h"

#include <stdarg.h>

/* A growing string. Start one as `Text text = {.ctx = ctx};`. */
typedef struct {
    Context *ctx;
    char *bytes;
    size_t length, capacity;
} Text;

void text_add(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_add_list(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
void text_add_bytes(Text *text, const char *bytes, size_t length);
/* Never NULL; valid until the text grows again. */
const char *text_string(const Text *text);

const char *string_format(Context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);
const char *string_copy(Context *ctx, const char *bytes, size_t length);
/* A decimal that reads back as the same double, with a point whatever the locale. */
const char *string_of_double(Context *ctx, double value);

#endif
