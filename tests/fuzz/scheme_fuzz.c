/* Any bytes are refused as bad input, or give schemes that read back equal from the notation. */
#include "symbolic/scheme/formats/formats.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Bytes bytes;
    bool accepted;
} Input;

static SchemeLevels read_bytes(Context *ctx, Bytes bytes) {
    return scheme_read(ctx, source_decode(ctx, "input", bytes), &(SchemeFiles){0});
}

static void round_trip(Context *ctx, void *data) {
    Input *input = data;
    SchemeLevels levels = read_bytes(ctx, input->bytes);
    input->accepted = true;
    const char *text = scheme_write_notation(ctx, levels);
    SchemeLevels back = read_bytes(ctx, (Bytes){text, strlen(text)});
    if (back.count != levels.count) abort();
    for (int i = 0; i < levels.count; i++)
        if (!scheme_equal(back.items[i], levels.items[i])) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    Context *ctx = context_new();
    if (!ctx) return 0;
    Input input = {{(const char *)bytes, length}};
    Failure failure = context_try(ctx, round_trip, &input);
    if (failure == FAILURE_INTERNAL || (failure == FAILURE_INPUT && input.accepted)) abort();
    context_free(ctx);
    return 0;
}
