/* Small bound products as register tiles made for their very shape. A factor is read in place if
 * it can be; bands and mosaics are first copied to the stack, and their zero tiles skipped. */
#include "codegen/leaves/lanes.h"
#include "codegen/leaves/stage.h"
#include "codegen/leaves/strategy.h"
#include "codegen/leaves/tile.h"

enum { MOST_ROWS = 8, MOST_VECTORS = 8, FMA_LATENCY = 4, TILE_CYCLES = 12, CODE_CYCLES = 20 };

typedef struct {
    int rows, vectors;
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

static double tile_cost(int rows, int64_t vectors, double depth) {
    double sums = (double)(rows * vectors);
    return depth * (fmax(fmax(sums, rows + (double)vectors) / 2, FMA_LATENCY) + 0.5) + 2 * sums +
           TILE_CYCLES;
}

static double tiling_cost(const Product *p, int width, int rows, int vectors) {
    int64_t across = (p->n.value + width - 1) / width, strips = (p->m.value + rows - 1) / rows;
    int64_t panels = across / vectors, rest = across % vectors;
    double depth = (double)p->k.value;
    if (p->a.count == 1) depth *= filled_part(&p->a.items[0], rows);
    if (p->b.count == 1) depth *= filled_part(&p->b.items[0], vectors * width);
    double strip = (double)panels * tile_cost(rows, vectors, depth);
    if (rest > 0) strip += tile_cost(rows, rest, depth);
    return (double)strips * strip * filled_part(&p->c, rows + vectors * width) +
           (rest > 0 ? CODE_CYCLES : 0);
}

static Tiling best_tiling(const Emitter *emitter, const Product *p) {
    int width = lanes_for(emitter, p->n.value);
    /* Without mask registers, a mask takes a vector register. */
    int spare = emitter->target->kind == TARGET_AVX512 || p->n.value % width == 0 ? 1 : 2;
    Tiling best = {.cost = DECLINED};
    for (int vectors = 1; vectors <= MOST_VECTORS && (vectors - 1) * width < p->n.value;
         vectors++) {
        for (int rows = 1; rows <= MOST_ROWS && rows <= p->m.value; rows++) {
            if ((rows + 1) * vectors + spare > emitter->target->vector_registers) break;
            double cost = tiling_cost(p, width, rows, vectors);
            if (cost < best.cost) best = (Tiling){rows, vectors, cost};
        }
    }
    return best;
}

static double register_cost(const Emitter *emitter, const Problem *problem) {
    const Product *p = &problem->product;
    if (!product_is_small(emitter, p) || !ir_int_is(p->c.col_step, 1)) return DECLINED;
    return best_tiling(emitter, p).cost + staging_cost(emitter, &p->a, p->m, p->k, NEED_ANY_STEPS) +
           staging_cost(emitter, &p->b, p->k, p->n, NEED_ROWS);
}

/* All the tiles of columns [first, end), which are tile.vectors wide. */
static void write_panels(Function *function, Tile tile, int64_t first, int64_t end) {
    Context *ctx = function->ctx;
    Text *body = &function->body;
    int cols = tile.vectors * tile.width;
    int64_t m = tile.c.row1.value;
    tile.last_width = end - first > cols
                          ? tile.width
                          : lanes_for(function->emitter, end - first - (cols - tile.width));
    tile.col = open_loop(body, "j", ir_int(ctx, first), ir_int(ctx, end), cols);
    /* The rows that c has in these columns, kept to the grid so that only the last strip is cut. */
    Window turned = window_transposed(ctx, tile.c);
    IrInt row0 = m > tile.rows ? window_first_col(ctx, &turned, tile.col) : tile.c.row0;
    IrInt row1 = window_end_col(ctx, &turned, ir_int_plus(ctx, tile.col, cols - 1));
    row0 =
        row0.known
            ? ir_int(ctx, row0.value / tile.rows * tile.rows)
            : ir_int_of(ctx, string_format(ctx, "%s / %d * %d", row0.text, tile.rows, tile.rows));
    tile.row = open_loop(body, "i", row0, m > tile.rows ? row1 : tile.c.row1, tile.rows);
    tile.sure_rows = m % tile.rows == 0 ? tile.rows : (int)(m % tile.rows);
    inner_range(ctx, &tile, cols);
    if ((end - first) % cols == 0) tile.b.col1 = tile.c.col1 = (IrInt){0};
    write_tile(body, &tile);
    close_loop(body);
    close_loop(body);
}

static LeafReport emit_registers(const Emitter *emitter, const Problem *problem) {
    Context *ctx = emitter->ctx;
    const Product *p = &problem->product;
    Tiling tiling = best_tiling(emitter, p);
    Function function = function_start(emitter);
    Tile tile = {.rows = tiling.rows, .vectors = tiling.vectors};
    tile.width = lanes_for(emitter, p->n.value);
    tile.alpha = function_real(&function, "alpha", p->alpha);
    tile.alpha_may_vanish = !real_is_one(tile.alpha);
    bool a_padded;
    tile.a = ready_factor(&function, "a", &p->a, p->m, p->k, NEED_ANY_STEPS, tile.alpha, &a_padded);
    tile.b = ready_factor(&function, "b", &p->b, p->k, p->n, NEED_ROWS, tile.alpha, &tile.b_padded);
    tile.beta = function_real(&function, "beta", p->beta);
    tile.c = function_window(&function, "c", p->c, true);

    int64_t n = p->n.value, across = (n + tile.width - 1) / tile.width;
    int rest = (int)(across % tiling.vectors);
    int64_t cut = rest > 0 ? (across - rest) * tile.width : n;
    write_panels(&function, tile, 0, cut);
    tile.vectors = rest;
    if (rest > 0) write_panels(&function, tile, cut, n);
    const char *stem = string_format(ctx, "multiply_%sx%sx%s", p->m.text, p->k.text, p->n.text);
    text_add(emitter->body, "%s;\n", function_call(&function, "void", stem));
    return plain_report(
        ctx,
        string_format(ctx, "register tiles of %d x %d", tiling.rows, tiling.vectors * tile.width),
        product_flops(p));
}

const Strategy REGISTER_STRATEGY = {register_cost, emit_registers};
