/* One loop nest that adds tiles entry by entry, in vectors where all lie along the target. */
#include "codegen/lower/lowering.h"

/* A pass that reads across lines works in strips this wide, whose lines stay in cache. */
enum { STRIP_WIDTH = 64 };

/* The inner loop runs `lane` from the largest of `from` to the smallest of `to`. */
typedef struct {
    Lowering *lowering;
    Step step;
    const char **scales; /* by term; NULL for 1 and -1 */
    const Variable *lane;
    Affine i, j;
    Span inner;
} Pass;

static bool is_single(Context *ctx, Span span, Affine *value) {
    return span.from.count == 1 && span.to.count == 1 && span_is_single(ctx, span, value);
}

static const char *scaled(Site site, const char *scale, const char *value) {
    if (!scale) return value;
    return string_format(site.lowering->ctx, "%s * %s", site_broadcast(site, scale), value);
}

static const char *plus_term(Site site, const Pass *pass, int term, const char *sum) {
    Context *ctx = site.lowering->ctx;
    const Tile *tile = &pass->step.a.items[term];
    const char *scale = pass->scales[term], *value = tile_value(site, tile, pass->i, pass->j);
    for (int w = 0; term == 0 && w < pass->step.b.count; w++)
        value = string_format(ctx, "(%s * %s)", value,
                              tile_value(site, &pass->step.b.items[w], pass->i, pass->j));
    bool is_negative = coefficient_is(tile->coefficient, -1);
    if (!sum) return string_format(ctx, "%s%s", is_negative ? "-" : "", scaled(site, scale, value));
    if (scale)
        return string_format(ctx, "fma(%s, %s, %s)", site_broadcast(site, scale), value, sum);
    return string_format(ctx, "%s %c %s", sum, is_negative ? '-' : '+', value);
}

/* Terms that may be scaled by 0 come last, each behind a test. */
static const char *sum_of_terms(Site site, const Pass *pass) {
    Tiles terms = pass->step.a;
    const char *sum = NULL;
    bool is_named = false;
    for (int t = 0; t < terms.count; t++)
        if (terms.items[t].coefficient.factors.count == 0) sum = plus_term(site, pass, t, sum);
    if (!sum) sum = site_broadcast(site, "0");
    for (int t = 0; t < terms.count; t++) {
        if (terms.items[t].coefficient.factors.count == 0) continue;
        if (!is_named) text_add(site.statements, "%s sum = %s;\n", site_type(site), sum);
        is_named = true;
        text_add(site.statements, "if (%s != 0) {\n", pass->scales[t]);
        sum = plus_term(site, pass, t, "sum");
        text_add(site.statements, "sum = %s;\n}\n", sum);
    }
    return is_named ? "sum" : sum;
}

/* The statements for `width` entries, or for `count` of them; NULL if there is no vector form. */
static const char *update(const Pass *pass, int width, const char *count) {
    Lowering *lowering = pass->lowering;
    Text text = {.ctx = lowering->ctx};
    bool declined = false;
    Site site = {lowering, &pass->step, &text, width, width > 1 ? pass->lane : NULL,
                 count,    &declined};
    const char *sum = sum_of_terms(site, pass);
    const Tile *target = &pass->step.target;
    const char *address = tile_address(lowering, target, pass->i, pass->j);
    if (width == 1)
        text_add(&text, "%s = %s;\n", tile_entry(lowering, target, pass->i, pass->j), sum);
    else if (count)
        text_add(&text, "store_first%d(%s, %s, %s);\n", width, address, sum, count);
    else
        text_add(&text, "store%d(%s, %s);\n", width, address, sum);
    return declined ? NULL : text_string(&text);
}

static IrInt lane_step(const Pass *pass, const Tile *tile) {
    return tile_step(pass->lowering, tile, affine_coefficient(pass->i, pass->lane),
                     affine_coefficient(pass->j, pass->lane));
}

/* The lanes that suit lines of this length, or 1 if the pass has no vector form. */
static int vector_width(const Pass *pass, IrInt length) {
    const Emitter *emitter = &pass->lowering->emitter;
    int width = target_lanes(emitter->target, emitter->options->type);
    while (length.known && width > 1 && width / 2 >= length.value) width /= 2;
    if (width == 1 || !ir_int_is(lane_step(pass, &pass->step.target), 1)) return 1;
    return update(pass, width, NULL) ? width : 1;
}

static void write_vector_line(const Pass *pass, IrInt from, IrInt to, IrInt length, int width) {
    Context *ctx = pass->lowering->ctx;
    Text *body = pass->lowering->emitter.body;
    text_add(body, "int j = %s;\n", from.text);
    if (!length.known || length.value >= width)
        text_add(body, "for (; j + %d <= %s; j += %d) {\n%s}\n", width, to.text, width,
                 update(pass, width, NULL));
    if (!length.known)
        text_add(body, "if (j < %s) {\n%s}\n", to.text,
                 update(pass, width, string_format(ctx, "%s - j", to.text)));
    else if (length.value % width != 0)
        text_add(body, "%s", update(pass, width, ir_int(ctx, length.value % width).text));
}

static void write_line(const Pass *pass, int width, IrInt length) {
    Context *ctx = pass->lowering->ctx;
    IrInt from = spell_largest(ctx, pass->inner.from), to = spell_smallest(ctx, pass->inner.to);
    Text *body = pass->lowering->emitter.body;
    if (pass->inner.to.count > 1) {
        text_add(body, "int end = %s;\n", to.text);
        to = ir_int_of(ctx, "end");
    }
    if (width > 1)
        write_vector_line(pass, from, to, length, width);
    else
        text_add(body, "for (int j = %s; j < %s; j++) {\n%s}\n", from.text, to.text,
                 update(pass, 1, NULL));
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
    IrInt length = spell_length(ctx, pass->lowering->facts, pass->inner);
    text_add(pass->lowering->emitter.body, "{\n");
    write_line(pass, vector_width(pass, length), length);
    text_add(pass->lowering->emitter.body, "}\n");
}

