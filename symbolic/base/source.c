#include "symbolic/base/source.h"

#include "symbolic/base/text.h"

#include <stdio.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, LAST_CHARACTER = 0x10FFFF, SHOWN_AROUND_CARET = 80 };

typedef struct {
    const char *name;
    int unit; /* bytes */
    bool big_endian;
} Encoding;

typedef struct {
    const unsigned char *at, *end;
    Encoding encoding;
} Decoder;

static uint32_t unit_at(const unsigned char *at, Encoding encoding) {
    uint32_t unit = 0;
    for (int i = 0; i < encoding.unit; i++)
        unit = unit << 8 | at[encoding.big_endian ? i : encoding.unit - 1 - i];
    return unit;
}

/* A wide encoding shows in its first character: a byte-order mark, or ASCII padded with zeros. */
static Encoding detect_encoding(Bytes content) {
    static const Encoding WIDE[] = {
        {"UTF-32", 4, false}, {"UTF-32", 4, true}, {"UTF-16", 2, false}, {"UTF-16", 2, true}};
    for (int i = 0; i < COUNT_OF(WIDE); i++) {
        if (content.length < (size_t)WIDE[i].unit) continue;
        uint32_t first = unit_at((const unsigned char *)content.bytes, WIDE[i]);
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) return WIDE[i];
    }
    return (Encoding){"UTF-8", 1, false};
}

static bool is_character(uint32_t code) {
    return code <= LAST_CHARACTER && (code < 0xD800 || code > 0xDFFF);
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

static uint32_t next_narrow(Decoder *decoder) {
    static const uint32_t SMALLEST[] = {0, 0x80, 0x800, 0x10000};
    uint32_t first = *decoder->at++;
    int more = (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0);
    if (more == 0 || first >= 0xF8 || decoder->end - decoder->at < more) return first;
    uint32_t code = first & (0x3FU >> more);
    for (int i = 0; i < more; i++) {
        if (!continues_character((char)decoder->at[i])) return first;
        code = code << 6 | (decoder->at[i] & 0x3FU);
    }
    if (code < SMALLEST[more] || !is_character(code)) return first;
    decoder->at += more;
    return code;
}

/* 0 for a unit that is cut short. */
static uint32_t next_unit(Decoder *decoder) {
    if (decoder->end - decoder->at < decoder->encoding.unit) return 0;
    decoder->at += decoder->encoding.unit;
    return unit_at(decoder->at - decoder->encoding.unit, decoder->encoding);
}

/* 0 for what is no text. */
static uint32_t next_character(Decoder *decoder) {
    if (decoder->encoding.unit == 1) return next_narrow(decoder);
    uint32_t code = next_unit(decoder);
    if (decoder->encoding.unit == 2 && code >> 10 == 0xD800 >> 10) {
        uint32_t low = next_unit(decoder);
        if (low >> 10 == 0xDC00 >> 10) code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
    }
    return is_character(code) ? code : 0;
}

static char *put_utf8(char *to, uint32_t code) {
    static const uint32_t LEAD[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (char)(LEAD[more] | code >> 6 * more);
    while (more-- > 0) *to++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    return to;
}

const Source *source_decode(Context *ctx, const char *name, Bytes content) {
    const unsigned char *bytes = (const unsigned char *)content.bytes;
    Decoder decoder = {bytes, bytes + content.length, detect_encoding(content)};
    char *text = context_allocate(ctx, content.length + 1, 2); /* no character more than doubles */
    Source *source = NEW(ctx, Source);
    *source = (Source){string_format(ctx, "%s", name), text, 0};
    char *to = text;
    for (uint32_t previous = 0; decoder.at < decoder.end;) {
        uint32_t code = next_character(&decoder);
        if (code == 0)
            fail(ctx, FAILURE_INPUT, "%s:%d: error: this is not %s text, or it is cut short", name,
                 place_line((Place){source, to}), decoder.encoding.name);
        if (code != BYTE_ORDER_MARK && !(code == '\n' && previous == '\r'))
            to = put_utf8(to, code == '\r' ? '\n' : code);
        previous = code;
    }
    source->length = (size_t)(to - text);
    return source;
}

const Source *source_read(Context *ctx, const char *path, size_t limit) {
    return source_decode(ctx, path, file_read(ctx, path, limit));
}

int place_line(Place place) {
    int line = 1;
    for (const char *at = place.source->text; at < place.at; at++) line += *at == '\n';
    return line;
}

/* The part of the line near the place, and a caret under it. */
static void add_excerpt(Text *text, const char *line, const char *place) {
    const char *first = place - line > SHOWN_AROUND_CARET ? place - SHOWN_AROUND_CARET : line;
    while (first < place && continues_character(*first)) first++;
    const char *end = place;
    while (*end && *end != '\n' && (end - place < SHOWN_AROUND_CARET || continues_character(*end)))
        end++;
    text_add(text, "\n  %s", first > line ? "..." : "");
    for (const char *at = first; at < end; at++)
        text_add_bytes(text, (unsigned char)*at < ' ' ? " " : at, 1);
    text_add(text, "%s\n  %s", *end && *end != '\n' ? "..." : "", first > line ? "   " : "");
    for (const char *at = first; at < place; at++)
        if (!continues_character(*at)) text_add_bytes(text, " ", 1);
    text_add(text, "^");
}

const char *place_message(Context *ctx, Place place, const char *word, const char *text) {
    const char *line = place.at;
    int column = 1;
    for (; line > place.source->text && line[-1] != '\n'; line--)
        column += !continues_character(line[-1]);
    Text message = {.ctx = ctx};
    text_add(&message, "%s:%d:%d: %s: %s", place.source->name, place_line(place), column, word,
             text);
    add_excerpt(&message, line, place.at);
    return text_string(&message);
}

void fail_at(Context *ctx, Failure kind, Place place, const char *format, ...) {
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fail(ctx, kind, "%s", place.source ? place_message(ctx, place, "error", cause) : cause);
}
