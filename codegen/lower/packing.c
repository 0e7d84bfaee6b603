/* A product whose factors are sums. Loops go over its rows, columns and inner indices; passes form
 * what each turn needs in a panel, which a child product reads while it is still in cache. A sum
 * times a column needs no panel. */
#include "codegen/lower/pass.h"
#include "codegen/solvers/product/product.h"

enum {
    RUN = 1024, /* entries of a line that repay the start of a stream from memory */
    SIDE = 48,  /* of the least panel that repays a product's own packing */
};
enum { ROWS, COLS, INNER, LOOPS };

static Affine quotient(const Emitter *e, Affine a, Affine b) {
    b = int_max(e, b, affine_constant(1));
    if (affine_is_constant(a) && affine_is_constant(b))
        return affine_constant(a.constant / b.constant);
    const char *text =
        string_format(e->ctx, "(%s / (%s))", spell_int(e->ctx, a), spell_int(e->ctx, b));
    return int_between(e->ctx, text, affine_constant(0), a);
}

static bool is_packed(const Step *step, int side) {
    const Buffer *buffer = (side == ROWS ? step->a : step->b).items->buffer;
    return buffer && buffer->is_panel;
}

/* Whether the lines of that factor's panel run along the inner index. */
static bool lies_inwards(const Step *step, int side) {
    const Block *factor = (side == ROWS ? step->a : step->b).items;
    return (factor->buffer->inner_axis == AXIS_COL) ==
           (index_map_is_block(factor->map) == (side == ROWS));
}

/* The more often an entry is used, the more the product gains from a large panel. */
static Affine heap_bytes(const Emitter *e, Affine entries, Affine uses, Affine heap) {
    Context *ctx = e->ctx;
    uses = int_min(e, uses, affine_constant(RUN * RUN));
    Affine wanted =
        int_product(ctx, uses, affine_scale(ctx, int_max(e, affine_constant(RUN), uses), 4));
    Affine bytes = affine_scale(ctx, int_min(e, entries, wanted), real_bytes(e->options->type));
    bytes = int_round_down(ctx, int_min(e, affine_offset(ctx, bytes, LINE_BYTES - 1), heap),
                           LINE_BYTES);
    return int_at_most(e, bytes, affine_constant(SPARE_BYTES)) ? affine_constant(0) : bytes;
}

/* The steps of the loops for one panel of so many entries, with long lines if it is used little. */
static void shape_one(const Emitter *e, int along, int across, Affine uses, Affine room,
                      Affine *steps) {
    Affine lines = int_min(e, affine_scale(e->ctx, uses, 4), affine_constant(SIDE));
    Affine run = int_min(e, affine_constant(RUN), quotient(e, room, lines));
    run = int_max(e, run, quotient(e, room, int_min(e, steps[across], affine_constant(RUN))));
    steps[along] = declare_int(e, "run", int_min(e, steps[along], run));
    steps[across] = int_min(e, steps[across], quotient(e, room, steps[along]));
}

/* The same for two panels, or for one that is both factors unless the rows must be cut. */
static void shape_two(const Emitter *e, bool gram, Affine room, Affine *steps) {
    Context *ctx = e->ctx;
    Affine side = int_max(e, affine_constant(SIDE), quotient(e, room, affine_constant(2 * SIDE)));
    Affine uncut = steps[ROWS];
    for (int s = ROWS; s <= COLS; s++) steps[s] = int_min(e, steps[s], side);
    Affine second = steps[COLS];
    if (gram)
        second = int_product(
            ctx, second, int_min(e, affine_constant(1), affine_subtract(ctx, uncut, steps[ROWS])));
    steps[INNER] =
        int_min(e, steps[INNER], quotient(e, room, affine_add(ctx, steps[ROWS], second)));
}

typedef struct {
    Affine first, length, step;
} Turn;

