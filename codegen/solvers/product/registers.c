/* Small products as register tiles. A factor is read in place if it can be; bands, several blocks
 * and a b that lies across c are first copied to the stack. */
#include "codegen/micro/cover.h"
#include "codegen/micro/stage.h"
#include "codegen/micro/strips.h"
#include "codegen/solvers/product/product.h"

/* Beside more work than this a call is free. */
enum { INLINED_CYCLES = 500 };

/* Whether one copy of several blocks serves as both factors. */
static bool shares_factor(const Problem *p) {
    return p->gram && p->a.count > 1 && p->b.count > 1;
}

static Offer offer_with_staging(const Emitter *e, const Problem *p, double cycles) {
    Staging b = staging_of(e, p->b, p->k, p->n, NEED_ROWS);
    Staging a = shares_factor(p) ? (Staging){0} : staging_of(e, p->a, p->m, p->k, NEED_ANY_STEPS);
    if (a.bytes + b.bytes > p->means.stack) return (Offer){0};
    return offer_in_cycles(e, p, cycles + a.cycles + b.cycles);
}

/* The whole product as the function sees it. */
static Tile tile_inside(Function *function, const Problem *p, Affine m, Affine n, Affine k) {
    const Emitter *e = &function->inside;
    Tile tile = {.width = lanes_for(e, int_ceiling(e, n)), .spills = p->spills};
    tile.alpha = function_real(function, "alpha", p->alpha);
    tile.alpha_may_vanish = real_may_vanish(tile.alpha);
    bool a_padded;
    tile.b = ready_factor(function, "b", p->b, k, n, NEED_ROWS, tile.alpha, &tile.b_padded);
    tile.a = shares_factor(p)
                 ? block_transposed(e->ctx, tile.b)
                 : ready_factor(function, "a", p->a, m, k, NEED_ANY_STEPS, tile.alpha, &a_padded);
    tile.beta = function_real(function, "beta", p->beta);
    tile.c = block_sized(e, function_block(function, "c", p->c, true), m, n);
    if (p->addend.buffer) tile.addend = function_block(function, "addend", p->addend, false);
    return tile;
}

static Block shape_of(Context *ctx, Blocks factor, Affine rows, Affine cols) {
    Block shape = {.region = region_of_shape(ctx, rows, cols)};
    if (factor.count == 1)
        shape.region.spans[AXIS_DIAGONAL] = factor.items[0].region.spans[AXIS_DIAGONAL];
    return shape;
}

static Cover cover_of(const Emitter *e, const Problem *p) {
    return best_cover(e, &(Tile){.width = lanes_for(e, p->n.constant),
                                 .a = shape_of(e->ctx, p->a, p->m, p->k),
                                 .b = shape_of(e->ctx, p->b, p->k, p->n),
                                 .c = p->c});
}

static bool suits_tiles(Context *ctx, const Problem *p) {
    return block_has_rows(ctx, &p->c) && (!p->addend.buffer || block_has_rows(ctx, &p->addend));
}

static Offer offer_cover(const Emitter *e, const Problem *p) {
    if (!product_is_small(e, p) || !suits_tiles(e->ctx, p)) return (Offer){0};
    return offer_with_staging(e, p, cover_of(e, p).cycles);
}

static Report emit_cover(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    Cover cover = cover_of(e, p);
    Function function = function_start(e);
    function.apart = cover.cycles > INLINED_CYCLES;
    Tile tile = tile_inside(&function, p, p->m, p->n, p->k);
    write_cover(&function.inside, tile, &cover);
    EMIT(e, "%s;\n", function_call(&function, "void", product_name(ctx, self->routine, p)));
    return (Report){string_format(ctx, "register tiles of %d x %d", cover.main.rows,
                                  cover.main.vectors * tile.width),
                    product_flops(ctx, p)};
}

/* For bound sizes, with tiles made for their very shape. */
const Solver REGISTER_SOLVER = {OPERATION_PRODUCT, offer_cover, emit_cover, .takes_addend = true,
                                .routine = "multiply"};

/* Priced at the largest sizes that the facts allow. A band with two sides may be mostly zeros. */
static Offer offer_strips(const Emitter *e, const Problem *p) {
    Affine most = affine_constant(SMALL_SIDE);
    if (!p->means.tiles || scheme_is_forced(e) || product_is_bound(p) || p->is_part ||
        !product_is_lone(e, p) || !suits_tiles(e->ctx, p) || !int_at_most(e, p->m, most) ||
        !int_at_most(e, p->n, most) || !int_at_most(e, p->k, most) ||
        (block_is_banded(&p->c) && !(p->spills && is_triangle(e, &p->c))))
        return (Offer){0};
    for (int side = 0; side < 2; side++) {
        const Block *factor = side == 0 ? p->a.items : p->b.items;
        if (block_has_first(factor, AXIS_DIAGONAL) && block_has_end(factor, AXIS_DIAGONAL))
            return (Offer){0};
    }
    return offer_with_staging(
        e, p, strips_cycles(e, int_ceiling(e, p->m), int_ceiling(e, p->n), int_ceiling(e, p->k)));
}

static Report emit_strips(const Emitter *e, const Problem *p, const Solver *self) {
    Function function = function_start(e);
    Affine m = function_int(&function, "m", p->m), n = function_int(&function, "n", p->n);
    Affine k = function_int(&function, "k", p->k);
    Tile tile = tile_inside(&function, p, m, n, k);
    write_strips_call(&function.inside, &tile);
    EMIT(e, "%s;\n", function_call(&function, "void", self->routine));
    return (Report){self->description, -1};
}

/* For sizes that are only known to be small. */
const Solver STRIP_SOLVER = {OPERATION_PRODUCT,
                             offer_strips,
                             emit_strips,
                             .takes_addend = true,
                             .description = "register tiles",
                             .routine = "multiply_small"};
