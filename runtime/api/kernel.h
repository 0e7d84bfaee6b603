/* A compiled kernel. The cache and each caller hold a reference, and the last one frees the code.
 */
#ifndef RUNTIME_API_KERNEL_H
#define RUNTIME_API_KERNEL_H

#include "runtime/api/key.h"
#include "runtime/host.h"

#include <stdatomic.h>
#include <sys/queue.h>

struct symblock_kernel {
    Context *pool; /* holds this struct and all that it points to */
    atomic_long references;
    Key key;
    HostKernel host;
    int size_count, scalar_count, operand_count;
    LIST(symblock_parameter) parameters;
    const int64_t *unpadded; /* the least leading dimensions; NULL if a size is unbound */

    /* The cache's, under its lock. */
    symblock_kernel *next_in_bucket;
    TAILQ_ENTRY(symblock_kernel) by_age;
};

/* Compiles a kernel with one reference. NULL on failure. */
symblock_kernel *kernel_build(const Key *key, symblock_error *error);

#endif
