/* All that determines a kernel's code: the arguments of symblock_compile, and the cache's key. */
#ifndef RUNTIME_API_RECIPE_H
#define RUNTIME_API_RECIPE_H

#include "codegen/compile.h"
#include "symblock.h"

typedef struct {
    const symblock_program *program;
    const char *name; /* "" if the program has several kernels and none was named */
    const symblock_size *sizes;
    size_t size_count;
    symblock_options options; /* of this version, with a scheme that is not NULL */
    uint64_t hash;
} Recipe;

/* Takes a caller's arguments without allocating, as a cache hit must be quick. What they mean is
 * checked only on a miss, by recipe_kernel and recipe_options. */
bool recipe_init(Recipe *recipe, const symblock_program *program, const char *name,
                 const symblock_size *sizes, size_t size_count, const symblock_options *options,
                 symblock_error *error);
/* Whether a request asks for the same as a checked recipe, its sizes in any order. */
bool recipe_matches(const Recipe *checked, const Recipe *request);
/* A copy that lasts as long as the context. */
Recipe recipe_copy(Context *ctx, const Recipe *recipe);

/* The recipe in the compiler's terms: the bound kernel, and its options on this machine. */
const Kernel *recipe_kernel(Context *ctx, const Recipe *recipe);
CodegenOptions recipe_options(Context *ctx, const Recipe *recipe);

#endif
