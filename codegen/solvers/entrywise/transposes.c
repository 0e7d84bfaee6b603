/* Transposed copies: of one matrix into another, and of a triangle onto its opposite. */
#include "codegen/micro/stage.h"
#include "codegen/micro/transpose.h"
#include "codegen/solvers/product/product.h"
#include "codegen/solvers/view.h"

/* Below this order a mirror is single moves. */
enum { LEAST_TILED = 6 };

static const Affine ZERO = {0};

static Offer offer_copy(const Emitter *e, const Problem *p) {
    (void)e, (void)p;
    return (Offer){test_known(true), UNPRICED};
}

static void call_copy(const Emitter *e, Block to, Block from, const char *stem) {
    Function function = function_start(e);
    to = function_block(&function, "to", block_unbanded(to), true);
    from = function_block(&function, "from", from, false);
    block_set_end(e->ctx, &from, AXIS_ROW,
                  function_int(&function, "rows", block_end(&from, AXIS_ROW)));
    block_set_end(e->ctx, &from, AXIS_COL,
                  function_int(&function, "cols", block_end(&from, AXIS_COL)));
    write_copy(&function.inside, &to, &from);
    EMIT(e, "%s;\n", function_call(&function, "void", stem));
}

/* `from` has contiguous rows, and `to` contiguous columns. */
static void call_blocks(const Emitter *e, Block to, Block from) {
    Context *ctx = e->ctx;
    define_transpose_tile(e, widest_lanes(e));
    ir_include(e->module, "view/mirror.h");
    EMIT(e, "transpose_blocks(%s, %s, %s, %s, %s, %s, %s, %s);\n",
         spell_real(ctx, from.coefficient), block_address(ctx, &from, ZERO, ZERO),
         spell_int(ctx, block_step(ctx, &from, 1, 0)), spell_int(ctx, block_end(&from, AXIS_ROW)),
         spell_int(ctx, block_end(&from, AXIS_COL)), block_address(ctx, &to, ZERO, ZERO),
         spell_int(ctx, block_step(ctx, &to, 0, 1)),
         spell_span(ctx, from.region.spans[AXIS_DIAGONAL]));
}

/* Whether it stays in the nearest caches, so that the order of its tiles does not matter. */
static bool is_small(const Emitter *e, const Block *block) {
    Affine most = affine_constant(2 * SMALL_SIDE);
    return int_at_most(e, block_end(block, AXIS_ROW), most) &&
           int_at_most(e, block_end(block, AXIS_COL), most);
}

/* Tiles read the whole of from's rectangle, which `readable` must allow. */
static void copy_across(const Emitter *e, Block to, Block from, bool readable, const char *stem) {
    Context *ctx = e->ctx;
    bool tiles = readable && !is_small(e, &from);
    if (tiles && block_has_rows(ctx, &from) && block_has_cols(ctx, &to))
        call_blocks(e, to, from);
    else if (tiles && block_has_cols(ctx, &from) && block_has_rows(ctx, &to))
        call_blocks(e, block_transposed(ctx, to), block_transposed(ctx, from));
    else
        call_copy(e, to, from, stem);
}

/* For a small matrix with contiguous rows. A tile beside the diagonal may reach into the one on it,
 * which is symmetric by then. */
static void write_whole_tiles(const Emitter *e, Block c, Affine n, int width, bool from_lower) {
    Affine i = open_whole_tiles(e, "i", ZERO, n, width);
    write_symmetric_tile(e, &c, i, width, from_lower);
    Affine j = open_loop(e, "j", ZERO, i, width);
    write_turned_tile(e, &c, from_lower ? i : j, from_lower ? j : i, &c, width);
    close_loop(e);
    close_loop(e);
}

static void call_small_mirror(const Emitter *outside, Block c, Affine n) {
    Function function = function_start(outside);
    const Emitter *e = &function.inside;
    int width = widest_lanes(e);
    while (width > int_ceiling(e, n) && width > lanes_for(e, 1)) width /= 2;
    n = function_int(&function, "n", n);
    c = block_sized(e, function_block(&function, "c", c, true), n, n);
    Block turned = block_transposed(e->ctx, c), image = block_unbanded(turned);
    Test fits = test_at_least(e, n, width);
    bool has_rows = block_has_rows(e->ctx, &c);
    if (fits.text) EMIT(e, "if (%s) {\n", fits.text);
    if (!test_never(fits)) write_whole_tiles(e, has_rows ? c : turned, n, width, has_rows);
    if (fits.text) EMIT(e, "return;\n}\n");
    if (!test_always(fits)) write_copy(e, &image, &c);
    EMIT(outside, "%s;\n", function_call(&function, "void", "mirror"));
}

static Report emit_mirror(const Emitter *e, const Problem *p, const Solver *self) {
    Block c = p->c;
    Affine n = p->m;
    block_set_first(e->ctx, &c, AXIS_DIAGONAL, affine_constant(1));
    c = block_sized(e, c, n, n);
    bool is_full = !block_has_end(&c, AXIS_DIAGONAL);
    bool is_array = block_has_rows(e->ctx, &c) || block_has_cols(e->ctx, &c);
    if (is_full && is_array && is_small(e, &c) &&
        !int_at_most(e, n, affine_constant(LEAST_TILED - 1)))
        call_small_mirror(e, c, n);
    else if (!block_is_empty(e, &c))
        copy_across(e, block_transposed(e->ctx, c), c, is_full, "mirror");
    return (Report){self->description};
}

const Solver MIRROR_SOLVER = {OPERATION_MIRROR, offer_copy, emit_mirror, .description = "mirror"};

static Report emit_transpose(const Emitter *e, const Problem *p, const Solver *self) {
    Block to = block_sized(e, p->c, p->m, p->n), from = block_sized(e, p->a.items[0], p->m, p->n);
    bool may_vanish = real_may_vanish(from.coefficient) || coefficient_is(from.coefficient, 0);
    if (may_vanish) {
        Problem clearing = scaling_of(e->ctx, p, to, p->m, p->n, coefficient_of(e->ctx, 0));
        EMIT(e, "if (%s == 0) {\n", spell_real(e->ctx, from.coefficient));
        solve(e, &clearing);
        EMIT(e, "} else {\n");
    }
    if (!block_is_empty(e, &to)) copy_across(e, to, from, true, "transpose");
    if (may_vanish) EMIT(e, "}\n");
    return (Report){self->description};
}

const Solver TRANSPOSE_SOLVER = {OPERATION_TRANSPOSE, offer_copy, emit_transpose,
                                 .description = "transposed copy"};
