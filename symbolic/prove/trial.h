/* A claim at given sizes, in exact arithmetic. */
#ifndef SYMBOLIC_PROVE_TRIAL_H
#define SYMBOLIC_PROVE_TRIAL_H

#include "symbolic/prove/domain.h"
#include "symbolic/prove/evaluate.h"
#include "symbolic/prove/prove.h"

typedef struct {
    const int64_t *sizes; /* by position in Kernel.sizes */
    bool is_one_entry;
    int64_t row, col;
} Point;

typedef enum {
    TRIAL_AGREES,
    TRIAL_EMPTY, /* the claim has no entry */
    TRIAL_DIFFERS,
    TRIAL_UNDEFINED,
    TRIAL_IRRATIONAL,
    TRIAL_TOO_LARGE,
} Outcome;

typedef struct {
    Outcome outcome;
    const char *message;           /* for the last three */
    Counterexample counterexample; /* its values are NULL if they hold indeterminates */
} Trial;

/* The work is done in a context of its own, and charged to the algebra's budget. */
Trial trial_run(Algebra *algebra, const Domain *domain, Point point, Data data);
Bindings point_sizes(Context *ctx, const Kernel *kernel, Point point);

#endif
