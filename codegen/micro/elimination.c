#include "codegen/micro/elimination.h"

/* A tile of so few sums waits for them, so a long loop keeps a second set for its odd steps. */
enum { FEW_SUMS = 4, LONG_LOOP = 12 };

static const char *type_of(Context *ctx, int width) {
    return width == 1 ? "real" : string_format(ctx, "vec%d", width);
}

static const char *spread(Context *ctx, int width, const char *real) {
    return width == 1 ? real : lanes_splat(ctx, width, real);
}

static Affine col_of(Context *ctx, const ColumnStrip *strip, int v) {
    return v == strip->vectors - 1 ? strip->last_col
                                   : affine_offset(ctx, strip->col, (int64_t)v * strip->width);
}

static Lanes lanes_of(Context *ctx, const ColumnStrip *strip, int v) {
    Lanes lanes = all_lanes(strip->width);
    if (strip->is_ragged) lanes.end = affine_subtract(ctx, strip->end, col_of(ctx, strip, v));
    return lanes;
}

static const char *load_of(const Emitter *e, const Block *block, const ColumnStrip *strip,
                           Affine row, int v) {
    Context *ctx = e->ctx;
    if (!block->buffer) return spread(ctx, strip->width, "0");
    if (strip->width == 1) return block_entry(ctx, block, row, col_of(ctx, strip, v));
    return lanes_load(e, lanes_of(ctx, strip, v),
                      block_address(ctx, block, row, col_of(ctx, strip, v)));
}

/* Repeated rows come out wrong, so they are stored before the row that they repeat. */
static void write_stores(const Emitter *e, const RowGroup *group, const Block *block,
                         const ColumnStrip *strip) {
    Context *ctx = e->ctx;
    for (int r = group->count - 1; r >= 0; r--) {
        for (int v = 0; v < strip->vectors; v++) {
            Affine row = group->rows[r], col = col_of(ctx, strip, v);
            const char *sum = string_format(ctx, "s%d_%d", r, v);
            if (strip->width == 1)
                EMIT(e, "%s = %s;\n", block_entry(ctx, block, row, col), sum);
            else
                lanes_store(e, lanes_of(ctx, strip, v), block_address(ctx, block, row, col), sum);
        }
    }
}

/* The strip as it lies in `solved`. */
static ColumnStrip solved_strip(const SolvedTile *tile) {
    ColumnStrip strip = tile->strip;
    if (!tile->is_staged) return strip;
    return (ColumnStrip){strip.vectors, strip.width,
                         .last_col = affine_constant((int64_t)(strip.vectors - 1) * strip.width)};
}

/* The sum over p < k of a(rows[r], p) b(p, strip). */
typedef struct {
    RowGroup group;
    ColumnStrip strip;
    const Block *a, *b;
    Affine k;
} TileSum;

/* A statement for each of the tile's vectors, with its row and vector for each #. */
static void write_each(const Emitter *e, const TileSum *sum, const char *statement) {
    for (int r = 0; r < sum->group.count; r++)
        for (int v = 0; v < sum->strip.vectors; v++)
            for (const char *at = statement; *at; at++) {
                if (*at == '#')
                    EMIT(e, "%d_%d", r, v);
                else
                    EMIT(e, "%c", *at);
            }
}

static void declare_sums(const Emitter *e, const TileSum *sum, char set) {
    Context *ctx = e->ctx;
    int width = sum->strip.width;
    write_each(
        e, sum,
        string_format(ctx, "%s %c# = %s;\n", type_of(ctx, width), set, spread(ctx, width, "0")));
}

static void write_step(const Emitter *e, const TileSum *sum, char set, Affine p) {
    Context *ctx = e->ctx;
    const char *type = type_of(ctx, sum->strip.width);
    EMIT(e, "{\n");
    for (int v = 0; v < sum->strip.vectors; v++)
        EMIT(e, "%s y%d = %s;\n", type, v, load_of(e, sum->b, &sum->strip, p, v));
    for (int r = 0; r < sum->group.count; r++) {
        EMIT(e, "%s x%d = %s;\n", type, r,
             spread(ctx, sum->strip.width, block_entry(ctx, sum->a, sum->group.rows[r], p)));
        for (int v = 0; v < sum->strip.vectors; v++)
            EMIT(e, "%c%d_%d = fma(x%d, y%d, %c%d_%d);\n", set, r, v, r, v, set, r, v);
    }
    EMIT(e, "}\n");
}

