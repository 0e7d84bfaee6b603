/* The tiles of the run-time routines: full and half height, at each width. */
#include "codegen/micro/tile.h"
#include "codegen/routines/product/constants.h"

enum { STEPS_AHEAD = 6 };
static const char PANEL_PARAMETERS[] =
    "const Product *t, i64 step, const real *line, i64 line_step, i64 pace";

static Affine field_of(const Emitter *e, const char *name, const char *field) {
    return declare_int(e, name, int_unknown(e->ctx, string_format(e->ctx, "t->%s", field)));
}

static int strip_rows(const Emitter *e) {
    return e->target->vector_registers >= 32 ? 8 : 6;
}

static int strip_vectors(const Emitter *e) {
    return e->target->vector_registers >= 32 ? 3 : 2;
}

/* The tile at the corner of `const Product *t`, but for a and b. */
static Tile tile_at_corner(const Emitter *e, int rows, int vectors, Affine m, Affine n) {
    Context *ctx = e->ctx;
    EMIT(e, "const real *a = t->a.at;\nconst real *b = t->b.at;\nreal *c = t->c.at;\n");
    int width = widest_lanes(e);
    Affine c_step = field_of(e, "c_step", "c.row_step");
    return (Tile){rows,
                  vectors,
                  width,
                  width,
                  .last_col = affine_constant((int64_t)(vectors - 1) * width),
                  .sure_rows = rows,
                  .inner1 = field_of(e, "depth", "k"),
                  .c = block_at(ctx, "c", c_step, affine_constant(1), m, n),
                  .steps_ahead = STEPS_AHEAD,
                  .alpha = real_named(ctx, "t->alpha"),
                  .beta = real_named(ctx, "t->beta")};
}

static const char *define_tile(const Emitter *outside, int rows, int sure_rows, int vectors) {
    Function function = function_start(outside);
    const Emitter *e = &function.inside;
    Context *ctx = e->ctx;
    function.apart = true;
    function_parameter(&function, "const Product *t", "");
    Affine m = field_of(e, "rows", "m"), n = field_of(e, "cols", "n");
    Tile tile = tile_at_corner(e, rows, vectors, m, n);
    tile.sure_rows = sure_rows;
    if (sure_rows == 1) tile.steps_ahead = 0;
    tile.a = block_at(ctx, "a", field_of(e, "a_step", "a.row_step"),
                      int_unknown(ctx, "t->a.col_step"), m, tile.inner1);
    tile.b =
        block_at(ctx, "b", field_of(e, "b_step", "b.row_step"), affine_constant(1), tile.inner1, n);
    write_tile(e, &tile);
    return function_define(&function, "void", string_format(ctx, "tile_of_%dx%d", rows, vectors));
}

void define_tile_set(const Emitter *e) {
    if (ir_is_defined(e->module, "compute_tile")) return;
    ir_include(e->module, "product/product.h");
    int rows = strip_rows(e), half = rows / 2, vectors = strip_vectors(e);
    Text text = {.ctx = e->ctx};
    text_add(&text,
             "const i64 STRIP_ROWS = %d;\nconst i64 STRIP_COLS = %d * LANES;\n"
             "/// The tile at the corner of a dense product, or what there is of it.\n"
             "void compute_tile(const Product *t) {\n",
             rows, vectors);
    for (int v = 1; v <= vectors; v++) {
        const char *low = define_tile(e, half, 1, v), *tall = define_tile(e, rows, half + 1, v);
        if (v < vectors) text_add(&text, "if (t->n <= %d * LANES) ", v);
        text_add(&text, "{\nif (t->m <= %d) %s(t);\nelse %s(t);\n}%s", half, low, tall,
                 v < vectors ? " else " : "\n}\n");
    }
    ir_define(e->module, text_string(&text));
}

/* The loop along a strip is inside, so that the addresses of its rows are formed once. */
static const char *define_tile_row(const Emitter *outside, int rows) {
    Function function = function_start(outside);
    const Emitter *e = &function.inside;
    Context *ctx = e->ctx;
    function.apart = true;
    function_parameter(&function, PANEL_PARAMETERS, "");
    int vectors = strip_vectors(e), cols = vectors * widest_lanes(e);
    Affine one = affine_constant(1), m = affine_constant(rows), n = affine_constant(cols);
    Tile tile = tile_at_corner(e, rows, vectors, m, n);
    tile.round = ROUND_STEPS;
    tile.a = block_at(ctx, "a", field_of(e, "a_step", "a.row_step"), one, m, tile.inner1);
    tile.b = block_at(ctx, "b", n, one, tile.inner1, n);
    EMIT(e, "for (i64 left = t->n; left >= STRIP_COLS; left -= STRIP_COLS) {\n"
            "const byte *later = (const byte *)line;\n");
    for (int r = 0; r < rows; r++)
        for (int j = cols - 1; j >= 0; j -= 64 / real_bytes(e->options->type))
            EMIT(e, "prefetch(c + %d * c_step + %d);\n", r, j);
    write_tile(e, &tile);
    EMIT(e, "b += step;\nc += STRIP_COLS;\nline += line_step;\n}\n");
    return function_define(&function, "void", string_format(ctx, "tiles_of_%dx%d", rows, vectors));
}

void define_panel_tiles(const Emitter *e) {
    if (ir_is_defined(e->module, "compute_panels")) return;
    define_tile_set(e);
    const char *low = define_tile_row(e, LOW_ROWS), *tall = define_tile_row(e, strip_rows(e));
    ir_define(e->module, string_format(e->ctx,
                                       "inline void compute_panels(%s) {\n"
                                       "if (t->m == %d) %s(t, step, line, line_step, pace);\n"
                                       "else %s(t, step, line, line_step, pace);\n}\n",
                                       PANEL_PARAMETERS, LOW_ROWS, low, tall));
}
