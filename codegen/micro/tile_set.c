/* The tiles of the run-time routines: full and half height, at each width. */
#include "codegen/micro/tile.h"

enum { STEPS_AHEAD = 6 };

static Affine field_of(const Emitter *e, const char *name, const char *field) {
    return declare_int(e, name, int_unknown(e->ctx, string_format(e->ctx, "t->%s", field)));
}

static const char *define_tile(const Emitter *outside, int rows, int sure_rows, int vectors) {
    Function function = function_start(outside);
    const Emitter *e = &function.inside;
    Context *ctx = e->ctx;
    function.apart = true;
    function_parameter(&function, "const Product *t", "");
    EMIT(e, "const real *a = t->a.at;\nconst real *b = t->b.at;\nreal *c = t->c.at;\n");
    Affine m = field_of(e, "rows", "m"), n = field_of(e, "cols", "n"), k = int_unknown(ctx, "t->k");
    Affine one = affine_constant(1), a_col_step = int_unknown(ctx, "t->a.col_step");
    int width = widest_lanes(e);
    Tile tile = {rows,
                 vectors,
                 width,
                 width,
                 .last_col = affine_constant((int64_t)(vectors - 1) * width),
                 .sure_rows = sure_rows,
                 .inner1 = k,
                 .steps_ahead = sure_rows > 1 ? STEPS_AHEAD : 0,
                 .alpha = real_named(ctx, "t->alpha"),
                 .beta = real_named(ctx, "t->beta")};
    tile.a = block_at(ctx, "a", field_of(e, "a_step", "a.row_step"), a_col_step, m, k);
    tile.b = block_at(ctx, "b", field_of(e, "b_step", "b.row_step"), one, k, n);
    tile.c = block_at(ctx, "c", field_of(e, "c_step", "c.row_step"), one, m, n);
    write_tile(e, &tile);
    return function_define(&function, "void", string_format(ctx, "tile_of_%dx%d", rows, vectors));
}

void define_tile_set(const Emitter *e) {
    if (ir_is_defined(e->module, "compute_tile")) return;
    ir_include(e->module, "product/product.h");
    bool roomy = e->target->vector_registers >= 32;
    int rows = roomy ? 8 : 6, half = rows / 2, vectors = roomy ? 3 : 2;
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
