#include "symbolic/base/json.h"

#include "symbolic/base/source.h"

#include <stdlib.h>
#include <string.h>

static void release_json(void *json) {
    json_decref(json);
}

json_t *json_text(Context *ctx, const char *text) {
    return json_string(source_decode(ctx, "", (Bytes){text, strlen(text)})->text);
}

json_t *json_owned(Context *ctx, json_t *json) {
    return context_own(ctx, json, release_json);
}

void json_put(Context *ctx, json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value)) fail(ctx, FAILURE_MEMORY, "out of memory");
}

void json_append(Context *ctx, json_t *array, json_t *item) {
    if (json_array_append(array, item)) fail(ctx, FAILURE_MEMORY, "out of memory");
}

const char *json_dump(Context *ctx, const json_t *json, size_t flags) {
    return context_own(ctx, json_dumps(json, flags), free);
}

const char *json_report(Context *ctx, const json_t *json) {
    return json_dump(ctx, json, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
}
