/* Goes through the steps. Sums and numbers are written here; all else is handed to the leaves. */
#include "codegen/ir/tree.h"
#include "codegen/lower/lowering.h"

#include <string.h>

const char *new_local(Lowering *lowering, const char *stem) {
    return string_format(lowering->ctx, "%s%d", stem, ++lowering->local_count);
}

static IrInt length_of(const Lowering *lowering, const Block *block, Axis axis) {
    return spell_length(lowering->ctx, lowering->facts, block->region.spans[axis]);
}

static bool is_on_diagonal(Region region) {
    Span rows = region.spans[AXIS_ROW], cols = region.spans[AXIS_COL];
    return cuts_compare(rows.from, cols.from) == 0 && cuts_compare(rows.to, cols.to) == 0;
}

/* The factor whose `outer` axis is the target's, as far as the target needs it. */
static Mosaic mosaic_of(Lowering *lowering, Blocks blocks, Region target, Axis outer) {
    Context *ctx = lowering->ctx;
    Cuts zero = {0}, start = target.spans[outer].from;
    PUSH(ctx, zero, affine_constant(0));
    Region strip = {0};
    strip.spans[outer] = target.spans[outer];
    Mosaic mosaic = {0};
    for (int t = 0; t < blocks.count; t++) {
        Block block = blocks.items[t];
        block.region = region_intersect(ctx, lowering->facts, block.region, strip);
        if (region_is_empty(ctx, lowering->facts, block.region)) continue;
        PUSH(ctx, mosaic,
             outer == AXIS_ROW ? block_window(lowering, block, start, zero)
                               : block_window(lowering, block, zero, start));
    }
    return mosaic;
}

static LeafReport lower_product(Lowering *lowering, const Step *step) {
    Region region = step->target.region;
    Product product = {length_of(lowering, &step->target, AXIS_ROW),
                       length_of(lowering, &step->target, AXIS_COL),
                       spell_affine(lowering->ctx, step->inner),
                       coefficient_value(lowering, step->alpha),
                       coefficient_value(lowering, step->beta),
                       mosaic_of(lowering, step->a, region, AXIS_ROW),
                       mosaic_of(lowering, step->b, region, AXIS_COL),
                       block_window_at_corner(lowering, step->target),
                       step->gram && is_on_diagonal(region)};
    return emit_product(&lowering->emitter, &product);
}

static LeafReport lower_mirror(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    Block lower = step->target;
    lower.region = region_transpose(ctx, lower.region);
    Cuts first = lower.region.spans[AXIS_DIAGONAL].from;
    if (is_on_diagonal(lower.region) && !region_has_antidiagonal(lower.region) &&
        first.count == 1 && affine_compare(first.items[0], affine_constant(1)) == 0)
        return emit_mirror(&lowering->emitter, block_window_at_corner(lowering, lower),
                           length_of(lowering, &lower, AXIS_ROW));
    Step copy = {STEP_PASS, step->target};
    PUSH(ctx, copy.a, block_through(ctx, lower, MIRRORED_PLACE));
    return lower_pass(lowering, &copy);
}

static Factored factored_of(Lowering *lowering, const Step *step) {
    const Factors *factors = step->factors;
    Factored factored = {factors->kind, spell_affine(lowering->ctx, factors->n),
                         block_window_at_corner(lowering, step->a.items[0])};
    if (factors->kind == SOLVE_CHOLESKY) factored.matrix.diagonal0 = (IrInt){0};
    if (factors->pivots) factored.pivots = buffer_name(lowering->ctx, factors->pivots);
    return factored;
}

static LeafReport lower_factor(Lowering *lowering, const Step *step) {
    Factored factored = factored_of(lowering, step);
    return emit_factor(&lowering->emitter, &factored);
}

static LeafReport lower_solve(Lowering *lowering, const Step *step) {
    Factored factored = factored_of(lowering, step);
    return emit_solve(&lowering->emitter, &factored, step->transposed,
                      block_window_at_corner(lowering, step->target),
                      length_of(lowering, &step->target, AXIS_COL));
}

