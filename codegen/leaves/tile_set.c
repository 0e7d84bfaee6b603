/* The tiles of the run-time routines: full and half height, at each width. */
#include "codegen/leaves/lanes.h"
#include "codegen/leaves/tile.h"

enum { STEPS_AHEAD = 6 };

/* A view of the task, with the tile's corner at (0, 0). */
static Window corner_of(Context *ctx, const char *name, IrInt col_step) {
    return (Window){.at = name,
                    .row_step = ir_int_of(ctx, string_format(ctx, "%s_step", name)),
                    .col_step = col_step,
                    .row0 = ir_int(ctx, 0),
                    .row1 = ir_int_of(ctx, "rows"),
                    .col0 = ir_int(ctx, 0),
                    .col1 = ir_int_of(ctx, "cols")};
}

static void write_function(const Emitter *emitter, Text *text, int rows, int sure_rows,
                           int vectors) {
    Context *ctx = emitter->ctx;
    text_add(text,
             "noinline void tile_of_%dx%d(const Product *t) {\n"
             "const real *a = t->a.at;\n"
             "const real *b = t->b.at;\n"
             "real *c = t->c.at;\n"
             "i64 a_step = t->a.row_step;\n"
             "i64 b_step = t->b.row_step;\n"
             "i64 c_step = t->c.row_step;\n"
             "i64 rows = t->m;\n"
             "i64 cols = t->n;\n",
             rows, vectors);
    Tile tile = {.rows = rows,
                 .vectors = vectors,
                 .width = widest_lanes(emitter),
                 .last_width = widest_lanes(emitter),
                 .row = ir_int(ctx, 0),
                 .col = ir_int(ctx, 0),
                 .sure_rows = sure_rows,
                 .inner0 = ir_int(ctx, 0),
                 .inner1 = ir_int_of(ctx, "t->k"),
                 .a = corner_of(ctx, "a", ir_int_of(ctx, "t->a.col_step")),
                 .b = corner_of(ctx, "b", ir_int(ctx, 1)),
                 .c = corner_of(ctx, "c", ir_int(ctx, 1)),
                 .steps_ahead = sure_rows > 1 ? STEPS_AHEAD : 0,
                 .alpha = "t->alpha",
                 .beta = "t->beta"};
    write_tile(text, &tile);
    text_add(text, "}\n");
}

void define_tile_set(const Emitter *emitter) {
    if (ir_is_defined(emitter->module, "compute_tile")) return;
    ir_include(emitter->module, "product/product.h");
    bool roomy = emitter->target->vector_registers >= 32;
    int rows = roomy ? 8 : 6, half = rows / 2, vectors = roomy ? 3 : 2;
    Text text = {.ctx = emitter->ctx};
    text_add(&text, "const i64 STRIP_ROWS = %d;\nconst i64 STRIP_COLS = %d * LANES;\n", rows,
             vectors);
    for (int v = 1; v <= vectors; v++) {
        write_function(emitter, &text, half, 1, v);
        write_function(emitter, &text, rows, half + 1, v);
    }
    text_add(&text, "/// The tile at the corner of a dense task, or what there is of it.\n"
                    "void compute_tile(const Product *t) {\n");
    for (int v = 1; v <= vectors; v++) {
        if (v < vectors) text_add(&text, "if (t->n <= %d * LANES) ", v);
        text_add(&text, "{\nif (t->m <= %d) tile_of_%dx%d(t);\nelse tile_of_%dx%d(t);\n}%s", half,
                 half, v, rows, v, v < vectors ? " else " : "\n}\n");
    }
    ir_define(emitter->module, text_string(&text));
}
