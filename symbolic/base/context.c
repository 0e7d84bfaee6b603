#include "symbolic/base/context.h"

#include <limits.h>
#include <setjmp.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(at, bytes) ((void)(at), (void)(bytes))
#define ASAN_UNPOISON_MEMORY_REGION(at, bytes) ((void)(at), (void)(bytes))
#endif

enum { CHUNK_BYTES = 64 << 10, MESSAGE_BYTES = 2048 };

typedef struct PoolChunk PoolChunk;
struct PoolChunk {
    PoolChunk *next;
    alignas(max_align_t) char bytes[];
};

typedef struct Owned Owned;
struct Owned {
    Owned *next;
    void *object;
    void (*release)(void *object);
};

struct Context {
    PoolChunk *chunks;
    char *spare;
    size_t spare_bytes, pool_bytes;
    Owned *owned;
    jmp_buf *handler;
    Failure failure;
    char message[MESSAGE_BYTES]; /* in place, so that lack of memory can be reported */
};

Context *context_new(void) {
    return calloc(1, sizeof(Context));
}

void context_free(Context *ctx) {
    if (!ctx) return;
    for (Owned *owned = ctx->owned; owned; owned = owned->next) owned->release(owned->object);
    while (ctx->chunks) {
        PoolChunk *next = ctx->chunks->next;
        free(ctx->chunks);
        ctx->chunks = next;
    }
    free(ctx);
}

Failure context_try(Context *ctx, void (*body)(Context *ctx, void *data), void *data) {
    jmp_buf here;
    jmp_buf *outer = ctx->handler;
    ctx->handler = &here;
    if (setjmp(here) == 0) {
        body(ctx, data);
        ctx->failure = FAILURE_NONE;
    }
    ctx->handler = outer;
    return ctx->failure;
}

const char *context_message(const Context *ctx) {
    return ctx->message;
}

void fail(Context *ctx, Failure kind, const char *format, ...) {
    char message[MESSAGE_BYTES]; /* an argument may be the previous message */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(ctx->message, message, strlen(message) + 1);
    ctx->failure = kind;
    longjmp(*ctx->handler, 1);
}

size_t context_pool_bytes(const Context *ctx) {
    return ctx->pool_bytes;
}

static char *add_chunk(Context *ctx, size_t bytes) {
    PoolChunk *chunk = calloc(1, sizeof(PoolChunk) + bytes);
    if (!chunk) return NULL;
    chunk->next = ctx->chunks;
    ctx->chunks = chunk;
    ctx->pool_bytes += bytes;
    return chunk->bytes;
}

/* NULL without memory. Every item is followed by a gap that AddressSanitizer watches. */
static void *take(Context *ctx, size_t bytes) {
    if (bytes > CHUNK_BYTES / 4) return bytes < SIZE_MAX / 2 ? add_chunk(ctx, bytes) : NULL;
    size_t padded = (bytes / alignof(max_align_t) + 1) * alignof(max_align_t);
    if (padded > ctx->spare_bytes) {
        char *fresh = add_chunk(ctx, CHUNK_BYTES);
        if (!fresh) return NULL;
        ASAN_POISON_MEMORY_REGION(fresh, CHUNK_BYTES);
        ctx->spare = fresh;
        ctx->spare_bytes = CHUNK_BYTES;
    }
    char *item = ctx->spare;
    ctx->spare += padded;
    ctx->spare_bytes -= padded;
    ASAN_UNPOISON_MEMORY_REGION(item, bytes);
    return item;
}

void *context_allocate(Context *ctx, size_t count, size_t size) {
    size_t bytes = 0;
    void *items = __builtin_mul_overflow(count, size, &bytes) ? NULL : take(ctx, bytes);
    if (!items) fail(ctx, FAILURE_MEMORY, "out of memory");
    return items;
}

void *context_own(Context *ctx, void *object, void (*release)(void *object)) {
    Owned *owned = object ? take(ctx, sizeof(Owned)) : NULL;
    if (!owned) {
        if (object) release(object);
        fail(ctx, FAILURE_MEMORY, "out of memory");
    }
    *owned = (Owned){ctx->owned, object, release};
    ctx->owned = owned;
    return object;
}

void *context_grow(Context *ctx, void *items, int count, int *capacity, size_t size) {
    if (items && count < *capacity) return items;
    if (count > INT_MAX / 2) fail(ctx, FAILURE_LIMIT, "a list has over %d items", INT_MAX / 2);
    int wanted = count < 2 ? 4 : 2 * count;
    void *grown = context_allocate(ctx, (size_t)wanted, size);
    if (items) memcpy(grown, items, (size_t)count * size);
    *capacity = wanted;
    return grown;
}

int64_t checked_add(Context *ctx, int64_t a, int64_t b) {
    int64_t sum = 0;
    if (__builtin_add_overflow(a, b, &sum))
        fail(ctx, FAILURE_LIMIT, "%lld + %lld overflows 64 bits", (long long)a, (long long)b);
    return sum;
}

int64_t checked_multiply(Context *ctx, int64_t a, int64_t b) {
    int64_t product = 0;
    if (__builtin_mul_overflow(a, b, &product))
        fail(ctx, FAILURE_LIMIT, "%lld * %lld overflows 64 bits", (long long)a, (long long)b);
    return product;
}
