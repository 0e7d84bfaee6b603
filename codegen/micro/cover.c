#include "codegen/micro/cover.h"

#include <math.h>

enum { MOST_ROWS = 8, MOST_VECTORS = 8, FMA_LATENCY = 4, LOOP_INSTRUCTIONS = 3, TILE_CYCLES = 12 };
enum { MASKED_STORE_CYCLES = 3 };
/* One for an entry of a. Without a second, LLVM keeps a sum on the stack, at half the speed. */
enum { SPARE_REGISTERS = 2 };
/* Each further shape of tile takes time to compile, so it must gain this much. */
static const double SHAPE_PENALTY = 1.025;

static int64_t length_of(const Block *block, Axis axis) {
    return block_end(block, axis).constant;
}

void tile_find_inner(const Emitter *e, Tile *tile, int cols) {
    Context *ctx = e->ctx;
    Block b = block_transposed(ctx, tile->b);
    Affine last_row = affine_offset(ctx, tile->row, tile->rows - 1);
    Affine last_col = affine_offset(ctx, tile->col, cols - 1);
    tile->inner0 =
        int_max(e, block_first_col(e, &tile->a, tile->row), block_first_col(e, &b, tile->col));
    tile->inner1 = int_min(e, block_end_col(e, &tile->a, last_row), block_end_col(e, &b, last_col));
}

