/* A sum of blocks with many unordered cuts is a table, which a routine sweeps at run time. */
#include "codegen/lower/lowering.h"

static const char *or_else(IrInt bound, const char *absent) {
    return bound.text ? bound.text : absent;
}

static const char *patch_of(Lowering *lowering, const Block *block) {
    Context *ctx = lowering->ctx;
    Cuts origin = {0};
    PUSH(ctx, origin, affine_constant(0));
    Window w = block_window(lowering, *block, origin, origin);
    Span anti = block->region.spans[AXIS_ANTIDIAGONAL];
    Text text = {.ctx = ctx};
    text_add(&text, "{%s, %s, %s, %s, %s, %s, %s, %s", w.at, w.row_step.text, w.col_step.text,
             w.scale ? w.scale : "1", w.row0.text, w.row1.text, w.col0.text, w.col1.text);
    if (!region_is_rectangle(block->region))
        text_add(&text, ", true, %s, %s, %s, %s", or_else(w.diagonal0, "-UNBOUNDED"),
                 or_else(w.diagonal1, "UNBOUNDED"),
                 or_else(spell_largest(ctx, anti.from), "-UNBOUNDED"),
                 or_else(spell_smallest(ctx, anti.to), "UNBOUNDED"));
    text_add(&text, "}");
    return text_string(&text);
}

LeafReport lower_sweep(Lowering *lowering, const Step *step) {
    Step sum = along_rows(lowering, *step);
    Text *body = lowering->emitter.body;
    ir_import(lowering->emitter.module, "lower/sweep");
    text_add(body, "{\npatch whole = %s;\npatch parts[] = {\n", patch_of(lowering, &sum.target));
    for (int t = 0; t < sum.a.count; t++)
        text_add(body, "%s%s\n", patch_of(lowering, &sum.a.items[t]),
                 t + 1 < sum.a.count ? "," : "");
    text_add(body, "};\nadd_patches(&whole, parts, %d);\n}\n", sum.a.count);
    return (LeafReport){ir_int(lowering->ctx, 0), "one sweep over a table of blocks", 0, 1};
}
