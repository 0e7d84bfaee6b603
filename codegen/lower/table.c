/* The steps that work on single entries: tables of constants, stores, and sparse products. */
#include "codegen/lower/lowering.h"
#include "codegen/solvers/view.h"

/* More stores of one kind are a loop. Those written out come in runs, for the time to schedule
 * instructions grows with the square of a run. */
enum { MOST_WRITTEN_OUT = 256, LONGEST_RUN = 64 };

/* One copy serves all targets and plans. */
static const char *define_data(const Emitter *e, const char *type, const char *stem,
                               const Text *values) {
    ir_select_target(e->module, NULL);
    void **name = ir_memo(e->module, string_format(e->ctx, "%s %s", type, text_string(values)));
    if (!*name) {
        *name = (void *)ir_fresh_name(e->module, stem);
        ir_define(e->module, string_format(e->ctx, "static const %s %s[] = {%s};\n", type,
                                           (const char *)*name, text_string(values)));
    }
    ir_select_target(e->module, e->target);
    return *name;
}

static int64_t offset_in(const Buffer *table, int64_t row, int64_t col) {
    return (row - table->origin.row.constant) * table->row_step.constant +
           (col - table->origin.col.constant) * table->col_step.constant;
}

Report lower_constants(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    const Buffer *table = step->target.buffer;
    int64_t count = 1 + offset_in(table, block_end(&step->target, AXIS_ROW).constant - 1,
                                  block_end(&step->target, AXIS_COL).constant - 1);
    Rational *values = NEW_ARRAY(ctx, Rational, count);
    for (const Block *entry = step->a.items; entry < step->a.items + step->a.count; entry++) {
        Corner at = block_corner(entry);
        values[offset_in(table, at.row.constant, at.col.constant)] = entry->coefficient.constant;
    }
    Text text = {.ctx = ctx};
    for (int64_t v = 0; v < count; v++)
        text_add(&text, "%s, ", values[v] ? spell_rational(ctx, values[v]) : "0");
    EMIT(&lowering->emitter, "const real *%s = %s;\n", table->start,
         define_data(&lowering->emitter, "real", "constants", &text));
    return (Report){"data of the code"};
}

/* The entries differ only in their places and constants, so those become data. */
static void write_store_loop(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    const Emitter *e = &lowering->emitter;
    Text places = {.ctx = ctx}, scales = {.ctx = ctx};
    Block source = step->a.items[0];
    int width = source.buffer ? 4 : 2;
    for (const Block *entry = step->a.items; entry < step->a.items + step->a.count; entry++) {
        Corner at = block_corner(entry), from = index_map_apply(ctx, entry->map, at.row, at.col);
        const Affine place[] = {at.row, at.col, from.row, from.col};
        for (int p = 0; p < width; p++) text_add(&places, "%s, ", spell_int(ctx, place[p]));
        text_add(&scales, "%s, ", spell_rational(ctx, entry->coefficient.constant));
    }
    const char *name = define_data(e, "i32", "places", &places);
    Affine at[4] = {0};
    for (int p = 0; p < width; p++)
        at[p] = int_unknown(ctx, string_format(ctx, "(i64)%s[%d * e + %d]", name, width, p));
    source.map = SAME_PLACE;
    source.coefficient.constant = rational_of(ctx, 1, 1);
    EMIT(e, "for (i64 e = 0; e < %d; e++) %s = %s[e] * %s;\n", step->a.count,
         block_entry(ctx, &step->target, at[0], at[1]), define_data(e, "real", "scales", &scales),
         source.buffer ? block_entry(ctx, &source, at[2], at[3])
                       : coefficient_value(lowering, source.coefficient));
}

static void write_store(Lowering *lowering, const Block *target, const Block *entry) {
    Context *ctx = lowering->ctx;
    Corner at = block_corner(entry);
    const char *value = coefficient_value(lowering, entry->coefficient);
    if (entry->buffer)
        value = string_format(ctx, "%s * %s", value, block_entry(ctx, entry, at.row, at.col));
    EMIT(&lowering->emitter, "%s = %s;\n%s", block_entry(ctx, target, at.row, at.col), value,
         ++lowering->store_count % LONGEST_RUN == 0 ? "barrier();\n" : "");
}

Report lower_entries(Lowering *lowering, const Step *step) {
    if (step->a.count > MOST_WRITTEN_OUT) {
        write_store_loop(lowering, step);
        return (Report){"a loop over a list of entries"};
    }
    for (int a = 0; a < step->a.count; a++) write_store(lowering, &step->target, &step->a.items[a]);
    return (Report){"entry by entry"};
}

static void write_sparse_loops(const Emitter *e, const Step *step, bool by_rows) {
    Context *ctx = e->ctx;
    Text starts = {.ctx = ctx}, cols = {.ctx = ctx};
    for (int64_t i = 0, p = 0; i <= block_end(&step->target, AXIS_ROW).constant; i++) {
        for (; p < step->places.count && step->places.items[p].row.constant < i; p++)
            text_add(&cols, "%s, ", spell_int(ctx, step->places.items[p].col));
        text_add(&starts, "%lld, ", (long long)p);
    }
    EMIT(e, "Sparse a = {%s, %s, %s};\nsparse_by_%s(&a, &b, &c, scale);\n",
         define_data(e, "i32", "row_starts", &starts), define_data(e, "i32", "columns", &cols),
         step->a.items->buffer->start, by_rows ? "rows" : "columns");
}

/* The same for a target of one column, without the loops. */
static void write_sparse_column(const Emitter *e, const Step *step) {
    Affine first = block_first(&step->target, AXIS_ROW), end = block_end(&step->target, AXIS_ROW);
    EMIT(e, "real sum;\n");
    for (long long i = first.constant, p = 0; i < end.constant; i++) {
        EMIT(e, "sum = 0;\nif (scale != 0) {\n");
        for (; p < step->places.count && step->places.items[p].row.constant == i; p++)
            EMIT(e, "sum = fma(%s[%lld], *entry_at(&b, %s, c.col0), sum);\n",
                 step->a.items->buffer->start, p, spell_int(e->ctx, step->places.items[p].col));
        EMIT(e, "}\nfinish_entry(&c, %lld, c.col0, scale, sum);\n", i);
    }
}

Report lower_sparse_product(Lowering *lowering, const Step *step) {
    Context *ctx = lowering->ctx;
    const Emitter *e = &lowering->emitter;
    Block b = step->b.items[0], c = step->target;
    Coefficient scale = coefficient_multiply(ctx, step->a.items->coefficient, b.coefficient);
    c.coefficient = step->beta;
    b = settled_block(lowering, b, (Corner){0});
    c = settled_block(lowering, c, (Corner){0});
    Affine n = block_length(ctx, &c, AXIS_COL);
    ir_include(e->module, "kernel/sparse.h");
    EMIT(e, "{\nreal scale = %s;\nView b = %s;\nView c = %s;\n",
         coefficient_value(lowering, coefficient_multiply(ctx, scale, step->alpha)),
         spell_link(ctx, &b, "NULL"), spell_link(ctx, &c, "NULL"));
    if (int_is(n, 1) && !block_is_banded(&c) && step->places.count <= MOST_WRITTEN_OUT)
        write_sparse_column(e, step);
    else
        write_sparse_loops(e, step,
                           !int_is(n, 1) && block_has_rows(ctx, &b) && block_has_rows(ctx, &c));
    EMIT(e, "}\n");
    return (Report){"a sparse factor in compressed rows",
                    affine_is_constant(n) ? 2.0 * step->places.count * (double)n.constant : -1};
}
