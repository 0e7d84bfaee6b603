/* Goes through the steps. Sums and numbers are written here; all else is a problem for the solvers.
 */
#include "codegen/lower/lowering.h"
#include "codegen/lower/straight/straight.h"
#include "codegen/micro/stage.h"

const char *new_local(Lowering *lowering, const char *stem) {
    return string_format(lowering->ctx, "%s%d", stem, ++lowering->local_count);
}

static Coefficient real_of(Lowering *lowering, Coefficient coefficient) {
    if (coefficient.factors.count + coefficient.divisors.count == 0) return coefficient;
    return real_named(lowering->ctx, coefficient_value(lowering, coefficient));
}

Block settled_block(Lowering *lowering, Block block, Corner corner) {
    block.coefficient = real_of(lowering, block.coefficient);
    return block_moved(lowering->ctx, block_settled(lowering->ctx, block), corner.row, corner.col);
}

Block at_own_corner(Lowering *lowering, Block block) {
    block = block_settled(lowering->ctx, block);
    return settled_block(lowering, block,
                         (Corner){block_first(&block, AXIS_ROW), block_first(&block, AXIS_COL)});
}

Problem problem_of(Lowering *lowering, const Step *step, Operation operation) {
    const Span *spans = step->target.region.spans;
    Problem p = {operation, lowering->means, int_length(&lowering->emitter, spans[AXIS_ROW]),
                 int_length(&lowering->emitter, spans[AXIS_COL]),
                 .c = at_own_corner(lowering, step->target)};
    if (operation != OPERATION_PRODUCT && step->a.count == 1)
        PUSH(lowering->ctx, p.a, at_own_corner(lowering, step->a.items[0]));
    return p;
}

static bool is_on_diagonal(Region region) {
    Span rows = region.spans[AXIS_ROW], cols = region.spans[AXIS_COL];
    return cuts_compare(rows.from, cols.from) == 0 && cuts_compare(rows.to, cols.to) == 0;
}

/* The factor whose `outer` axis is the target's, as far as the target needs it. */
static Blocks factor_of(Lowering *lowering, Blocks blocks, Region target, Axis outer) {
    Context *ctx = lowering->ctx;
    Affine zero = affine_constant(0), start = int_largest(ctx, target.spans[outer].from);
    Corner corner = outer == AXIS_ROW ? (Corner){start, zero} : (Corner){zero, start};
    Region strip = {0};
    strip.spans[outer] = target.spans[outer];
    Blocks factor = {0};
    for (int b = 0; b < blocks.count; b++) {
        Block block = blocks.items[b];
        block.region = region_intersect(ctx, lowering->facts, block.region, strip);
        if (!region_is_empty(ctx, lowering->facts, block.region))
            PUSH(ctx, factor, settled_block(lowering, block, corner));
    }
    return factor;
}

Problem product_of(Lowering *lowering, const Step *step) {
    Region region = step->target.region;
    for (int s = 0; s < step->packing.count; s++) {
        Buffer *sum = step->packing.items[s].target.buffer;
        place_buffer(lowering->ctx, sum, sum->region, "panel", int_unknown(lowering->ctx, "step"));
    }
    Problem p = problem_of(lowering, step, OPERATION_PRODUCT);
    p.k = step->inner;
    p.alpha = real_of(lowering, step->alpha);
    p.beta = real_of(lowering, step->beta);
    p.a = factor_of(lowering, step->a, region, AXIS_ROW);
    p.b = factor_of(lowering, step->b, region, AXIS_COL);
    p.gram = step->gram && is_on_diagonal(region);
    p.spills = step->may_spill && step->packing.count == 0;
    return p;
}

static Report lower_product(Lowering *lowering, const Step *step) {
    Problem p = product_of(lowering, step);
    return step->packing.count > 0 ? lower_packed(lowering, step, p)
                                   : solve(&lowering->emitter, &p);
}

static Report lower_mirror(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    Block lower = step->target;
    lower.region = region_transpose(ctx, lower.region);
    Cuts first = lower.region.spans[AXIS_DIAGONAL].from;
    if (is_on_diagonal(lower.region) && !region_has_antidiagonal(lower.region) &&
        first.count == 1 && int_is(first.items[0], 1)) {
        Problem p = problem_of(lowering, &(Step){.target = lower}, OPERATION_MIRROR);
        return solve(&lowering->emitter, &p);
    }
    Step copy = {STEP_PASS, step->target};
    PUSH(ctx, copy.a, block_through(ctx, lower, MIRRORED_PLACE));
    return lower_pass(lowering, &copy);
}

Report lower_step(Lowering *lowering, const Step *step) {
    static Report (*const LOWER[])(Lowering *, const Step *) = {
        [STEP_PASS] = lower_pass,         [STEP_MOVE] = lower_move,
        [STEP_SWEEP] = lower_sweep,       [STEP_PRODUCT] = lower_product,
        [STEP_MIRROR] = lower_mirror,     [STEP_FACTOR] = lower_system,
        [STEP_SOLVE] = lower_system,      [STEP_SCALE] = lower_pass,
        [STEP_THIN_PRODUCT] = lower_pass, [STEP_CONSTANTS] = lower_constants,
        [STEP_ENTRIES] = lower_entries,   [STEP_SPARSE_PRODUCT] = lower_sparse_product};
    Context *ctx = lowering->ctx;
    Text *body = lowering->emitter.body;
    if (step->kind == STEP_NUMBER) {
        lower_number(lowering, step);
        return (Report){"a number"};
    }
    const char *is_needed = none_is_zero(lowering, step->guards.items, step->guards.count);
    text_add(body, "/// %s\n", step_string(ctx, step));
    if (is_needed) text_add(body, "if (%s) {\n", is_needed);
    Report report = LOWER[step->kind](lowering, step);
    if (is_needed) text_add(body, "}\n");
    return report;
}

