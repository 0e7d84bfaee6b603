#include "codegen/leaves/lanes.h"

enum { NARROWEST_BYTES = 16 };

int widest_lanes(const Emitter *emitter) {
    return target_lanes(emitter->target, emitter->options->type);
}

int lanes_for(const Emitter *emitter, int64_t count) {
    int width = NARROWEST_BYTES / real_bytes(emitter->options->type);
    while (width < count && width < widest_lanes(emitter)) width *= 2;
    return width;
}

Lanes all_lanes(Context *ctx, int width) {
    return (Lanes){width, ir_int(ctx, 0), ir_int(ctx, width)};
}

bool lanes_are_empty(Lanes lanes) {
    return (lanes.end.known && lanes.end.value <= 0) ||
           (lanes.first.known && lanes.first.value >= lanes.width) ||
           (lanes.first.known && lanes.end.known && lanes.first.value >= lanes.end.value);
}

const char *lanes_splat(Context *ctx, int width, const char *real) {
    return string_format(ctx, "splat%d(%s)", width, real);
}

static const char *masked_call(Context *ctx, const char *verb, Lanes lanes, const char *arguments) {
    if (!lanes.first.known || lanes.first.value > 0)
        return string_format(ctx, "%s_between%d(%s, %s, %s)", verb, lanes.width, arguments,
                             lanes.first.text, lanes.end.text);
    if (!lanes.end.known || lanes.end.value < lanes.width)
        return string_format(ctx, "%s_first%d(%s, %s)", verb, lanes.width, arguments,
                             lanes.end.text);
    return string_format(ctx, "%s%d(%s)", verb, lanes.width, arguments);
}

const char *lanes_load(Context *ctx, Lanes lanes, const char *address) {
    if (lanes_are_empty(lanes)) return lanes_splat(ctx, lanes.width, "0");
    return masked_call(ctx, "load", lanes, address);
}

void lanes_store(Text *text, Lanes lanes, const char *address, const char *value) {
    if (lanes_are_empty(lanes)) return;
    const char *arguments = string_format(text->ctx, "%s, %s", address, value);
    text_add(text, "%s;\n", masked_call(text->ctx, "store", lanes, arguments));
}
