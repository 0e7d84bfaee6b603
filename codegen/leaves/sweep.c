#include "codegen/leaves/sweep.h"

#include "codegen/leaves/lanes.h"
#include "codegen/leaves/policy.h"
#include "codegen/leaves/stage.h"
#include "codegen/leaves/window.h"

enum { BLOCK_ROWS = 4, WHOLE_ROWS = 6 };

/* The rows in registers: s<row>_<vector>. */
typedef struct {
    Function *function;
    int rows, vectors, width;
    IrInt n;
    Window t, x; /* a lower triangle, and the stage */
} HeldRows;

/* The same entries from the last row up; a triangle's columns run backwards too. */
static Window reversed(Context *ctx, Window w, IrInt n, bool cols_too) {
    IrInt last = ir_int_plus(ctx, n, -1), zero = ir_int(ctx, 0);
    w.at = window_address(ctx, &w, last, cols_too ? last : zero);
    w.row_step = ir_int_subtract(ctx, zero, w.row_step);
    if (cols_too) w.col_step = ir_int_subtract(ctx, zero, w.col_step);
    return w;
}

static const char *lanes_address(const HeldRows *b, IrInt row, int v) {
    Context *ctx = b->function->ctx;
    return window_address(ctx, &b->x, row, ir_int(ctx, (int64_t)v * b->width));
}

/* Takes t(row, col) times the vectors `source`<vector> from row r. */
static void write_update(const HeldRows *b, int r, IrInt row, IrInt col, const char *source) {
    const char *entry = window_entry(b->function->ctx, &b->t, row, col);
    for (int v = 0; v < b->vectors; v++)
        text_add(&b->function->body, "s%d_%d = fma(splat%d(-%s), %s%d, s%d_%d);\n", r, v, b->width,
                 entry, source, v, r, v);
}

static void write_loads(const HeldRows *b, const char *name, IrInt row) {
    for (int v = 0; v < b->vectors; v++)
        text_add(&b->function->body, "vec%d %s%d = load%d(%s);\n", b->width, name, v, b->width,
                 lanes_address(b, row, v));
}

/* Rows past the end repeat the last one. They come out wrong, so they are stored before it. */
static void write_block(const HeldRows *b, IrInt i, bool unit) {
    Context *ctx = b->function->ctx;
    Text *body = &b->function->body;
    IrInt rows[WHOLE_ROWS];
    const char *names[WHOLE_ROWS];
    int64_t sure = !b->n.known ? 1 : (b->n.value - 1) % b->rows + 1;
    for (int r = 0; r < b->rows; r++) {
        rows[r] = ir_int_plus(ctx, i, r);
        if (r >= sure) {
            text_add(body, "i64 i%d = min(%s, %s);\n", r, rows[r].text,
                     ir_int_plus(ctx, b->n, -1).text);
            rows[r] = ir_int_of(ctx, string_format(ctx, "i%d", r));
        }
        names[r] = string_format(ctx, "s%d_", r);
        write_loads(b, names[r], rows[r]);
    }
    if (!ir_int_is(i, 0)) {
        IrInt p = open_loop(body, "p", ir_int(ctx, 0), i, 1);
        write_loads(b, "y", p);
        for (int r = 0; r < b->rows; r++) write_update(b, r, rows[r], p, "y");
        close_loop(body);
    }
    for (int r = 0; r < b->rows; r++) {
        for (int q = 0; q < r; q++) write_update(b, r, rows[r], rows[q], names[q]);
        if (unit) continue;
        text_add(body, "vec%d d%d = splat%d(1 / %s);\n", b->width, r, b->width,
                 window_entry(ctx, &b->t, rows[r], rows[r]));
        for (int v = 0; v < b->vectors; v++) text_add(body, "s%d_%d *= d%d;\n", r, v, r);
    }
    for (int r = b->rows - 1; r >= 0; r--)
        for (int v = 0; v < b->vectors; v++)
            text_add(body, "store%d(%s, s%d_%d);\n", b->width, lanes_address(b, rows[r], v), r, v);
}

static void write_sweep(HeldRows b, const Sweep *sweep) {
    Context *ctx = b.function->ctx;
    if (sweep->unit && ir_int_is(b.n, 1)) return;
    b.t = sweep->upper ? reversed(ctx, sweep->matrix, b.n, true) : sweep->matrix;
    if (sweep->upper) b.x = reversed(ctx, b.x, b.n, false);
    write_block(&b, open_loop(&b.function->body, "i", ir_int(ctx, 0), b.n, b.rows), sweep->unit);
    close_loop(&b.function->body);
}

static void write_swaps(const HeldRows *b, bool undo) {
    Context *ctx = b->function->ctx;
    Text *body = &b->function->body;
    IrInt i = open_loop(body, "i", ir_int(ctx, 0), b->n, 1);
    if (undo) i = ir_int_subtract(ctx, ir_int_plus(ctx, b->n, -1), i);
    IrInt other = ir_int_of(ctx, "other");
    text_add(body, "i64 other = pivots[%s] - 1;\n", i.text);
    write_loads(b, "y", i);
    write_loads(b, "z", other);
    for (int v = 0; v < b->vectors; v++)
        text_add(body, "store%d(%s, z%d);\nstore%d(%s, y%d);\n", b->width, lanes_address(b, i, v),
                 v, b->width, lanes_address(b, other, v), v);
    close_loop(body);
}

static int vectors_for(IrInt cols, int width, int most) {
    if (!cols.known) return 2;
    int64_t across = (cols.value + width - 1) / width, turns = (across + most - 1) / most;
    return (int)((across + turns - 1) / turns);
}

void write_small_solve(Function *function, const Solve *solve) {
    Context *ctx = function->ctx;
    const Emitter *emitter = function->emitter;
    IrInt n = solve->n, cols = solve->cols;
    HeldRows b = {function, .n = n};
    b.width = cols.known ? lanes_for(emitter, cols.value) : widest_lanes(emitter);
    b.vectors = vectors_for(cols, b.width, emitter->target->vector_registers >= 32 ? 3 : 2);
    b.rows = n.known && n.value <= WHOLE_ROWS ? (int)n.value : BLOCK_ROWS;
    int run = b.vectors * b.width;
    b.x = declare_stage(function, "stage", n.known ? n.value : SMALL_SIDE, run);

    IrInt start = open_loop(&function->body, "start", ir_int(ctx, 0), cols, run);
    Window part = solve->x;
    part.at = window_address(ctx, &part, part.row0, start);
    part.col1 = cols.known && cols.value % run == 0
                    ? ir_int(ctx, run)
                    : ir_int_min(ctx, ir_int_subtract(ctx, cols, start), ir_int(ctx, run));
    write_fill(function, &b.x, &part);
    if (solve->swap_first) write_swaps(&b, false);
    for (int i = 0; i < solve->sweep_count; i++) write_sweep(b, &solve->sweeps[i]);
    if (solve->unswap_last) write_swaps(&b, true);
    Window result = b.x;
    result.row1 = n;
    result.col1 = part.col1;
    write_copy(function, &part, &result);
    close_loop(&function->body);
}
