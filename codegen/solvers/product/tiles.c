/* Products of any size on the set of register tiles: in place, or over panels copied from b. */
#include "codegen/micro/stage.h"
#include "codegen/micro/tile.h"
#include "codegen/micro/transpose.h"
#include "codegen/routines/product/sharing.h"
#include "codegen/solvers/product/record.h"

enum {
    TINY_SIDE = 28,          /* up to here a BLAS call's overhead and packing show */
    PANEL_BYTES = 320 << 10, /* for each thread */
    MOST_PANEL_SETS = 4,     /* more threads share as many */
    TIMED_VECTOR_BYTES = 32,
    STRIP_BYTES = 14 << 10, /* of stack, for a strip of a */
    LOWEST_TILE = 3,        /* rows */
};

/* Tiles are multiplied whole, however little of them counts. */
static Offer offer_tiles(const Emitter *e, const Problem *p, Test when, Pace pace) {
    if (!p->means.tiles) return (Offer){0};
    if (product_is_bound(p))
        pace.slowness *= max(1, LOWEST_TILE / (double)p->m.constant) *
                         max(1, widest_lanes(e) / (double)p->n.constant);
    return offer_routine(e, p, TEST_ALL(e->ctx, test_has_rows(e, &p->c), when), pace);
}

static void define_routines(const Emitter *e, const char *header) {
    define_tile_set(e);
    define_transpose_tile(e, widest_lanes(e));
    ir_include(e->module, header);
}

/* Without BLAS it serves for as long as b stays in the nearest cache. */
static Offer offer_in_place(const Emitter *e, const Problem *p) {
    if (product_is_banded(p) && product_is_bound(p->outer)) return (Offer){0};
    Test is_tiny = sides_at_most(e, p, test_never(p->means.blas) ? SMALL_SIDE : TINY_SIDE);
    return offer_tiles(e, p,
                       TEST_ALL(e->ctx, test_has_rows(e, p->b.items), is_tiny, is_dense(e, p)),
                       (Pace){1.2, 1});
}

static Report emit_in_place(const Emitter *e, const Problem *p, const Solver *self) {
    define_tile_set(e);
    return emit_routine(e, p, self);
}

const Solver IN_PLACE_SOLVER = {OPERATION_PRODUCT,
                                offer_in_place,
                                emit_in_place,
                                .takes_records = true,
                                .description = "tiles in place",
                                "product/direct.h",
                                "multiply_tiles"};

/* The reals of a panel that holds all of b; 0 unless the facts bound it to a small one. */
static int64_t whole_panel(const Emitter *e, const Problem *p) {
    if (!int_at_most(e, p->k, affine_constant(SMALL_SIDE)) ||
        !int_at_most(e, p->n, affine_constant(SMALL_SIDE)))
        return 0;
    int64_t lanes = widest_lanes(e), vectors = (int_ceiling(e, p->n) + lanes - 1) / lanes;
    return int_ceiling(e, p->k) * (vectors | 1) * lanes;
}

static Offer offer_one_panel(const Emitter *e, const Problem *p) {
    int64_t bytes = whole_panel(e, p) * real_bytes(e->options->type);
    bool fits = bytes > 0 && bytes + STRIP_BYTES <= p->means.stack;
    return offer_tiles(e, p, test_known(fits), (Pace){1.15, 2});
}

static Report emit_one_panel(const Emitter *e, const Problem *p, const Solver *self) {
    define_routines(e, self->header);
    EMIT(e, "vec panel[%lld];\nmultiply_panel(p, (real *)panel);\n",
         (long long)(whole_panel(e, p) / widest_lanes(e)));
    return (Report){self->description, -1};
}

const Solver ONE_PANEL_SOLVER = {OPERATION_PRODUCT,     offer_one_panel,        emit_one_panel,
                                 .takes_records = true, .description = "tiles", "product/panels.h"};

