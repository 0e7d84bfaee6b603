/* Small bound products as register tiles made for their very shape. A factor is read in place if
 * it can be; bands and several blocks are first copied to the stack, and their zero tiles skipped.
 */
#include "codegen/micro/stage.h"
#include "codegen/micro/tile.h"
#include "codegen/solvers/product/product.h"

#include <math.h>

enum { MOST_ROWS = 8, MOST_VECTORS = 8, FMA_LATENCY = 4, LOOP_INSTRUCTIONS = 3, TILE_CYCLES = 12 };
/* One for an entry of a. Without a second, LLVM keeps a sum on the stack, at half the speed. */
enum { SPARE_REGISTERS = 2 };
/* Beside more work than this a call is free. */
enum { INLINED_CYCLES = 500 };
/* Each further shape of tile takes time to compile, so it must gain this much. */
static const double SHAPE_PENALTY = 1.025;

/* The last `short_strips` strips are a row shorter. Without them the last row is repeated. */
typedef struct {
    int rows, vectors;
    int64_t short_strips;
    double cycles;
} Tiling;

/* The inner indices at which the tile's rows and so many columns meet the bands of a and b. */
static void inner_range(const Emitter *e, Tile *tile, int cols) {
    Context *ctx = e->ctx;
    Block b = block_transposed(ctx, tile->b);
    Affine last_row = affine_offset(ctx, tile->row, tile->rows - 1);
    Affine last_col = affine_offset(ctx, tile->col, cols - 1);
    tile->inner0 =
        int_max(e, block_first_col(e, &tile->a, tile->row), block_first_col(e, &b, tile->col));
    tile->inner1 = int_min(e, block_end_col(e, &tile->a, last_row), block_end_col(e, &b, last_col));
}

/* The part of a block's rectangle that its band fills, once widened by a tile. */
static double filled_part(const Block *block, int64_t margin) {
    if (!block_is_banded(block)) return 1;
    Block widened = *block, whole = block_unbanded(*block);
    Span *band = &widened.region.spans[AXIS_DIAGONAL];
    Affine first = {0}, end = {0};
    if (band->from.count > 0) first.constant = band->from.items[0].constant - margin / 2;
    if (band->to.count > 0) end.constant = band->to.items[0].constant + margin / 2;
    band->from.items = &first;
    band->to.items = &end;
    return block_area(&widened) / block_area(&whole);
}

/* A core that is shared issues few instructions a cycle, so loads and counting are not free. */
static double tile_cycles(int rows, int64_t vectors, double depth) {
    double sums = (double)(rows * vectors), others = rows + (double)vectors + LOOP_INSTRUCTIONS;
    return depth * (fmax(sums / 2, FMA_LATENCY) + others / 4) + 2 * sums + TILE_CYCLES;
}

static double strip_cycles(const Problem *p, int width, int rows, int vectors) {
    int64_t across = (p->n.constant + width - 1) / width;
    int64_t panels = across / vectors, rest = across % vectors;
    double depth = (double)p->k.constant;
    if (p->a.count == 1) depth *= filled_part(p->a.items, rows);
    if (p->b.count == 1) depth *= filled_part(p->b.items, (int64_t)vectors * width);
    double cycles = (double)panels * tile_cycles(rows, vectors, depth);
    if (rest > 0) cycles = (cycles + tile_cycles(rows, rest, depth)) * SHAPE_PENALTY;
    return cycles * filled_part(&p->c, rows + (int64_t)vectors * width);
}

static Tiling tiling_of(const Problem *p, int width, int rows, int vectors) {
    int64_t strips = (p->m.constant + rows - 1) / rows, excess = strips * rows - p->m.constant;
    double tall = strip_cycles(p, width, rows, vectors);
    Tiling repeating = {rows, vectors, 0, (double)strips * tall};
    if (excess == 0 || excess >= strips || block_is_banded(&p->c)) return repeating;
    double exact = SHAPE_PENALTY * ((double)(strips - excess) * tall +
                                    (double)excess * strip_cycles(p, width, rows - 1, vectors));
    return exact < repeating.cycles ? (Tiling){rows, vectors, excess, exact} : repeating;
}

static Tiling best_tiling(const Emitter *e, const Problem *p) {
    int width = lanes_for(e, p->n.constant);
    int64_t across = (p->n.constant + width - 1) / width;
    Tiling best = tiling_of(p, width, 1, 1);
    for (int vectors = 1; vectors <= MOST_VECTORS && vectors <= across; vectors++) {
        for (int rows = 1; rows <= MOST_ROWS && rows <= p->m.constant; rows++) {
            if ((rows + 1) * vectors + SPARE_REGISTERS > e->target->vector_registers) break;
            Tiling tiling = tiling_of(p, width, rows, vectors);
            if (tiling.cycles < best.cycles) best = tiling;
        }
    }
    return best;
}

