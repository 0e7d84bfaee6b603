/* All that determines a kernel's code: the arguments of symblock_compile, and the cache's key. */
#ifndef RUNTIME_API_KEY_H
#define RUNTIME_API_KEY_H

#include "codegen/compile.h"
#include "symblock.h"

typedef struct {
    const symblock_program *program;
    const char *name; /* "" if the program has several kernels and none was named */
    const symblock_size *sizes;
    size_t size_count;
    symblock_options options; /* of this version, with a scheme that is not NULL */
    uint64_t hash;
} Key;

/* Takes a caller's arguments without allocating, as a cache hit must be quick. What they mean is
 * checked only on a miss, by key_kernel and key_options. */
bool key_init(Key *key, const symblock_program *program, const char *name,
              const symblock_size *sizes, size_t size_count, const symblock_options *options,
              symblock_error *error);
/* Whether a request asks for the same as a checked key, its sizes in any order. */
bool key_matches(const Key *checked, const Key *request);
/* A copy that lasts as long as the context. */
Key key_copy(Context *ctx, const Key *key);

/* The key in the compiler's terms: the bound kernel, and its options on this machine. */
const Kernel *key_kernel(Context *ctx, const Key *key);
CodegenOptions key_options(Context *ctx, const Key *key);

#endif