static LeafReport lower_step(Lowering *lowering, const Step *step) {
    static LeafReport (*const LOWER[])(Lowering *, const Step *) = {
        [STEP_PASS] = lower_pass,       [STEP_SWEEP] = lower_sweep,
        [STEP_PRODUCT] = lower_product, [STEP_MIRROR] = lower_mirror,
        [STEP_FACTOR] = lower_factor,   [STEP_SOLVE] = lower_solve,
        [STEP_SCALE] = lower_pass,      [STEP_THIN_PRODUCT] = lower_pass};
    Context *ctx = lowering->ctx;
    Text *body = lowering->emitter.body;
    if (step->kind == STEP_NUMBER) {
        lower_number(lowering, step);
        return (LeafReport){ir_int(ctx, 0), "a number", 0, 1};
    }
    const char *is_needed = none_is_zero(lowering, step->guards.items, step->guards.count);
    text_add(body, "/// %s\n", step_string(ctx, step));
    if (is_needed) text_add(body, "if (%s) {\n", is_needed);
    LeafReport report = LOWER[step->kind](lowering, step);
    if (is_needed) text_add(body, "}\n");
    return report;
}

/* The leaves take turns, so they need the most that one does. */
static IrInt most_workspace(Lowering *lowering, const Body *body, int count, Text *preamble) {
    Context *ctx = lowering->ctx;
    IrInt known = ir_int(ctx, 0);
    Table seen = {0};
    Text statements = {.ctx = ctx};
    for (int r = 0; r < count; r++) {
        IrInt bytes = body->reports[r].workspace;
        void **slot = table_slot(ctx, &seen, bytes.text, strlen(bytes.text));
        if (bytes.known)
            known = ir_int_max(ctx, known, bytes);
        else if (!*slot)
            text_add(&statements, "leaf_bytes = max(leaf_bytes, %s);\n", bytes.text);
        *slot = lowering;
    }
    if (statements.length == 0) return known;
    if (!body->cap.known) text_add(preamble, "i64 cap = %s;\n", body->cap.text);
    text_add(preamble, "i64 leaf_bytes = %s;\n%s", known.text, text_string(&statements));
    return ir_int_of(ctx, "leaf_bytes");
}

Body lower_schedule(IrModule *module, const Kernel *kernel, const Schedule *schedule,
                    const CodegenOptions *options, const Target *target) {
    Context *ctx = ir_context(module);
    Text statements = {.ctx = ctx}, preamble = {.ctx = ctx};
    ir_include(module, "kernel/sizes.h");
    Lowering lowering = {ctx, kernel, kernel->facts,
                         .emitter = {ctx, module, options, target, &statements, "work"}};
    Body body = {.temporary_bytes = declare_temporaries(&lowering, schedule),
                 .reports = NEW_ARRAY(ctx, LeafReport, schedule->steps.count)};
    body.cap = lowering.emitter.cap = leaf_cap(&lowering, body.temporary_bytes);
    if (!body.cap.known) {
        /* What was claimed serves every leaf as well as the cap would, and is at hand. */
        text_add(&statements, "i64 cap = work_end - work;\n");
        lowering.emitter.cap = ir_int_of(ctx, "cap");
    }
    for (int s = 0; s < schedule->steps.count; s++)
        body.reports[s] = lower_step(&lowering, &schedule->steps.items[s]);
    body.leaf_bytes = most_workspace(&lowering, &body, schedule->steps.count, &preamble);
    body.statements = text_string(&statements);
    body.preamble = text_string(&preamble);
    return body;
}

IrInt body_workspace(Context *ctx, const Body *body) {
    IrInt bytes = ir_int_add(ctx, body->temporary_bytes, body->leaf_bytes);
    if (!bytes.known) return ir_int_of(ctx, string_format(ctx, "at_any_alignment(%s)", bytes.text));
    return bytes.value > 0 ? ir_int_add(ctx, bytes, ir_int(ctx, LINE_BYTES)) : bytes;
}