/* An empty inner range gets one turn, which applies beta. */
static Turn open_turns(Lowering *lowering, int loop, Affine extent, Affine step) {
    const Emitter *e = &lowering->emitter;
    Context *ctx = e->ctx;
    if (int_at_most(e, extent, step)) {
        EMIT(e, "{\n");
        return (Turn){affine_constant(0), extent, extent};
    }
    step = declare_int(e, new_local(lowering, "step"), int_max(e, step, affine_constant(1)));
    const char *name = new_local(lowering, "first");
    Affine end = loop == INNER ? int_max(e, extent, affine_constant(1)) : extent;
    EMIT(e, "for (i64 %s = 0; %s < %s; %s += %s) {\n", name, name, spell_int(ctx, end), name,
         spell_int(ctx, step));
    Affine first = int_between(ctx, name, affine_constant(0), affine_offset(ctx, end, -1));
    Affine length = int_min(e, step, affine_subtract(ctx, extent, first));
    return (Turn){first, declare_int(e, new_local(lowering, "length"), length), step};
}

/* That factor's entries of this turn. The outer index counts from `start`. */
static Region turn_region(Context *ctx, const Turn *turns, int side, Affine start) {
    Affine outer = affine_add(ctx, start, turns[side].first), inner = turns[INNER].first;
    Region region = region_rectangle(ctx, outer, affine_add(ctx, outer, turns[side].length), inner,
                                     affine_add(ctx, inner, turns[INNER].length));
    return side == ROWS ? region : region_transpose(ctx, region);
}

/* The turn's part of a factor, as the whole problem counts its entries. Passes form a sum at `at`.
 */
static Block turn_factor(Lowering *lowering, const Step *step, const Turn *turns, int side,
                         const char *at) {
    const Emitter *e = &lowering->emitter;
    Context *ctx = e->ctx;
    Block factor = (side == ROWS ? step->a : step->b).items[0];
    Affine start = int_largest(ctx, step->target.region.spans[side].from), zero = {0};
    factor.region = turn_region(ctx, turns, side, start);
    Region held = region_behind(ctx, factor.region, rigid_inverse(ctx, factor.map));
    if (is_packed(step, side))
        place_buffer(ctx, factor.buffer, held, at,
                     turns[lies_inwards(step, side) ? INNER : side].step);
    for (int p = 0; p < step->packing.count; p++) {
        Step pass = step->packing.items[p];
        if (pass.target.buffer != factor.buffer) continue;
        Region part = region_behind(ctx, held, pass.target.map);
        for (Axis axis = AXIS_ROW; axis <= AXIS_COL; axis++) {
            Span own = pass.target.region.spans[axis];
            block_set_first(ctx, &pass.target, axis,
                            int_max(e, int_largest(ctx, own.from), part.spans[axis].from.items[0]));
            block_set_end(ctx, &pass.target, axis,
                          int_min(e, int_smallest(ctx, own.to), part.spans[axis].to.items[0]));
        }
        pass.a = blocks_through(ctx, pass.a, SAME_PLACE);
        for (int t = 0; t < pass.a.count; t++) pass.a.items[t].region = pass.target.region;
        lower_step(lowering, &pass);
    }
    return settled_block(lowering, factor,
                         side == ROWS ? (Corner){start, zero} : (Corner){zero, start});
}

/* Where a panel is both factors, the second is formed only for other columns than its rows. */
static Block second_factor(Lowering *lowering, const Step *step, const Turn *turns, bool gram) {
    const Emitter *e = &lowering->emitter;
    if (!is_packed(step, ROWS) || !is_packed(step, COLS))
        return turn_factor(lowering, step, turns, COLS, "panel");
    Test is_first = test_equal(e, affine_subtract(e->ctx, turns[ROWS].first, turns[COLS].first), 0);
    EMIT(e, "real *second = panel;\nif (%s) {\nsecond += %s;\n",
         gram ? spell_test(test_not(e->ctx, is_first)) : "true",
         spell_int(e->ctx, int_product(e->ctx, turns[ROWS].step, turns[INNER].step)));
    Block factor = turn_factor(lowering, step, turns, COLS, "second");
    EMIT(e, "}\n");
    return factor;
}

