/* Small bound products as register tiles made for their very shape. A factor is read in place if
 * it can be; bands and mosaics are first copied to the stack, and their zero tiles skipped. */
#include "codegen/leaves/lanes.h"
#include "codegen/leaves/stage.h"
#include "codegen/leaves/strategy.h"
#include "codegen/leaves/tile.h"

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
    double cost;
} Tiling;

/* The inner indices at which rows x cols entries from (i, j) meet the bands of a and b. */
static void inner_range(Context *ctx, Tile *tile, int cols) {
    Window b = window_transposed(ctx, tile->b);
    tile->inner0 = ir_int_max(ctx, window_first_col(ctx, &tile->a, tile->row),
                              window_first_col(ctx, &b, tile->col));
    tile->inner1 =
        ir_int_min(ctx, window_end_col(ctx, &tile->a, ir_int_plus(ctx, tile->row, tile->rows - 1)),
                   window_end_col(ctx, &b, ir_int_plus(ctx, tile->col, cols - 1)));
}

/* The part of a window's rectangle that its band fills, once widened by a tile. */
static double filled_part(const Window *w, int64_t margin) {
    Window widened = *w;
    widened.diagonal0.value -= margin / 2;
    widened.diagonal1.value += margin / 2;
    return window_area(&widened) / (double)(w->row1.value - w->row0.value) /
           (double)(w->col1.value - w->col0.value);
}

/* A core that is shared issues few instructions a cycle, so loads and counting are not free. */
static double tile_cost(int rows, int64_t vectors, double depth) {
    double sums = (double)(rows * vectors), others = rows + (double)vectors + LOOP_INSTRUCTIONS;
    return depth * (fmax(sums / 2, FMA_LATENCY) + others / 4) + 2 * sums + TILE_CYCLES;
}

static double strip_cost(const Product *p, int width, int rows, int vectors) {
    int64_t across = (p->n.value + width - 1) / width;
    int64_t panels = across / vectors, rest = across % vectors;
    double depth = (double)p->k.value;
    if (p->a.count == 1) depth *= filled_part(&p->a.items[0], rows);
    if (p->b.count == 1) depth *= filled_part(&p->b.items[0], (int64_t)vectors * width);
    double cost = (double)panels * tile_cost(rows, vectors, depth);
    if (rest > 0) cost = (cost + tile_cost(rows, rest, depth)) * SHAPE_PENALTY;
    return cost * filled_part(&p->c, rows + (int64_t)vectors * width);
}

static Tiling tiling_of(const Product *p, int width, int rows, int vectors) {
    int64_t strips = (p->m.value + rows - 1) / rows, excess = strips * rows - p->m.value;
    double tall = strip_cost(p, width, rows, vectors);
    Tiling repeating = {rows, vectors, 0, (double)strips * tall};
    if (excess == 0 || excess >= strips || window_is_banded(&p->c)) return repeating;
    double exact = SHAPE_PENALTY * ((double)(strips - excess) * tall +
                                    (double)excess * strip_cost(p, width, rows - 1, vectors));
    return exact < repeating.cost ? (Tiling){rows, vectors, excess, exact} : repeating;
}

static Tiling best_tiling(const Emitter *emitter, const Product *p) {
    int width = lanes_for(emitter, p->n.value);
    int64_t across = (p->n.value + width - 1) / width;
    Tiling best = tiling_of(p, width, 1, 1);
    for (int vectors = 1; vectors <= MOST_VECTORS && vectors <= across; vectors++) {
        for (int rows = 1; rows <= MOST_ROWS && rows <= p->m.value; rows++) {
            if ((rows + 1) * vectors + SPARE_REGISTERS > emitter->target->vector_registers) break;
            Tiling tiling = tiling_of(p, width, rows, vectors);
            if (tiling.cost < best.cost) best = tiling;
        }
    }
    return best;
}

/* Whether one copy of a mosaic serves as both factors. */
static bool shares_factor(const Product *p) {
    return p->gram && p->a.count > 1 && p->b.count > 1;
}

static double register_cost(const Emitter *emitter, const Problem *problem) {
    const Product *p = &problem->product;
    if (!product_is_small(emitter, p) || !ir_int_is(p->c.col_step, 1)) return DECLINED;
    double cost =
        best_tiling(emitter, p).cost + staging_cost(emitter, &p->b, p->k, p->n, NEED_ROWS);
    return shares_factor(p) ? cost
                            : cost + staging_cost(emitter, &p->a, p->m, p->k, NEED_ANY_STEPS);
}

