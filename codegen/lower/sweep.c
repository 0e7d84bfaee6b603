/* A sum of blocks with many unordered cuts is a table, which a routine sweeps at run time. */
#include "codegen/lower/lowering.h"
#include "codegen/solvers/view.h"

Report lower_sweep(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    Step sum = along_rows(lowering, *step);
    Text views = {.ctx = ctx}, bounds = {.ctx = ctx};
    for (int b = -1; b < sum.a.count; b++) {
        Block block = settled_block(lowering, b < 0 ? sum.target : sum.a.items[b], (Corner){0});
        text_add(&views, "%s,\n", spell_link(ctx, &block, "NULL"));
        text_add(&bounds, "%s, ", spell_span(ctx, block.region.spans[AXIS_ANTIDIAGONAL]));
    }
    ir_include(lowering->emitter.module, "kernel/sweep.h");
    EMIT(&lowering->emitter,
         "{\nView views[] = {\n%s};\ni64 antidiagonals[] = {%s};\n"
         "add_views(views, antidiagonals, %d);\n}\n",
         text_string(&views), text_string(&bounds), sum.a.count);
    return (Report){"one sweep over a table of blocks"};
}
