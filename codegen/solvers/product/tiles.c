/* Products of any size on the set of register tiles: in place, or over panels copied from b. */
#include "codegen/micro/stage.h"
#include "codegen/micro/tile.h"
#include "codegen/micro/transpose.h"
#include "codegen/routines/product/constants.h"
#include "codegen/solvers/product/record.h"

#include <math.h>

enum {
    TINY_SIDE = 28,           /* up to here a BLAS call's overhead and packing show */
    SKINNY_SIDE = 16,         /* a size so small that the product is bound by memory */
    SKINNY_VOLUME = 1000000,  /* below it OpenBLAS does not pack either */
    SHARED_ENTRIES = 1 << 20, /* of a and c, that repay the start of a thread */
    SHARED_ROWS = 256,        /* that repay a thread's own copies of b */
    PANEL_BYTES = 320 << 10,
    STRIP_BYTES = 14 << 10, /* of stack, for a strip of a */
    LOWEST_TILE = 3,        /* rows */
};

/* Tiles are multiplied whole, however little of them counts. */
static Offer offer_tiles(const Emitter *e, const Problem *p, Test when, Pace pace) {
    if (!p->means.tiles) return (Offer){0};
    if (product_is_bound(p))
        pace.slowness *= fmax(1, LOWEST_TILE / (double)p->m.constant) *
                         fmax(1, widest_lanes(e) / (double)p->n.constant);
    return offer_routine(e, p, TEST_ALL(e->ctx, test_has_rows(e, &p->c), when), pace);
}

static void define_routines(const Emitter *e, const Solver *solver) {
    define_tile_set(e);
    define_transpose_tile(e, widest_lanes(e));
    ir_include(e->module, solver->header);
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
    define_routines(e, self);
    EMIT(e, "vec panel[%lld];\nmultiply_panel(p, (real *)panel);\n",
         (long long)(whole_panel(e, p) / widest_lanes(e)));
    return (Report){self->description, -1};
}

const Solver ONE_PANEL_SOLVER = {OPERATION_PRODUCT,     offer_one_panel,        emit_one_panel,
                                 .takes_records = true, .description = "tiles", "product/panels.h"};

/* The workspace for panels of b. It never falls as a size grows. */
static Affine panel_bytes(const Emitter *e, const Problem *p) {
    enum { ENTRIES = STACK_PANEL_BYTES / sizeof(double) };
    Context *ctx = e->ctx;
    Affine bytes = int_min(e, p->means.heap, affine_constant(PANEL_BYTES));
    if (int_is(bytes, 0) || (double)int_ceiling(e, p->n) * (double)int_ceiling(e, p->k) <= ENTRIES)
        return affine_constant(0);
    if (affine_is_constant(p->n) && affine_is_constant(p->k)) return bytes;
    const char *text = string_format(ctx, "((f64)%s * %s > %d ? %s : 0)", spell_int(ctx, p->n),
                                     spell_int(ctx, p->k), ENTRIES, spell_int(ctx, bytes));
    return int_between(ctx, text, affine_constant(0), bytes);
}

static Report call_panels(const Emitter *e, const Problem *p, const Solver *self,
                          const char *more) {
    define_routines(e, self);
    EMIT(e, "%s(p, work, %s%s);\n", self->routine, spell_int(e->ctx, panel_bytes(e, p)), more);
    return (Report){self->description, -1, .workspace = panel_bytes(e, p->outer)};
}

static Report emit_panels(const Emitter *e, const Problem *p, const Solver *self) {
    return call_panels(e, p, self, "");
}

static Offer offer_panels(const Emitter *e, const Problem *p) {
    return offer_tiles(e, p, test_known(true), (Pace){1.15, 2});
}

#define PANELS(offer, emit)                                                                        \
    OPERATION_PRODUCT, offer, emit, .takes_records = true, .stack = STACK_PANEL_BYTES + STRIP_BYTES

const Solver PANEL_SOLVER = {PANELS(offer_panels, emit_panels), "tiles", "product/panels.h",
                             "multiply_panels"};

static Test is_thin(const Emitter *e, const Problem *p) {
    return test_either(e->ctx, test_at_most(e, p->k, SKINNY_SIDE),
                       test_at_most(e, p->n, SKINNY_SIDE));
}

static Test has_volume(const Emitter *e, const Problem *p, int volume) {
    double most =
        (double)int_ceiling(e, p->m) * (double)int_ceiling(e, p->n) * (double)int_ceiling(e, p->k);
    if (most <= volume || product_is_bound(p)) return test_known(most > volume);
    return test_of(string_format(e->ctx, "(f64)p->m * p->n * p->k > %d", volume));
}

/* Tiles stream the large operand once, where BLAS would pack it. With few rows, copying b costs as
 * much as it does there. */
static Offer offer_skinny(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    if (test_never(p->means.blas)) return (Offer){0};
    Test few_rows = test_at_most(e, p->m, SKINNY_SIDE);
    Test skinny = test_either(ctx, TEST_ALL(ctx, few_rows, test_of("streams_b(p, 1)")),
                              TEST_ALL(ctx, test_not(ctx, few_rows), is_thin(e, p)));
    return offer_tiles(
        e, p, TEST_ALL(ctx, skinny, has_volume(e, p, SKINNY_VOLUME), runs_on_one_thread(e, p)),
        (Pace){1, 1});
}

const Solver SKINNY_SOLVER = {PANELS(offer_skinny, emit_panels), "tiles, if skinny",
                              "product/panels.h", "multiply_panels"};

static Offer offer_shared_panels(const Emitter *e, const Problem *p) {
    Context *ctx = e->ctx;
    Test threaded = test_not(ctx, runs_on_one_thread(e, p));
    if (test_never(threaded) || (double)int_ceiling(e, p->m) * ((double)int_ceiling(e, p->n) +
                                                                (double)int_ceiling(e, p->k)) <
                                    2 * SHARED_ENTRIES)
        return (Offer){0};
    Test enough =
        test_of(string_format(ctx, "min(p->m / %d.0, (f64)p->m * (p->n + p->k) / %d) >= %s",
                              SHARED_ROWS, SHARED_ENTRIES, spell_int(ctx, p->means.threads)));
    return offer_tiles(e, p, TEST_ALL(ctx, is_thin(e, p), enough, is_dense(e, p), threaded),
                       (Pace){1, 1});
}

static Report emit_shared_panels(const Emitter *e, const Problem *p, const Solver *self) {
    return call_panels(e, p, self,
                       string_format(e->ctx, ", %s", spell_int(e->ctx, p->means.threads)));
}

const Solver SHARED_PANEL_SOLVER = {PANELS(offer_shared_panels, emit_shared_panels),
                                    "tiles on threads, if thin", "product/shared_panels.h",
                                    "share_panels"};