/* The workspace for panels of b. It never falls as a size grows. */
static Affine panel_bytes(const Emitter *e, const Problem *p, int64_t sets) {
    enum { ENTRIES = STACK_PANEL_BYTES / sizeof(double) };
    Context *ctx = e->ctx;
    Affine bytes = int_min(e, p->means.heap, affine_constant(sets * PANEL_BYTES));
    if (int_is(bytes, 0) || (double)int_ceiling(e, p->n) * (double)int_ceiling(e, p->k) <= ENTRIES)
        return affine_constant(0);
    if (affine_is_constant(p->n) && affine_is_constant(p->k)) return bytes;
    const char *text = string_format(ctx, "((f64)%s * %s > %d ? %s : 0)", spell_int(ctx, p->n),
                                     spell_int(ctx, p->k), ENTRIES, spell_int(ctx, bytes));
    return int_between(ctx, text, affine_constant(0), bytes);
}

static Report emit_panels(const Emitter *e, const Problem *p, const Solver *self) {
    define_routines(e, self->header);
    EMIT(e, "multiply_panels(p, work, %s);\n", spell_int(e->ctx, panel_bytes(e, p, 1)));
    return (Report){self->description, -1, .workspace = panel_bytes(e, p->outer, 1)};
}

static Offer offer_panels(const Emitter *e, const Problem *p) {
    return offer_tiles(e, p, test_known(true), (Pace){1.15, 2});
}

#define PANELS(offer, emit)                                                                        \
    OPERATION_PRODUCT, offer, emit, .takes_records = true, .stack = STACK_PANEL_BYTES + STRIP_BYTES

const Solver PANEL_SOLVER = {PANELS(offer_panels, emit_panels), "tiles", "product/panels.h"};

static Affine dense_panel_bytes(const Emitter *e, const Problem *p) {
    return panel_bytes(e, p, min(int_ceiling(e, p->means.threads), MOST_PANEL_SETS));
}

/* Wider tiles have not been timed against BLAS, so they take only what it is known to do badly:
 * it packs the large operand of a thin product, which tiles stream once. */
static Test beats_blas(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    Affine bytes = dense_panel_bytes(e, p), threads = p->means.threads;
    Test is_ahead = test_of(string_format(ctx, "tiles_beat_blas(p->m, p->n, p->k, %s, %s)",
                                          spell_int(ctx, bytes), spell_int(ctx, threads)));
    if (product_is_bound(p) && affine_is_constant(bytes) && affine_is_constant(threads))
        is_ahead = test_known(tiles_beat_blas(p->m.constant, p->n.constant, p->k.constant,
                                              bytes.constant, threads.constant));
    if (e->target->vector_bytes == TIMED_VECTOR_BYTES) return is_ahead;
    return TEST_ALL(
        ctx, is_ahead,
        test_either(ctx, test_at_most(e, p->k, THIN_SIDE), test_at_most(e, p->n, THIN_SIDE)));
}

static Offer offer_dense(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    if (whole_panel(e, p) > 0 && int_is(p->means.heap, 0)) return (Offer){0};
    Test is_best = test_either(ctx, test_not(ctx, p->means.blas), beats_blas(e, p));
    return offer_tiles(e, p, TEST_ALL(ctx, is_dense(e, p), is_best), (Pace){1, 1});
}

static Report emit_dense(const Emitter *e, const Problem *p, const Solver *self) {
    Context *ctx = e->ctx;
    const char *bytes = spell_int(ctx, dense_panel_bytes(e, p));
    bool is_alone = int_is(p->means.threads, 1);
    ir_include(e->module, "product/sharing.h");
    define_panel_tiles(e);
    define_routines(e, is_alone ? "product/dense.h" : "product/shared_panels.h");
    if (is_alone)
        EMIT(e, "multiply_dense(p, work, %s);\n", bytes);
    else
        EMIT(e, "share_dense(p, work, %s, %s);\n", bytes, spell_int(ctx, p->means.threads));
    return (Report){self->description, -1, .workspace = dense_panel_bytes(e, p->outer)};
}

const Solver DENSE_SOLVER = {PANELS(offer_dense, emit_dense), "tiles over packed b"};
