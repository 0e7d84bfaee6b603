/* What the user asked of the generated code. A zeroed struct is the defaults. */
#ifndef CODEGEN_OPTIONS_H
#define CODEGEN_OPTIONS_H

#include "codegen/target/target.h"
#include "symbolic/form/rewrite.h"
#include "symbolic/scheme/scheme.h"

typedef enum { LAYOUT_ROW, LAYOUT_COL } Layout;
typedef enum { LEAF_AUTO, LEAF_BLAS, LEAF_GENERATED } LeafKind;

/* What `symblock tune` measured; see codegen/engine/machine.h. */
typedef struct Machine Machine;

typedef struct {
    RealType type;
    Layout layout;
    Rewrite rewrite;
    bool scheme_named; /* else auto */
    SchemeLevels scheme;
    LIST(SchemeLevels) candidates; /* schemes that auto may use beside the built-in ones */
    LeafKind leaf;
    const Target *target; /* the widest to use; NULL for auto */
    bool host_only; /* the code runs in this process, so it needs one target and no CPU test */
    int threads;    /* 0: as many as OpenBLAS uses at each call */
    bool workspace_capped;
    int64_t max_workspace;
    bool unguarded;
    bool unchecked;         /* the caller vouches for the arguments */
    const Machine *machine; /* NULL: each target's typical figures */
} CodegenOptions;

/* The one target of host_only code, or the first and the last that emitted code tries. */
static inline const Target *widest_target(const CodegenOptions *options) {
    if (options->target) return options->target;
    return options->host_only ? target_of_host() : target_of((TargetKind)0);
}

static inline const Target *narrowest_target(const CodegenOptions *options) {
    return options->host_only ? widest_target(options) : target_of(TARGET_COUNT - 1);
}

#endif
