/* The memory pool and the error of one compilation.
 *
 * Everything the compiler builds lives in a Context and dies with it. A failure, lack of memory
 * included, unwinds to the nearest context_try, so passes need no error plumbing. Whatever a pass
 * holds from another library across a call that may fail, it first hands to context_own.
 * A Context is for one thread at a time. */
#ifndef SYMBOLIC_BASE_CONTEXT_H
#define SYMBOLIC_BASE_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef struct Context Context;

typedef enum {
    FAILURE_NONE,
    FAILURE_INPUT, /* the user's text, file or options are at fault */
    FAILURE_LIMIT, /* the input is past a limit of docs/limits.md */
    FAILURE_MEMORY,
    FAILURE_UNAVAILABLE, /* this machine lacks something, such as LLVM */
    FAILURE_INTERNAL,
} Failure;

/* NULL without memory. */
Context *context_new(void);
void context_free(Context *ctx);

/* Runs body and says how it ended. Calls nest, and the context stays usable after a failure. */
Failure context_try(Context *ctx, void (*body)(Context *ctx, void *data), void *data);
/* The message of the latest failure; it lasts until the next one. */
const char *context_message(const Context *ctx);
_Noreturn void fail(Context *ctx, Failure kind, const char *format, ...) PRINTF_LIKE(3, 4);

/* Zeroed memory for count items, never NULL. */
void *context_allocate(Context *ctx, size_t count, size_t size) __attribute__((returns_nonnull));
#define NEW(ctx, Type) ((Type *)context_allocate(ctx, 1, sizeof(Type)))
#define NEW_ARRAY(ctx, Type, count) ((Type *)context_allocate(ctx, (size_t)(count), sizeof(Type)))
/* How much the pool has taken so far. */
size_t context_pool_bytes(const Context *ctx);

/* Returns object, and releases it with the context, latest first. Fails for lack of memory if
 * object is NULL; an object that cannot be recorded is released at once. */
void *context_own(Context *ctx, void *object, void (*release)(void *object));

/* A growing array in the pool: `typedef LIST(Piece) Pieces;`, empty when zeroed. */
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items;                                                                               \
        int count, capacity;                                                                       \
    }
/* The item is evaluated first, so it may itself read or grow the list. */
#define PUSH(ctx, list, ...)                                                                       \
    do {                                                                                           \
        __typeof__(*(list).items) pushed_ = (__VA_ARGS__);                                         \
        (list).items = (__typeof__((list).items))context_grow(                                     \
            ctx, (void *)(list).items, (list).count, &(list).capacity, sizeof(pushed_));           \
        (list).items[(list).count++] = pushed_;                                                    \
    } while (0)
void *context_grow(Context *ctx, void *items, int count, int *capacity, size_t size)
    __attribute__((returns_nonnull));

/* Size arithmetic that fails with FAILURE_LIMIT instead of overflowing. */
int64_t checked_add(Context *ctx, int64_t a, int64_t b);
int64_t checked_multiply(Context *ctx, int64_t a, int64_t b);

#endif
