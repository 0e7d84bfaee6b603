#include "symbolic/base/text.h"

#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void reserve(Text *text, size_t more) {
    size_t needed = text->length + more + 1;
    if (text->bytes && needed <= text->capacity) return;
    size_t capacity = needed + text->length;
    char *bytes = context_allocate(text->ctx, capacity, 1);
    if (text->bytes) memcpy(bytes, text->bytes, text->length);
    text->bytes = bytes;
    text->capacity = capacity;
}

void text_add_list(Text *text, const char *format, va_list arguments) {
    char small[256]; /* most additions fit, and are formatted once */
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(small, sizeof small, format, again);
    va_end(again);
    if (length < 0) fail(text->ctx, FAILURE_LIMIT, "a text is longer than 2 GB");
    char *whole = small;
    if ((size_t)length >= sizeof small) {
        whole = context_allocate(text->ctx, (size_t)length + 1, 1);
        vsnprintf(whole, (size_t)length + 1, format, arguments);
    }
    text_add_bytes(text, whole, (size_t)length);
}

void text_add(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_add_list(text, format, arguments);
    va_end(arguments);
}

void text_add_bytes(Text *text, const char *bytes, size_t length) {
    reserve(text, length);
    if (length) memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

const char *text_string(const Text *text) {
    return text->bytes ? text->bytes : "";
}

const char *string_format(Context *ctx, const char *format, ...) {
    Text text = {.ctx = ctx};
    va_list arguments;
    va_start(arguments, format);
    text_add_list(&text, format, arguments);
    va_end(arguments);
    return text_string(&text);
}

const char *string_copy(Context *ctx, const char *bytes, size_t length) {
    Text text = {.ctx = ctx};
    text_add_bytes(&text, bytes, length);
    return text_string(&text);
}

const char *string_of_double(Context *ctx, double value) {
    /* Tables of coefficients hold little but zeros, and may be long. */
    if (value == 0) return signbit(value) ? "-0.0" : "0.0";
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) fail(ctx, FAILURE_MEMORY, "out of memory");
    locale_t callers = uselocale(plain);
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtod(digits, NULL) == value) break;
    }
    uselocale(callers);
    freelocale(plain);
    return string_format(ctx, "%s%s", digits, strpbrk(digits, ".en") ? "" : ".0");
}
