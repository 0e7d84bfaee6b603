#include "tests/symbolic/lang/support.h"

typedef struct {
    const char *text, *bound;
} Request;

static void read_and_bind(Context *ctx, void *data) {
    const Request *request = data;
    harness_kernel(ctx, request->text, NULL, request->bound);
}

const char *refusal_of(Context *ctx, const char *text, const char *bound, Failure kind) {
    Context *scratch = context_new(); /* the files that test limits take much memory */
    REQUIRE(ctx, scratch, "out of memory");
    Failure failure = context_try(scratch, read_and_bind, &(Request){text, bound});
    const char *message = string_format(ctx, "%s", context_message(scratch));
    context_free(scratch);
    REQUIRE(ctx, failure == kind, "%.300s\ngave \"%s\"", text, message);
    return message;
}

void require_refused(Context *ctx, const char *text, Failure kind, const char *cause) {
    const char *message = refusal_of(ctx, text, NULL, kind), *found = strstr(message, cause);
    REQUIRE(ctx, found && found < message + strcspn(message, "\n"), "%.300s\ngave %s", text,
            message);
}