typedef struct {
    int64_t first, end;
} Range;

/* Opens a loop over the strips that c reaches into in the tile's columns. */
static IrInt open_strips(Function *function, const Tile *tile, Range rows) {
    Context *ctx = function->ctx;
    IrInt first = ir_int(ctx, rows.first), end = ir_int(ctx, rows.end);
    if (rows.end - rows.first > tile->rows) {
        Window turned = window_transposed(ctx, tile->c);
        turned.col0 = first;
        turned.col1 = end;
        IrInt last_col = ir_int_plus(ctx, tile->col, (int64_t)tile->vectors * tile->width - 1);
        IrInt skipped = ir_int_subtract(ctx, window_first_col(ctx, &turned, tile->col), first);
        skipped = skipped.known ? ir_int(ctx, skipped.value / tile->rows * tile->rows)
                                : ir_int_of(ctx, string_format(ctx, "%s / %d * %d", skipped.text,
                                                               tile->rows, tile->rows));
        first = ir_int_add(ctx, first, skipped);
        end = window_end_col(ctx, &turned, last_col);
    }
    return open_loop(&function->body, "i", first, end, tile->rows);
}

/* Covers a rectangle of c with tiles of one shape. */
static void write_tiles(Function *function, Tile tile, Range rows, Range cols) {
    Context *ctx = function->ctx;
    int run = tile.vectors * tile.width;
    int64_t length = cols.end - cols.first;
    tile.last_width =
        length > run ? tile.width : lanes_for(function->emitter, length - (run - tile.width));
    tile.col = open_loop(&function->body, "j", ir_int(ctx, cols.first), ir_int(ctx, cols.end), run);
    tile.row = open_strips(function, &tile, rows);
    tile.sure_rows = (int)((rows.end - rows.first - 1) % tile.rows + 1);
    inner_range(ctx, &tile, run);
    bool overlaps = length % run != 0 && tile.vectors > 1;
    if (overlaps)
        tile.last_col = ir_int_min(ctx, ir_int_plus(ctx, tile.col, run - tile.width),
                                   ir_int(ctx, cols.end - tile.last_width));

    if (overlaps || length % run == 0) tile.b.col1 = tile.c.col1 = (IrInt){0};
    write_tile(&function->body, &tile);
    close_loop(&function->body);
    close_loop(&function->body);
}

static void write_panels(Function *function, Tile tile, int64_t short_strips, Range cols) {
    int64_t m = tile.c.row1.value, cut = m - short_strips * (tile.rows - 1);
    write_tiles(function, tile, (Range){0, cut}, cols);
    tile.rows--;
    if (short_strips > 0) write_tiles(function, tile, (Range){cut, m}, cols);
}

static LeafReport emit_registers(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *p = &problem->product;
    Tiling tiling = best_tiling(emitter, p);
    Function function = function_start(emitter);
    function.apart = tiling.cost > INLINED_CYCLES;
    Tile tile = {.rows = tiling.rows, .vectors = tiling.vectors};
    tile.width = lanes_for(emitter, p->n.value);
    tile.alpha = function_real(&function, "alpha", p->alpha);
    tile.alpha_may_vanish = !real_is_one(tile.alpha);
    bool a_padded;
    tile.b = ready_factor(&function, "b", &p->b, p->k, p->n, NEED_ROWS, tile.alpha, &tile.b_padded);
    tile.a = shares_factor(p) ? window_transposed(ctx, tile.b)
                              : ready_factor(&function, "a", &p->a, p->m, p->k, NEED_ANY_STEPS,
                                             tile.alpha, &a_padded);
    tile.beta = function_real(&function, "beta", p->beta);
    tile.c = function_window(&function, "c", p->c, true);

    int64_t n = p->n.value, across = (n + tile.width - 1) / tile.width;
    int rest = (int)(across % tiling.vectors);
    int64_t cut = rest > 0 ? (across - rest) * tile.width : n;
    write_panels(&function, tile, tiling.short_strips, (Range){0, cut});
    tile.vectors = rest;
    if (rest > 0) write_panels(&function, tile, tiling.short_strips, (Range){cut, n});
    const char *stem = string_format(ctx, "multiply_%sx%sx%s", p->m.text, p->k.text, p->n.text);
    text_add(emitter->body, "%s;\n", function_call(&function, "void", stem));
    return plain_report(
        ctx,
        string_format(ctx, "register tiles of %d x %d", tiling.rows, tiling.vectors * tile.width),
        product_flops(p));
}

const Strategy REGISTER_STRATEGY = {register_cost, emit_registers};
