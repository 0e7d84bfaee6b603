#include "codegen/micro/substitution.h"

enum { BLOCK_ROWS = 4, WHOLE_ROWS = 6 };

/* The rows in registers: s<row>_<vector>. */
typedef struct {
    const Emitter *e;
    int rows, vectors, width;
    Affine n;
    Block t, x; /* a lower triangle, and the stage */
} HeldRows;

/* The same entries from the last row up; a triangle's columns run backwards too. */
static Block reversed(Context *ctx, Block block, Affine n, bool cols_too) {
    Affine last = affine_offset(ctx, n, -1), zero = affine_constant(0);
    IndexMap flip = {-1, 0, 0, cols_too ? -1 : 1, last, cols_too ? last : zero};
    block.map = index_map_compose(ctx, block.map, flip);
    return block_rebased(ctx, block, block_address(ctx, &block, zero, zero), zero, zero);
}

static const char *lanes_address(const HeldRows *b, Affine row, int v) {
    return block_address(b->e->ctx, &b->x, row, affine_constant((int64_t)v * b->width));
}

/* Takes t(row, col) times the vectors `source`<vector> from row r. */
static void write_update(const HeldRows *b, int r, Affine row, Affine col, const char *source) {
    const char *entry = block_entry(b->e->ctx, &b->t, row, col);
    for (int v = 0; v < b->vectors; v++)
        EMIT(b->e, "s%d_%d = fma(splat%d(-%s), %s%d, s%d_%d);\n", r, v, b->width, entry, source, v,
             r, v);
}

static void write_loads(const HeldRows *b, const char *name, Affine row) {
    for (int v = 0; v < b->vectors; v++)
        EMIT(b->e, "vec%d %s%d = load%d(%s);\n", b->width, name, v, b->width,
             lanes_address(b, row, v));
}

/* A reciprocal need not wait for the row, but that of a subnormal pivot overflows. */
static void write_division(const HeldRows *b, int r, const char *pivot, bool is_root) {
    EMIT(b->e, "real d%d = %s;\n", r, pivot);
    if (!is_root) {
        EMIT(b->e, "if (abs(d%d) < REAL_MIN) {\n", r);
        for (int v = 0; v < b->vectors; v++) EMIT(b->e, "s%d_%d /= d%d;\n", r, v, r);
        EMIT(b->e, "d%d = 1;\n}\n", r);
    }
    for (int v = 0; v < b->vectors; v++) EMIT(b->e, "s%d_%d *= 1 / d%d;\n", r, v, r);
}

/* Rows past the end repeat the last one. They come out wrong, so they are stored before it. */
static void write_rows(const HeldRows *b, Affine i, const Triangle *t) {
    const Emitter *e = b->e;
    Context *ctx = e->ctx;
    Affine rows[WHOLE_ROWS], last = affine_offset(ctx, b->n, -1);
    const char *names[WHOLE_ROWS];
    for (int r = 0; r < b->rows; r++) {
        rows[r] = affine_offset(ctx, i, r);
        if (!int_at_most(e, rows[r], last))
            rows[r] = declare_int(e, string_format(ctx, "i%d", r), int_min(e, rows[r], last));
        names[r] = string_format(ctx, "s%d_", r);
        write_loads(b, names[r], rows[r]);
    }
    if (!int_is(i, 0)) {
        Affine p = open_loop(e, "p", affine_constant(0), i, 1);
        write_loads(b, "y", p);
        for (int r = 0; r < b->rows; r++) write_update(b, r, rows[r], p, "y");
        close_loop(e);
    }
    for (int r = 0; r < b->rows; r++) {
        for (int q = 0; q < r; q++) write_update(b, r, rows[r], rows[q], names[q]);
        if (!t->unit) write_division(b, r, block_entry(ctx, &b->t, rows[r], rows[r]), t->has_roots);
    }
    for (int r = b->rows - 1; r >= 0; r--)
        for (int v = 0; v < b->vectors; v++)
            EMIT(e, "store%d(%s, s%d_%d);\n", b->width, lanes_address(b, rows[r], v), r, v);
}

static void write_sweep(HeldRows b, const Triangle *triangle) {
    Context *ctx = b.e->ctx;
    if (triangle->unit && int_is(b.n, 1)) return;
    b.t = triangle->upper ? reversed(ctx, triangle->matrix, b.n, true) : triangle->matrix;
    if (triangle->upper) b.x = reversed(ctx, b.x, b.n, false);
    write_rows(&b, open_loop(b.e, "i", affine_constant(0), b.n, b.rows), triangle);
    close_loop(b.e);
}

static void write_swaps(const HeldRows *b, bool undo) {
    const Emitter *e = b->e;
    Affine i = open_loop(e, "i", affine_constant(0), b->n, 1);
    if (undo) i = affine_subtract(e->ctx, affine_offset(e->ctx, b->n, -1), i);
    Affine other = int_unknown(e->ctx, "other");
    EMIT(e, "i64 other = pivots[%s];\n", spell_int(e->ctx, i));
    write_loads(b, "y", i);
    write_loads(b, "z", other);
    for (int v = 0; v < b->vectors; v++)
        EMIT(e, "store%d(%s, z%d);\nstore%d(%s, y%d);\n", b->width, lanes_address(b, i, v), v,
             b->width, lanes_address(b, other, v), v);
    close_loop(e);
}

static int vectors_for(int64_t cols, int width, int most) {
    if (cols > MAX_EXTENT) return 2;
    int64_t across = (cols + width - 1) / width, turns = (across + most - 1) / most;
    return (int)((across + turns - 1) / turns);
}

void write_substitution(Function *function, Sweeps sweeps, Block x) {
    const Emitter *e = &function->inside;
    Context *ctx = e->ctx;
    Affine n = block_end(&x, AXIS_ROW), cols = block_end(&x, AXIS_COL), zero = affine_constant(0);
    int64_t most_rows = int_ceiling(e, n), most_cols = int_ceiling(e, cols);
    HeldRows b = {e, .width = lanes_for(e, most_cols), .n = n};
    b.vectors = vectors_for(most_cols, b.width, e->target->vector_registers >= 32 ? 3 : 2);
    b.rows = affine_is_constant(n) && n.constant <= WHOLE_ROWS ? (int)n.constant : BLOCK_ROWS;
    int run = b.vectors * b.width;
    b.x = declare_stage(function, "stage", most_rows < SMALL_SIDE ? most_rows : SMALL_SIDE, run);

    Affine start = open_loop(e, "start", zero, cols, run);
    Affine count = int_min(e, affine_constant(run), affine_subtract(ctx, cols, start));
    Block part = block_sized(e, block_moved(ctx, x, zero, start), n, count);
    write_fill(e, &b.x, &part);
    if (sweeps.swap_first) write_swaps(&b, false);
    for (int t = 0; t < sweeps.triangle_count; t++) write_sweep(b, &sweeps.triangles[t]);
    if (sweeps.unswap_last) write_swaps(&b, true);
    Block result = b.x;
    result.region = part.region;
    write_copy(e, &part, &result);
    close_loop(e);
}
