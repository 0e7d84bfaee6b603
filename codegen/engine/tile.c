#include "codegen/engine/tile.h"

#include "codegen/emit/function.h"
#include "codegen/engine/machine.h"
#include "codegen/micro/tile.h"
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

/* The first rows and vectors of the whole tile. */
static const char *define_tile(const Emitter *outside, TileShape whole, int rows, int vectors) {
    Function function = function_start(outside);
    Context *ctx = outside->ctx;
    function.apart = true;
    function_parameter(
        &function, "i64 depth, const real *a, const real *b, real *c, real beta, const real **runs",
        "");
    int width = widest_lanes(outside), group = RUN_LINES * UNROLL;
    Affine one = affine_constant(1), depth = int_unknown(ctx, "depth"), m = affine_constant(rows);
    Affine n = affine_constant((int64_t)whole.vectors * width);
    Tile tile = {rows,
                 vectors,
                 width,
                 width,
                 .last_col = affine_constant((int64_t)(vectors - 1) * width),
                 .sure_rows = rows,
                 .inner1 = depth,
                 .a = block_at(ctx, "a", affine_constant(group), one, m, depth),
                 .b = block_at(ctx, "b", n, one, depth, n),
                 .c = block_at(ctx, "c", n, one, m, n),
                 .steps_ahead = BYTES_AHEAD / (whole.vectors * outside->target->vector_bytes),
                 .packing = {group, whole.rows * group, UNROLL, whole.runs},
                 .alpha = coefficient_of(ctx, 1),
                 .beta = real_named(ctx, "beta")};
    write_tile(&function.inside, &tile);
    return string_format(
        ctx, "%s(depth, a, b, c, beta, runs);\n",
        function_define(&function, "void", string_format(ctx, "packed_tile_%dx%d", rows, vectors)));
}

/* The whole tile, the narrower ones, and one of half its height. */
static void add_tiles(Text *code, const Emitter *e, TileShape whole) {
    text_add(code,
             "inline void multiply_tile(i64 rows, i64 cols, i64 depth, const real *a, "
             "const real *b, real *c, real beta, const real **runs) {\n"
             "if (rows > EDGE_ROWS && cols > TILE_COLS - LANES) {\n%sreturn;\n}\n"
             "if (beta == 0) memset(c, 0, TILE_ROWS * TILE_COLS * REAL_BYTES);\n",
             define_tile(e, whole, whole.rows, whole.vectors));
    for (int vectors = 1; vectors < whole.vectors; vectors++)
        text_add(code, "if (cols <= %d * LANES) %selse ", vectors,
                 define_tile(e, whole, whole.rows, vectors));
    text_add(code, "%s}\n", define_tile(e, whole, whole.rows / 2, whole.vectors));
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
    define_transpose_block(emitter);
    if (!s.by_blas) add_tiles(&code, emitter, tile_shape(emitter->target));
    ir_include(emitter->module, "libc.h");
    ir_define(emitter->module, text_string(&code));
    ir_include(emitter->module, s.by_blas ? "engine/blas_leaves.h" : "engine/tiled_leaves.h");
}
