#include "codegen/micro/lanes.h"

enum { NARROWEST_BYTES = 16 };

int widest_lanes(const Emitter *e) {
    return target_lanes(e->target, e->options->type);
}

int lanes_for(const Emitter *e, int64_t count) {
    int width = NARROWEST_BYTES / real_bytes(e->options->type);
    while (width < count && width < widest_lanes(e)) width *= 2;
    return width;
}

Lanes all_lanes(int width) {
    return (Lanes){width, affine_constant(0), affine_constant(width)};
}

bool lanes_are_empty(const Emitter *e, Lanes lanes) {
    return int_at_most(e, lanes.end, affine_constant(0)) ||
           int_at_most(e, affine_constant(lanes.width), lanes.first) ||
           int_at_most(e, lanes.end, lanes.first);
}

const char *lanes_splat(Context *ctx, int width, const char *real) {
    return string_format(ctx, "splat%d(%s)", width, real);
}

static const char *masked_call(const Emitter *e, const char *verb, Lanes lanes,
                               const char *arguments) {
    Context *ctx = e->ctx;
    if (!int_at_most(e, lanes.first, affine_constant(0)))
        return string_format(ctx, "%s_between%d(%s, %s, %s)", verb, lanes.width, arguments,
                             spell_int(ctx, lanes.first), spell_int(ctx, lanes.end));
    if (!int_at_most(e, affine_constant(lanes.width), lanes.end))
        return string_format(ctx, "%s_first%d(%s, %s)", verb, lanes.width, arguments,
                             spell_int(ctx, lanes.end));
    return string_format(ctx, "%s%d(%s)", verb, lanes.width, arguments);
}

const char *lanes_load(const Emitter *e, Lanes lanes, const char *address) {
    if (lanes_are_empty(e, lanes)) return lanes_splat(e->ctx, lanes.width, "0");
    return masked_call(e, "load", lanes, address);
}

void lanes_store(const Emitter *e, Lanes lanes, const char *address, const char *value) {
    if (lanes_are_empty(e, lanes)) return;
    EMIT(e, "%s;\n",
         masked_call(e, "store", lanes, string_format(e->ctx, "%s, %s", address, value)));
}