static Report write_turns(Lowering *lowering, const Step *step, const Problem *whole,
                          const Affine *steps, Affine taken) {
    const Emitter *e = &lowering->emitter;
    Context *ctx = e->ctx;
    Turn turns[LOOPS];
    turns[ROWS] = open_turns(lowering, ROWS, whole->m, steps[ROWS]);
    turns[INNER] = open_turns(lowering, INNER, whole->k, steps[INNER]);
    Block a = turn_factor(lowering, step, turns, ROWS, "panel");
    turns[COLS] = open_turns(lowering, COLS, whole->n, steps[COLS]);
    Affine last_row =
        affine_offset(ctx, affine_add(ctx, turns[ROWS].first, turns[ROWS].length), -1);
    Affine end_col = affine_add(ctx, turns[COLS].first, turns[COLS].length);
    Test is_wanted = TEST_ALL(
        ctx,
        test_not(ctx, test_ordered(e, block_end_col(e, &whole->c, last_row), turns[COLS].first)),
        test_not(ctx, test_ordered(e, end_col, block_first_col(e, &whole->c, turns[ROWS].first))));
    EMIT(e, "if (%s) {\n", block_is_banded(&whole->c) ? spell_test(is_wanted) : "true");
    Problem child = product_of_pair(e, whole, a, second_factor(lowering, step, turns, whole->gram));
    child.means.heap = affine_subtract(ctx, lowering->means.heap, taken);
    child.beta = whole->beta;
    if (!int_is(turns[INNER].first, 0) && !coefficient_is(whole->beta, 1))
        child.beta = real_named(ctx, string_format(ctx, "(%s == 0 ? %s : 1.0)",
                                                   spell_int(ctx, turns[INNER].first),
                                                   spell_real(ctx, whole->beta)));
    if (int_is(turns[ROWS].first, 0) && int_is(turns[COLS].first, 0) &&
        int_is(turns[INNER].first, 0))
        child = (Problem){OPERATION_PRODUCT, child.means, child.m, child.n, child.k,    child.alpha,
                          child.beta,        child.a,     child.b, child.c, whole->gram};
    Report report = solve(e, &child);
    EMIT(e, "}\n}\n}\n}\n");
    if (child.is_part) report.flops = product_flops(ctx, whole);
    return report;
}

/* Adds the sum's entries from (i, j + offset) on, times the column's, to `total`. */
static bool add_to_dot(Pass pass, const Block *column, int width, int offset, const char *total,
                       Text *text) {
    Context *ctx = pass.lowering->ctx;
    bool declined = false;
    Site site = {pass.lowering, NULL, text, width, width > 1 ? pass.lane : NULL, NULL, &declined};
    pass.j = affine_offset(ctx, pass.j, offset);
    const char *entries = entries_value(&pass, width, NULL, text);
    if (!entries) return false;
    text_add(text, "%s = fma(%s, %s, %s);\n", total, entries,
             block_value(site, column, pass.j, affine_constant(0)), total);
    return !declined;
}

