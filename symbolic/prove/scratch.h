/* Work whose memory is given back as soon as it ends. */
#ifndef SYMBOLIC_PROVE_SCRATCH_H
#define SYMBOLIC_PROVE_SCRATCH_H

#include "symbolic/base/context.h"

/* Like context_try, in a new context. The message of a failure is copied to `ctx`. Lack of memory
 * and internal faults are passed on as failures of `ctx`. */
Failure scratch_try(Context *ctx, void (*body)(Context *scratch, void *data), void *data,
                    const char **message);

#endif
