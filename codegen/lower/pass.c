/* The loops of a pass, in vectors where all that it reads lies along the target. */
#include "codegen/lower/pass.h"

/* A pass that reads across lines works in strips this wide, whose lines stay in cache. */
enum { STRIP_WIDTH = 64 };
enum { PREFETCH_DISTANCE = 256 }; /* entries */

static bool is_single(Context *ctx, Span span, Affine *value) {
    return span.from.count == 1 && span.to.count == 1 && span_is_single(ctx, span, value);
}

static Affine lane_step(const Pass *pass, const Block *block) {
    return block_step(pass->lowering->ctx, block, affine_coefficient(pass->i, pass->lane),
                      affine_coefficient(pass->j, pass->lane));
}

/* The lanes that suit lines of this length, or 1 if the pass has no vector form. */
static int vector_width(const Pass *pass, Affine length) {
    const Emitter *emitter = &pass->lowering->emitter;
    int width = target_lanes(emitter->target, emitter->options->type);
    while (width > 1 && int_at_most(emitter, length, affine_constant(width / 2))) width /= 2;
    if (width == 1 || !int_is(lane_step(pass, &pass->step.target), 1)) return 1;
    return update_entries(pass, width, NULL) ? width : 1;
}

/* A thin product does so much for each vector that the processor does not load far enough ahead. */
static const char *look_ahead(const Pass *pass) {
    Lowering *lowering = pass->lowering;
    const Block *target = &pass->step.target;
    Affine length = int_length(&lowering->emitter, target->region.spans[AXIS_COL]);
    if (pass->step.kind != STEP_THIN_PRODUCT ||
        int_at_most(&lowering->emitter, length, affine_constant(PREFETCH_DISTANCE)))
        return "";
    return string_format(lowering->ctx, "prefetch(%s + %d);\n",
                         block_address(lowering->ctx, target, pass->i, pass->j), PREFETCH_DISTANCE);
}

static void write_vector_line(const Pass *pass, Affine from, Affine to, Affine length, int width) {
    Context *ctx = pass->lowering->ctx;
    Text *body = pass->lowering->emitter.body;
    text_add(body, "i64 j = %s;\n", spell_int(ctx, from));
    if (!affine_is_constant(length) || length.constant >= width)
        text_add(body, "for (; j + %d <= %s; j += %d) {\n%s%s}\n", width, spell_int(ctx, to), width,
                 look_ahead(pass), update_entries(pass, width, NULL));
    if (!affine_is_constant(length))
        text_add(body, "if (j < %s) {\n%s}\n", spell_int(ctx, to),
                 update_entries(pass, width, string_format(ctx, "%s - j", spell_int(ctx, to))));
    else if (length.constant % width != 0)
        text_add(
            body, "%s",
            update_entries(pass, width, spell_int(ctx, affine_constant(length.constant % width))));
}

static void write_line(const Pass *pass, int width, Affine length) {
    Context *ctx = pass->lowering->ctx;
    Affine from = int_largest(ctx, pass->inner.from), to = int_smallest(ctx, pass->inner.to);
    Text *body = pass->lowering->emitter.body;
    if (to.count > 1 || affine_has_index(to)) to = declare_int(&pass->lowering->emitter, "end", to);
    if (width > 1)
        write_vector_line(pass, from, to, length, width);
    else
        text_add(body, "for (i64 j = %s; j < %s; j++) {\n%s}\n", spell_int(ctx, from),
                 spell_int(ctx, to), update_entries(pass, 1, NULL));
}

/* Bounds `lane` so that sign * lane + rest lies in the span. */
static void bound_lane(Pass *pass, Span span, int sign, Affine rest) {
    Context *ctx = pass->lowering->ctx;
    for (int side = 0; side < 2; side++) {
        Cuts cuts = side == 0 ? span.from : span.to;
        Cuts *bounds = (side == 0) == (sign > 0) ? &pass->inner.from : &pass->inner.to;
        for (int c = 0; c < cuts.count; c++) {
            Affine cut = affine_scale(ctx, affine_subtract(ctx, cuts.items[c], rest), sign);
            cuts_add_distinct(ctx, bounds, affine_offset(ctx, cut, sign < 0));
        }
    }
}

