#include "codegen/leaves/stage.h"

#include "codegen/leaves/lanes.h"
#include "codegen/leaves/policy.h"
#include "codegen/leaves/transpose.h"
#include "codegen/leaves/window.h"

#include <math.h>

enum { INLINED_ENTRIES = 256 };

static int64_t padded_length(const Emitter *emitter, int64_t cols) {
    int width = lanes_for(emitter, cols);
    return (cols + width - 1) / width * width;
}

Window declare_stage(Function *function, const char *name, int64_t rows, int64_t cols) {
    Context *ctx = function->ctx;
    int width = lanes_for(function->emitter, cols);
    int64_t ld = padded_length(function->emitter, cols);
    if (rows * ld > INLINED_ENTRIES) function->apart = true;
    text_add(&function->body, "vec%d %s_vectors[%lld];\nreal *%s = (real *)%s_vectors;\n", width,
             name, (long long)(rows * ld / width), name, name);
    return (Window){name,           ir_int(ctx, ld),   ir_int(ctx, 1),
                    ir_int(ctx, 0), ir_int(ctx, rows), ir_int(ctx, 0),
                    ir_int(ctx, ld)};
}

static int width_for(const Function *function, IrInt count) {
    return count.known ? lanes_for(function->emitter, count.value)
                       : widest_lanes(function->emitter);
}

/* Lanes [first, end) of the vector at column j of a loop over [loop0, loop1). */
static Lanes lanes_in_loop(Context *ctx, int width, IrInt j, IrInt first, IrInt end, IrInt loop0,
                           IrInt loop1) {
    Lanes lanes = all_lanes(ctx, width);
    IrInt length = ir_int_subtract(ctx, loop1, loop0);
    if (!surely_at_most(first, loop0)) lanes.first = ir_int_subtract(ctx, first, j);
    if (!surely_at_most(loop1, end) || !length.known || length.value % width != 0)
        lanes.end = ir_int_subtract(ctx, end, j);
    return lanes;
}

static void copy_rows(Function *function, const Window *to, const Window *from, bool fill) {
    Context *ctx = function->ctx;
    Text *body = &function->body;
    IrInt loop0 = from->col0, loop1 = fill ? to->col1 : from->col1;
    int width = width_for(function, ir_int_subtract(ctx, loop1, loop0));
    IrInt i = open_loop(body, "i", from->row0, from->row1, 1);
    IrInt j = open_loop(body, "j", loop0, loop1, width);
    Lanes lanes = lanes_in_loop(ctx, width, j, window_first_col(ctx, from, i),
                                window_end_col(ctx, from, i), loop0, loop1);
    const char *value = lanes_load(ctx, lanes, window_address(ctx, from, i, j));
    if (from->scale)
        value = string_format(ctx, "%s * %s", lanes_splat(ctx, width, from->scale), value);
    lanes_store(body, fill ? all_lanes(ctx, width) : lanes, window_address(ctx, to, i, j), value);
    close_loop(body);
    close_loop(body);
}

static void copy_tiles(Function *function, const Window *to, const Window *from, bool fill) {
    Context *ctx = function->ctx;
    Text *body = &function->body;
    IrInt loop1 = fill ? to->col1 : from->col1;
    int width = width_for(function, ir_int_subtract(ctx, loop1, from->col0));
    IrInt i = open_loop(body, "i", from->row0, from->row1, width);
    IrInt j = open_loop(body, "j", from->col0, loop1, width);
    IrInt rows = lanes_in_loop(ctx, width, i, from->row0, from->row1, from->row0, from->row1).end;
    IrInt cols = lanes_in_loop(ctx, width, j, from->col0, from->col1, from->col0, loop1).end;
    text_add(body, "%s(%s, %s, %s, %s, %s, %s, %s, %s, -%d, %d);\n",
             define_transpose_tile(function->emitter, width), real_text(from->scale),
             window_address(ctx, from, i, j), from->col_step.text, cols.text, rows.text,
             window_address(ctx, to, i, j), to->row_step.text,
             fill ? ir_int(ctx, width).text : cols.text, width, width);
    close_loop(body);
    close_loop(body);
}

static void copy_entries(Function *function, const Window *to, const Window *from) {
    Context *ctx = function->ctx;
    Text *body = &function->body;
    IrInt i = open_loop(body, "i", from->row0, from->row1, 1);
    IrInt j = open_loop(body, "j", window_first_col(ctx, from, i), window_end_col(ctx, from, i), 1);
    text_add(body, "%s = %s%s%s;\n", window_entry(ctx, to, i, j), from->scale ? from->scale : "",
             from->scale ? " * " : "", window_entry(ctx, from, i, j));
    close_loop(body);
    close_loop(body);
}

static void clear_rows(Function *function, const Window *stage, IrInt rows, IrInt first_col) {
    Context *ctx = function->ctx;
    int width = width_for(function, stage->col1);
    IrInt i = open_loop(&function->body, "i", stage->row0, rows, 1);
    IrInt j = open_loop(&function->body, "j", first_col, stage->col1, width);
    lanes_store(&function->body, all_lanes(ctx, width), window_address(ctx, stage, i, j),
                lanes_splat(ctx, width, "0"));
    close_loop(&function->body);
    close_loop(&function->body);
}

