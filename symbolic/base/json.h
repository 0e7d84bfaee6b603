/* Jansson's values, owned by a context. Each function fails if memory runs out. */
#ifndef SYMBOLIC_BASE_JSON_H
#define SYMBOLIC_BASE_JSON_H

#include "symbolic/base/context.h"

#include <jansson.h>

json_t *json_owned(Context *ctx, json_t *json);
/* A new string, also of bytes that are not UTF-8. */
json_t *json_text(Context *ctx, const char *text);
/* Takes `value`, which is NULL if memory ran out. */
void json_put(Context *ctx, json_t *object, const char *key, json_t *value);
/* Shares `item`. */
void json_append(Context *ctx, json_t *array, json_t *item);
/* The text under Jansson's flags. */
const char *json_dump(Context *ctx, const json_t *json, size_t flags);
/* The text as every --json lays it out. */
const char *json_report(Context *ctx, const json_t *json);

#endif