static void write_diagonal(Pass *pass, Affine diagonal) {
    Context *ctx = pass->lowering->ctx;
    const Span *spans = pass->step.target.region.spans;
    pass->i = affine_add(ctx, pass->j, diagonal);
    bound_lane(pass, spans[AXIS_COL], 1, affine_constant(0));
    bound_lane(pass, spans[AXIS_ROW], 1, diagonal);
    Affine length = int_length(&pass->lowering->emitter, pass->inner);
    text_add(pass->lowering->emitter.body, "{\n");
    write_line(pass, vector_width(pass, length), length);
    text_add(pass->lowering->emitter.body, "}\n");
}

static bool reads_across(const Pass *pass) {
    for (int t = 0; pass->step.kind != STEP_THIN_PRODUCT && t < pass->step.a.count; t++)
        if (!affine_is_constant(lane_step(pass, &pass->step.a.items[t]))) return true;
    return false;
}

static void open_strips(Pass *pass, Span cols) {
    Context *ctx = pass->lowering->ctx;
    Affine strip = affine_variable(ctx, variable_new(ctx, "strip", false));
    text_add(pass->lowering->emitter.body, "for (i64 strip = %s; strip < %s; strip += %d)\n",
             spell_int(ctx, int_largest(ctx, cols.from)),
             spell_int(ctx, int_smallest(ctx, cols.to)), STRIP_WIDTH);
    PUSH(ctx, pass->inner.from, strip);
    PUSH(ctx, pass->inner.to, affine_offset(ctx, strip, STRIP_WIDTH));
    bound_lane(pass, (Span){.to = cols.to}, 1, affine_constant(0));
}

static bool needs_strips(const Pass *pass) {
    const Span *spans = pass->step.target.region.spans;
    Affine length = int_length(&pass->lowering->emitter, spans[AXIS_COL]);
    return reads_across(pass) &&
           !int_at_most(&pass->lowering->emitter, length, affine_constant(STRIP_WIDTH));
}

static void open_rows(Pass *pass) {
    Context *ctx = pass->lowering->ctx;
    const Span *spans = pass->step.target.region.spans;
    if (is_single(ctx, spans[AXIS_ROW], &pass->i)) return;
    if (needs_strips(pass)) open_strips(pass, spans[AXIS_COL]);
    text_add(pass->lowering->emitter.body, "for (i64 i = %s; i < %s; i++) ",
             spell_int(ctx, int_largest(ctx, spans[AXIS_ROW].from)),
             spell_int(ctx, int_smallest(ctx, spans[AXIS_ROW].to)));
}

static void write_row(Pass *pass) {
    Lowering *lowering = pass->lowering;
    Region region = pass->step.target.region;
    Affine length = int_length(&lowering->emitter, region.spans[AXIS_COL]);
    int width = vector_width(pass, length);
    if (pass->inner.from.count == 0)
        bound_lane(pass, region.spans[AXIS_COL], 1, affine_constant(0));
    bound_lane(pass, region.spans[AXIS_DIAGONAL], -1, pass->i);
    bound_lane(pass, region.spans[AXIS_ANTIDIAGONAL], 1, pass->i);
    text_add(lowering->emitter.body, "{\n%s", start_row(pass));
    if (!region_is_rectangle(region)) length = int_length(&lowering->emitter, pass->inner);
    write_line(pass, width, length);
    text_add(lowering->emitter.body, "}\n");
}

static void write_nest(Pass *pass) {
    Region region = pass->step.target.region;
    Affine diagonal;
    if (pass->step.kind != STEP_THIN_PRODUCT && !region_has_antidiagonal(region) &&
        is_single(pass->lowering->ctx, region.spans[AXIS_DIAGONAL], &diagonal)) {
        write_diagonal(pass, diagonal);
        return;
    }
    open_rows(pass);
    write_row(pass);
}

/* Long rows are written from end to end, for memory streams best in one run. */
static void write_with_image(Pass *pass, Pass *image) {
    Lowering *lowering = pass->lowering;
    Span rows = pass->step.target.region.spans[AXIS_ROW],
         others = image->step.target.region.spans[AXIS_ROW];
    Affine count = int_length(&lowering->emitter, rows);
    bool is_small = affine_is_constant(count) && count.constant <= STRIP_WIDTH;
    if (is_small && pass->step.kind == STEP_THIN_PRODUCT) {
        int width = vector_width(pass, count);
        if (width > 1 && vector_width(image, count) == width && write_square(pass, image, width))
            return;
    }
    if (is_small || needs_strips(pass) || needs_strips(image) ||
        cuts_compare(rows.from, others.from) != 0 || cuts_compare(rows.to, others.to) != 0) {
        write_nest(pass);
        write_nest(image);
        return;
    }
    bool starts_rows = pass->step.target.region.spans[AXIS_DIAGONAL].from.count > 0;
    open_rows(pass);
    text_add(lowering->emitter.body, "{\n");
    write_row(starts_rows ? pass : image);
    write_row(starts_rows ? image : pass);
    text_add(lowering->emitter.body, "}\n");
}

