#include "codegen/engine/tile.h"

#include "codegen/engine/machine.h"
#include "codegen/micro/transpose.h"

/* A block of B is 2 KB deep, and takes 5/16 of the core's cache so that the next fits beside it. */
enum { BLOCK_DEPTH_BYTES = 2048, BYTES_AHEAD = 1024 };
/* A tile's loop goes through k in groups of RUN_LINES rounds, of UNROLL steps each. In a group it
 * prefetches a few runs of cache lines, a line of each in a round. Any more bookkeeping there slows
 * the multipliers, and a longer round makes compilers spill. */
enum { UNROLL = 4 };
enum { BLAS_TILE_BYTES = 512 };

/* rows x vectors accumulators, and the runs that a group prefetches. */
typedef struct {
    int rows, vectors, runs;
} TileShape;

/* The width is a power of two, as many sizes are. Leaves registers for a row of B and an entry of
 * A, and without FMA for a product. */
static TileShape tile_shape(const Target *target) {
    int vectors = target->vector_registers >= 32 ? 4 : 2;
    int rows = (target->vector_registers - vectors - (target->has_fma ? 1 : 4)) / vectors;
    return (TileShape){rows - rows % 2, vectors, target->vector_bytes >= LINE_BYTES ? 3 : 2};
}

static void add_step(Text *code, TileShape tile, int step, int row_bytes, int vector_bytes) {
    text_add(code, "{\n");
    for (int v = 0; v < tile.vectors; v++) {
        text_add(code, "vec b%d = load(b + %d * TILE_COLS + %d * LANES);\n", v, step, v);
        if ((step * row_bytes + v * vector_bytes) % LINE_BYTES == 0)
            text_add(code, "prefetch(b + %d * TILE_COLS + %d * LANES);\n",
                     step + BYTES_AHEAD / row_bytes, v);
    }
    for (int i = 0; i < tile.rows; i++) {
        text_add(code, "vec a%d = splat(a[%d * GROUP_DEPTH + k + %d]);\n", i, i, step);
        for (int v = 0; v < tile.vectors; v++)
            text_add(code, "c%d%d = fma(a%d, b%d, c%d%d);\n", i, v, i, v, i, v);
    }
    text_add(code, "}\n");
}

static void add_loop(Text *code, TileShape tile, TileShape whole, int vector_bytes) {
    text_add(code, "i64 groups = (depth + GROUP_DEPTH - 1) / GROUP_DEPTH;\n"
                   "for (i64 group = 0; group < groups; group++) {\n");
    for (int run = 0; run < tile.runs; run++)
        text_add(code, "const real *run%d = runs[group + %d * groups];\n", run, run);
    text_add(code, "i64 end = min(GROUP_DEPTH, depth - group * GROUP_DEPTH);\n"
                   "for (i64 k = 0; k < end; k += UNROLL) {\n");
    for (int step = 0; step < UNROLL; step++) {
        for (int run = 0; run < tile.runs; run++)
            if (run * UNROLL / tile.runs == step)
                text_add(code, "prefetch_l2((const byte *)run%d + k * %d);\n", run,
                         LINE_BYTES / UNROLL);
        add_step(code, tile, step, whole.vectors * vector_bytes, vector_bytes);
    }
    text_add(code, "b += UNROLL * TILE_COLS;\n}\na += TILE_ROWS * GROUP_DEPTH;\n}\n");
}

static void add_tile(Text *code, TileShape tile, TileShape whole, int vector_bytes) {
    text_add(code,
             "noinline void tile_%dx%d(i64 depth, const real *a, const real *b, real *c, "
             "bool adding, const real **runs) {\n",
             tile.rows, tile.vectors);
    for (int i = 0; i < tile.rows; i++)
        for (int v = 0; v < tile.vectors; v++) text_add(code, "vec c%d%d = splat(0);\n", i, v);
    add_loop(code, tile, whole, vector_bytes);
    text_add(code, "if (adding) {\n");
    for (int i = 0; i < tile.rows; i++)
        for (int v = 0; v < tile.vectors; v++)
            text_add(code, "c%d%d = c%d%d + load(c + %d * TILE_COLS + %d * LANES);\n", i, v, i, v,
                     i, v);
    text_add(code, "}\n");
    for (int i = 0; i < tile.rows; i++)
        for (int v = 0; v < tile.vectors; v++)
            text_add(code, "store(c + %d * TILE_COLS + %d * LANES, c%d%d);\n", i, v, i, v);
    text_add(code, "}\n");
}