static void write_sum(const Emitter *e, const TileSum *sum) {
    Context *ctx = e->ctx;
    Affine zero = affine_constant(0);
    if (int_is(sum->k, 0)) return;
    if (sum->group.count * sum->strip.vectors > FEW_SUMS || int_ceiling(e, sum->k) < LONG_LOOP) {
        write_step(e, sum, 's', open_loop(e, "p", zero, sum->k, 1));
        close_loop(e);
        return;
    }
    Affine odd = affine_is_constant(sum->k)
                     ? affine_constant(sum->k.constant % 2)
                     : int_unknown(ctx, string_format(ctx, "(%s & 1)", spell_int(ctx, sum->k)));
    EMIT(e, "{\n");
    declare_sums(e, sum, 'z');
    if (!affine_is_constant(odd)) EMIT(e, "if (%s != 0) ", spell_int(ctx, odd));
    if (!int_is(odd, 0)) write_step(e, sum, 'z', zero);
    Affine p = open_loop(e, "p", odd, sum->k, 2);
    write_step(e, sum, 's', p);
    write_step(e, sum, 'z', affine_offset(ctx, p, 1));
    close_loop(e);
    write_each(e, sum, "s# += z#;\n");
    EMIT(e, "}\n");
}

/* Declares what is to be taken from the source, as s<row>_<vector>, unless that is nothing. */
static bool write_sums(const Emitter *e, const SolvedTile *tile) {
    Context *ctx = e->ctx;
    const TileInput *input = &tile->input;
    if (!input->a.buffer && int_is(tile->group.first, 0)) return false;
    TileSum sum = {tile->group, tile->strip, &input->a, &input->b, input->k};
    declare_sums(e, &sum, 's');
    if (input->a.buffer) {
        write_sum(e, &sum);
        if (!coefficient_is(input->alpha, -1))
            write_each(e, &sum,
                       string_format(ctx, "s# *= -(%s);\n", spell_real(ctx, input->alpha)));
    }
    sum = (TileSum){tile->group, solved_strip(tile), &tile->triangle.matrix, &tile->solved,
                    tile->group.first};
    /* Only a whole group has rows before it. */
    for (int r = 0; r < sum.group.count; r++)
        sum.group.rows[r] = affine_offset(ctx, sum.group.first, r);
    write_sum(e, &sum);
    return true;
}

/* A reciprocal need not wait for the row, but that of a subnormal pivot overflows. */
static void write_division(const Emitter *e, const SolvedTile *tile, int r) {
    Affine row = tile->group.rows[r];
    EMIT(e, "real d%d = %s;\n", r, block_entry(e->ctx, &tile->triangle.matrix, row, row));
    if (!tile->triangle.has_roots) {
        EMIT(e, "if (abs(d%d) < REAL_MIN) {\n", r);
        for (int v = 0; v < tile->strip.vectors; v++) EMIT(e, "s%d_%d /= d%d;\n", r, v, r);
        EMIT(e, "d%d = 1;\n}\n", r);
    }
    EMIT(e, "d%d = 1 / d%d;\n", r, r);
    for (int v = 0; v < tile->strip.vectors; v++) EMIT(e, "s%d_%d *= d%d;\n", r, v, r);
}

