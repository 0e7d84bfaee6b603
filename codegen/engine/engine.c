#include "codegen/engine/engine.h"

Engine engine_define(const Emitter *emitter, IrInt m, IrInt n, IrInt k, bool transposed) {
    (void)m, (void)n, (void)k, (void)transposed;
    return (Engine){.report = {.workspace = ir_int(emitter->ctx, 0), .growth = 1}};
}