/* The whole tile, one of half its height, and the narrower ones. */
static void add_tiles(Text *code, TileShape whole, int vector_bytes) {
    static const char ARGUMENTS[] = "(depth, a, b, c, adding, runs);\n";
    add_tile(code, whole, whole, vector_bytes);
    add_tile(code, (TileShape){whole.rows / 2, whole.vectors, whole.runs}, whole, vector_bytes);
    for (int vectors = 1; vectors < whole.vectors; vectors++)
        add_tile(code, (TileShape){whole.rows, vectors, whole.runs}, whole, vector_bytes);
    text_add(code,
             "/// c = a b or c += a b, for a tile of which at most rows x cols entries count.\n"
             "/// Meanwhile it prefetches RUNS_IN_GROUP `runs` for each group of its depth.\n"
             "inline void multiply_tile(i64 rows, i64 cols, i64 depth, const real *a, "
             "const real *b, real *c, bool adding, const real **runs) {\n"
             "if (rows > EDGE_ROWS && cols > TILE_COLS - LANES) {\ntile_%dx%d%sreturn;\n}\n"
             "if (!adding) memset(c, 0, TILE_ROWS * TILE_COLS * REAL_BYTES);\n",
             whole.rows, whole.vectors, ARGUMENTS);
    for (int vectors = 1; vectors < whole.vectors; vectors++)
        text_add(code, "if (cols <= %d * LANES) tile_%dx%d%selse ", vectors, whole.rows, vectors,
                 ARGUMENTS);
    text_add(code, "tile_%dx%d%s}\n", whole.rows / 2, whole.vectors, ARGUMENTS);
}

static void add_transpose(Text *code, int lanes) {
    text_add(code, "inline void transpose_block(real *to, i64 to_ld, const real *from, "
                   "i64 from_ld, vec rows, vec cols) {\n");
    for (int i = 0; i < lanes; i++)
        text_add(code, "vec r0_%d = rows * load(from + %d * from_ld);\n", i, i);
    int stage = write_transposition(code, lanes);
    for (int i = 0; i < lanes; i++)
        text_add(code, "store(to + %d * to_ld, fma(cols, r%d_%d, load(to + %d * to_ld)));\n", i,
                 stage, i, i);
    text_add(code, "}\n");
}

/* With BLAS a tile is only the unit in which sums are formed, and k is not blocked. */
LeafShape leaf_shape(const Emitter *emitter) {
    int bytes = real_bytes(emitter->options->type), lanes = emitter->target->vector_bytes / bytes;
    if (machine_uses_blas(emitter->options, emitter->target))
        return (LeafShape){bytes,
                           lanes,
                           .tile_rows = 4,
                           .tile_cols = BLAS_TILE_BYTES / bytes,
                           .tile_depth = 4,
                           .edge_rows = 1,
                           .unroll = 1,
                           .group_depth = BLAS_TILE_BYTES / bytes,
                           .block_depth = 1 << 30,
                           .row_padding = LINE_BYTES / bytes,
                           .by_blas = true};
    TileShape tile = tile_shape(emitter->target);
    return (LeafShape){bytes,
                       lanes,
                       tile.rows,
                       tile.vectors * lanes,
                       .tile_depth = 8,
                       .edge_rows = tile.rows / 2,
                       .unroll = UNROLL,
                       .group_depth = RUN_LINES * UNROLL,
                       .block_depth = BLOCK_DEPTH_BYTES / bytes,
                       .runs_in_group = tile.runs};
}

void tile_define_leaves(const Emitter *emitter) {
    if (ir_is_defined(emitter->module, "BLAS_LEAVES")) return;
    LeafShape s = leaf_shape(emitter);
    int64_t cache = machine_for(emitter->options, emitter->target).core_cache;
    Text code = {.ctx = emitter->ctx};
    text_add(
        &code,
        "enum { BLAS_LEAVES = %d, TILE_ROWS = %d, TILE_COLS = %d, EDGE_ROWS = %d, UNROLL = %d,\n"
        "GROUP_DEPTH = %d, BLOCK_DEPTH = %d, BLOCK_REALS = %d, ROW_PADDING = %d, RUNS_IN_GROUP = "
        "%d };\n",
        s.by_blas, (int)s.tile_rows, (int)s.tile_cols, (int)s.edge_rows, (int)s.unroll,
        (int)s.group_depth, (int)s.block_depth, (int)(cache * 5 / 16 / s.real_bytes),
        (int)s.row_padding, (int)s.runs_in_group);
    add_transpose(&code, (int)s.lanes);
    if (!s.by_blas) add_tiles(&code, tile_shape(emitter->target), emitter->target->vector_bytes);
    ir_include(emitter->module, "libc.h");
    ir_define(emitter->module, text_string(&code));
    ir_include(emitter->module, s.by_blas ? "engine/blas_leaves.h" : "engine/tiled_leaves.h");
}
