#include "codegen/solvers/problem.h"

#include "codegen/emit/function.h"
#include "codegen/engine/machine.h"

enum { STACK_BYTES = 72 << 10 };

bool scheme_is_forced(const Emitter *e) {
    return e->options->scheme_named && e->options->scheme.count > 0;
}

/* Where there are tiles to stand in, BLAS is passed over if it would take too many threads. */
static Test blas_is_allowed(const Emitter *e, bool has_tiles) {
    int threads = e->options->threads;
    if (e->options->leaf == LEAF_GENERATED) return test_known(false);
    if (!has_tiles || threads == 0) return test_known(true);
    return test_at_most(e, blas_threads(e), threads);
}

Means means_of_small_kernel(const Emitter *e) {
    Machine *machine = NEW(e->ctx, Machine);
    *machine = machine_for(e->options, e->target);
    return (Means){.tiles = true,
                   .loops = true,
                   .threads = affine_constant(1),
                   .stack = STACK_BYTES,
                   .machine = machine};
}

Means means_of(const Emitter *e, bool is_small, Affine heap) {
    LeafKind leaf = e->options->leaf;
    Means means = means_of_small_kernel(e);
    if (is_small && leaf != LEAF_BLAS && !scheme_is_forced(e)) return means;
    means.tiles = !machine_uses_blas(e->options, e->target);
    means.loops = leaf != LEAF_BLAS;
    means.blas = blas_is_allowed(e, means.tiles);
    means.threads = thread_count(e);
    means.heap = heap;
    return means;
}
