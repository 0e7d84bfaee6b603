/* A parsed program, shared by its caller and its kernels. Compilations in any thread only read it.
 */
#ifndef RUNTIME_API_PROGRAM_H
#define RUNTIME_API_PROGRAM_H

#include "symblock.h"
#include "symbolic/lang/program.h"

#include <stdatomic.h>

struct symblock_program {
    Context *pool; /* holds this struct and all that it points to */
    atomic_long references;
    const Program *parsed;
    uint64_t hash; /* of the text */
};

/* Another reference, for symblock_program_free. */
symblock_program *program_retain(const symblock_program *program);

#endif