bool is_triangle(const Emitter *e, const Block *block) {
    Affine rows = block_end(block, AXIS_ROW), cols = block_end(block, AXIS_COL);
    bool is_lower = block_has_first(block, AXIS_DIAGONAL);
    return is_lower != block_has_end(block, AXIS_DIAGONAL) &&
           (is_lower ? int_is(block_first(block, AXIS_DIAGONAL), 0)
                     : int_is(block_end(block, AXIS_DIAGONAL), 1)) &&
           int_at_most(e, rows, cols) && int_at_most(e, cols, rows);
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
static double tile_cycles(const Tile *whole, int rows, int vectors) {
    double sums = rows * vectors, others = rows + vectors + LOOP_INSTRUCTIONS;
    double depth = (double)length_of(&whole->a, AXIS_COL) * filled_part(&whole->a, rows) *
                   filled_part(&whole->b, (int64_t)vectors * whole->width);
    return depth * (fmax(sums / 2, FMA_LATENCY) + others / 4) + 2 * sums + TILE_CYCLES;
}

static int most_rows(const Emitter *e, int vectors) {
    int rows = (e->target->vector_registers - SPARE_REGISTERS) / vectors - 1;
    return rows < MOST_ROWS ? rows : MOST_ROWS;
}

static TileColumn panel_of(const Tile *whole, int rows, int vectors) {
    int64_t m = length_of(&whole->c, AXIS_ROW);
    int64_t strips = (m + rows - 1) / rows, excess = strips * rows - m;
    double tall = tile_cycles(whole, rows, vectors);
    double filled = filled_part(&whole->c, rows + (int64_t)vectors * whole->width);
    TileColumn repeating = {rows, vectors, 0, (double)strips * tall * filled};
    if (excess == 0 || excess >= strips || block_is_banded(&whole->c)) return repeating;
    double exact = SHAPE_PENALTY * ((double)(strips - excess) * tall +
                                    (double)excess * tile_cycles(whole, rows - 1, vectors));
    return exact < repeating.cycles ? (TileColumn){rows, vectors, excess, exact} : repeating;
}

static TileColumn best_panel(const Emitter *e, const Tile *whole, int vectors) {
    TileColumn best = {.cycles = HUGE_VAL};
    for (int rows = 1; rows <= most_rows(e, vectors) && rows <= length_of(&whole->c, AXIS_ROW);
         rows++) {
        TileColumn panel = panel_of(whole, rows, vectors);
        if (panel.cycles < best.cycles) best = panel;
    }
    return best;
}

/* Panels two vectors wide; the rows of their tiles divide that width. */
static Cover triangle_cover(const Emitter *e, const Tile *whole) {
    int rows = most_rows(e, 2) >= MOST_ROWS && whole->width >= MOST_ROWS / 2 ? MOST_ROWS : 4;
    double n = (double)length_of(&whole->c, AXIS_ROW), width = whole->width;
    double tiles = fmax(1, n * (n + width) / 2 / (rows * 2 * width));
    return (Cover){{rows, 2}, .cycles = tiles * tile_cycles(whole, rows, 2)};
}

Cover best_cover(const Emitter *e, const Tile *whole) {
    if (is_triangle(e, &whole->c)) return triangle_cover(e, whole);
    int64_t n = length_of(&whole->c, AXIS_COL), across = (n + whole->width - 1) / whole->width;
    TileColumn panels[MOST_VECTORS + 1] = {0};
    int widest = across < MOST_VECTORS ? (int)across : MOST_VECTORS;
    for (int v = 1; v <= widest; v++) panels[v] = best_panel(e, whole, v);
    /* In a wider tile the last vector overlaps its neighbour, and needs no mask. */
    int64_t ragged = n % whole->width;
    double masks = ragged > 0 && ragged != lanes_for(e, ragged)
                       ? MASKED_STORE_CYCLES * (double)length_of(&whole->c, AXIS_ROW)
                       : 0;
    Cover best = {.cycles = HUGE_VAL};
    for (int v = 1; v <= widest; v++) {
        for (int last = 0; last <= widest && last < across; last++) {
            int64_t count = (across - last) / v;
            if ((across - last) % v != 0 || last == v) continue;
            double cycles = (double)count * panels[v].cycles + panels[last].cycles +
                            ((last > 0 ? last : v) == 1 ? masks : 0);
            if (last > 0) cycles *= SHAPE_PENALTY;
            if (cycles < best.cycles) best = (Cover){panels[v], panels[last], cycles};
        }
    }
    return best;
}

typedef struct {
    int64_t first, end;
} Reach;

/* Opens a loop over panels of the tile's width, and places the tile's vectors in them. */
static void open_panels(const Emitter *e, Tile *tile, Reach cols) {
    int run = tile->vectors * tile->width;
    int64_t length = cols.end - cols.first;
    tile->last_width = length > run ? tile->width : lanes_for(e, length - (run - tile->width));
    tile->col = open_loop(e, "j", affine_constant(cols.first), affine_constant(cols.end), run);
    tile->last_col = affine_offset(e->ctx, tile->col, run - tile->width);
    if (tile->vectors > 1)
        tile->last_col = int_min(e, tile->last_col, affine_constant(cols.end - tile->last_width));
    block_set_end(e->ctx, &tile->c, AXIS_COL, affine_constant(cols.end));
}

static void write_strips(const Emitter *e, Tile tile, Affine first, Affine end) {
    if (int_at_most(e, end, first)) return;
    tile.row = open_loop(e, "i", first, end, tile.rows);
    tile_find_inner(e, &tile, tile.vectors * tile.width);
    write_tile(e, &tile);
    close_loop(e);
}

/* Those of these rows that c reaches into in the tile's columns. */
static void write_rows(const Emitter *e, Tile tile, Reach rows) {
    Context *ctx = e->ctx;
    Affine first = affine_constant(rows.first), end = affine_constant(rows.end);
    tile.sure_rows = (int)((rows.end - rows.first - 1) % tile.rows + 1);
    if (rows.end - rows.first > tile.rows) {
        Block turned = block_transposed(ctx, tile.c);
        block_set_first(ctx, &turned, AXIS_COL, first);
        block_set_end(ctx, &turned, AXIS_COL, end);
        Affine last_col = affine_offset(ctx, tile.col, (int64_t)tile.vectors * tile.width - 1);
        Affine skipped = affine_subtract(ctx, block_first_col(e, &turned, tile.col), first);
        first = affine_add(ctx, first, int_round_down(ctx, skipped, tile.rows));
        end = block_end_col(e, &turned, last_col);
    }
    write_strips(e, tile, first, end);
}

static void write_panels(const Emitter *e, Tile tile, TileColumn panel, Reach cols) {
    int64_t m = length_of(&tile.c, AXIS_ROW), cut = m - panel.short_strips * (panel.rows - 1);
    tile.rows = panel.rows;
    tile.vectors = panel.vectors;
    open_panels(e, &tile, cols);
    write_rows(e, tile, (Reach){0, cut});
    tile.rows--;
    if (cut < m) write_rows(e, tile, (Reach){cut, m});
    close_loop(e);
}

/* `count` rows from `first`, which is a constant away from the tile's column or else from 0. */
static void write_run(const Emitter *e, Tile tile, Affine first, int64_t count) {
    if (count == 0) return;
    tile.rows = tile.sure_rows = (int)count;
    write_strips(e, tile, first, affine_offset(e->ctx, first, count));
}

/* The square of a panel that the diagonal crosses, in tiles as tall as the registers allow. Vectors
 * that lie outside the triangle take none. */
static void write_diagonal(const Emitter *e, Tile tile, int side) {
    bool is_lower = block_has_first(&tile.c, AXIS_DIAGONAL);
    int last_col = (int)affine_subtract(e->ctx, tile.last_col, tile.col).constant;
    int room = 2 * most_rows(e, 2), first = 0, sums = 0;
    for (int r = 0; r < side; r++) {
        int wanted = 1 + (tile.vectors > 1 && (is_lower ? r >= last_col : r < tile.width));
        if (sums + wanted > room || r - first == MOST_ROWS) {
            write_run(e, tile, affine_offset(e->ctx, tile.col, first), r - first);
            first = r;
            sums = 0;
        }
        sums += wanted;
    }
    write_run(e, tile, affine_offset(e->ctx, tile.col, first), side - first);
}

/* The rows of a whole panel that lie clear of the diagonal, of which `odd` are beyond a multiple of
 * the tile's. They join a neighbouring strip if there is room, since a low tile would be slow. */
static void write_clear_rows(const Emitter *e, Tile tile, bool is_lower, int64_t odd) {
    Context *ctx = e->ctx;
    int64_t n = length_of(&tile.c, AXIS_ROW), side = 2 * (int64_t)tile.width;
    int64_t apart = odd % tile.rows;
    if (apart > 0 && odd > apart && apart + tile.rows <= most_rows(e, 2)) apart += tile.rows;
    tile.c = block_unbanded(tile.c);
    tile.sure_rows = tile.rows;
    write_run(e, tile, affine_constant(is_lower ? n - apart : 0), apart);
    write_strips(e, tile, is_lower ? affine_offset(ctx, tile.col, side) : affine_constant(apart),
                 is_lower ? affine_constant(n - apart) : tile.col);
}

/* The narrow panel lies at the triangle's tip, where it is no more than a small triangle itself. */
static void write_triangle(const Emitter *e, Tile tile, TileColumn panel) {
    bool is_lower = block_has_first(&tile.c, AXIS_DIAGONAL);
    int side = 2 * tile.width;
    int64_t n = length_of(&tile.c, AXIS_ROW), odd = n % side;
    tile.rows = panel.rows;
    if (odd > 0) {
        Tile tip = tile;
        tip.vectors = odd > tile.width ? 2 : 1;
        open_panels(e, &tip, is_lower ? (Reach){n - odd, n} : (Reach){0, odd});
        write_diagonal(e, tip, (int)odd);
        close_loop(e);
    }
    if (odd == n) return;
    tile.vectors = 2;
    open_panels(e, &tile, is_lower ? (Reach){0, n - odd} : (Reach){odd, n});
    write_diagonal(e, tile, side);
    write_clear_rows(e, tile, is_lower, odd);
    close_loop(e);
}

void write_cover(const Emitter *e, Tile whole, const Cover *cover) {
    if (is_triangle(e, &whole.c)) {
        write_triangle(e, whole, cover->main);
        return;
    }
    int64_t n = length_of(&whole.c, AXIS_COL), across = (n + whole.width - 1) / whole.width;
    int64_t cut = cover->last.vectors > 0 ? (across - cover->last.vectors) * whole.width : n;
    write_panels(e, whole, cover->main, (Reach){0, cut});
    if (cut < n) write_panels(e, whole, cover->last, (Reach){cut, n});
}