/* False unless the product is one pass, with contiguous rows, times a contiguous column. */
static bool write_sum_dots(Lowering *lowering, const Step *step, Problem p) {
    const Emitter *e = &lowering->emitter;
    Context *ctx = e->ctx;
    int side = is_packed(step, ROWS) ? ROWS : COLS,
        width = target_lanes(e->target, e->options->type);
    if (side == COLS) p = product_turned(ctx, p);
    if (step->packing.count > 1 || is_packed(step, 1 - side) || !int_is(p.n, 1) ||
        block_is_banded(&p.c) || width == 1)
        return false;
    const Step *sum = step->packing.items;
    IndexMap map = index_map_compose(ctx, rigid_inverse(ctx, sum->target.map),
                                     (side == ROWS ? step->a : step->b).items->map);
    if (side == COLS) map = index_map_compose(ctx, map, MIRRORED_PLACE);
    Corner at = any_entry(ctx);
    Pass pass = {lowering,
                 {STEP_PASS, .a = blocks_through(ctx, sum->a, map)},
                 .lane = at.col.terms->variable,
                 affine_add(ctx, at.row, int_largest(ctx, step->target.region.spans[side].from)),
                 at.col};
    Text vectors = {.ctx = ctx}, rest = {.ctx = ctx};
    find_addends(&pass);
    if (!add_to_dot(pass, p.b.items, width, 0, "even", &vectors) ||
        !add_to_dot(pass, p.b.items, width, width, "odd", &vectors))
        return false;
    add_to_dot(pass, p.b.items, 1, 0, "total", &rest);
    const char *k = spell_int(ctx, p.k),
               *entry = block_entry(ctx, &p.c, at.row, affine_constant(0));
    const char *alpha =
        spell_real(ctx, coefficient_multiply(ctx, p.alpha,
                                             coefficient_multiply(ctx, p.a.items->coefficient,
                                                                  p.b.items->coefficient)));
    EMIT(e,
         "for (i64 i = 0; i < %s; i++) {\nreal total = 0;\nif (%s != 0) {\nvec even = "
         "splat(0);\nvec odd = even;\ni64 j = 0;\n"
         "for (; j + 2 * LANES <= %s; j += 2 * LANES) {\n%s}\ntotal = sum_lanes(even + odd);\nfor "
         "(; j < %s; j++) {\n%s}\ntotal *= %s;\n}\n",
         spell_int(ctx, p.m), alpha, k, text_string(&vectors), k, text_string(&rest), alpha);
    const char *beta = spell_real(ctx, p.beta);
    EMIT(e, "%s = %s == 0 ? total : total + %s * %s;\n}\n", entry, beta, beta, entry);
    return true;
}

Report lower_packed(Lowering *lowering, const Step *step, Problem whole) {
    const Emitter *e = &lowering->emitter;
    Context *ctx = e->ctx;
    if (whole.a.count == 0 || whole.b.count == 0) return solve(e, &whole);
    if (write_sum_dots(lowering, step, whole))
        return (Report){"dot products in registers", product_flops(ctx, &whole)};
    Affine steps[LOOPS] = {whole.m, whole.n, whole.k};
    int side = is_packed(step, ROWS) ? ROWS : COLS;
    bool both = side == ROWS && is_packed(step, COLS);
    Affine lines = both && !whole.gram ? affine_add(ctx, whole.m, whole.n) : steps[side];
    Affine uses = both ? int_max(e, whole.m, whole.n) : steps[1 - side];
    Affine bytes = heap_bytes(e, int_product(ctx, lines, whole.k), uses, whole.means.heap);
    whole.means.heap = affine_subtract(ctx, whole.means.heap, bytes);
    EMIT(e, "{\n");
    Affine taken = declare_int(e, "taken", bytes);
    EMIT(e, "real *panel = %s > %d ? (real *)work : (real *)spare;\n", spell_int(ctx, taken),
         SPARE_BYTES);
    if (!int_is(taken, 0)) EMIT(e, "work += %s;\n", spell_int(ctx, taken));
    Affine room = declare_int(e, "room",
                              quotient(e, int_max(e, taken, affine_constant(SPARE_BYTES)),
                                       affine_constant(real_bytes(e->options->type))));
    if (both)
        shape_two(e, whole.gram, room, steps);
    else
        shape_one(e, lies_inwards(step, side) ? INNER : side,
                  lies_inwards(step, side) ? side : INNER, uses, room, steps);
    Report report = write_turns(lowering, step, &whole, steps, taken);
    if (!int_is(taken, 0)) EMIT(e, "work -= %s;\n", spell_int(ctx, taken));
    EMIT(e, "}\n");
    report.workspace = affine_add(ctx, report.workspace, bytes);
    return report;
}
