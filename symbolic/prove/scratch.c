#include "symbolic/prove/scratch.h"

#include "symbolic/base/text.h"

static void release(void *holder) {
    Context **scratch = (Context **)holder;
    context_free(*scratch);
    *scratch = NULL;
}

Failure scratch_try(Context *ctx, void (*body)(Context *scratch, void *data), void *data,
                    const char **message) {
    /* The body may also allocate in ctx, and so unwind past this call. */
    Context **scratch = (Context **)context_own(ctx, (void *)NEW(ctx, Context *), release);
    *scratch = context_new();
    if (!*scratch) fail(ctx, FAILURE_MEMORY, "out of memory");
    Failure failure = context_try(*scratch, body, data);
    if (failure) *message = string_format(ctx, "%s", context_message(*scratch));
    release((void *)scratch);
    if (failure == FAILURE_MEMORY || failure == FAILURE_INTERNAL)
        fail(ctx, failure, "%s", *message);
    return failure;
}