/* Whether tiles can turn it into contiguous rows, and it is worth their code. */
static bool turns_in_tiles(const Window *from) {
    enum { FEW_ENTRIES = 12 };
    return ir_int_is(from->row_step, 1) && !window_is_banded(from) &&
           !(window_is_bound(from) && window_area(from) <= FEW_ENTRIES);
}

void write_copy(Function *function, const Window *to, const Window *from) {
    Context *ctx = function->ctx;
    bool to_rows = ir_int_is(to->col_step, 1);
    if (!to_rows && ir_int_is(to->row_step, 1)) {
        Window to_turned = window_transposed(ctx, *to), turned = window_transposed(ctx, *from);
        write_copy(function, &to_turned, &turned);
    } else if (to_rows && ir_int_is(from->col_step, 1)) {
        copy_rows(function, to, from, false);
    } else if (to_rows && turns_in_tiles(from)) {
        copy_tiles(function, to, from, false);
    } else {
        copy_entries(function, to, from);
    }
}

void write_fill(Function *function, const Window *stage, const Window *from) {
    if (ir_int_is(from->col_step, 1)) {
        copy_rows(function, stage, from, true);
    } else if (turns_in_tiles(from)) {
        copy_tiles(function, stage, from, true);
    } else {
        clear_rows(function, stage, from->row1, stage->col0);
        copy_entries(function, stage, from);
    }
}

static bool is_lone(const Mosaic *factor, IrInt rows, IrInt cols) {
    return factor->count == 1 && window_spans(&factor->items[0], rows, cols);
}

static bool is_ready(const Mosaic *factor, IrInt rows, IrInt cols, Need need) {
    const Window *first = &factor->items[0];
    return is_lone(factor, rows, cols) && !window_is_banded(first) &&
           (need == NEED_ANY_STEPS || ir_int_is(first->col_step, 1));
}

/* Whether the copy is better kept column by column. */
static bool stages_by_cols(const Mosaic *factor, Need need) {
    return need == NEED_ANY_STEPS && !ir_int_is(factor->items[0].col_step, 1);
}

double staging_cost(const Emitter *emitter, const Mosaic *factor, IrInt rows, IrInt cols,
                    Need need) {
    enum { CYCLES_PER_WINDOW = 20 };
    if (is_ready(factor, rows, cols, need)) return 0;
    bool by_cols = stages_by_cols(factor, need);
    int64_t size = by_cols ? cols.value * padded_length(emitter, rows.value)
                           : rows.value * padded_length(emitter, cols.value);
    if (size > SMALL_SIDE * SMALL_SIDE) return HUGE_VAL;
    double cost = (double)size / widest_lanes(emitter);
    for (int i = 0; i < factor->count; i++) {
        const Window *w = &factor->items[i];
        bool aligned = ir_int_is(by_cols ? w->row_step : w->col_step, 1);
        double vector_cycles = aligned ? 2 : turns_in_tiles(w) ? 5 : 1.5 * widest_lanes(emitter);
        cost += CYCLES_PER_WINDOW + window_area(w) * vector_cycles / widest_lanes(emitter);
    }
    return cost;
}

/* Whether copying its windows may leave entries unwritten. */
static bool has_gaps(const Mosaic *factor, IrInt rows, IrInt cols) {
    double area = 0;
    for (int i = 0; i < factor->count; i++)
        if (real_is_one(factor->items[i].scale)) area += window_area(&factor->items[i]);
    return area < (double)rows.value * (double)cols.value;
}

static void write_mosaic(Function *function, const char *name, const Window *stage,
                         const Mosaic *factor, bool by_cols, bool lone) {
    Context *ctx = function->ctx;
    for (int i = 0; i < factor->count; i++) {
        Window w =
            function_window(function, string_format(ctx, "%s%d", name, i), factor->items[i], false);
        if (by_cols) w = window_transposed(ctx, w);
        bool scaled = !real_is_one(w.scale);
        if (scaled) text_add(&function->body, "if (%s != 0) {\n", w.scale);
        (lone ? write_fill : write_copy)(function, stage, &w);
        if (scaled) text_add(&function->body, "}\n");
    }
}

Window ready_factor(Function *function, const char *name, const Mosaic *factor, IrInt rows,
                    IrInt cols, Need need, const char *alpha, bool *padded) {
    Context *ctx = function->ctx;
    *padded = !is_ready(factor, rows, cols, need);
    if (!*padded) return function_window(function, name, factor->items[0], false);
    bool by_cols = stages_by_cols(factor, need), lone = is_lone(factor, rows, cols);
    Window stage = by_cols ? declare_stage(function, name, cols.value, rows.value)
                           : declare_stage(function, name, rows.value, cols.value);
    if (!real_is_one(alpha)) text_add(&function->body, "if (%s != 0) {\n", alpha);
    if (!lone) {
        int64_t length = by_cols ? rows.value : cols.value;
        int64_t filled = has_gaps(factor, rows, cols)
                             ? 0
                             : length - length % lanes_for(function->emitter, length);
        if (filled < length) clear_rows(function, &stage, stage.row1, ir_int(ctx, filled));
    }
    write_mosaic(function, string_format(ctx, "%s_part", name), &stage, factor, by_cols, lone);
    if (!real_is_one(alpha)) text_add(&function->body, "}\n");
    if (by_cols) stage = window_transposed(ctx, stage);
    stage.row1 = rows;
    stage.col1 = cols;
    if (lone) {
        stage.diagonal0 = factor->items[0].diagonal0;
        stage.diagonal1 = factor->items[0].diagonal1;
    }
    return stage;
}
