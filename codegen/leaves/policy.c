#include "codegen/leaves/policy.h"

bool may_use_tiles(const Emitter *emitter) {
    LeafKind leaf = emitter->options->leaf;
    return leaf == LEAF_GENERATED || (leaf == LEAF_AUTO && emitter->target->kind != TARGET_GENERIC);
}

bool may_use_loops(const Emitter *emitter) {
    return emitter->options->leaf != LEAF_BLAS;
}

bool may_multiply_by_blas(const Emitter *emitter) {
    return emitter->options->leaf != LEAF_GENERATED;
}

bool scheme_is_forced(const Emitter *emitter) {
    return emitter->options->scheme_named && emitter->options->scheme.count > 0;
}

IrInt thread_count(const Emitter *emitter) {
    if (emitter->options->threads > 0) return ir_int(emitter->ctx, emitter->options->threads);
    ir_include(emitter->module, "blas.h");
    return ir_int_of(emitter->ctx, "openblas_get_num_threads()");
}

Test runs_on_one_thread(const Emitter *emitter) {
    return test_at_most(emitter->ctx, thread_count(emitter), 1);
}

Test blas_keeps_to_threads(const Emitter *emitter) {
    int threads = emitter->options->threads;
    if (threads == 0) return test_known(true);
    ir_include(emitter->module, "blas.h");
    return test_of(string_format(emitter->ctx, "openblas_get_num_threads() <= %d", threads));
}

LeafReport plain_report(Context *ctx, const char *description, double flops) {
    return (LeafReport){ir_int(ctx, 0), description, flops, .growth = 1};
}
