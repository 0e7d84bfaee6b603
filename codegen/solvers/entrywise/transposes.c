/* Transposed copies: of one matrix into another, and of a triangle onto its opposite. */
#include "codegen/micro/stage.h"
#include "codegen/micro/transpose.h"
#include "codegen/solvers/product/product.h"
#include "codegen/solvers/view.h"

/* Up to this many entries, plain moves are faster than tiles and less to compile. */
enum { FEW_MOVES = 120 };
/* The least order whose triangle holds a whole tile of either type. */
enum { LEAST_TILED = 8 };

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

static bool is_few(const Emitter *e, const Block *from) {
    if (block_is_bound(from)) return block_area(from) <= FEW_MOVES;
    return (double)int_ceiling(e, block_end(from, AXIS_ROW)) *
               (double)int_ceiling(e, block_end(from, AXIS_COL)) <=
           FEW_MOVES;
}

/* Tiles read the whole of from's rectangle, which `readable` must allow. */
static void copy_across(const Emitter *e, Block to, Block from, bool readable, const char *stem) {
    Context *ctx = e->ctx;
    bool tiles = readable && !is_few(e, &from);
    if (tiles && block_has_rows(ctx, &from) && block_has_cols(ctx, &to))
        call_blocks(e, to, from);
    else if (tiles && block_has_cols(ctx, &from) && block_has_rows(ctx, &to))
        call_blocks(e, block_transposed(ctx, to), block_transposed(ctx, from));
    else
        call_copy(e, to, from, stem);
}

static void write_whole_tile(const Emitter *e, const Block *c, Affine i, Affine j, int width,
                             int diagonal0) {
    Context *ctx = e->ctx;
    const char *ld = spell_int(ctx, block_step(ctx, c, 1, 0));
    EMIT(e, "%s(1, %s, %s, %d, %d, %s, %s, %d, %d, %d);\n", define_transpose_tile(e, width),
         block_address(ctx, c, i, j), ld, width, width, block_address(ctx, c, j, i), ld, width,
         diagonal0, width);
}

/* For a small bound triangle with contiguous rows. The tiles at the edges overlap their neighbours,
 * so that all are whole. */
static void call_whole_tiles(const Emitter *outside, Block c, Affine n) {
    Function function = function_start(outside);
    const Emitter *e = &function.inside;
    int width = widest_lanes(e);
    while (2 * width > n.constant && width > lanes_for(e, 1)) width /= 2;
    c = function_block(&function, "c", c, true);
    Affine row = open_loop(e, "row", ZERO, n, width);
    Affine i = declare_int(e, "i", int_min(e, row, affine_offset(e->ctx, n, -width)));
    Affine col = open_loop(e, "col", ZERO, i, width);
    Affine j = declare_int(e, "j", int_min(e, col, affine_offset(e->ctx, i, -width)));
    write_whole_tile(e, &c, i, j, width, -width);
    close_loop(e);
    write_whole_tile(e, &c, i, i, width, 1);
    close_loop(e);
    EMIT(outside, "%s;\n", function_call(&function, "void", "mirror"));
}

static Report emit_mirror(const Emitter *e, const Problem *p, const Solver *self) {
    Block c = p->c;
    Affine n = p->m;
    block_set_first(e->ctx, &c, AXIS_DIAGONAL, affine_constant(1));
    c = block_sized(e, c, n, n);
    bool is_full = !block_has_end(&c, AXIS_DIAGONAL);
    bool small = affine_is_constant(n) && n.constant >= LEAST_TILED && n.constant <= 2 * SMALL_SIDE;
    if (small && is_full && block_has_rows(e->ctx, &c))
        call_whole_tiles(e, c, n);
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