/* Whether it only copies a rectangle whose lines lie across the target's. */
static bool is_transposition(const Lowering *lowering, const Step *step) {
    if (step->kind != STEP_PASS || step->a.count != 1 || !region_is_rectangle(step->target.region))
        return false;
    const Block *from = step->a.items;
    Affine only;
    return from->buffer && !from->bracket && from->coefficient.divisors.count == 0 &&
           map_is_rigid(from->map) &&
           !span_is_single(lowering->ctx, from->region.spans[AXIS_ROW], &only) &&
           int_is(block_step(lowering->ctx, from, 1, 0), 1) &&
           !int_is(block_step(lowering->ctx, from, 0, 1), 1);
}

static Report transpose(Lowering *lowering, const Step *step) {
    Problem copy = problem_of(lowering, step, OPERATION_TRANSPOSE);
    return solve(&lowering->emitter, &copy);
}

Step along_rows(const Lowering *lowering, Step step) {
    Context *ctx = lowering->ctx;
    const Span *spans = step.target.region.spans;
    Affine only;
    if (span_is_single(ctx, spans[AXIS_ROW], &only) ||
        (!span_is_single(ctx, spans[AXIS_COL], &only) &&
         int_is(block_step(lowering->ctx, &step.target, 0, 1), 1)))
        return step;
    step.target = block_through(ctx, step.target, MIRRORED_PLACE);
    Blocks a = blocks_through(ctx, step.a, MIRRORED_PLACE),
           b = blocks_through(ctx, step.b, MIRRORED_PLACE);
    step.a = step.kind == STEP_THIN_PRODUCT ? b : a;
    step.b = step.kind == STEP_THIN_PRODUCT ? a : b;
    return step;
}

/* As in the dense count, additions and multiples of whole matrices are left out. */
static double pass_flops(const Lowering *lowering, const Pass *pass) {
    const Step *step = &pass->step;
    if (step->kind == STEP_PASS) return 0;
    if (lowering->kernel->sizes.count > 0) return -1;
    double each = step->kind == STEP_SCALE ? step->b.count : 2 * (double)step->inner.constant;
    if (step->has_image) each *= 2;
    return each * region_area(lowering->ctx, step->target.region, &(Valuation){0});
}

/* The same values at the places across the diagonal. What is symmetric is read from there too. */
static Step image_of(const Lowering *lowering, Step step) {
    Context *ctx = lowering->ctx;
    Block original = step.target;
    step.target = block_image(ctx, lowering->facts, original);
    step.a = blocks_through(ctx, step.a, SAME_PLACE);
    for (int t = 0; step.kind == STEP_PASS && t < step.a.count; t++) {
        Block *term = &step.a.items[t];
        if (block_is_at(ctx, lowering->facts, term, &original) ||
            (buffer_is_symmetric(term->buffer) && term->buffer->operand->access == ACCESS_IN))
            term->map = index_map_compose(ctx, MIRRORED_PLACE, term->map);
    }
    return step;
}

static Pass pass_of(Lowering *lowering, Step step) {
    Context *ctx = lowering->ctx;
    Corner at = any_entry(ctx);
    return (Pass){lowering, along_rows(lowering, step), .lane = at.col.terms[0].variable,
                  .i = at.row, .j = at.col};
}

Report lower_pass(Lowering *lowering, const Step *step) {
    Pass pass = pass_of(lowering, *step);
    if (!step->has_image && is_transposition(lowering, &pass.step))
        return transpose(lowering, &pass.step);
    find_addends(&pass);
    if (step->has_image) {
        Pass image = pass_of(lowering, image_of(lowering, *step));
        find_addends(&image);
        write_with_image(&pass, &image);
    } else {
        write_nest(&pass);
    }
    return (Report){"one pass", pass_flops(lowering, &pass)};
}
