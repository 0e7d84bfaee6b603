#include "codegen/engine/tile.h"

#include "codegen/engine/machine.h"

/* A block of B is 2 KB deep, and takes 3/8 of the core's cache so that the next fits beside it. */
enum { BLOCK_DEPTH_BYTES = 2048, GROUP_BYTES = 256, LINE_BYTES = 64, STEPS_AHEAD = 6 };

/* rows x vectors accumulators, and `unroll` steps along k in each round of the loop. */
typedef struct {
    int rows, vectors, unroll;
} TileShape;

/* Leaves registers for a row of B and an entry of A, and without FMA for a product. */
static TileShape tile_shape(const Target *target) {
    int vectors = target->vector_registers >= 32 ? 3 : 2;
    int rows = (target->vector_registers - vectors - (target->has_fma ? 1 : 4)) / vectors;
    return (TileShape){rows - rows % 2, vectors, target->vector_bytes >= LINE_BYTES ? 4 : 8};
}

static void add_step(Text *code, TileShape tile, int step, int row_bytes, int vector_bytes) {
    text_add(code, "{\n");
    for (int v = 0; v < tile.vectors; v++) {
        text_add(code, "vec b%d = load(b + %d * TILE_COLS + %d * LANES);\n", v, step, v);
        if (tile.unroll > 1 && (step * row_bytes + v * vector_bytes) % LINE_BYTES == 0)
            text_add(code, "prefetch(b + %d * TILE_COLS + %d * LANES);\n", step + STEPS_AHEAD, v);
    }
    for (int i = 0; i < tile.rows; i++) {
        text_add(code, "vec a%d = splat(a[%d * GROUP_DEPTH + %d]);\n", i, i, step);
        for (int v = 0; v < tile.vectors; v++)
            text_add(code, "c%d%d = fma(a%d, b%d, c%d%d);\n", i, v, i, v, i, v);
    }
    text_add(code, "}\n");
}

static void add_loop(Text *code, TileShape tile, TileShape whole, int vector_bytes) {
    static const char *const STREAMS[] = {"a", "b", "c"};
    text_add(code, "const real *next_a = next->a;\n"
                   "const real *next_b = next->b;\n"
                   "const real *next_c = c;\n"
                   "for (int group = 0; group < depth; group += GROUP_DEPTH) {\n"
                   "const real *end = a + min(GROUP_DEPTH, depth - group);\n"
                   "while (a < end) {\n");
    for (int step = 0; step < tile.unroll; step++) {
        for (int s = 0; s < COUNT_OF(STREAMS); s++)
            if (s % tile.unroll == step)
                text_add(code, "prefetch_l2(next_%s);\nnext_%s += next->%s_step;\n", STREAMS[s],
                         STREAMS[s], STREAMS[s]);
        add_step(code, tile, step, whole.vectors * vector_bytes, vector_bytes);
    }
    text_add(code,
             "a += %d;\nb += %d * TILE_COLS;\n}\n"
             "a += (TILE_ROWS - 1) * GROUP_DEPTH;\n}\n",
             tile.unroll, tile.unroll);
}

