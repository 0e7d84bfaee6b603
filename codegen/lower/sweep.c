/* A sum of tiles with many unordered cuts is a table, which a routine sweeps at run time. */
#include "codegen/leaves/window.h"
#include "codegen/lower/lowering.h"

static const char *or_else(IrInt bound, const char *absent) {
    return bound.text ? bound.text : absent;
}

LeafReport lower_sweep(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    Step sum = along_rows(lowering, *step);
    Cuts origin = {0};
    PUSH(ctx, origin, affine_constant(0));
    Text views = {.ctx = ctx}, bounds = {.ctx = ctx};
    for (int t = -1; t < sum.a.count; t++) {
        Block tile = t < 0 ? sum.target : sum.a.items[t];
        Window w = block_window(lowering, tile, origin, origin);
        Span anti = tile.region.spans[AXIS_ANTIDIAGONAL];
        text_add(&views, "%s,\n", window_link(ctx, &w, "NULL"));
        text_add(&bounds, "%s, %s, ", or_else(spell_largest(ctx, anti.from), "-FAR"),
                 or_else(spell_smallest(ctx, anti.to), "FAR"));
    }
    ir_include(lowering->emitter.module, "kernel/sweep.h");
    text_add(lowering->emitter.body,
             "{\nView views[] = {\n%s};\ni64 antidiagonals[] = {%s};\n"
             "add_views(views, antidiagonals, %d);\n}\n",
             text_string(&views), text_string(&bounds), sum.a.count);
    return (LeafReport){ir_int(ctx, 0), "one sweep over a table of blocks", 0, 1};
}