void write_solved_tile(const Emitter *e, SolvedTile tile) {
    Context *ctx = e->ctx;
    const RowGroup *group = &tile.group;
    ColumnStrip solved = solved_strip(&tile);
    EMIT(e, "{\n");
    bool has_sums = write_sums(e, &tile);
    for (int r = 0; r < group->count; r++) {
        for (int v = 0; v < solved.vectors; v++) {
            const char *value =
                tile.reads_solved ? load_of(e, &tile.solved, &solved, group->rows[r], v)
                                  : load_of(e, &tile.input.source, &tile.strip, group->rows[r], v);
            if (has_sums)
                EMIT(e, "s%d_%d = %s - s%d_%d;\n", r, v, value, r, v);
            else
                EMIT(e, "%s s%d_%d = %s;\n", type_of(ctx, solved.width), r, v, value);
        }
    }
    for (int r = 0; r < group->count; r++) {
        for (int q = 0; q < r; q++) {
            const char *entry =
                block_entry(ctx, &tile.triangle.matrix, group->rows[r], group->rows[q]);
            for (int v = 0; v < solved.vectors; v++)
                EMIT(e, "s%d_%d = fma(-%s, s%d_%d, s%d_%d);\n", r, v,
                     spread(ctx, solved.width, entry), q, v, r, v);
        }
        if (!tile.triangle.unit) write_division(e, &tile, r);
    }
    write_stores(e, group, &tile.solved, &solved);
    if (tile.copy.buffer) write_stores(e, group, &tile.copy, &tile.strip);
    EMIT(e, "}\n");
}

static void write_corner_stores(const Emitter *e, const RowGroup *group, const Block *block) {
    for (int r = group->count - 1; r >= 0; r--)
        for (int c = group->count - 1; c >= r; c--)
            EMIT(e, "%s = u%d_%d;\n", block_entry(e->ctx, block, group->rows[r], group->rows[c]), r,
                 c);
}

/* Each pivot waits for one division of the one before; the roots are taken on the side. */
void write_factored_tile(const Emitter *e, SolvedTile tile) {
    Context *ctx = e->ctx;
    const RowGroup *group = &tile.group;
    const Block *source = &tile.input.source;
    int width = tile.strip.width;
    EMIT(e, "{\n");
    bool has_sums = write_sums(e, &tile);
    for (int r = 0; r < group->count; r++) {
        for (int c = r; c < group->count; c++) {
            EMIT(e, "real u%d_%d = %s", r, c,
                 source->buffer ? block_entry(ctx, source, group->rows[r], group->rows[c]) : "0");
            if (has_sums && width == 1) EMIT(e, " - s%d_%d", r, c);
            if (has_sums && width > 1) EMIT(e, " - lane(s%d_%d, %d)", r, c / width, c % width);
            EMIT(e, ";\n");
        }
    }
    for (int r = 0; r < group->count; r++) {
        for (int q = r + 1; q < group->count; q++) {
            EMIT(e, "real m%d_%d = u%d_%d / u%d_%d;\n", r, q, r, q, r, r);
            for (int c = q; c < group->count; c++)
                EMIT(e, "u%d_%d = fma(-m%d_%d, u%d_%d, u%d_%d);\n", q, c, r, q, r, c, q, c);
        }
    }
    for (int r = 0; r < group->count; r++) {
        EMIT(e, "if (u%d_%d > 0) u%d_%d = sqrt(u%d_%d);\n", r, r, r, r, r, r);
        for (int c = r + 1; c < group->count; c++)
            EMIT(e, "u%d_%d = m%d_%d * u%d_%d;\n", r, c, r, c, r, r);
    }
    write_corner_stores(e, group, &tile.solved);
    if (tile.copy.buffer) write_corner_stores(e, group, &tile.copy);
    EMIT(e, "}\n");
}

static RowGroup whole_group(Context *ctx, Affine first, int count) {
    RowGroup group = {first, affine_offset(ctx, first, count), .count = count};
    for (int r = 0; r < count; r++) group.rows[r] = affine_offset(ctx, first, r);
    return group;
}