static bool reads_across(const Pass *pass) {
    for (int t = 0; t < pass->step.a.count; t++)
        if (!lane_step(pass, &pass->step.a.items[t]).known) return true;
    return false;
}

static void open_strips(Pass *pass, Span cols) {
    Context *ctx = pass->lowering->ctx;
    Affine strip = affine_variable(ctx, variable_new(ctx, "strip", false));
    text_add(pass->lowering->emitter.body, "for (int strip = %s; strip < %s; strip += %d)\n",
             spell_largest(ctx, cols.from).text, spell_smallest(ctx, cols.to).text, STRIP_WIDTH);
    PUSH(ctx, pass->inner.from, strip);
    PUSH(ctx, pass->inner.to, affine_offset(ctx, strip, STRIP_WIDTH));
    bound_lane(pass, (Span){.to = cols.to}, 1, affine_constant(0));
}

static void write_rows(Pass *pass) {
    Lowering *lowering = pass->lowering;
    Context *ctx = lowering->ctx;
    Region region = pass->step.target.region;
    Span rows = region.spans[AXIS_ROW], cols = region.spans[AXIS_COL];
    bool is_one_row = is_single(ctx, rows, &pass->i);
    if (!is_one_row) pass->i = affine_variable(ctx, variable_new(ctx, "i", false));
    IrInt length = spell_length(ctx, lowering->facts, cols);
    int width = vector_width(pass, length);
    if (!is_one_row && reads_across(pass) && !(length.known && length.value <= STRIP_WIDTH))
        open_strips(pass, cols);
    else
        bound_lane(pass, cols, 1, affine_constant(0));
    bound_lane(pass, region.spans[AXIS_DIAGONAL], -1, pass->i);
    bound_lane(pass, region.spans[AXIS_ANTIDIAGONAL], 1, pass->i);
    if (!is_one_row)
        text_add(lowering->emitter.body, "for (int i = %s; i < %s; i++) ",
                 spell_largest(ctx, rows.from).text, spell_smallest(ctx, rows.to).text);
    text_add(lowering->emitter.body, "{\n");
    length.known = length.known && region_is_rectangle(region);
    write_line(pass, width, length);
    text_add(lowering->emitter.body, "}\n");
}

static const char **name_scales(Lowering *lowering, Tiles terms) {
    const char **scales = NEW_ARRAY(lowering->ctx, const char *, terms.count);
    for (int t = 0; t < terms.count; t++) {
        Coefficient coefficient = terms.items[t].coefficient;
        if (coefficient_is(coefficient, 1) || coefficient_is(coefficient, -1)) continue;
        scales[t] = coefficient_value(lowering, coefficient);
        if (coefficient.factors.count + coefficient.divisors.count < 2) continue;
        const char *name = new_local(lowering, "scale");
        text_add(lowering->emitter.body, "real %s = %s;\n", name, scales[t]);
        scales[t] = name;
    }
    return scales;
}

/* Whether it only copies a rectangle whose lines lie across the target's. */
static bool is_transposition(const Lowering *lowering, const Step *step) {
    if (step->a.count != 1 || step->b.count > 0 || !region_is_rectangle(step->target.region))
        return false;
    const Tile *from = step->a.items;
    Affine only;
    return from->buffer && map_is_rigid(from->map) &&
           !span_is_single(lowering->ctx, from->region.spans[AXIS_ROW], &only) &&
           ir_int_is(tile_step(lowering, from, 1, 0), 1) &&
           !ir_int_is(tile_step(lowering, from, 0, 1), 1);
}

static LeafReport transpose(Lowering *lowering, const Step *step) {
    const Span *spans = step->target.region.spans;
    return emit_transpose(&lowering->emitter, tile_window_at_corner(lowering, step->target),
                          tile_window_at_corner(lowering, step->a.items[0]),
                          spell_length(lowering->ctx, lowering->facts, spans[AXIS_ROW]),
                          spell_length(lowering->ctx, lowering->facts, spans[AXIS_COL]));
}

Step along_rows(const Lowering *lowering, Step step) {
    Context *ctx = lowering->ctx;
    const Span *spans = step.target.region.spans;
    Affine only;
    if (span_is_single(ctx, spans[AXIS_ROW], &only) ||
        (!span_is_single(ctx, spans[AXIS_COL], &only) &&
         ir_int_is(tile_step(lowering, &step.target, 0, 1), 1)))
        return step;
    step.target = tile_through(ctx, step.target, MIRRORED_PLACE);
    step.a = tiles_through(ctx, step.a, MIRRORED_PLACE);
    step.b = tiles_through(ctx, step.b, MIRRORED_PLACE);
    return step;
}

LeafReport lower_pass(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    Pass pass = {lowering, along_rows(lowering, *step), .lane = variable_new(ctx, "j", false)};
    if (is_transposition(lowering, &pass.step)) return transpose(lowering, &pass.step);
    pass.scales = name_scales(lowering, pass.step.a);
    pass.j = affine_variable(ctx, pass.lane);
    Region region = pass.step.target.region;
    Affine diagonal;
    if (!region_has_antidiagonal(region) && is_single(ctx, region.spans[AXIS_DIAGONAL], &diagonal))
        write_diagonal(&pass, diagonal);
    else
        write_rows(&pass);
    return (LeafReport){ir_int(ctx, 0), "one pass", 0, 1};
}