/* Writes a copy and the product after it as one problem, unless that would be slower. */
static bool lower_with_addend(Lowering *lowering, const Step *copy, Report *reports) {
    static const double FUSION_GAIN = 1.2;
    const Emitter *e = &lowering->emitter;
    Problem plain = product_of(lowering, copy + 1), fused = plain;
    fused.addend = at_own_corner(lowering, copy->a.items[0]);
    double price = solver_price(e, &fused);
    if (price >= UNPRICED || price > FUSION_GAIN * solver_price(e, &plain)) return false;
    EMIT(e, "/// %s; %s\n", step_string(e->ctx, copy), step_string(e->ctx, copy + 1));
    reports[0] = (Report){"read by the next step's tiles"};
    reports[1] = solve(e, &fused);
    return true;
}

/* The solvers take turns, so they need the most that one does. */
static Affine most_workspace(Context *ctx, const Body *body, int count, Text *preamble) {
    int64_t known = 0;
    Table seen = {0};
    Text statements = {.ctx = ctx};
    for (int r = 0; r < count; r++) {
        Affine bytes = body->reports[r].workspace;
        if (affine_is_constant(bytes))
            known = bytes.constant > known ? bytes.constant : known;
        else if (table_add(ctx, &seen, spell_int(ctx, bytes)))
            text_add(&statements, "most = max(most, %s);\n", spell_int(ctx, bytes));
    }
    if (statements.length == 0) return affine_constant(known);
    if (!affine_is_constant(body->cap))
        text_add(preamble, "i64 cap = %s;\n", spell_int(ctx, body->cap));
    text_add(preamble, "i64 most = %lld;\n%s", (long long)known, text_string(&statements));
    return int_unknown(ctx, "most");
}

static bool is_within(const Emitter *e, const Buffer *buffer, int64_t limit) {
    const Span *spans = buffer->region.spans;
    return int_at_most(e, int_length(e, spans[AXIS_ROW]), affine_constant(limit)) &&
           int_at_most(e, int_length(e, spans[AXIS_COL]), affine_constant(limit));
}

/* Whether no size passes SMALL_SIDE, and its matrices are made of such sizes: a long one may also
 * be written as a number. */
static bool is_small(const Emitter *e, const Kernel *kernel, const Schedule *schedule) {
    enum { BLOCKS_OF_A_SIZE = 8 };
    int64_t longest = SMALL_SIDE;
    for (int s = 0; s < kernel->sizes.count + kernel->bound.count; s++) {
        Affine size = s < kernel->sizes.count
                          ? affine_variable(e->ctx, kernel->sizes.items[s])
                          : affine_constant(kernel->bound.items[s - kernel->sizes.count].value);
        if (!int_at_most(e, size, affine_constant(SMALL_SIDE))) return false;
        longest += BLOCKS_OF_A_SIZE * int_ceiling(e, size);
    }
    for (int o = 0; o < kernel->operands.count; o++)
        if (!is_within(e, &schedule->operands[o], longest)) return false;
    for (int t = 0; t < schedule->temporaries.count; t++)
        if (!is_within(e, schedule->temporaries.items[t], longest)) return false;
    return true;
}

Body lower_schedule(IrModule *module, const Kernel *kernel, const Schedule *schedule,
                    const CodegenOptions *options, const Target *target) {
    Context *ctx = ir_context(module);
    Text statements = {.ctx = ctx}, preamble = {.ctx = ctx};
    ir_include(module, "kernel/sizes.h");
    ir_include(module, "view/view.h");
    Lowering lowering = {ctx, kernel, kernel->facts,
                         .emitter = {ctx, module, options, target, &statements, kernel->facts}};
    const Emitter *e = &lowering.emitter;
    Body body = {.preamble = "", .reports = NEW_ARRAY(ctx, Report, schedule->steps.count)};
    for (int o = 0; o < kernel->operands.count; o++) place_operand(ctx, &schedule->operands[o]);
    if (lower_straight(e, kernel, schedule, &body)) return body;
    body.temporary_bytes = place_temporaries(&lowering, schedule);
    lowering.means =
        means_of(e, is_small(e, kernel, schedule), solver_cap(&lowering, body.temporary_bytes));
    body.cap = lowering.means.heap;
    if (!affine_is_constant(body.cap)) {
        /* What was claimed serves every solver as well as the cap would, and is at hand. */
        EMIT(e, "i64 cap = work_end - work;\n");
        lowering.means.heap = int_within(ctx, "cap", (Span){cuts_of(ctx, affine_constant(0))});
    }
    for (int s = 0; s < schedule->steps.count; s++) {
        const Step *step = &schedule->steps.items[s];
        int fused =
            lower_fused_system(&lowering, step, schedule->steps.count - s, &body.reports[s]);
        if (fused > 0)
            s += fused - 1;
        else if (step->is_addend && lower_with_addend(&lowering, step, &body.reports[s]))
            s++;
        else
            body.reports[s] = lower_step(&lowering, step);
    }
    body.solver_bytes = most_workspace(ctx, &body, schedule->steps.count, &preamble);
    body.statements = text_string(&statements);
    body.preamble = text_string(&preamble);
    return body;
}

Affine body_bytes(Context *ctx, const Body *body) {
    return affine_add(ctx, body->temporary_bytes, body->solver_bytes);
}

Affine body_workspace(Context *ctx, const Body *body) {
    Affine bytes = body_bytes(ctx, body);
    if (affine_is_constant(bytes))
        return bytes.constant > 0 ? affine_offset(ctx, bytes, LINE_BYTES) : bytes;
    return int_unknown(ctx, string_format(ctx, "at_any_alignment(%s)", spell_int(ctx, bytes)));
}