/* Whether one copy of several blocks serves as both factors. */
static bool shares_factor(const Problem *p) {
    return p->gram && p->a.count > 1 && p->b.count > 1;
}

static Offer offer_registers(const Emitter *e, const Problem *p) {
    if (!product_is_small(e, p) || !block_has_rows(e->ctx, &p->c)) return (Offer){0};
    double cycles = best_tiling(e, p).cycles + staging_cycles(e, p->b, p->k, p->n, NEED_ROWS);
    if (!shares_factor(p)) cycles += staging_cycles(e, p->a, p->m, p->k, NEED_ANY_STEPS);
    return offer_in_cycles(e, p, cycles);
}

typedef struct {
    int64_t first, end;
} Reach;

/* Opens a loop over the strips that c reaches into in the tile's columns. */
static Affine open_strips(const Emitter *e, const Tile *tile, Reach rows) {
    Context *ctx = e->ctx;
    Affine first = affine_constant(rows.first), end = affine_constant(rows.end);
    if (rows.end - rows.first > tile->rows) {
        Block turned = block_transposed(ctx, tile->c);
        block_set_first(ctx, &turned, AXIS_COL, first);
        block_set_end(ctx, &turned, AXIS_COL, end);
        Affine last_col = affine_offset(ctx, tile->col, (int64_t)tile->vectors * tile->width - 1);
        Affine skipped = affine_subtract(ctx, block_first_col(e, &turned, tile->col), first);
        first = affine_add(ctx, first, int_round_down(ctx, skipped, tile->rows));
        end = block_end_col(e, &turned, last_col);
    }
    return open_loop(e, "i", first, end, tile->rows);
}

/* Covers a rectangle of c with tiles of one shape. */
static void write_tiles(const Emitter *e, Tile tile, Reach rows, Reach cols) {
    Context *ctx = e->ctx;
    int run = tile.vectors * tile.width;
    int64_t length = cols.end - cols.first;
    tile.last_width = length > run ? tile.width : lanes_for(e, length - (run - tile.width));
    tile.col = open_loop(e, "j", affine_constant(cols.first), affine_constant(cols.end), run);
    tile.row = open_strips(e, &tile, rows);
    tile.sure_rows = (int)((rows.end - rows.first - 1) % tile.rows + 1);
    inner_range(e, &tile, run);
    tile.last_col = affine_offset(ctx, tile.col, run - tile.width);
    if (tile.vectors > 1)
        tile.last_col = int_min(e, tile.last_col, affine_constant(cols.end - tile.last_width));
    write_tile(e, &tile);
    close_loop(e);
    close_loop(e);
}

static void write_panels(const Emitter *e, Tile tile, int64_t short_strips, Reach cols) {
    int64_t m = block_end(&tile.c, AXIS_ROW).constant, cut = m - short_strips * (tile.rows - 1);
    write_tiles(e, tile, (Reach){0, cut}, cols);
    tile.rows--;
    if (short_strips > 0) write_tiles(e, tile, (Reach){cut, m}, cols);
}

static Report emit_registers(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    Tiling tiling = best_tiling(e, p);
    Function function = function_start(e);
    function.apart = tiling.cycles > INLINED_CYCLES;
    Tile tile = {tiling.rows, tiling.vectors, lanes_for(e, p->n.constant)};
    tile.alpha = function_real(&function, "alpha", p->alpha);
    tile.alpha_may_vanish = real_may_vanish(tile.alpha);
    bool a_padded;
    tile.b = ready_factor(&function, "b", p->b, p->k, p->n, NEED_ROWS, tile.alpha, &tile.b_padded);
    tile.a = shares_factor(p) ? block_transposed(ctx, tile.b)
                              : ready_factor(&function, "a", p->a, p->m, p->k, NEED_ANY_STEPS,
                                             tile.alpha, &a_padded);
    tile.beta = function_real(&function, "beta", p->beta);
    tile.c = function_block(&function, "c", p->c, true);

    int64_t n = p->n.constant, across = (n + tile.width - 1) / tile.width;
    int rest = (int)(across % tiling.vectors);
    int64_t cut = rest > 0 ? (across - rest) * tile.width : n;
    write_panels(&function.inside, tile, tiling.short_strips, (Reach){0, cut});
    tile.vectors = rest;
    if (rest > 0) write_panels(&function.inside, tile, tiling.short_strips, (Reach){cut, n});
    EMIT(e, "%s;\n", function_call(&function, "void", product_name(ctx, self->routine, p)));
    return (Report){
        string_format(ctx, "register tiles of %d x %d", tiling.rows, tiling.vectors * tile.width),
        product_flops(ctx, p)};
}

const Solver REGISTER_SOLVER = {OPERATION_PRODUCT, offer_registers, emit_registers,
                                .routine = "multiply"};
