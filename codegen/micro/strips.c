#include "codegen/micro/strips.h"

#include <math.h>

enum { STRIP_ROWS = 4, WIDEST_TILE = 3, CALL_CYCLES = 40, TILE_CYCLES = 20 };

double strips_cycles(const Emitter *e, int64_t m, int64_t n, int64_t k) {
    double vectors = fmax(2, ceil((double)n / widest_lanes(e)));
    return CALL_CYCLES + ceil((double)m / STRIP_ROWS) * vectors * (3 * (double)k + TILE_CYCLES);
}

static Block block_named(Context *ctx, const char *name, Affine col_step, Affine rows,
                         Affine cols) {
    Affine row_step = int_unknown(ctx, string_format(ctx, "%s_step", name));
    return block_at(ctx, name, row_step, col_step, rows, cols);
}

/* At column j of the strip. Its last vector ends at `end` at the latest, and is whole unless it is
 * the only one. */
static void write_one_tile(const Emitter *e, Tile tile, int vectors) {
    Context *ctx = e->ctx;
    Affine end = int_unknown(ctx, "end");
    tile.vectors = vectors;
    tile.last_col = tile.col;
    if (vectors > 1) {
        Affine usual = affine_offset(ctx, tile.col, (int64_t)(vectors - 1) * tile.width);
        tile.last_col =
            declare_int(e, "last", int_min(e, usual, affine_offset(ctx, end, -tile.width)));
    }
    block_set_end(ctx, &tile.b, AXIS_COL, end);
    block_set_end(ctx, &tile.c, AXIS_COL, end);
    write_tile(e, &tile);
}

/* A strip of a triangle is widened to whole vectors. Three vectors are one tile, since a tile of
 * one waits for its sums. */
static const char *define_strips(const Emitter *outside) {
    Function function = function_start(outside);
    const Emitter *e = &function.inside;
    Context *ctx = e->ctx;
    function.apart = true;
    function_parameter(&function,
                       "i64 m, i64 n, i64 k, real alpha, const real *a, i64 a_step, "
                       "i64 a_col_step, const real *b, i64 b_step, real beta, const real *addend, "
                       "i64 addend_step, real *c, i64 c_step, bool is_lower, bool is_upper",
                       "");
    Affine one = affine_constant(1), m = int_unknown(ctx, "m"), n = int_unknown(ctx, "n");
    Affine k = int_unknown(ctx, "k");
    Tile tile = {STRIP_ROWS,
                 .width = widest_lanes(e),
                 widest_lanes(e),
                 int_unknown(ctx, "i"),
                 int_unknown(ctx, "j"),
                 .sure_rows = 1,
                 .inner1 = k,
                 block_named(ctx, "a", int_unknown(ctx, "a_col_step"), m, k),
                 block_named(ctx, "b", one, k, n),
                 block_named(ctx, "c", one, m, n),
                 .alpha = real_named(ctx, "alpha"),
                 real_named(ctx, "beta"),
                 true,
                 block_named(ctx, "addend", one, m, n)};
    EMIT(e,
         "for (i64 i = 0; i < m; i += %d) {\n"
         "i64 j = is_upper ? max(0, min(i, n - LANES)) : 0;\n"
         "i64 end = is_lower ? min(n, whole_lanes(i + %d)) : n;\n"
         "while (j < end) {\nif (end - j > 2 * LANES && end - j <= 3 * LANES) {\n",
         STRIP_ROWS, STRIP_ROWS);
    write_one_tile(e, tile, WIDEST_TILE);
    EMIT(e, "j = end;\n} else if (end - j > LANES) {\n");
    write_one_tile(e, tile, 2);
    EMIT(e, "j += 2 * LANES;\n} else {\n");
    write_one_tile(e, tile, 1);
    EMIT(e, "j = end;\n}\n}\n}\n");
    return function_define(&function, "void", "multiply_strips");
}

static void add_rows(Text *call, const Block *block) {
    Affine zero = affine_constant(0);
    text_add(call, "%s, %s, ", block_address(call->ctx, block, zero, zero),
             spell_int(call->ctx, block_step(call->ctx, block, 1, 0)));
}

void write_strips_call(const Emitter *e, const Tile *whole) {
    Context *ctx = e->ctx;
    const Block *c = &whole->c;
    void **name = ir_memo(e->module, "multiply_strips");
    if (!*name) *name = (void *)define_strips(e);
    EMIT(e, "%s(%s, %s, %s, %s, ", (const char *)*name, spell_int(ctx, block_end(c, AXIS_ROW)),
         spell_int(ctx, block_end(c, AXIS_COL)), spell_int(ctx, block_end(&whole->a, AXIS_COL)),
         spell_real(ctx, whole->alpha));
    add_rows(e->body, &whole->a);
    EMIT(e, "%s, ", spell_int(ctx, block_step(ctx, &whole->a, 0, 1)));
    add_rows(e->body, &whole->b);
    EMIT(e, "%s, ", spell_real(ctx, whole->beta));
    add_rows(e->body, whole->addend.buffer ? &whole->addend : c);
    add_rows(e->body, c);
    EMIT(e, "%s, %s);\n", spell_test(test_known(block_has_first(c, AXIS_DIAGONAL))),
         spell_test(test_known(block_has_end(c, AXIS_DIAGONAL))));
}
