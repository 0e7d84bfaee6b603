/* Transposed copies: of one matrix into another, and of a triangle onto its opposite. */
#include "codegen/leaves/lanes.h"
#include "codegen/leaves/policy.h"
#include "codegen/leaves/stage.h"
#include "codegen/leaves/transpose.h"
#include "codegen/leaves/window.h"

/* Up to this many entries, plain moves are faster than tiles and less to compile. */
enum { FEW_MOVES = 120 };
/* The least order whose triangle holds a whole tile of either type. */
enum { LEAST_TILED = 8 };

static bool is_few(const Window *from) {
    return window_is_bound(from) && window_area(from) <= FEW_MOVES;
}

static void call_copy(const Emitter *emitter, Window to, Window from, const char *stem) {
    Function function = function_start(emitter);
    to.diagonal0 = to.diagonal1 = (IrInt){0};
    to = function_window(&function, "to", to, true);
    from = function_window(&function, "from", from, false);
    from.row1 = function_int(&function, "rows", from.row1);
    from.col1 = function_int(&function, "cols", from.col1);
    write_copy(&function, &to, &from);
    text_add(emitter->body, "%s;\n", function_call(&function, "void", stem));
}

/* `from` has contiguous rows, and `to` contiguous columns. */
static void call_blocks(const Emitter *emitter, Window to, Window from) {
    define_transpose_tile(emitter, widest_lanes(emitter));
    ir_include(emitter->module, "view/mirror.h");
    text_add(emitter->body, "transpose_blocks(%s, %s, %s, %s, %s, %s, %s, %s, %s);\n",
             real_text(from.scale), from.at, from.row_step.text, from.row1.text, from.col1.text,
             to.at, to.col_step.text, from.diagonal0.text ? from.diagonal0.text : "-FAR",
             from.diagonal1.text ? from.diagonal1.text : "FAR");
}

/* Tiles read the whole of from's rectangle, which `readable` must allow. */
static void copy_across(const Emitter *emitter, Window to, Window from, bool readable,
                        const char *stem) {
    Context *ctx = emitter->ctx;
    bool tiles = readable && !is_few(&from);
    if (tiles && ir_int_is(from.col_step, 1) && ir_int_is(to.row_step, 1))
        call_blocks(emitter, to, from);
    else if (tiles && ir_int_is(from.row_step, 1) && ir_int_is(to.col_step, 1))
        call_blocks(emitter, window_transposed(ctx, to), window_transposed(ctx, from));
    else
        call_copy(emitter, to, from, stem);
}

static void write_whole_tile(Function *function, const Window *c, IrInt i, IrInt j, int width,
                             int diagonal0) {
    Context *ctx = function->ctx;
    text_add(&function->body, "%s(1, %s, %s, %d, %d, %s, %s, %d, %d, %d);\n",
             define_transpose_tile(function->emitter, width), window_address(ctx, c, i, j),
             c->row_step.text, width, width, window_address(ctx, c, j, i), c->row_step.text, width,
             diagonal0, width);
}

static IrInt declare_clamped(Function *function, const char *name, IrInt value, IrInt most) {
    text_add(&function->body, "i64 %s = min(%s, %s);\n", name, value.text, most.text);
    return ir_int_of(function->ctx, name);
}

/* For a small bound triangle with contiguous rows. The tiles at the edges overlap their neighbours,
 * so that all are whole. */
static void call_whole_tiles(const Emitter *emitter, Window c, IrInt n) {
    Context *ctx = emitter->ctx;
    int width = widest_lanes(emitter);
    while (2 * width > n.value && width > lanes_for(emitter, 1)) width /= 2;
    Function function = function_start(emitter);
    c = function_window(&function, "c", c, true);
    IrInt row = open_loop(&function.body, "row", ir_int(ctx, 0), n, width);
    IrInt i = declare_clamped(&function, "i", row, ir_int_plus(ctx, n, -width));
    IrInt col = open_loop(&function.body, "col", ir_int(ctx, 0), i, width);
    IrInt j = declare_clamped(&function, "j", col, ir_int_plus(ctx, i, -width));
    write_whole_tile(&function, &c, i, j, width, -width);
    close_loop(&function.body);
    write_whole_tile(&function, &c, i, i, width, 1);
    close_loop(&function.body);
    text_add(emitter->body, "%s;\n", function_call(&function, "void", "mirror"));
}

LeafReport emit_mirror(const Emitter *emitter, Window c, IrInt n) {
    Context *ctx = emitter->ctx;
    c.diagonal0 = ir_int(ctx, 1);
    c.scale = NULL;
    c = window_sized(ctx, c, n, n);
    bool small = n.known && n.value >= LEAST_TILED && n.value <= 2 * SMALL_SIDE;
    if (small && !c.diagonal1.text && ir_int_is(c.col_step, 1))
        call_whole_tiles(emitter, c, n);
    else if (!window_is_empty(&c))
        copy_across(emitter, window_transposed(ctx, c), c, !c.diagonal1.text, "mirror");
    return plain_report(ctx, "mirror", 0);
}

LeafReport emit_transpose(const Emitter *emitter, Window to, Window from, IrInt rows, IrInt cols) {
    Context *ctx = emitter->ctx;
    to = window_sized(ctx, to, rows, cols);
    from = window_sized(ctx, from, rows, cols);
    bool scaled = !real_is_one(from.scale);
    if (scaled) {
        text_add(emitter->body, "if ((%s) == 0) {\n", from.scale);
        emit_product(emitter, &(Product){rows, cols, ir_int(ctx, 0), "0", "0", .c = to});
        text_add(emitter->body, "} else {\n");
    }
    if (!window_is_empty(&to)) copy_across(emitter, to, from, true, "transpose");
    if (scaled) text_add(emitter->body, "}\n");
    return plain_report(ctx, "transposed copy", 0);
}