static void add_tile(Text *code, TileShape tile, TileShape whole, int vector_bytes) {
    text_add(code,
             "noinline void tile_%dx%d(int depth, const real *a, const real *b, real *c, "
             "bool adding, const lookahead *next) {\n",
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

/* The whole tile, one of half its height, and the narrower ones. Those at the edges are rare, so
 * their loops are short. */
static void add_tiles(Text *code, TileShape whole, int vector_bytes) {
    static const char ARGUMENTS[] = "(depth, a, b, c, adding, next);\n";
    text_add(code, "/// Memory to prefetch during a tile, and how far to move on in each round.\n"
                   "struct lookahead {\n"
                   "const real *a; int a_step; const real *b; int b_step; int c_step;\n};\n");
    add_tile(code, whole, whole, vector_bytes);
    add_tile(code, (TileShape){whole.rows / 2, whole.vectors, 1}, whole, vector_bytes);
    for (int vectors = 1; vectors < whole.vectors; vectors++)
        add_tile(code, (TileShape){whole.rows, vectors, 1}, whole, vector_bytes);
    text_add(code,
             "/// c = a b or c += a b, for a tile of which at most rows x cols entries count.\n"
             "inline void multiply_tile(int rows, int cols, int depth, const real *a, "
             "const real *b, real *c, bool adding, const lookahead *next) {\n"
             "if (rows > EDGE_ROWS && cols > TILE_COLS - LANES) {\ntile_%dx%d%sreturn;\n}\n"
             "if (!adding) memset(c, 0, TILE_ROWS * TILE_COLS * REAL_BYTES);\n",
             whole.rows, whole.vectors, ARGUMENTS);
    for (int vectors = 1; vectors < whole.vectors; vectors++)
        text_add(code, "if (cols <= %d * LANES) tile_%dx%d%selse ", vectors, whole.rows, vectors,
                 ARGUMENTS);
    text_add(code, "tile_%dx%d%s}\n", whole.rows / 2, whole.vectors, ARGUMENTS);
}

/* Exchanges the off-diagonal squares of this side between two rows. */
static void add_exchange(Text *code, int upper, int side, int lanes) {
    for (int lower = 0; lower < 2; lower++) {
        text_add(code, "vec x%d_%d = shuffle(x%d_%d, x%d_%d", 2 * side, upper + lower * side, side,
                 upper, side, upper + side);
        for (int lane = 0; lane < lanes; lane++)
            text_add(code, ", %d", (lane & side ? lanes + lane - side : lane) + lower * side);
        text_add(code, ");\n");
    }
}

static void add_transpose(Text *code, int lanes) {
    text_add(code, "const int TRANSPOSED = LANES;\n"
                   "/// Adds factor times the transpose of a square block.\n"
                   "inline void transpose_block(real *to, int to_ld, const real *from, "
                   "int from_ld, real factor) {\n");
    for (int i = 0; i < lanes; i++)
        text_add(code,
                 "vec x1_%d = load(from + %d * from_ld);\nprefetch_l2(from + %d * from_ld);\n", i,
                 i, i + lanes);
    for (int side = 1; side < lanes; side *= 2)
        for (int i = 0; i < lanes; i++)
            if (!(i & side)) add_exchange(code, i, side, lanes);
    for (int i = 0; i < lanes; i++)
        text_add(code,
                 "store(to + %d * to_ld, fma(splat(factor), x%d_%d, load(to + %d * to_ld)));\n", i,
                 lanes, i, i);
    text_add(code, "}\n");
}

static void add_tiled_leaves(Text *code, const Emitter *emitter) {
    TileShape tile = tile_shape(emitter->target);
    int bytes = real_bytes(emitter->options->type);
    text_add(code,
             "const int TILE_ROWS = %d;\nconst int TILE_COLS = %d * LANES;\n"
             "const int TILE_DEPTH = 8;\nconst int EDGE_ROWS = %d;\nconst int UNROLL = %d;\n"
             "const int GROUP_DEPTH = %d;\nconst int BLOCK_DEPTH = %d;\n"
             "const int BLOCK_REALS = %lld;\nconst int ROW_PADDING = 0;\n",
             tile.rows, tile.vectors, tile.rows / 2, tile.unroll, GROUP_BYTES / bytes,
             BLOCK_DEPTH_BYTES / bytes,
             (long long)machine_for(emitter->options, emitter->target).core_cache * 3 / 8 / bytes);
    add_tiles(code, tile, emitter->target->vector_bytes);
    text_add(code, "import \"engine/tiled_leaves\";\n");
}

/* Here a tile is only the unit in which sums are formed, and k is not blocked. */
static void add_blas_leaves(Text *code, RealType type) {
    text_add(code,
             "const int TILE_ROWS = 4;\nconst int TILE_COLS = %d;\nconst int TILE_DEPTH = 4;\n"
             "const int EDGE_ROWS = 1;\nconst int UNROLL = 1;\n"
             "const int GROUP_DEPTH = TILE_COLS;\nconst int BLOCK_DEPTH = 1 << 30;\n"
             "const int ROW_PADDING = 64 / REAL_BYTES;\n"
             "import \"engine/blas_leaves\";\n",
             2 * GROUP_BYTES / real_bytes(type));
}

void tile_define_leaves(const Emitter *emitter) {
    if (ir_is_defined(emitter->module, "BLAS_LEAVES")) return;
    bool blas = machine_uses_blas(emitter->options, emitter->target);
    Text code = {.ctx = emitter->ctx};
    text_add(&code, "import \"ir/libc\";\nconst int BLAS_LEAVES = %d;\n", blas);
    add_transpose(&code, target_lanes(emitter->target, emitter->options->type));
    if (blas)
        add_blas_leaves(&code, emitter->options->type);
    else
        add_tiled_leaves(&code, emitter);
    ir_define(emitter->module, text_string(&code));
}