static RowGroup open_unbound_groups(const Emitter *e, Affine n) {
    Context *ctx = e->ctx;
    int64_t most = int_ceiling(e, n);
    RowGroup group = {.end = n, .count = most < GROUP_ROWS ? (int)most : GROUP_ROWS};
    if (most > GROUP_ROWS) {
        const char *order = spell_int(ctx, n);
        EMIT(e, "for (i64 end = ((%s - 1) & %d) + 1; end <= %s; end += %d) ", order, GROUP_ROWS - 1,
             order, GROUP_ROWS);
        group.end = int_between(ctx, "end", affine_constant(1), n);
    }
    EMIT(e, "{\n");
    if (most > GROUP_ROWS)
        group.first = declare_int(
            e, "i0", int_max(e, affine_offset(ctx, group.end, -GROUP_ROWS), affine_constant(0)));
    group.rows[0] = group.first;
    for (int r = 1; r < group.count; r++)
        group.rows[r] = declare_int(
            e, string_format(ctx, "i%d", r),
            int_min(e, affine_offset(ctx, group.first, r), affine_offset(ctx, group.end, -1)));
    return group;
}

void write_groups_of_rows(const Emitter *e, SolvedTile tile, Affine n, int unrolled,
                          TileWriter *write) {
    if (!affine_is_constant(n)) {
        tile.group = open_unbound_groups(e, n);
        write(e, tile);
        close_loop(e);
        return;
    }
    int64_t done = 0;
    while (done < n.constant && ((n.constant - done) % GROUP_ROWS > 0 || n.constant <= unrolled)) {
        int count = (int)((n.constant - done - 1) % GROUP_ROWS + 1);
        tile.group = whole_group(e->ctx, affine_constant(done), count);
        write(e, tile);
        done += count;
    }
    if (done == n.constant) return;
    tile.group =
        whole_group(e->ctx, open_loop(e, "i", affine_constant(done), n, GROUP_ROWS), GROUP_ROWS);
    write(e, tile);
    close_loop(e);
}

static void write_strip(const Emitter *e, SolvedTile tile, Affine start, Affine end,
                        TileWriter *write) {
    Context *ctx = e->ctx;
    ColumnStrip *strip = &tile.strip;
    strip->col = start;
    strip->last_col = affine_offset(ctx, start, (int64_t)(strip->vectors - 1) * strip->width);
    if (strip->may_overlap)
        strip->last_col = declare_int(
            e, "last", int_min(e, strip->last_col, affine_offset(ctx, end, -strip->width)));
    write(e, tile);
}

/* Four vectors are two and two, so that the last strip has one to overlap. */
void write_strips_of_columns(const Emitter *e, SolvedTile tile, Affine first, Affine end,
                             TileWriter *write) {
    Context *ctx = e->ctx;
    int width = tile.strip.width;
    Affine length = affine_subtract(ctx, end, first);
    if (affine_is_constant(length)) {
        int64_t across = (length.constant + width - 1) / width, pairs = (3 - across % 3) % 3;
        Affine cut = affine_offset(ctx, first, (across - 2 * pairs) * width);
        for (int v = STRIP_VECTORS; v >= 2; v--) {
            Affine from = v == 2 ? cut : first, to = v == 2 ? end : cut;
            if (int_at_most(e, to, from)) continue;
            tile.strip.vectors = v;
            write_strip(e, tile, open_loop(e, "start", from, to, (int64_t)v * width), end, write);
            close_loop(e);
        }
        return;
    }
    const char *rest = string_format(ctx, "%s - start", spell_int(ctx, end));
    EMIT(e, "for (i64 start = %s; %s > 0;) {\n", spell_int(ctx, first), rest);
    for (int v = int_ceiling(e, length) > 2L * width ? STRIP_VECTORS : 2; v >= 2; v--) {
        if (v > 2)
            EMIT(e, "if (%s > %d || (%s > %d && %s <= %d)) ", rest, 4 * width, rest, 2 * width,
                 rest, 3 * width);
        EMIT(e, "{\n");
        tile.strip.vectors = v;
        write_strip(e, tile, int_unknown(ctx, "start"), end, write);
        EMIT(e, "start += %d;\n}%s", v * width, v > 2 ? " else " : "\n");
    }
    close_loop(e);
}

TileInput function_input(Function *function, TileInput input) {
    if (input.source.buffer) input.source = function_block(function, "source", input.source, false);
    if (!input.a.buffer) return input;
    input.a = function_block(function, "left", input.a, false);
    input.b = function_block(function, "right", input.b, false);
    input.k = function_int(function, "k", input.k);
    return input;
}
