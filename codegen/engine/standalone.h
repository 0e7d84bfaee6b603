/* The engine by itself, one recipe at a time: what `tune` measures. */
#ifndef CODEGEN_ENGINE_STANDALONE_H
#define CODEGEN_ENGINE_STANDALONE_H

#include "codegen/engine/catalogue.h"

/* c = a b for contiguous row-major matrices, in `bytes` of work on a 64-byte boundary. Returns
 * whether a plan fitted. */
typedef int64_t StandaloneProduct(int64_t m, int64_t n, int64_t k, const void *a, const void *b,
                                  void *c, void *work, int64_t bytes);

typedef struct {
    Catalogue catalogue; /* of this recipe alone */
    const char *name;    /* of an exported StandaloneProduct */
} Standalone;

Standalone standalone_define(const Emitter *emitter, Recipe recipe);

#endif
